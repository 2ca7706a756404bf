//! Joins the results of [`crate::analysis::flow`] to those of a criterion: it gives the time, and each size
//! that the criterion has no bound for, or a worse one.

use std::cmp::Ordering;

use num_traits::ToPrimitive;

use crate::analysis::answer::{Answer, Bounds, Obstacle};
use crate::analysis::claims;
use crate::analysis::counting::Counted;
use crate::analysis::flow::{self, Found, Goal, KnownBounds};
use crate::analysis::shared::{Table, free_names};
use crate::analysis::time::Time;
use crate::arithmetic::linear::Meter;
use crate::arithmetic::polynomial::{Claim, Poly, prove_briefly};
use crate::language::diagnostic::Diagnostic;
use crate::language::limits::deep;
use crate::language::program::{CommandKind, Program, VarId};

/// Of two bounds of one degree, the second is looked at only if the first has fewer symbols.
const COMPARED: u32 = 200;
/// A program with more commands or more attributes gets no graph, if it has all its answers without one.
const LARGE: usize = 150;
const WIDE: usize = 24;

pub struct Combined {
    pub found: Found,
    /// The results that come from there.
    pub adopted: Vec<Goal>,
    pub table: Table,
    /// What the time bound rests on, if that does not come from there.
    pub counted: Option<Counted>,
    pub time: Time,
}

fn own(bounds: &mut Bounds, goal: Goal) -> &mut Option<Poly> {
    if let Goal::Final(x) = goal { &mut bounds.attributes[x] } else { &mut bounds.peak }
}

/// A cause, with what it leaves without a bound in front.
fn titled(what: &str, cause: &Diagnostic) -> Diagnostic {
    Diagnostic { title: format!("{what}: {}", cause.title), ..cause.clone() }
}

fn untimed(program: &Program, found: &Found) -> Diagnostic {
    let Some(endless) = &found.endless else {
        let reason = titled("no time bound", &found.diagnosis.time);
        let Some(explosion) = &found.time_explodes else { return reason };
        let title = "no time bound: some runs outlast every polynomial".to_owned();
        let input = format!("on the input {}", explosion.words(program));
        return Diagnostic { title, notes: vec![input], ..reason }
            .note("`oo2coq refute --time` proves it");
    };
    let mut reason = Diagnostic::error("no time bound: some run never ends")
        .label(endless.span, "it comes back here for ever");
    reason.notes.extend(
        endless
            .start
            .words(program, 2_000)
            .filter(|words| !words.is_empty())
            .map(|words| format!("on the input {words}")),
    );
    let invariants = endless.invariants(program);
    reason.notes.extend((!invariants.is_empty()).then(|| {
        format!(
            "from some round on, each starts with {}",
            crate::language::diagnostic::listed(&invariants)
        )
    }));
    reason.note("`oo2coq refute --time` proves it")
}

impl Combined {
    /// For someone who asks for neither time nor sizes.
    pub fn unsought(program: &Program) -> Combined {
        let table = Table::new(program, None, &[], &Bounds::default());
        let bound = Err(Diagnostic::error("no time bound was sought"));
        let time = Time { parts: table.of_proof(), bound, shares: vec![] };
        Combined { found: Found::nothing(program), adopted: vec![], table, counted: None, time }
    }

    /// For someone who asks only whether some run never ends.
    pub fn endless_alone(program: &Program) -> Combined {
        let mut combined = Combined::unsought(program);
        combined.found.endless = deep(|| flow::endless_run(program, &Meter::default()));
        if combined.found.endless.is_some() {
            combined.time.bound = Err(untimed(program, &combined.found));
        }
        combined
    }

    pub fn is_large(program: &Program) -> bool {
        program.used_commands() > LARGE || program.main.attributes > WIDE
    }

