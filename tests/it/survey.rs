//! `survey` as a grader and as a gate, and `@cost` in every command.

use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{Folder, Ran};

const LINEAR: &str = "int s = 0; for (int x : a) s = x; return s;";
const SQUARE: &str = "int s = 0; for (int x : a) for (int y : a) if (x < y) s = 1; return s;";

fn solution(body: &str) -> String {
    format!(
        "class Solution {{\n  static int f(int[] a) {{\n    {body}\n  }}\n  static void other() {{ }}\n}}\n"
    )
}

/// The name of each row with its complaints.
fn complaints(ran: &Ran) -> Vec<String> {
    let rows = ran.json()["entries"].as_array().unwrap().clone();
    let each = rows.iter().flat_map(|row| {
        let own = row["complaints"].as_array().unwrap().iter();
        own.map(|it| format!("{} {}: {}", row["name"], it["rule"], it["message"]).replace('"', ""))
    });
    each.collect()
}

#[test]
fn a_class_is_graded_with_one_row_for_each_submission() {
    let folder = Folder::with(&[
        (
            "class/ann/Solution.java",
            &solution("int s = 0; for (int x : a) if (x > 0) s = 1; return s;"),
        ),
        ("class/bob/Solution.java", &solution(SQUARE)),
        ("class/cy/Solution.java", &solution("int i = 0; while (i < a.length) { } return 0;")),
        ("class/di/Solution.java", &solution("return 0")),
        ("class/ed/Solution.java", &solution("return true;")),
        ("class/flo/Solution.java", &solution("return 0;").replace(" f(", " g(")),
    ]);
    let words = ["survey", "--entry", "f", "--require", "O(a.length)", "class"];
    let ran =
        folder.run(&[&words[..], &["--check"]].concat()).ends(1).says(&["class/flo", "4 of 5"]);
    let rows = Vec::from_iter(ran.stdout.lines().filter(|line| line.starts_with("class/")));
    let expected: [&[&str]; 5] = [
        &["ann", "meets O(a.length); checked by Coq"],
        &[
            "bob",
            "proved to exceed O(a.length): it grows as a.length^2 on a=array(n, 1) (line 3)",
            "checked by Coq",
        ],
        &["cy", "endless, on a='[", "hangs", "checked by Coq"],
        &["di", "does not compile", "di/Solution.java:3:"],
        &["ed", "does not compile", "ed/Solution.java:3:"],
    ];
    assert_eq!(rows.len(), expected.len(), "{}", ran.stdout);
    for (row, words) in rows.iter().zip(expected) {
        assert!(words.iter().all(|word| row.contains(word)), "{row}");
    }
    assert!(ran.stdout.ends_with("5  in all, 3 checked by Coq\n"), "{}", ran.stdout);

    folder.run(&["survey", "--entry", "f", "--require", "O(a.length)", "class/ann"]).ends(0);
    folder.run(&["survey", "--entry", "f", "--require", "O(b.length)", "class/ann"]).ends(2);
    folder.run(&["survey", "--require", "O(a.length", "class"]).refuses(2, &["--require"]);
    folder.run(&["survey", "--entry", "absent", "class/ann"]).refuses(2, &["no method `absent`"]);
}

