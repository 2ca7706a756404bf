//! The polynomial of the paper's theorem: `final_bounds` of `coq/Paper/PaperTheorem.v`, step for step.

use num_traits::One;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::answer::Bounds;
use crate::analysis::weights::outermost::{Interpretation, Weighed, targets, updated};
use crate::arithmetic::polynomial::{Claim, Hint, Poly, prove_briefly, simplify};
use crate::language::program::{Command, CommandKind, Program, VarId, not_classic};

/// A bound with more symbols than this, or of a higher degree, becomes a shared part.
const SHORT: (u32, u32) = (60, 6);
/// One past these limits is not worth multiplying out.
const SIMPLIFIABLE: (u32, u32) = (400, 8);

fn within(bound: &Poly, (symbols, degree): (u32, u32)) -> bool {
    bound.size() <= symbols && bound.degree(&|_| Some(1u32.into())) <= Some(degree.into())
}

/// A bound as the theorem builds it, and an equal one that is easier to read.
#[derive(Clone, Debug)]
pub struct Simplification {
    pub built: Poly,
    pub simpler: Poly,
    pub hint: Hint,
}

impl Simplification {
    /// It changes nothing where no short form is found.
    pub fn of(built: Poly) -> Simplification {
        let simpler = within(&built, SIMPLIFIABLE).then(|| simplify(&built));
        let simpler =
            simpler.filter(|simpler| *simpler != built && simpler.size() <= 2 * built.size());
        let proved =
            simpler.and_then(|q| Some((prove_briefly(&Claim::new(built.clone(), q.clone()))?, q)));
        let (hint, simpler) = proved.unwrap_or_else(|| (Hint::Done, built.clone()));
        Simplification { built, simpler, hint }
    }
}

/// `loops` has the outermost loops of `main`, in order.
pub fn construct(
    program: &Program,
    theta: &Interpretation,
    loops: &[Weighed],
) -> (Bounds, Vec<Simplification>) {
    let attributes = program.main.attributes as u32;
    let largest = theta.alphas.iter().max().expect("the numeral classes always exist");
    let initial = |x| match x {
        _ if x >= attributes => Poly::zero(),
        _ if largest.is_one() => Poly::var(x),
        _ => Poly::constant(largest.clone()) * Poly::var(x),
    };
    let mut construction = Construction {
        program,
        theta,
        loops: loops.iter(),
        now: (0..program.main.variables.len() as u32).map(initial).collect(),
        shortened: FxHashMap::default(),
        parts: FxHashMap::default(),
        shared: vec![],
        simplifications: vec![],
    };
    construction.block(&program.main.commands);
    let written: FxHashSet<VarId> = program.main.commands.iter().flat_map(updated).collect();
    let Construction { now, shared, simplifications, .. } = construction;
    let last = |(x, q)| Some(if written.contains(&VarId(x)) { q } else { Poly::var(x) });
    let attributes = (0..attributes).zip(now).map(last).collect();
    (Bounds { shared, attributes, peak: None }, simplifications)
}

struct Construction<'a> {
    program: &'a Program,
    theta: &'a Interpretation,
    loops: std::slice::Iter<'a, Weighed<'a>>,
    /// The bound of each variable of `main` so far.
    now: Vec<Poly>,
    shortened: FxHashMap<Poly, Poly>,
    /// The variable of each shared part.
    parts: FxHashMap<Poly, u32>,
    shared: Vec<(String, Poly)>,
    simplifications: Vec<Simplification>,
}

impl Construction<'_> {
    fn block(&mut self, commands: &[Command]) {
        for command in commands {
            match &command.kind {
                CommandKind::Assign(..) | CommandKind::Call(_) => {
                    self.raise(&targets(command), &self.theta.star_command(command));
                }
                CommandKind::Store { .. } | CommandKind::Jump(..) | CommandKind::Charge(_) => {
                    not_classic()
                }
                CommandKind::Loop { .. } | CommandKind::While { .. } => {
                    let bound = self.loops.next().expect("each loop has a weight").bound();
                    self.raise(&updated(command), &bound);
                }
                CommandKind::If { yes, no, .. } => self.branch(&updated(command), yes, no),
            }
        }
    }

    fn raise(&mut self, xs: &[VarId], bound: &Poly) {
        if xs.is_empty() {
            return;
        }
        let bound = self.shorten(bound.subst(|x| self.now[x as usize].clone()));
        xs.iter().for_each(|x| self.now[x.0 as usize] = bound.clone());
    }

    fn branch(&mut self, xs: &[VarId], yes: &[Command], no: &[Command]) {
        let before: Vec<Poly> = xs.iter().map(|x| self.now[x.0 as usize].clone()).collect();
        let mut joined = before.clone();
        for way in [yes, no] {
            self.block(way);
            for ((x, old), join) in xs.iter().zip(&before).zip(&mut joined) {
                let after = std::mem::replace(&mut self.now[x.0 as usize], old.clone());
                *join = join.clone().max(after);
            }
        }
        for (x, join) in xs.iter().zip(joined) {
            self.now[x.0 as usize] = self.shorten(join);
        }
    }

    /// `shortened` of `coq/Paper/PaperBounds.v`.
    fn shorten(&mut self, built: Poly) -> Poly {
        if let Some(known) = self.shortened.get(&built) {
            return known.clone();
        }
        let step = Simplification::of(built.clone());
        let mut short = step.simpler.clone();
        if short != built {
            self.simplifications.push(step);
        }
        if !within(&short, SHORT) {
            short = Poly::var(self.share(short));
        }
        self.shortened.insert(built, short.clone());
        short
    }

    fn share(&mut self, part: Poly) -> u32 {
        *self.parts.entry(part.clone()).or_insert_with(|| {
            let mut name = format!("b{}", self.shared.len() + 1);
            while self.program.attributes().iter().any(|x| x.name == name) {
                name.push('_');
            }
            self.shared.push((name, part));
            (self.program.main.attributes + self.shared.len() - 1) as u32
        })
    }
}