    /// Finds time, and improves the sizes of `answer` that are among `goals`. `sharp` is what the default criterion has found.
    pub fn new(
        program: &Program,
        answer: &mut Answer,
        sharp: &Bounds,
        goals: &[Goal],
        is_refuted: bool,
    ) -> Combined {
        let bounds = &answer.bounds.clone();
        let degree = bounds.degrees();
        let counted = Counted::of(program, sharp.peak.as_ref().map(|_| sharp.shared.len()));
        let all =
            Goal::sizes(program).into_iter().zip(bounds.attributes.iter().chain([&bounds.peak]));
        let degrees = all.filter_map(|(goal, bound)| {
            Some((goal, degree(bound.as_ref()?).to_usize().unwrap_or(usize::MAX >> 16)))
        });
        let known =
            KnownBounds { degrees: degrees.collect(), is_timed: counted.is_some(), is_refuted };
        let fuel = flow::fuel_for(program, goals, &known);
        let found = match Combined::is_large(program) && known.is_timed && known.decide(goals) {
            true => Found::nothing(program),
            false => deep(|| flow::search(program, goals, known, fuel)),
        };
        let proof = found.proof.as_ref();
        let by_count = counted.as_ref().map(|counted| {
            let shared = if counted.needs_peak() { sharp.shared.clone() } else { vec![] };
            let parts =
                Bounds { shared, attributes: vec![None; program.main.attributes], peak: None };
            let whole = |part: &Poly| counted.with_peak(part, sharp.peak.as_ref());
            let shares = counted.shares.iter().map(|(span, share)| (*span, whole(share))).collect();
            Time { parts, bound: Ok(whole(&counted.formula)), shares }
        });
        let found_time = |table: &Table| Some(table.renumber(proof?.bound(Goal::Time)?));
        let timed = proof.and_then(|proof| proof.results.timing.as_ref()).filter(|_| {
            let own = Table::new(program, proof, &[Goal::Time], bounds);
            let Some(bound) = found_time(&own) else { return false };
            // A count needs far less of the library, so it is taken wherever it is as good.
            by_count.as_ref().is_none_or(|count| {
                count.degree() >= Some(own.parts.degrees()(&bound))
                    && !count.bound().is_some_and(|counted| {
                        is_within((count.parts(), counted), (&own.parts, &bound))
                    })
            })
        });
        let counted = counted.filter(|_| timed.is_none());
        let mut adopted = better(program, &found, bounds);
        adopted.extend(timed.map(|_| Goal::Time));
        let table = Table::new(program, proof, &adopted, bounds);
        let bound = timed.and_then(|_| found_time(&table)).ok_or_else(|| untimed(program, &found));
        let shares = timed
            .into_iter()
            .flat_map(|timing| &timing.shares)
            .map(|(span, share)| (*span, table.renumber(share)))
            .collect();
        let time = by_count.filter(|_| counted.is_some()).unwrap_or(Time {
            parts: table.of_proof(),
            bound,
            shares,
        });
        let combined = Combined { found, adopted, table, counted, time };
        if !goals.is_empty() {
            combined.improve(program, goals, answer);
        }
        combined
    }

    /// Takes back what is known of time.
    pub fn withhold_time(&mut self, reason: Diagnostic) {
        (self.time.bound, self.time.shares, self.time.parts.shared) = (Err(reason), vec![], vec![]);
        (self.found.endless, self.found.time_explodes) = (None, None);
        self.adopted.retain(|&goal| goal != Goal::Time);
    }

    /// Gives the shared parts names that those of `others` do not have.
    pub fn name_parts_apart(&mut self, program: &Program, others: &Bounds) {
        for parts in [&mut self.table.parts, &mut self.time.parts] {
            parts
                .shared
                .iter_mut()
                .zip(free_names(program, others))
                .for_each(|(part, name)| part.0 = name);
        }
    }

    /// Why time and the peak have no bounds.
    pub fn reasons(&mut self) -> impl Iterator<Item = &mut Diagnostic> {
        self.time.bound.as_mut().err().into_iter().chain(self.found.diagnosis.sizes.last_mut())
    }

    pub fn has_sizes(&self) -> bool {
        self.adopted.iter().any(|&goal| goal != Goal::Time)
    }

    pub fn peak_obstacle(&self) -> Option<Diagnostic> {
        self.found.diagnosis.sizes.last().map(|cause| titled("no peak bound", cause))
    }

