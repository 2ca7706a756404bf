//! Each program in `tests/corpus` against the expectations in its opening comments.
//!
//! | comment | expects |
//! |---|---|
//! | `flags: --criterion paper` | (options for the search) |
//! | `entry: Sort.bubble` | (the Java method to start from) |
//! | `may-refuse: yes` | status 2 with a place, or else the runs |
//! | `status: 2` | this exit status; else 0, or 1 with `unbounded` |
//! | `mentions: a b` | these words in the message, and the line that ends in `// here` |
//! | `degree: X=2`, `peak-degree: 2`, `time-degree: 2` | at most these degrees |
//! | `at-most: X <= X + N*Y` | a bound that is nowhere above this one; also for `time` and `peak` |
//! | `unbounded: X Y` | no bound for these |
//! | `verdict: superpolynomial` | this verdict, and a refutation that Coq accepts |
//! | `time-verdict: endless` | this verdict on time, and a refutation that Coq accepts |
//! | `endless: yes` | no time bound, and a reason |
//! | `never: superpolynomial` | any other verdict |
//! | `hangs: yes`, `ends: yes` | as `may-refuse`; and no bound, or no endless run |
//! | `hangs-at: 2147483647` | no bound that claims to hold at this size |
//! | `order: n*log(n)`, `accept: n^2` | under `--cost`, a bound of this true order, or up to that looser one |
//! | `terminates: yes`, `any-input: yes`, `tight: yes` | under `--cost`: `terminates`, no range, and `cost_at_least` |
//! | `run: N=2 X=1 => X=4` | these final values, `time=3`, or `error` |
//!
//! Any other comment of the form `// word: ...` is taken for a misspelt key.

use std::fs;
use std::path::Path;

use clap::Parser;
use num_bigint::BigUint;
use serde_json::Value;

use crate::certificate::Certificate;
use crate::cli::arguments::{Arguments, Command, OneProgram, Search};
use crate::cli::input::Input;
use crate::cli::{Failure, Status, bounds, certify, run};
use crate::findings::{Findings, Question};
use crate::language::limits::with_deep_stack;
use crate::language::program::CostOrder;
use crate::language::syntax::parse_polynomial;
use crate::system::{parallel, walk};
use crate::tests::support::{coq, path};

/// The certificates for one process of Coq.
const BATCH: usize = 40;

const KEYS: &str = "flags entry may-refuse status mentions degree peak-degree time-degree at-most unbounded verdict time-verdict endless never run hangs ends hangs-at order accept tight terminates any-input";

/// The first comment that looks like an expectation and is none.
fn misspelt(text: &str) -> Option<&str> {
    let keys = text.lines().filter_map(|line| line.strip_prefix("//")?.split_once(':'));
    let is_key = |(key, rest): &(&str, &str)| {
        rest.starts_with(' ') && KEYS.split(' ').any(|known| key.strip_prefix(' ') == Some(known))
    };
    keys.filter(|(key, _)| !key.trim().contains(' ')).find(|it| !is_key(it)).map(|it| it.0.trim())
}

struct Case<'a> {
    path: &'a Path,
    text: String,
}

