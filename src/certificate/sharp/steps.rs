//! The tree of points of a body, as a `plan` of `coq/Checker/Plans.v`.

use super::terms::{Key, Writer, number};
use crate::analysis::deep;
use crate::analysis::plan::{Case, Noted, Point, Role, Step, SummaryId, WatchId, Way};
use crate::certificate::layout::{Doc, apply, definition, list, parens, render, text};

/// A plan with more rules than this is cut into pieces: Coq recurses along a term as it reads it.
const PIECE: usize = 60;

impl Writer<'_, '_> {
    /// The plan from a point on, in brackets.
    pub fn plan(&mut self, point: Point) -> Doc {
        self.rules(point, true, &mut 0)
    }

    /// The notes of a point that something rests on.
    pub fn notes(&mut self, point: Point) -> Vec<Doc> {
        let mut notes = vec![];
        for noted in &self.plan.site(point).notes {
            match *noted {
                Noted::Fact(id) if self.live.notes.contains(&id) => {
                    let chain = &self.plan.notes[id];
                    notes.push(apply(
                        "Fact",
                        [self.id(Key::Note(id), 1), self.term(&chain.start), self.chain(chain)],
                    ));
                }
                Noted::Name(ghost)
                    if self.live.names.contains(&ghost)
                        && self.own.binary_search(&ghost).is_err() =>
                {
                    let term = self.plan.symbols.definition(ghost).expect("a name has a term");
                    notes.push(apply("Name", [self.ghost_id(ghost), self.term(term)]));
                }
                _ => {}
            }
        }
        notes
    }

    pub fn watches(&mut self, watches: impl IntoIterator<Item = WatchId>) -> Doc {
        let (plan, watched) = (self.plan, self.watched);
        self.chains(watches.into_iter().filter(|_| watched).map(|id| &plan.watches[id].chain))
    }

    /// The plan from a point on, whose notes it takes if they are still `to_note`. Adds its length to `around`.
    fn rules(&mut self, mut point: Point, mut to_note: bool, around: &mut usize) -> Doc {
        let mut rules: Vec<(String, usize)> = vec![];
        loop {
            for notes in if to_note { self.notes(point) } else { vec![] }.chunks(PIECE / 4) {
                rules.push((render(&apply("Derive", [list(notes.to_vec())])), notes.len()));
            }
            let mut length = 1;
            let (rule, next) = deep(|| self.rule(point, &mut length));
            rules.extend(rule.map(|rule| (render(&rule), length)));
            match next {
                Some(next) => (point, to_note) = next,
                None => break,
            }
        }
        let lines = |rule: &str| {
            crate::certificate::layout::concat(rule.lines().enumerate().map(|(i, line)| {
                if i == 0 { text(line) } else { Doc::hardline().append(text(line)) }
            }))
        };
        let (mut rest, mut length): (Option<Doc>, usize) = (None, 0);
        for (rule, own) in rules.into_iter().rev() {
            let plan = rest.map_or_else(
                || lines(&rule),
                |rest| lines(&rule).append(" ;;").append(Doc::hardline()).append(rest),
            );
            length += own;
            rest = Some(if length > PIECE {
                let name = self.names.fresh(&format!("piece_{}", self.pieces.len() + 1));
                self.pieces.push(render(&definition(format!("{name} : plan"), plan)));
                length = 1;
                text(name)
            } else {
                plan
            });
        }
        *around += length;
        parens(rest.expect("a path ends in a rule"))
    }

