//! The order in which results are asked for.

use rustc_hash::FxHashSet;

use super::context::{Context, Memo, Technique};
use super::failure::{Doubt, Failure, Rejected};
use super::peak::Peakless;
use super::{chosen, finals, loops, merge, peak, phrase, theta};
use crate::analysis::weights::budget::Budget;
use crate::analysis::weights::outermost::Weighed;
use crate::analysis::weights::proof::{Derivation, Proof, theta_names};
use crate::analysis::weights::symbolic::{Assumed, Execution};
use crate::analysis::weights::transition::{Role, Routine};
use crate::language::program::{MethodId, Usage, callees};

/// Why a proof lacks the bounds that it lacks.
#[derive(Debug, Default)]
pub struct Gaps {
    /// One entry for each attribute of `main`.
    pub attributes: Vec<Option<Failure>>,
    pub peak: Option<Failure>,
}

fn technique(role: Role) -> &'static dyn Technique {
    match role {
        Role::Loop => &loops::Weights,
        Role::Outcome(..) | Role::Join => &merge::Merge,
        Role::Fixed => &chosen::Given,
    }
}

/// The whole proof, unless annotations that the execution assumed have none.
pub fn infer<'p>(
    execution: Execution<'p>,
    usage: &Usage,
    assumed: &Assumed<'p>,
) -> Result<(Proof<'p>, Gaps), Vec<Rejected<'p>>> {
    let Execution { program, mut symbols, transitions, facts } = execution;
    let mut cx = Context {
        program,
        transitions: &transitions,
        facts: &facts,
        theta_names: theta_names(program),
        symbols: &mut symbols,
        derivation: Derivation::default(),
        technique,
        budget: Budget::new(program, &usage.used),
        memo: Memo::default(),
    };
    cx.adopt_facts();
    chosen::builtins(&mut cx);
    let mut peakless = Peakless::default();
    contracts(&mut cx, &usage.used, assumed, &mut peakless)?;
    let mut weighed: Vec<Weighed<'p>> = vec![];
    if !assumed.weights.is_empty() {
        usage.used.iter().for_each(|&id| theta::interpret(&mut cx, id));
        weighed = chosen::weights(&mut cx, program, &assumed.weights)?;
    }
    // The peak goes first: it meets the access paths in order, so the search never goes deep.
    peak::peak(&mut cx, Routine::Main, &mut peakless);
    let gaps = Gaps { attributes: finals::finals(&mut cx), peak: peakless.remove(&Routine::Main) };

    // No bound of `main` can change from here on.
    if assumed.weights.is_empty() {
        usage.used.iter().for_each(|&id| theta::interpret(&mut cx, id));
    }
    let spent = cx.budget.clone();
    cx.budget.renew(program, &usage.unused);
    contracts(&mut cx, &usage.unused, assumed, &mut peakless)?;
    usage.unused.iter().for_each(|&id| theta::interpret(&mut cx, id));
    cx.budget = spent;
    phrase::all(&mut cx);
    let derivation = cx.derivation;
    Ok((Proof { program, symbols, transitions, facts, derivation, weighed }, gaps))
}

/// Proves the chosen theta and the peak of each method. Its other postconditions wait to be asked for.
fn contracts<'p>(
    cx: &mut Context,
    methods: &[MethodId],
    assumed: &Assumed,
    peakless: &mut Peakless,
) -> Result<(), Vec<Rejected<'p>>> {
    let (mut rejected, mut tainted) = (vec![], FxHashSet::default());
    for &id in methods {
        let calls_tainted = !tainted.is_empty()
            && callees(cx.program, &cx.program.method(id).body)
                .iter()
                .any(|it| tainted.contains(it));
        let doubt = match (assumed.thetas.contains(&id), calls_tainted) {
            (true, true) => Some(Doubt::Untried),
            (true, false) => theta::prove_chosen(cx, id).err(),
            (false, _) => None,
        };
        if calls_tainted || doubt.is_some() {
            tainted.insert(id);
            rejected.extend(doubt.map(|doubt| Rejected::Theta(id, doubt)));
        } else {
            peak::peak(cx, Routine::Method(id), peakless);
        }
    }
    if rejected.is_empty() { Ok(()) } else { Err(rejected) }
}
