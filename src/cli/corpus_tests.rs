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
//! | `run: N=2 X=1 => X=4` | these final values, `time=3`, or `error` |
//!
//! Any other comment of the form `// word: ...` is taken for a misspelt key.

use std::fs;
use std::path::Path;

use num_bigint::BigUint;
use oo2coq::certificate::Certificate;
use oo2coq::findings::{Criterion, Findings, all_attributes};
use oo2coq::language::syntax::parse_polynomial;
use serde_json::Value;

use crate::support::{Ran, coq, load, oo2coq, programs_in};

const KEYS: &str = "flags entry may-refuse status mentions degree peak-degree time-degree at-most unbounded verdict time-verdict endless never run";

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

    fn search(&self, command: &[&str]) -> Ran {
        self.tool(&[command, &self.words("flags")].concat(), &[])
    }

    fn tool(&self, command: &[&str], inputs: &[&str]) -> Ran {
        let entry = self.words("entry").into_iter().flat_map(|name| ["--entry", name]);
        Ran::of(oo2coq().args(command).arg(self.path).args(entry).args(inputs))
    }

    /// Checks all that needs no Coq, and gives what Coq has to accept.
    fn check(&self) -> Vec<Certificate> {
        assert_eq!(misspelt(&self.text), None);
        if !self.words("may-refuse").is_empty() {
            match self.tool(&["translate"], &[]) {
                ran if ran.status == Some(2) => drop(ran.says(&[".java:"])),
                _ => self.check_runs(),
            }
            return vec![];
        }
        self.check_runs();
        let made = self.search(&["bounds", "--json"]);
        let allowed: Vec<i32> = match self.words("status")[..] {
            [status] => vec![status.parse().unwrap()],
            _ if ["never", "endless", "time-verdict"]
                .iter()
                .any(|key| !self.words(key).is_empty()) =>
            {
                vec![0, 1]
            }
            _ => vec![i32::from(!self.words("unbounded").is_empty())],
        };
        let status = made.status.unwrap();
        assert!(allowed.contains(&status), "status {status}: {}", made.stderr);
        if status != 0 {
            let marked = self.text.lines().zip(1..).filter(|(line, _)| line.ends_with("// here"));
            let lines: Vec<_> = marked.map(|(_, number)| format!(":{number}:")).collect();
            let lines: Vec<_> = lines.iter().map(String::as_str).collect();
            self.search(&[]).refuses(status, &self.words("mentions")).says(&lines).says(&["error"]);
        }
        if !self.words("status").is_empty() {
            return vec![];
        }
        self.check_bounds(&made.json());
        self.certificates(status == 0)
    }

    /// That of the bounds, if there is to be one, and each refutation that is expected.
    fn certificates(&self, is_bounded: bool) -> Vec<Certificate> {
        let is_java = self.path.extension() == Some("java".as_ref());
        let text =
            if is_java { self.tool(&["translate"], &[]).ends(0).stdout } else { self.text.clone() };
        let (program, flags) = (load(&text), self.words("flags"));
        let after = |flag: &str| flags.iter().position(|&it| it == flag).map(|at| flags[at + 1]);
        let criterion =
            if after("--criterion") == Some("paper") { Criterion::Paper } else { Criterion::Sharp };
        let only = after("--only")
            .map(|names| names.split(',').map(|x| program.attribute(x).unwrap()).collect());
        let found = match flags.contains(&"--time") {
            true => Findings::for_time(&program, criterion, only.unwrap_or_default()),
            false => Findings::new(&program, criterion, only.unwrap_or(all_attributes(&program))),
        };
        let bounds = is_bounded.then(|| found.certificate().unwrap());
        if let Some(bounds) = bounds.as_ref().filter(|_| !self.words("time-degree").is_empty()) {
            assert!(
                ["time_bound", "terminates"]
                    .iter()
                    .all(|name| bounds.theorem_names().contains(&name.to_string()))
            );
        }
        let sizes = (self.words("verdict") == ["superpolynomial"])
            .then(|| found.refutation_certificate().unwrap());
        let time =
            (!self.words("time-verdict").is_empty()).then(|| found.time_refutation().unwrap());
        [bounds, sizes, time].into_iter().flatten().collect()
    }

    fn check_runs(&self) {
        for line in self.lines("run") {
            let (inputs, outputs) = line.split_once("=> ").unwrap();
            let ran = self.tool(&["run", "--json"], &Vec::from_iter(inputs.split_whitespace()));
            if outputs == "error" {
                ran.refuses(1, &["error"]);
                continue;
            }
            let store = ran.ends(0).json();
            for (name, value) in outputs.split_whitespace().map(|w| w.split_once('=').unwrap()) {
                let got = store["attributes"][name]["value"]
                    .as_str()
                    .map_or(store[name].to_string(), |it| it.replace(' ', ""));
                assert_eq!(got, value, "{name} after {inputs}");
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

fn folder(name: &str) {
    let files = programs_in(&format!("tests/corpus/{name}"));
    let (mut failed, mut certificates) = (vec![], vec![]);
    for path in &files {
        println!("{}", path.display());
        let case = Case { path, text: fs::read_to_string(path).unwrap() };
        match std::panic::catch_unwind(|| case.check()) {
            Ok(proof) => certificates.extend(proof),
            Err(_) => failed.push(path),
        }
    }
    assert!(failed.is_empty(), "not as expected: {failed:#?}");
    if !certificates.is_empty() {
        coq::accepts_all(certificates);
    }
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

#[test]
fn core() {
    folder("core");
}

#[test]
fn growth() {
    folder("growth");
}

#[test]
fn language() {
    folder("language");
}

#[test]
fn paper() {
    folder("paper");
}

#[test]
fn sharp() {
    folder("sharp");
}

#[test]
fn refused() {
    folder("refused");
}

#[test]
fn honest() {
    folder("honest");
}

#[test]
fn time() {
    folder("time");
}

#[test]
fn operators() {
    folder("operators");
}

#[test]
fn integers() {
    folder("integers");
}

#[test]
fn arrays() {
    folder("arrays");
}

#[test]
fn objects() {
    folder("objects");
}

#[test]
fn endless() {
    folder("endless");
}

#[test]
fn exponential() {
    folder("exponential");
}

#[test]
fn java() {
    ["accepted", "refused", "sharing"].into_iter().for_each(|kind| folder(&format!("java/{kind}")));
}