    /// The rule at a point, if it has one, and where the plan goes on after it.
    fn rule(&mut self, point: Point, length: &mut usize) -> (Option<Doc>, Option<(Point, bool)>) {
        let plan = self.plan;
        let told = |writer: &mut Self| writer.id(Key::Told(point), 1);
        let (rule, next) = match &plan.site(point).step {
            Step::Pass(next) => return (None, Some((*next, true))),
            Step::Open => (
                apply("Finish", [number(0), text("[]"), self.chains(self.finals.iter().copied())]),
                None,
            ),
            Step::Finish(summary, end) => (self.finish(*summary, *end), None),
            Step::Absurd(first, second) => {
                (apply("Absurd", [parens(self.source(first)), parens(self.source(second))]), None)
            }
            Step::Store(watch, next) => (apply("Store", [self.watches([*watch])]), Some(*next)),
            Step::Given(next) => (apply("Assume", [told(self)]), Some(*next)),
            Step::Branch(ways) => {
                (apply("Branch", ways.map(|way| self.rules(way, true, length))), None)
            }
            Step::Join { tasks, summary, inner, rest } => {
                let arguments =
                    [number(tasks), self.summary(*summary), self.rules(*inner, true, length)];
                (apply("Join", arguments), Some(*rest))
            }
            Step::ByWeight { index, told, inner } => {
                let told = told.iter().map(|&(x, point)| {
                    let id = self.numbered(Key::Told(point), 1);
                    text(format!("({}, {id}%positive)", self.names.variable(self.body, x)))
                });
                let told = list(told.collect::<Vec<_>>());
                (apply(&self.weighed[*index], [told]), Some(*inner))
            }
            Step::Loop { time, summary, entry, round, rest } => {
                let time = time.map(|ghost| self.ghost_id(ghost));
                let head = if time.is_some() { "LoopInvariant" } else { "WhileInvariant" };
                let arguments = [
                    self.summary(*summary),
                    self.rules(*entry, true, length),
                    self.rules(*round, true, length),
                ];
                (apply(head, time.into_iter().chain(arguments)), Some(*rest))
            }
            Step::Dispatch { known, ways } => {
                let known =
                    known.as_ref().map_or(text("AnyClass"), |known| parens(self.source(known)));
                let opening = [known, told(self)];
                if let [way] = ways[..]
                    && let [case] = &plan.ways[way].cases[..]
                    && !case.watches.is_empty()
                {
                    let arguments =
                        opening.into_iter().chain(self.way(&plan.ways[way])).chain(self.case(case));
                    return (
                        Some(apply("Invoke", arguments)),
                        Some((plan.instances[case.instance].point, false)),
                    );
                }
                let ways = ways.iter().map(|&way| {
                    let cases = plan.ways[way]
                        .cases
                        .iter()
                        .map(|case| self.whole_case(case, length))
                        .collect::<Vec<_>>();
                    apply("Target", self.way(&plan.ways[way]).into_iter().chain([list(cases)]))
                });
                (
                    apply("Dispatch", opening.into_iter().chain([list(ways.collect::<Vec<_>>())])),
                    None,
                )
            }
        };
        (Some(rule), next.map(|next| (next, true)))
    }

    fn way(&mut self, way: &Way) -> [Doc; 3] {
        let names = way.method.map_or(&[][..], |id| &self.exported[id.0 as usize]);
        let ghost = |name| match way.binding.get(name) {
            Some(&ghost) => self.ghost(ghost),
            None => {
                self.used += 2;
                self.used - 1
            }
        };
        let names: Vec<u32> = names.iter().map(ghost).collect();
        let names = self.positives(&names);
        // The peak of the built-in `add` is 0, which needs no reason.
        let peak = if way.method.is_none() && self.watched {
            text("[[]]")
        } else {
            self.watches(way.watches.iter().copied())
        };
        [names, list(self.notes(way.point)), peak]
    }

    /// The ghosts of a case, and the number of its first fact.
    fn adopted(&mut self, case: &Case) -> [Doc; 2] {
        let instance = &self.plan.instances[case.instance];
        let ghosts = self.plan.summaries[instance.summary]
            .unknowns
            .iter()
            .map(|template| instance.binding[template]);
        [self.ghosts(ghosts), self.first_id(case.instance)]
    }

    fn case(&mut self, case: &Case) -> [Doc; 4] {
        let [ghosts, first] = self.adopted(case);
        [
            ghosts,
            first,
            list(self.notes(self.plan.instances[case.instance].point)),
            self.watches(case.watches.iter().copied()),
        ]
    }

    fn whole_case(&mut self, case: &Case, length: &mut usize) -> Doc {
        let point = self.plan.instances[case.instance].point;
        match &self.plan.site(point).step {
            Step::Absurd(first, second) if case.watches.is_empty() => apply(
                "Infeasible",
                self.adopted(case)
                    .into_iter()
                    .chain([first, second].map(|source| parens(self.source(source)))),
            ),
            _ => apply(
                "Feasible",
                self.case(case).into_iter().chain([self.rules(point, false, length)]),
            ),
        }
    }

    fn finish(&mut self, summary: SummaryId, end: usize) -> Doc {
        let of = &self.plan.summaries[summary];
        let choice = if let Role::Outcome(_, i) = of.role { i } else { 0 };
        let witnesses: Vec<_> =
            of.unknowns.iter().map(|ghost| of.ends[end].witnesses[ghost]).collect();
        let chains =
            self.promises(summary).into_iter().map(|index| &of.promises[index].proofs[end]);
        apply("Finish", [number(choice), self.syms(&witnesses), self.chains(chains)])
    }

    pub fn outcome(&mut self, summary: SummaryId) -> Doc {
        let of = &self.plan.summaries[summary];
        let (unknowns, shapes) = (self.ghosts(of.unknowns.iter().copied()), self.syms(&of.shapes));
        let facts: Vec<Doc> = self
            .promises(summary)
            .into_iter()
            .map(|index| self.fact(&of.promises[index].fact))
            .collect();
        apply("Assertion", [unknowns, shapes, list(facts)])
    }

    fn summary(&mut self, summary: SummaryId) -> Doc {
        let changed = self.plan.summaries[summary]
            .changed
            .iter()
            .map(|&x| text(self.names.variable(self.body, x)));
        let changed = list(changed.collect::<Vec<_>>());
        let first = self.numbered(Key::Summary(summary), self.promises(summary).len().max(1));
        parens(apply("Summary", [changed, parens(self.outcome(summary)), number(first)]))
    }
}
