//! What runs show beside a bound on cost: that its order is reached, and that Java hangs past its range.

use super::Findings;
use super::origin::{Part, Role};
use crate::analysis::flow::{Endless, at_the_edges};
use crate::analysis::least::Least;
use crate::certificate::{Certificate, endless, least};
use crate::java::{Aim, Rendering, Treatment};
use crate::language::limits::deep;
use crate::language::program::{CostBound, Program};
use crate::language::run::{Choices, Limits, Machine, Value};

/// The most steps of a run that confirms a cost.
const STEPS: u64 = 3_000_000;

/// Something about runs, with the version of a translation that has them.
pub(super) type Witnessed<'p, T> = Option<(T, Option<&'p Rendering>)>;

impl<'p> Findings<'p> {
    fn witnessed_least(&self) -> Option<&(Least, Option<&'p Rendering>)> {
        let search = || {
            let upper = &self.cost().bounded()?.order;
            let Some(origin) = &self.origin else {
                self.asks_cost().then_some(())?;
                return Some((Least::search(self.program, upper, &|_, _| true)?, None));
            };
            (!upper.products().is_empty()).then_some(())?;
            let rendering =
                origin.java.rendering(origin.java.uniform(Aim::Costly, Treatment::Exact)).ok()?;
            // That version's integers are exact, so Java's own have to agree on small inputs.
            let confirms = |inputs: &[Value], cost: u64| {
                let real = || {
                    Machine::new(origin.real).run(
                        inputs.to_vec(),
                        &mut Choices::default(),
                        Limits::steps(STEPS),
                    )
                };
                !origin.java.may_overflow() || real().cost() >= cost.into()
            };
            Some((Least::search(&rendering.program, upper, &confirms)?, Some(rendering)))
        };
        self.least.get_or_init(search).as_ref()
    }

    /// A lower bound on cost. It is sought for Java and where the cost was asked for, when this is first called.
    pub fn least(&self) -> Option<&Least> {
        self.witnessed_least().map(|it| &it.0)
    }

    /// Whether the lower bound has the order of the upper one.
    pub fn is_tight(&self) -> bool {
        self.least()
            .zip(self.cost().bounded())
            .is_some_and(|(low, high)| high.order.is_within(&low.order))
    }

    /// The lower bound, if it shows that the cost is not within this order.
    pub(crate) fn exceeding(&self, required: &CostBound) -> Option<&Least> {
        self.least().filter(|it| it.exceeds(self.program, required))
    }

    /// Adds the lower bound to the parts of a certificate that bounds cost.
    pub(super) fn add_least(&self, parts: &mut Vec<Part<'p>>) {
        match (self.witnessed_least(), parts.first_mut()) {
            (Some((found, None)), Some(first)) => {
                least::theorem(&mut first.certificate, self.program, found)
            }
            (Some((found, Some(rendering))), Some(_)) => {
                let mut certificate = least::alone(&rendering.program);
                least::theorem(&mut certificate, &rendering.program, found);
                parts.push(self.part_about(Some(rendering), certificate, Role::Least));
            }
            _ => {}
        }
    }

    /// For Java whose bounds have a range: a run past it that an overflow keeps from ending, with its program.
    pub(crate) fn overflow_hang(&self) -> Option<(&Endless, &'p Program)> {
        let search = || {
            let java = self.origin.as_ref()?.java;
            self.time_holds_up_to().or_else(|| self.cost_holds_up_to())?;
            let rendering = java.rendering(java.uniform(Aim::Costly, Treatment::Wrapped)).ok()?;
            Some((
                deep(|| at_the_edges(&rendering.program, &java.overflowing_widths()))?,
                rendering,
            ))
        };
        let (found, rendering) = self.hang.get_or_init(search).as_ref()?;
        Some((found, &rendering.program))
    }

    /// The certificate of [`Self::overflow_hang`].
    pub(crate) fn hang_certificate(&self) -> Option<Certificate> {
        let (found, program) = self.overflow_hang()?;
        let rendering = Some(self.hang.get()?.as_ref()?.1);
        Some(
            self.part_about(rendering, endless::certificate(program, found), Role::Answer)
                .certificate,
        )
    }
}
