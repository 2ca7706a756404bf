//! How to get rid of a cycle of calls without breaking the program.

use std::collections::BTreeSet;

use super::origins::Origins;
use super::{Call, CallGraph, ClassId, MethodId, Program, Receiver, VarId};

/// The most declarations in a hint.
const SHOWN: usize = 12;

const LOOP: &str = "repeat with `loop` or `while` instead; to go through a tree, keep the \
    subtrees that are still to do on a stack";

/// The calls by which one method of a cycle could reach the next.
pub struct Step<'p> {
    pub caller: MethodId,
    pub callee: MethodId,
    pub calls: Vec<&'p Call>,
}

pub struct Adviser<'p> {
    pub program: &'p Program,
    pub graph: &'p CallGraph,
    pub origins: Origins<'p>,
}

/// A variable that a step calls on, and the classes that the program puts there.
type Held = (VarId, BTreeSet<ClassId>);

impl Adviser<'_> {
    pub fn advise(&self, cycle: &[Step]) -> Vec<String> {
        let open: Vec<_> = cycle.iter().filter_map(|it| Some((it, self.avoidable(it)?))).collect();
        if let Some(hint) = open.iter().find_map(|(step, held)| self.declarations(step, held)) {
            return vec![hint];
        }
        let Some((step, held)) = open.first() else { return vec![LOOP.to_owned()] };
        let name = self.program.method_name(step.callee);
        let rename = format!("if `{name}` is not the method meant, rename it");
        if held.iter().all(|(_, classes)| !classes.is_empty()) {
            return vec![rename];
        }
        let declare = "or give the receiver a declared class if it only ever has one";
        vec![format!("{rename}, {declare}"), format!("otherwise {LOOP}")]
    }

    /// The receivers of a step that may mean another method: there is one, and the program never
    /// puts an object of the callee's class there.
    fn avoidable(&self, step: &Step) -> Option<Vec<Held>> {
        let mut held: Vec<Held> = vec![];
        for call in &step.calls {
            let (Receiver::Var(x), None) = (call.receiver, &call.only) else { return None };
            let has_other =
                call.builtin || call.targets.iter().any(|&id| self.is_outside(step, id));
            has_other.then_some(())?;
            if held.len() < SHOWN && held.iter().all(|known| known.0 != x) {
                held.push((x, self.origins.answering(step.caller, x)));
            }
        }
        let own = self.program.method(step.callee).class;
        held.iter().all(|(_, classes)| !classes.contains(&own)).then_some(held)
    }

    fn is_outside(&self, step: &Step, method: MethodId) -> bool {
        self.graph.component[method.0 as usize] != self.graph.component[step.caller.0 as usize]
    }

    /// The declarations that break the cycle, if each agrees with all that the program stores.
    fn declarations(&self, step: &Step, held: &[Held]) -> Option<String> {
        let body = &self.program.method(step.caller).body;
        let declare = |(x, classes): &Held| {
            let (variable, class) = (body.variable(*x), self.only_class(step, classes)?);
            let parameters = body.attributes..body.attributes + body.parameters;
            Some(match (variable.temporary, parameters.contains(&(x.0 as usize))) {
                (true, _) => format!("a `var R : {class}` to hold the receiver"),
                (_, true) => format!("`{} : {class}`", variable.name),
                _ => format!("`var {} : {class}`", variable.name),
            })
        };
        Some(format!(
            "if `{}` is not the method meant, a declared class breaks the cycle: declare {}",
            self.program.method_name(step.callee),
            held.iter().map(declare).collect::<Option<Vec<_>>>()?.join(" and ")
        ))
    }

    /// The class that covers `classes`, and whose method is not on the cycle.
    fn only_class(&self, step: &Step, classes: &BTreeSet<ClassId>) -> Option<&str> {
        let (program, call) = (self.program, step.calls[0]);
        let is_numeral = |class: &ClassId| ClassId::NUMERALS.contains(class);
        let on_cycle = call.targets.iter().filter(|&&id| !self.is_outside(step, id));
        let on_cycle: Vec<ClassId> = on_cycle.map(|&id| program.method(id).class).collect();
        if (call.builtin || !classes.is_empty())
            && classes.iter().all(is_numeral)
            && !on_cycle.iter().any(is_numeral)
            && program.classes.iter().all(|class| class.name != "Nat")
        {
            return Some("Nat");
        }
        let class = classes.first().filter(|it| classes.len() == 1 && !on_cycle.contains(it))?;
        Some(&program.class(*class).name)
    }
}