    fn improve(&self, program: &Program, goals: &[Goal], answer: &mut Answer) {
        for &goal in self.adopted.iter().filter(|&&goal| goal != Goal::Time) {
            *own(&mut answer.bounds, goal) = self
                .found
                .proof
                .as_ref()
                .and_then(|it| it.bound(goal))
                .map(|it| self.table.renumber(it));
        }
        if self.has_sizes() {
            answer.bounds.shared.clone_from(&self.table.parts.shared);
        }
        let is_open = |x: &VarId| answer.bounds.attributes[x.0 as usize].is_none();
        answer.obstacles.iter_mut().for_each(|obstacle| obstacle.attributes.retain(is_open));
        answer.obstacles.retain(|obstacle| !obstacle.attributes.is_empty());
        if program.beyond_classic().is_none() || goals == [Goal::Peak] {
            return;
        }
        let mut groups: Vec<(&Diagnostic, Vec<VarId>)> = vec![];
        for (x, cause) in (0..program.main.attributes as u32)
            .map(VarId)
            .zip(&self.found.diagnosis.sizes)
            .filter(|it| is_open(&it.0))
        {
            match groups.iter_mut().find(|group| group.0 == cause) {
                Some(group) => group.1.push(x),
                None => groups.push((cause, vec![x])),
            }
        }
        let obstacle = |(cause, attributes): (&Diagnostic, Vec<VarId>)| {
            let names: Vec<_> =
                attributes.iter().map(|&x| program.main.variable(x).name.clone()).collect();
            Obstacle {
                reason: titled(
                    &format!("no bound for {}", crate::language::diagnostic::listed(&names)),
                    cause,
                ),
                attributes,
            }
        };
        answer.obstacles = groups.into_iter().map(obstacle).collect();
    }
}

/// The sizes for which the proof has the better bound.
fn better(program: &Program, found: &Found, old: &Bounds) -> Vec<Goal> {
    let Some(proof) = &found.proof else { return vec![] };
    let goals = Goal::sizes(program);
    let all = Table::new(program, Some(proof), &goals, old);
    let (new_degree, old_degree) = (all.parts.degrees(), old.degrees());
    // A weight that the user has chosen stands as it is written.
    let mut is_weighed = false;
    program.main.commands.iter().for_each(|command| {
        command.walk(&mut |it| {
            is_weighed |= matches!(
                it.kind,
                CommandKind::Loop { weight: Some(_), .. }
                    | CommandKind::While { weight: Some(_), .. }
            );
        })
    });
    let is_better = |&(goal, rival): &(Goal, &Option<Poly>)| {
        let Some(bound) = proof.bound(goal).map(|it| all.renumber(it)) else { return false };
        let Some(rival) = rival else { return true };
        if is_weighed {
            return false;
        }
        let about = || {
            program.claims.iter().filter(|claim| {
                claim.attribute().is_some_and(|x| Goal::Final(x.0 as usize) == goal)
            })
        };
        let proves = |bounds: &Bounds, found: &Poly| {
            about().filter(|claim| claims::lead(bounds, found, &claim.bound.poly).is_some()).count()
        };
        let (new, old) = ((&all.parts, &bound), (old, rival));
        match (proves(new.0, new.1), old_degree(rival))
            .cmp(&(proves(old.0, old.1), new_degree(&bound)))
        {
            Ordering::Equal => {
                bound != *rival
                    && rival.size() < COMPARED
                    && !is_within(old, new)
                    && is_within(new, old)
            }
            order => order.is_gt(),
        }
    };
    goals
        .into_iter()
        .zip(old.attributes.iter().chain([&old.peak]))
        .filter(is_better)
        .map(|it| it.0)
        .collect()
}

fn is_within((parts, small): (&Bounds, &Poly), (others, large): (&Bounds, &Poly)) -> bool {
    let (small, large) = (claims::open_all(parts, small), claims::open_all(others, large));
    small
        .zip(large)
        .is_some_and(|(small, large)| prove_briefly(&Claim::new(small.1, large.1)).is_some())
}
