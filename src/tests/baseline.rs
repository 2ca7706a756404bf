//! No answer is worse than that of the first release, and methods that nothing calls change none.
//!
//! Each line of `tests/baseline.txt` is what `bounds --json` of the first release said: a program,
//! the criterion, the verdict, then the degree of each attribute and of the peak, or `-` for none.

use std::cell::OnceCell;
use std::fs;

use crate::analysis::flow::{Target, explode};
use crate::arithmetic::linear::Meter;
use crate::findings::{Criterion, Findings, Verdict, all_attributes};
use crate::{Bounds, Program, tests::generate};

use crate::tests::support::{load, path};

fn source(name: &str) -> String {
    match name.split_once('#').map(|(kind, seed)| (kind, seed.parse().unwrap())) {
        Some(("loops", seed)) => generate::loops(seed),
        Some(("branching", seed)) => generate::branching(seed),
        Some(("rich", seed)) => generate::rich(seed),
        _ => fs::read_to_string(path(name)).unwrap(),
    }
}

/// The graph of paths is slow, and only ever replaces a bound by a better one. So it gets each
/// file and every eighth generated program, and the criterion alone must do for the others.
fn is_searched_whole(name: &str) -> bool {
    name.split_once('#').is_none_or(|(_, seed)| seed.parse::<u64>().unwrap() % 8 == 0)
}

fn by_criterion(program: &Program, criterion: Criterion) -> Bounds {
    match criterion {
        Criterion::Sharp => crate::analysis::weights::analyse(program).answer.bounds,
        Criterion::Paper => {
            crate::analysis::paper::analyse(program, &all_attributes(program)).answer.bounds
        }
    }
}

fn no_worse_under(criterion: Criterion) {
    let (baseline, mut compared) = (fs::read_to_string(path("tests/baseline.txt")).unwrap(), 0);
    for line in baseline.lines() {
        let words: Vec<&str> = line.split(' ').collect();
        let [name, under, verdict, degrees @ ..] = &words[..] else { panic!("{line}") };
        if *under != criterion.name() {
            continue;
        }
        let program = load(&source(name));
        let found = OnceCell::new();
        let found =
            || found.get_or_init(|| Findings::new(&program, criterion, all_attributes(&program)));
        let is_whole = is_searched_whole(name)
            || *verdict == Verdict::Superpolynomial.name()
                && explode(&program, Target::Sizes, &Meter::default()).is_none();
        let bounds = &if is_whole {
            found().answer().bounds.clone()
        } else {
            by_criterion(&program, criterion)
        };
        assert_eq!(degrees.len(), bounds.attributes.len() + 1, "{line}");
        for (bound, old) in bounds.attributes.iter().chain([&bounds.peak]).zip(degrees) {
            let Ok(old) = old.parse::<u64>() else { continue };
            let new = bound.as_ref().map(bounds.degrees());
            assert!(new.as_ref().is_some_and(|new| *new <= old.into()), "{new:?} in {line}");
            compared += 1;
        }
        if is_whole && *verdict != Verdict::Unknown.name() {
            assert_eq!(found().verdict().name(), *verdict, "{line}");
        }
    }
    assert!(compared > 500, "only {compared} degrees were compared");
}

#[test]
fn the_default_criterion_is_no_worse() {
    no_worse_under(Criterion::Sharp);
}

#[test]
fn the_papers_criterion_is_no_worse() {
    no_worse_under(Criterion::Paper);
}

fn shown(program: &Program, is_whole: bool) -> Vec<Option<String>> {
    let bounds = if is_whole {
        Findings::of(program).answer().bounds.clone()
    } else {
        by_criterion(program, Criterion::Sharp)
    };
    let all = bounds.attributes.iter().chain([&bounds.peak]);
    all.map(|bound| Some(bounds.show(program, bound.as_ref()?))).collect()
}

#[test]
fn unused_methods_change_no_bound() {
    let methods = (0..200).map(|i| format!("idle{i}(x) {{ V.add(x); return V; }}\n"));
    let unused = format!("Class Unused {{ var V; {} }}", methods.collect::<String>());
    for seed in 0..20 {
        for text in [generate::loops(seed), generate::branching(seed), generate::rich(seed)] {
            let [with, without] =
                [&format!("{text}\n{unused}"), &text].map(|text| shown(&load(text), seed % 8 == 0));
            assert_eq!(with, without, "{text}");
        }
    }
}
