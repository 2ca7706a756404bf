//! Sup-interpretations: one polynomial for a method's receiver and result, found or chosen.

use rustc_hash::FxHashMap;

use super::ceiling::{Kind, Query, Scope};
use super::chain::Chain;
use super::plan::{
    Definition, DefinitionId, Fact, InstanceId, Obligation, Point, Promise, Role, SummaryId,
};
use super::search::{Found, Search};
use super::symbols::{Ghost, Origin, SymId};
use crate::claims;
use crate::polynomial::{Inequality, Poly, prove, simplify};
use crate::program::{Annotation, MethodId};

const SHAPES: [&str; 2] = ["receiver", "result"];

/// A method's sup-interpretation, and how it follows from the method's contract.
#[derive(Debug)]
pub struct Theta {
    /// Variable 0 is `self`, and the parameters follow.
    pub poly: Poly,
    pub definition: DefinitionId,
    pub root: Point,
    /// Each outcome, and why its receiver and its result are within the polynomial.
    pub outcomes: Vec<(InstanceId, [Chain; 2])>,
}

impl Search<'_> {
    fn define_theta(&mut self, id: MethodId, inputs: &[SymId], body: Poly) -> DefinitionId {
        let method = self.program.method(id);
        self.plan.define(Definition {
            name: format!("theta_{}", self.program.selector(method.selector).name),
            about: format!("the sup-interpretation of {}", self.program.method_name(id)),
            span: method.span,
            parameters: [&inputs[1..], &inputs[..1]].concat(),
            body,
        })
    }

    /// Makes a lemma of the chain that takes the receiver or the result up to theta.
    fn oblige_theta(
        &mut self,
        id: MethodId,
        definition: DefinitionId,
        shape: &str,
        chain: Chain,
        (scope, point): (Scope, Point),
    ) -> Chain {
        if chain.links.is_empty() {
            return chain;
        }
        let name = format!("{}_{shape}", self.plan.definitions[definition].name);
        let about = format!(
            "the {shape} of {} is within its sup-interpretation",
            self.program.method_name(id)
        );
        let (left, right) = (chain.start.clone(), self.plan.apply(definition, |_, x| x.clone()));
        self.plan.oblige(Obligation {
            name,
            about,
            span: self.program.method(id).span,
            left,
            right,
            chain,
            scope,
            point,
        })
    }

    /// The outcome that promises just the user's `@theta`, proved at each end of the body.
    pub fn chosen_outcome(
        &mut self,
        id: MethodId,
        chosen: &Annotation,
        inputs: &[SymId],
        ends: &[(Point, [SymId; 2])],
    ) -> Option<SummaryId> {
        let root = self.plan.symbols.ghost(inputs[0]).born;
        let theta = chosen.poly.subst(|i| Poly::var(inputs[i as usize]));
        let definition = self.define_theta(id, inputs, theta.clone());
        let summary = self.plan.summary(Role::Fixed, root);
        let unknowns = SHAPES.map(|name| self.plan.symbols.fresh(&name.into(), root, Origin::Free));
        (self.plan.summaries[summary].unknowns, self.plan.summaries[summary].shapes) =
            (unknowns.into(), unknowns.into());
        for &(point, shapes) in ends {
            self.plan.add_end(
                summary,
                point,
                unknowns.into_iter().zip(shapes).collect::<FxHashMap<_, _>>(),
            );
        }
        let scope = self.method_scope(root);
        for (i, shape) in SHAPES.into_iter().enumerate() {
            let mut proofs = vec![];
            for &(point, shapes) in ends {
                match self.within_chosen(
                    &self.plan.symbols.size(shapes[i]),
                    &theta,
                    Query::new(scope, point),
                ) {
                    Ok(chain) => {
                        proofs.push(self.oblige_theta(id, definition, shape, chain, (scope, point)))
                    }
                    Err(doubt) => {
                        let doubt = format!("for its {shape}, {doubt}");
                        self.failures.push(claims::theta::failure(self.program, id, chosen, doubt));
                        return None;
                    }
                }
            }
            let fact = Fact::Le(Poly::var(unknowns[i]), theta.clone());
            self.plan.promise(summary, Promise { fact, proofs, definition: Some(definition) });
        }
        Some(summary)
    }

    /// A chain from a size to the chosen theta. An error says what could not be shown.
    fn within_chosen(&mut self, size: &Poly, theta: &Poly, query: Query) -> Result<Chain, String> {
        let mut chain = self
            .bound(size, query)
            .map_err(|blame| format!("no bound was found: {}", self.explain(blame).title))?;
        while let Some(name) = chain
            .top
            .vars()
            .into_iter()
            .filter(|&x| self.plan.symbols.definition(x).is_some())
            .max()
            && chain.top.size() < 5_000
        {
            self.primary(name).into_iter().for_each(|bound| chain.raise(bound));
        }
        if self.reach_by_anatomy(&mut chain, theta, query.at) {
            return Ok(chain);
        }
        let facts = self.anatomy(&chain.top, theta, query.at, true);
        if chain.reach_by(theta, &facts, prove) {
            return Ok(chain);
        }
        let claim = chain.claim(theta, &facts);
        let name = |x: u32| self.label(x).to_string();
        let given: Vec<String> =
            claim.given.iter().map(|given: &Inequality| given.show(&name)).collect();
        let given = if given.is_empty() {
            String::new()
        } else {
            format!(", where {}", given.join(" and "))
        };
        Err(format!("the search's own estimate leaves {}{given} to show", claim.goal.show(&name)))
    }

    pub fn interpret_all(&mut self) -> Vec<Option<Theta>> {
        (0..self.program.methods.len() as u32).map(|id| self.interpret(MethodId(id)).ok()).collect()
    }

    /// The sup-interpretation that a method's contract gives.
    pub fn interpret(&mut self, id: MethodId) -> Found<Theta> {
        let root = self.plan.child(Point::NOWHERE);
        let copy = |search: &mut Self, &input: &SymId| {
            let ghost = Ghost {
                born: root,
                alias: Some(input),
                ..search.plan.symbols.ghost(input).clone()
            };
            search.plan.symbols.add_ghost(ghost)
        };
        let inputs: Vec<SymId> =
            self.contract(Some(id)).inputs.clone().iter().map(|input| copy(self, input)).collect();
        let (way, scope) = (
            self.open_way(Some(id), &inputs, root, true),
            Scope { floor: root, kind: Kind::Theta },
        );
        let (mut instances, mut chains) = (vec![], vec![]);
        let is_fixed = |&summary: &SummaryId| self.plan.summaries[summary].role == Role::Fixed;
        let is_proved = self.contract(Some(id)).outcomes.iter().any(is_fixed);
        let chosen = self.program.method(id).theta.as_ref().filter(|_| is_proved);
        for summary in self.contract(Some(id)).outcomes.clone() {
            let instance = self.adopt(way, summary, [None, None]);
            self.learn_promised(instance);
            instances.push(instance);
            for template in self.plan.summaries[summary].shapes.clone() {
                let (shape, at) =
                    (self.bind(instance, template), self.plan.instances[instance].point);
                chains.push(match chosen {
                    Some(_) => Chain::of(self.primary(shape)?),
                    None => self.bound(&self.plan.symbols.size(shape), Query::new(scope, at))?,
                });
            }
            if let Some(chosen) = chosen {
                let definition =
                    self.plan.summaries[summary].promises[0].definition.expect("it has a name");
                let outcomes = vec![(instance, [chains.remove(0), chains.remove(0)])];
                return Ok(Theta { poly: chosen.poly.clone(), definition, root, outcomes });
            }
        }
        let point = |search: &Self, i: usize| search.plan.instances[instances[i / 2]].point;
        // The receiver has a node, so its bound may cover a constant result too.
        let receiver =
            simplify(&Poly::maximum(chains.iter().step_by(2).map(|chain| chain.top.clone())));
        let mut covered = chains.clone();
        let body = if (0..chains.len())
            .all(|i| self.reach_by_anatomy(&mut covered[i], &receiver, point(self, i)))
        {
            chains = covered;
            receiver
        } else {
            self.common_top(&mut chains)
        };
        let poly = body.subst(|x| {
            Poly::var(inputs.iter().position(|&input| input == x).expect("an input") as u32)
        });
        let definition = self.define_theta(id, &inputs, body);
        let mut chains = chains.into_iter().enumerate();
        let mut next = |search: &mut Self| {
            let (i, chain) = chains.next().expect("two for each outcome");
            search.oblige_theta(id, definition, SHAPES[i % 2], chain, (scope, point(search, i)))
        };
        let outcomes =
            instances.iter().map(|&instance| (instance, [next(self), next(self)])).collect();
        Ok(Theta { poly, definition, root, outcomes })
    }
}