#[test]
fn the_gate_names_what_got_worse_and_nothing_else() {
    let old = format!(
        "class Lib {{ int[] items;
          static int moved(int[] a, int n) {{ {LINEAR} }}
          static int slower(int[] a) {{ {LINEAR} }}
          static int better(int[] a) {{ {SQUARE} }}
          static int lost(int[] a) {{ {LINEAR} }}
          static int broken(int[] a) {{ {LINEAR} }}
          static int gone(int[] a) {{ {LINEAR} }}
          int field() {{ int[] a = items; {LINEAR} }}
        }}"
    );
    let new = format!(
        "class Lib {{ int[] values;\n\n
          static int better(int[] a) {{ {LINEAR} }}
          static int moved(int[] n, int a) {{ for (int x : n) a = x; return a; }}
          static int moved(int[] a) {{ {SQUARE} }}
          static int slower(int[] a) {{ {SQUARE} }}
          static int lost(int[] a) {{ while (a.length > 0) {{ }} return 0; }}
          static int broken(int[] a) {{ return b; }}
          int field() {{ int[] a = values; {LINEAR} }}
        }}"
    );
    let other = "class Other { static int f() { return 1; } }";
    let folder = Folder::with(&[
        ("base/Lib.java", &old),
        ("base/Other.java", other),
        ("src/Lib.java", &new),
        ("src/Other.java", "clas Other {"),
    ]);
    folder.run(&["survey", "--cost", "--json", "base", "-o", "old.json"]).ends(0);
    folder.run(&["survey", "--since", "old.json", "base"]).ends(0);
    let found =
        complaints(&folder.run(&["survey", "--since", "old.json", "--json", "src"]).ends(1));
    let expected = [
        "Lib.slower worse: it was O(a.length), and is now O(a.length^2) (line 7)",
        "Lib.lost endless: endless, on",
        "Lib.lost worse: it was O(a.length), and now has no bound",
        "Lib.broken worse: it was O(a.length), and is now refused: does not compile",
        "Other worse: the bound of `Other.f` is lost",
    ];
    assert_eq!(found.len(), expected.len(), "{found:#?}");
    found.iter().zip(expected).for_each(|(it, start)| assert!(it.starts_with(start), "{it}"));

    for (text, cause) in
        [("[1]", "no survey"), (r#"{"entries": [], "interrupted": true}"#, "interrupted")]
    {
        folder.write("bad.json", text);
        folder.run(&["survey", "--since", "bad.json", "src"]).refuses(2, &[cause]);
    }
    folder
        .run(&["survey", "--since", "old.json", "src", "-o", "old.json"])
        .refuses(2, &["overwrite"]);
}

#[test]
fn the_gate_names_each_accidental_quadratic() {
    let pairs = [
        ("int nested(int[] a)", LINEAR, SQUARE),
        (
            "int cut(String s)",
            "int n = 0; while (n < s.length()) n++; return n;",
            "int n = 0; while (!s.isEmpty()) { s = s.substring(1); n++; } return n;",
        ),
        (
            "void drain(ArrayList<Integer> l)",
            "while (!l.isEmpty()) l.remove(l.size() - 1);",
            "while (!l.isEmpty()) l.remove(0);",
        ),
        (
            "List<Integer> fill(int[] a)",
            "List<Integer> l = new ArrayList<>(); for (int x : a) l.add(x); return l;",
            "List<Integer> l = new ArrayList<>(); for (int x : a) l.add(0, x); return l;",
        ),
        (
            "String join(char[] a)",
            "StringBuilder s = new StringBuilder(); for (char c : a) s.append(c); return s.toString();",
            "String s = \"\"; for (char c : a) s += c; return s;",
        ),
        (
            "int last(LinkedList<Integer> l)",
            "int s = 0; for (int x : l) s = x; return s;",
            "int s = 0; for (int i = 0; i < l.size(); i++) s = l.get(i); return s;",
        ),
        (
            "int same(int[] a)",
            LINEAR,
            "int s = 0; for (int i = a.length; i > 0; i--) s = a[i - 1]; return s;",
        ),
    ];
    let library = |is_new: bool| {
        let each = pairs.map(|(head, old, new)| {
            format!("static {head} {{ {} }}\n", if is_new { new } else { old })
        });
        format!("import java.util.*;\nclass Lib {{\n{}}}", each.concat())
    };
    let folder =
        Folder::with(&[("base/Lib.java", &library(false)), ("src/Lib.java", &library(true))]);
    folder.run(&["survey", "--cost", "--json", "base", "-o", "old.json"]).ends(0);
    let found =
        complaints(&folder.run(&["survey", "--since", "old.json", "--json", "src"]).ends(1));
    assert!(found.iter().all(|it| it.contains(".length^2)")), "{found:#?}");
    let names =
        Vec::from_iter(found.iter().filter_map(|it| it.strip_prefix("Lib.")?.split(' ').next()));
    assert_eq!(names, ["nested", "cut", "drain", "fill", "join", "last"]);
}

#[test]
fn a_comment_requires_an_order_in_every_command() {
    let text = format!(
        "class A {{
          String s = \"/* @cost O(1) */\";
          /** Mail me@cost.org about {{@code @cost}}.
           * @cost O(a.length) */
          @SuppressWarnings({{\"all\"}})
          static int slow(int[] a) {{ {SQUARE} }}
          static int free(int[] a) {{ {SQUARE} }}
          // @cost O(a.length^2)
          static int fine(int[] a) {{ {SQUARE} }}
        }}"
    );
    let folder = Folder::with(&[("a b/A.java", &text)]);
    folder
        .run(&["bounds", "a b", "--entry", "slow"])
        .ends(1)
        .says(&["proved to exceed O(a.length)", "on a=array(n, 1)"]);
    let survey = |format| folder.run(&["survey", "--cost", "--format", format, "a b"]).ends(1);

    let markdown = survey("markdown").stdout;
    let (failing, others) = markdown.split_once("<details>").unwrap();
    assert!(
        failing.starts_with("### oo2coq: 1 of 3 fail") && failing.contains("| A.slow |"),
        "{failing}"
    );
    assert!(others.contains("| A.free |") && others.contains("meets O(a.length^2)"), "{others}");

    let sarif = survey("sarif").json();
    let (run, version) = (&sarif["runs"][0], &sarif["version"]);
    let [result] = &run["results"].as_array().unwrap()[..] else { panic!("{sarif:#}") };
    assert_eq!(
        json!([version, result["level"], result["ruleId"]]),
        json!(["2.1.0", "error", "exceeded-requirement"])
    );
    assert_eq!(run["tool"]["driver"]["rules"][0]["id"], result["ruleId"]);
    assert_eq!(
        result["locations"][0]["physicalLocation"],
        json!({ "artifactLocation": { "uri": "a%20b/A.java" }, "region": { "startLine": 6 } })
    );
}

#[test]
fn a_requirement_that_cannot_be_read_is_an_error() {
    let method = "static int f(int n) { return n; }";
    let cases = [
        (format!("// @cost linear\n{method}"), "needs an order"),
        (format!("// @bound(time <= n)\n{method}"), "`@bound` is not read in Java"),
        (format!("// @cost O(m)\n{method}"), "`m`"),
        (format!("// @cost O(n)\nint x; {method}"), "before a method"),
        (format!("int x; // @cost O(n)\n{method}"), "before a method"),
    ];
    let folder = Folder::with(&[]);
    for (at, (members, _)) in cases.iter().enumerate() {
        folder.write(&format!("A{at}.java"), &format!("class A{at} {{\n{members}\n}}"));
    }
    let found = complaints(&folder.run(&["survey", "--cost", "--json", "."]).ends(2));
    assert_eq!(found.len(), cases.len(), "{found:#?}");
    for (complaint, (_, cause)) in found.iter().zip(&cases) {
        assert!(complaint.contains("unreadable") && complaint.contains(cause), "{complaint}");
    }
    folder.run(&["bounds", "A1.java"]).refuses(2, &["A1.java:2:4", "@cost O("]);
    folder.run(&["bounds", "A2.java"]).refuses(2, &["A2.java:2:12"]);
}

#[test]
fn tests_and_build_output_are_left_out_unless_asked_for() {
    let class = |name: &str| format!("class {name} {{ static void f() {{ }} }}");
    let folder = Folder::with(&[
        ("pom.xml", ""),
        ("src/main/java/build/PrimalityTest.java", &class("PrimalityTest")),
        (
            "src/main/java/Beside.java",
            &format!("import static org.junit.Assert.*;\n{}", class("Beside")),
        ),
        ("src/test/java/Helper.java", &class("Helper")),
        ("target/generated/Made.java", &class("Made")),
    ]);
    let names = |ran: Ran| {
        Value::from_iter(
            ran.json()["entries"].as_array().unwrap().iter().map(|it| it["name"].clone()),
        )
    };
    let ran = folder.run(&["survey", "--cost", "--json", "."]).ends(0).says(&["3 files", "--all"]);
    assert_eq!(names(ran), json!(["PrimalityTest.f"]));
    let all = names(folder.run(&["survey", "--cost", "--json", "--all", "."]).ends(0));
    assert_eq!(all, json!(["Beside.f", "PrimalityTest.f", "Helper.f", "Made.f"]));
    assert_eq!(names(folder.run(&["survey", "--cost", "--json", "target"])), json!(["Made.f"]));
}

#[test]
fn an_interrupt_prints_the_rows_so_far() {
    let folder = super::checking::with_coq(super::checking::HANGING);
    let mut survey = folder
        .command(&["survey", "--check", "--coqc", "./coqc", "--json", "p.oo", "-o", "out.json"]);
    survey
        .env("XDG_CACHE_HOME", folder.path("cache"))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let child = survey.spawn().unwrap();
    super::checking::wait_until(|| folder.path("pids").exists());
    // SAFETY: the process is this test's own child, and has not been waited for.
    unsafe { libc::kill(child.id() as i32, libc::SIGINT) };
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.signal(), Some(libc::SIGINT));
    let rows = Ran::from(output).says(&["interrupted"]).json();
    let row = &rows["entries"][0];
    assert_eq!(
        json!([rows["interrupted"], row["cost"]["order"], row["checked"]]),
        json!([true, "X1", false])
    );
    assert!(!folder.path("out.json").exists());
}
