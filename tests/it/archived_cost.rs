//! Cost in an archive: its theorems, its range for Java, and forgeries of either.

use serde_json::{Value, json};

use super::verify::forge;
use crate::support::{Folder, MULTIPLY};

const HALVING: &str = "Class main { var A; local N; @bound(cost <= 9*A.length + 9)
  N := A.length; charge N; while N > 0 { N := N / 2; } }";

/// `2 * n` steers the loop, so the bound needs a range.
const TWICE: &str = "class Twice { static void f(int n) { for (int i = 0; i < 2 * n; i++) { } } }";

/// Its range needs the scaled version.
const WIDE: &str = "class Wide { static long cube(int n) {
  long s = 0; for (int i = 0; i < n; i++) s += (long) n * n; return s; } }";

fn certificates(folder: &Folder, program: usize) -> Vec<Value> {
    let manifest: Value = serde_json::from_str(&folder.read("out/manifest.json")).unwrap();
    manifest["programs"][program]["certificates"].as_array().unwrap().clone()
}

fn claim(certificate: &Value, theorem: &str) -> Value {
    certificate["theorems"]
        .as_array()
        .unwrap()
        .iter()
        .find(|it| it["name"] == theorem)
        .unwrap()
        .clone()
}

/// Makes the same edit in the manifest and in the README.
fn reword(folder: &Folder, edit: impl Fn(&str) -> String) {
    folder.write("out/manifest.json", &edit(&folder.read("out/manifest.json")));
    forge(folder, "README.md", edit);
}

#[test]
fn the_theorems_on_cost_are_stated_and_verified() {
    let folder = Folder::with(&[("p.oo", HALVING), ("q.oo", MULTIPLY), ("Twice.java", TWICE)]);
    let ran = folder.run(&["archive", "out", "--cost", "p.oo", "q.oo", "Twice.java"]).ends(0);
    assert!(
        ran.stdout.starts_with("added  sources/p.oo          cost exactly O(A.length)\n"),
        "{}",
        ran.stdout
    );
    assert!(
        ran.stdout.contains("cost exactly O(n), for integers and lengths up to 1,073,741,823\n"),
        "{}",
        ran.stdout
    );
    let [java, own, by_time] = [0, 1, 2].map(|at| certificates(&folder, at));
    assert_eq!(claim(&own[0], "cost_bound")["order"], "A.length");
    assert_eq!(claim(&own[0], "claim_cost")["bound"], "9*A.length + 9");
    assert_eq!(claim(&by_time[0], "cost_bound")["claim"], "cost_as_time");
    assert_eq!(claim(&java[1], "cost_in_range")["measures"], json!([["n", 1_073_741_823]]));
    assert!(folder.read("out/theorems/p.v").contains("length_of (input Source.A)"));
    assert!(folder.read("out/README.md").contains("no run costs more than `9*A.length + 9`"));
    folder.write("Wide.java", WIDE);
    folder.run(&["archive", "out", "Wide.java"]).ends(0);
    let verified = folder.run(&["verify", "out"]).ends(0).stdout;
    assert!(
        verified.contains("verified  sources/p.oo") && verified.contains("2,097,151"),
        "{verified}"
    );
}

#[test]
fn a_lower_bound_above_its_theorem_is_refused() {
    let folder = Folder::with(&[("p.oo", HALVING)]);
    folder.run(&["archive", "out", "--cost", "p.oo"]).ends(0);
    assert_eq!(claim(&certificates(&folder, 0)[0], "cost_at_least")["order"], "A.length");
    let manifest = folder.read("out/manifest.json");
    let (before, after) = manifest.rsplit_once("\"order\": \"A.length\"").unwrap();
    folder.write("out/manifest.json", &format!("{before}\"order\": \"A.length^2\"{after}"));
    forge(&folder, "README.md", |text| {
        text.replace("costs `A.length`", "costs `A.length^2`").replace("cost exactly", "cost")
    });
    folder.run(&["verify", "out"]).refuses(1, &["`cost_at_least` does not state"]);
}

#[test]
fn an_order_below_its_bound_is_refused() {
    let folder = Folder::with(&[("p.oo", HALVING)]);
    folder.run(&["archive", "out", "--cost", "p.oo"]).ends(0);
    reword(&folder, |text| {
        let text = text.replace("some run costs `A.length`", "some run costs `1`");
        text.replace("O(A.length)", "O(1)").replace("\"order\": \"A.length\"", "\"order\": \"1\"")
    });
    folder.run(&["verify", "out"]).refuses(1, &["is not within O(1)"]);
}

#[test]
fn a_range_of_the_cost_beyond_its_theorem_is_refused() {
    let folder = Folder::with(&[("Twice.java", TWICE)]);
    folder.run(&["archive", "out", "--cost", "Twice.java"]).ends(0);
    reword(&folder, |text| {
        text.replace("1,073,741,823", "2,000,000,000")
            .replace("up_to\": 1073741823", "up_to\": 2000000000")
    });
    folder.run(&["verify", "out"]).refuses(1, &["no theorem rules out an overflow"]);
}

#[test]
fn the_cost_of_java_comes_along_and_stays() {
    let folder = Folder::with(&[("Twice.java", TWICE)]);
    let names = |folder: &Folder| {
        Value::from_iter(certificates(folder, 0).iter().map(|it| it["name"].clone()))
    };
    let ran = folder.run(&["archive", "out", "Twice.java"]).ends(0);
    assert!(
        ran.stdout.contains("  cost exactly O(n), for integers and lengths up to"),
        "{}",
        ran.stdout
    );
    let before = names(&folder);
    assert!(before.as_array().unwrap().contains(&json!("Twice_f_cost_range")), "{before}");
    folder.run(&["archive", "out", "--cost", "Twice.java"]).ends(0);
    assert_eq!(names(&folder), before);
}