impl Case<'_> {
    fn lines(&self, key: &str) -> Vec<&str> {
        let prefix = format!("// {key}: ");
        self.text.lines().filter_map(|line| line.strip_prefix(&prefix)).collect()
    }

    fn words(&self, key: &str) -> Vec<&str> {
        self.lines(key).into_iter().flat_map(str::split_whitespace).collect()
    }

    fn has(&self, keys: &[&str]) -> bool {
        keys.iter().any(|key| !self.words(key).is_empty())
    }

    /// The command line with this file and its entry.
    fn parsed(&self, command: &[&str], more: &[&str]) -> Command {
        let entry = self.words("entry").into_iter().flat_map(|name| ["--entry", name]);
        let words = [&["oo2coq"], command, &[self.path.to_str().unwrap()], more].concat();
        Arguments::try_parse_from(words.into_iter().chain(entry)).unwrap().command.unwrap()
    }

    fn is_about_cost(&self) -> bool {
        self.has(&["order", "terminates"]) && !self.has(&["may-refuse", "hangs", "ends"])
    }

    /// Checks all that needs no Coq, and gives what Coq has to accept.
    fn check(&self) -> Vec<Certificate> {
        assert_eq!(misspelt(&self.text), None);
        let flags = if self.is_about_cost() { vec!["--cost"] } else { self.words("flags") };
        let Command::Bounds { one, search, .. } = self.parsed(&["bounds"], &flags) else {
            unreachable!()
        };
        self.searched(&one, &search).unwrap_or_else(|failure| {
            if self.has(&["may-refuse", "hangs", "ends"]) {
                assert!(failure.status == Status::BadInput && failure.message.contains(".java:"));
            } else {
                self.check_failure(&failure);
            }
            vec![]
        })
    }

    fn searched(&self, one: &OneProgram, search: &Search) -> Result<Vec<Certificate>, Failure> {
        let input = one.open()?;
        let found = input.search(search)?;
        let answer = serde_json::to_value(bounds::Summary::new(&input, &found)).unwrap();
        self.check_runs(&input, answer["exact"] != false);
        self.check_honesty(&answer);
        for order in self.lines("order").into_iter().map(|it| order_in(&found, it)) {
            let own = found.cost().bounded();
            assert!(own.is_none_or(|it| order.is_within(&it.order)), "the bound is below {order}");
        }
        if self.is_about_cost() {
            return self.check_cost(&input, &found, &answer["cost"]);
        }
        if self.has(&["may-refuse", "hangs", "ends", "hangs-at"]) {
            return Ok(found.certificate().into_iter().chain(found.time_refutation()).collect());
        }
        let bounds = found.certificate();
        match &bounds {
            None => self.check_failure(&certify::no_bound(&input, &found)),
            Some(_) => assert!(
                !self.has(&["unbounded"]) && self.words("status").iter().all(|it| *it == "0")
            ),
        }
        if self.has(&["status"]) {
            return Ok(vec![]);
        }
        self.check_bounds(&answer);
        for name in ["time_bound", "terminates"].iter().filter(|_| self.has(&["time-degree"])) {
            assert!(bounds.iter().all(|it| it.theorem_names().contains(&name.to_string())));
        }
        let sizes = (self.words("verdict") == ["superpolynomial"])
            .then(|| found.refutation_certificate().unwrap());
        let time = self.has(&["time-verdict"]).then(|| found.time_refutation().unwrap());
        Ok([bounds, sizes, time].into_iter().flatten().collect())
    }

    fn check_cost(
        &self,
        input: &Input,
        found: &Findings,
        cost: &Value,
    ) -> Result<Vec<Certificate>, Failure> {
        let own = &found.cost().bounded().expect("the cost has a bound").order;
        let most = self.lines("accept").into_iter().chain(self.lines("order")).next();
        assert!(most.is_none_or(|it| own.is_within(&order_in(found, it))), "O({own}) is loose");
        assert!(!self.has(&["any-input"]) || cost["holds_up_to"].is_null());
        assert!(!self.has(&["tight"]) || cost["tight"] == true, "O({own}) is not proved least");
        let mut all = vec![certify::positive(input, found)?];
        assert!(all[0].has("cost_bound") && all[0].has("terminates"));
        assert_eq!(all[0].has("cost_at_least"), !cost["least"].is_null());
        for verdict in self.words("time-verdict") {
            let timed = input.ask(&Question { time: true, ..Question::default() })?;
            assert_eq!(timed.time_verdict().name(), verdict);
            all.push(certify::negative(input, &timed)?);
        }
        Ok(all)
    }

    fn check_failure(&self, Failure { status, message, .. }: &Failure) {
        let expected = match self.words("status")[..] {
            [status] => status.parse().unwrap(),
            _ => i32::from(self.has(&["unbounded", "never", "endless", "time-verdict"])),
        };
        assert_eq!(*status as i32, expected, "{message}");
        let marked = self.text.lines().zip(1..).filter(|(line, _)| line.ends_with("// here"));
        let lines = marked.map(|(_, number)| format!(":{number}:"));
        for word in
            self.words("mentions").into_iter().chain(["error"]).map(str::to_owned).chain(lines)
        {
            assert!(message.contains(&word), "no `{word}` in:\n{message}");
        }
    }

    fn check_runs(&self, input: &Input, is_exact: bool) {
        for line in self.lines("run") {
            let (inputs, outputs) = line.split_once("=> ").unwrap();
            let inputs = Vec::from_iter(inputs.split_whitespace());
            let Command::Run(arguments) = self.parsed(&["run", "--json"], &inputs) else {
                unreachable!()
            };
            let store: Value = match run::printed(input, &arguments) {
                Err(failure) if failure.status == Status::No && outputs == "error" => continue,
                Err(failure) if failure.status == Status::BadInput && !is_exact => continue,
                printed => serde_json::from_str(&printed.unwrap()).unwrap(),
            };
            for (name, value) in outputs.split_whitespace().map(|w| w.split_once('=').unwrap()) {
                let got = store["attributes"][name]["value"]
                    .as_str()
                    .map_or(store[name].to_string(), |it| it.replace(' ', ""));
                assert_eq!(got, value, "{name} after {inputs:?}");
            }
        }
    }

    /// No answer contradicts what Java is known to do.
    fn check_honesty(&self, answer: &Value) {
        let time = &answer["time"];
        assert!(!self.has(&["hangs"]) || time["bound"].is_null() && answer["terminates"] == false);
        assert!(!self.has(&["ends"]) || time["verdict"] != "endless");
        for bounded in [time, &answer["cost"]].into_iter().filter(|it| !it["bound"].is_null()) {
            for size in self.words("hangs-at") {
                assert!(bounded["holds_up_to"].as_u64().unwrap() < size.parse().unwrap());
            }
        }
    }

    fn check_bounds(&self, answer: &Value) {
        let (verdict, attributes) = (answer["verdict"].as_str().unwrap(), &answer["attributes"]);
        assert!(!self.words("never").contains(&verdict), "verdict {verdict}");
        assert!(self.words("verdict").iter().all(|&wanted| wanted == verdict), "verdict {verdict}");
        for name in self.words("unbounded") {
            assert!(attributes[name]["bound"].is_null(), "{name} has a bound");
            assert!(
                attributes[name]["reason"]["places"][0]["line"].is_u64(),
                "{name} has no reason"
            );
        }
        let degrees = self.words("degree").into_iter().map(|word| word.split_once('=').unwrap());
        let degrees = degrees.map(|(name, most)| (&attributes[name], most));
        let peak = self.words("peak-degree").into_iter().map(|most| (&answer["peak"], most));
        let time = self.words("time-degree").into_iter().map(|most| (&answer["time"], most));
        assert!(
            self.words("time-verdict").iter().all(|&wanted| answer["time"]["verdict"] == wanted)
        );
        assert!(self.words("endless").is_empty() || answer["time"]["reason"].is_object());
        for (entry, most) in degrees.chain(peak).chain(time) {
            let bound = entry["bound"].as_str().expect("a bound is missing");
            let bits = |k: u32| value(answer, bound, || BigUint::from(1u32) << k).bits();
            let measured = (bits(400) - bits(200) + 100) / 200;
            assert_eq!(entry["degree"], measured, "the degree of {bound}");
            assert!(measured <= most.parse().unwrap(), "{bound} is loose");
        }
        for (name, limit) in self.lines("at-most").iter().map(|l| l.split_once(" <= ").unwrap()) {
            let bound = attributes.get(name).unwrap_or(&answer[name])["bound"]
                .as_str()
                .expect("a bound is missing");
            for seed in 0..100 {
                let at = |polynomial| {
                    let mut dice = fastrand::Rng::with_seed(seed);
                    value(answer, polynomial, || dice.choice([0u32, 1, 2, 7, 1000]).unwrap().into())
                };
                assert!(at(bound) <= at(limit), "{name} <= {bound} is above {limit}");
            }
        }
    }
}

