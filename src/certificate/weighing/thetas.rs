//! theta* of a command in plain arithmetic, through a named function for each theta.

use rustc_hash::FxHashMap;

use crate::analysis::weights::outermost::{Interpretation, receiver};
use crate::analysis::weights::proof::theta_names;
use crate::arithmetic::polynomial::Poly;
use crate::certificate::Certificate;
use crate::certificate::frame::Front;
use crate::certificate::interpreted::Interpreted;
use crate::certificate::layout::definition;
use crate::certificate::names::sizes;
use crate::certificate::statements::shallow;
use crate::language::program::{
    Builtin, Class, ClassId, Command, CommandKind, Expr, MethodId, Program, SelectorId, VarId,
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Symbol {
    Constructor(ClassId),
    Method(MethodId),
    Builtin(SelectorId),
}

pub struct Thetas<'a> {
    program: &'a Program,
    interpretation: &'a Interpretation,
    interpreted: &'a Interpreted,
    functions: FxHashMap<Symbol, String>,
    /// What each method's function is to be called.
    titles: Vec<String>,
}

impl<'a> Thetas<'a> {
    /// Imports what the lemmas about weights need, and takes over the functions that are defined.
    pub fn new(
        certificate: &mut Certificate,
        program: &'a Program,
        interpretation: &'a Interpretation,
        interpreted: &'a Interpreted,
    ) -> Self {
        ["PaperCriterion", "PaperCheck"].into_iter().for_each(|module| certificate.uses(module));
        let symbol = |method: &Option<MethodId>| {
            method.map_or(Symbol::Builtin(SelectorId::ADD), Symbol::Method)
        };
        let functions = interpreted.functions.iter().map(|(f, name)| (symbol(f), name.clone()));
        Thetas {
            program,
            interpretation,
            interpreted,
            functions: functions.collect(),
            titles: theta_names(program),
        }
    }

    /// The proof that the thetas are a `sup_interpretation`.
    pub fn soundness(&self) -> &str {
        &self.interpreted.theorem
    }

    /// The first arguments of the criterion's definitions.
    pub fn context(&self) -> String {
        format!("classic {} {}", self.interpreted.assignment, self.interpreted.theta)
    }

    /// Defines the functions that an assignment or a call needs and that are not there yet.
    pub fn define_for(&mut self, certificate: &mut Certificate, command: &Command) {
        let mut pending: Vec<&Expr> = match &command.kind {
            CommandKind::Assign(_, e) => vec![e],
            CommandKind::Call(call) => {
                if let Some(row) = Builtin::called(call) {
                    let (binders, last) =
                        ([row.parameters, &["self"]].concat(), row.parameters.len());
                    let theta = receiver_last(&(row.theta)(), last);
                    self.define(
                        certificate,
                        Symbol::Builtin(call.selector),
                        (&format!("theta_{}", row.name), &binders),
                        theta,
                    );
                }
                for &id in &call.targets {
                    let Some(theta) = &self.interpretation.thetas[id.0 as usize] else { continue };
                    let body = &self.program.method(id).body;
                    let parameters = body.variables[body.attributes..][..body.parameters]
                        .iter()
                        .map(|x| x.name.as_str());
                    let (name, binders) = (
                        self.titles[id.0 as usize].clone(),
                        Vec::from_iter(parameters.chain(["self"])),
                    );
                    self.define(
                        certificate,
                        Symbol::Method(id),
                        (&name, &binders),
                        receiver_last(theta, body.parameters),
                    );
                }
                call.arguments.iter().collect()
            }
            _ => vec![],
        };
        while let Some(e) = pending.pop() {
            if let Expr::New(class, arguments) = e
                && !arguments.is_empty()
            {
                let Class { name, attributes, .. } = self.program.class(*class);
                let fields = (0..attributes.len() as u32).map(|x| Expr::Var(VarId(x)));
                let body = self.interpretation.star(&Expr::New(*class, fields.collect()));
                self.define(
                    certificate,
                    Symbol::Constructor(*class),
                    (&format!("theta_{name}"), attributes),
                    body,
                );
                pending.extend(arguments);
            }
        }
    }

    fn define(
        &mut self,
        certificate: &mut Certificate,
        symbol: Symbol,
        (name, parameters): (&str, &[impl AsRef<str>]),
        body: Poly,
    ) {
        self.functions.entry(symbol).or_insert_with(|| {
            let names = &mut certificate.names;
            let binders: Vec<String> =
                parameters.iter().map(|x| names.binder(x.as_ref())).collect();
            let function = names.fresh(name);
            let body = shallow(&body, &|x| binders[x as usize].clone());
            certificate.group(Front::Chosen, "A sup-interpretation that the weights need.");
            certificate.in_front(
                Front::Chosen,
                definition(format!("{function} {}", sizes(&binders)), body),
            );
            function
        });
    }

    /// theta* of an assignment or a call for which [`define_for`](Self::define_for) has run.
    pub fn applied(&self, command: &Command, name: &dyn Fn(VarId) -> String) -> String {
        let call = match &command.kind {
            CommandKind::Call(call) => call,
            CommandKind::Assign(_, e) => return self.expr(e, name),
            _ => unreachable!("only assignments and calls have a theta*"),
        };
        let mut actuals: Vec<String> = call.arguments.iter().map(|e| self.expr(e, name)).collect();
        actuals.push(name(receiver(call)));
        let methods = call.targets.iter().copied().map(Symbol::Method);
        let each = methods.chain(call.builtin.then_some(Symbol::Builtin(call.selector)));
        let each = each.map(|symbol| application(&self.functions[&symbol], &actuals));
        each.reduce(|a, b| application("N.max", &[a, b])).unwrap_or_else(|| "0".to_owned())
    }

    fn expr(&self, e: &Expr, name: &dyn Fn(VarId) -> String) -> String {
        match e {
            Expr::Var(x) => name(*x),
            Expr::New(class, arguments) if !arguments.is_empty() => {
                let actuals: Vec<String> = arguments.iter().map(|e| self.expr(e, name)).collect();
                application(&self.functions[&Symbol::Constructor(*class)], &actuals)
            }
            _ => self.interpretation.star(e).show(&|x| name(VarId(x))),
        }
    }
}

fn receiver_last(theta: &Poly, parameters: usize) -> Poly {
    theta.subst(|x| Poly::var(x.checked_sub(1).unwrap_or(parameters as u32)))
}

fn application(function: &str, arguments: &[String]) -> String {
    let argument = |a: &String| if a.contains(' ') { format!(" ({a})") } else { format!(" {a}") };
    function.to_owned() + &arguments.iter().map(argument).collect::<String>()
}