fn order_in(found: &Findings, text: &str) -> CostOrder {
    CostOrder::of(&found.program.parse_cost(text).unwrap())
}

/// A polynomial in the terms of a JSON answer, with a size drawn for each attribute in turn.
fn value(answer: &Value, polynomial: &str, mut size: impl FnMut() -> BigUint) -> BigUint {
    let mut names: Vec<String> =
        answer["attributes"].as_object().unwrap().keys().cloned().collect();
    let mut known: Vec<BigUint> = names.iter().map(|_| size()).collect();
    let at = |text: &str, names: &[String], known: &[BigUint]| {
        parse_polynomial(text, names).unwrap().eval(&|x| known[x as usize].clone())
    };
    for part in answer["let"].as_array().unwrap() {
        known.push(at(part[1].as_str().unwrap(), &names, &known));
        names.push(part[0].as_str().unwrap().to_owned());
    }
    at(polynomial, &names, &known)
}

#[test]
fn each_program_is_as_its_comments_say() {
    let files = walk::find(&path("tests/corpus"), &["oo", "java"], &[]).unwrap();
    let checked = parallel::map(&files, parallel::cores(), |path| {
        let case = Case { path, text: fs::read_to_string(path).unwrap() };
        std::panic::catch_unwind(|| with_deep_stack(|| case.check())).map_err(|_| path.clone())
    });
    let failed = Vec::from_iter(checked.iter().filter_map(|it| it.as_ref().err()));
    assert!(failed.is_empty(), "not as expected: {failed:#?}");
    let certificates = Vec::from_iter(checked.into_iter().flatten().flatten());
    assert!(certificates.len() > files.len() / 2);
    let batches = Vec::from_iter(certificates.chunks(BATCH));
    parallel::map(&batches, parallel::cores(), |batch| coq::accepts_all(batch.iter().cloned()));
}

#[test]
fn a_misspelt_key_is_no_comment() {
    assert_eq!(misspelt("// degree: X=1\n// The point: none.\n"), None);
    for (line, key) in
        [("// degre: X=1", "degre"), ("//degree: X=1", "degree"), ("// run:x", "run")]
    {
        assert_eq!(misspelt(line), Some(key));
    }
}
