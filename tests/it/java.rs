//! Java in each command: entries, folders, messages, overflow and `survey`.

use serde_json::json;

use crate::support::{Folder, Ran, oo2coq, path};

pub const SQUARE: &str =
    "public class Square {\n  public static int of(int n) { return n * n; }\n}\n";
pub const SEVERAL: &str = "class Many {
  static int max(int a, int b) { return a > b ? a : b; }
  static int max(int a, int b, int c) { return max(max(a, b), c); }
  static int spin(int n) {
    while (n != 0) n %= 2;
    return n;
  }
  static int half(int n) { return Thread.activeCount() / 2; }
}";

#[test]
fn the_entry_is_chosen_by_name_or_the_choices_are_listed() {
    let folder = Folder::with(&[("Many.java", SEVERAL), ("p.oo", "Class main { }")]);
    folder
        .run(&["bounds", "Many.java"])
        .refuses(2, &["--entry", "Many.max/2, Many.max/3, Many.spin"]);
    folder.run(&["bounds", "Many.java", "--entry", "max"]).refuses(2, &["several", "Many.max/3"]);
    folder
        .run(&["bounds", "Many.java", "--entry", "spim"])
        .refuses(2, &["no method `spim`", "`spin`"]);
    folder.run(&["bounds", "p.oo", "--entry", "f"]).refuses(2, &["not Java"]);
    folder.run(&["translate", "p.oo"]).refuses(2, &["not Java"]);
    let ran =
        folder.run(&["run", "Many.java", "--entry", "Many.max/3", "a=1", "b=7", "c=-2"]).ends(0);
    assert!(ran.stdout.ends_with("result = 7\ntime: 2\n"), "{}", ran.stdout);
}

#[test]
fn a_message_about_a_folder_names_the_file_and_its_own_line() {
    let main = "package a;\nimport b.Many;\npublic class Main { public static void main(String[] w) { Many.spin(w.length); } }";
    let folder = Folder::with(&[
        ("src/a/Main.java", main),
        (
            "src/b/Many.java",
            &format!("package b; public {}", SEVERAL.replace("static", "public static")),
        ),
    ]);
    let ran = folder
        .run(&["bounds", "--json", "--time", "src"])
        .ends(1)
        .says(&["src/b/Many.java:5:5", "while (n != 0)"]);
    let (time, place) = (&ran.json()["time"], &ran.json()["time"]["reason"]["places"][0]);
    assert_eq!(
        (&time["verdict"], &place["file"], &place["line"]),
        (&"endless".into(), &"src/b/Many.java".into(), &5.into())
    );
    folder
        .run(&["bounds", "src", "--entry", "half"])
        .refuses(2, &["Thread.activeCount()", "src/b/Many.java:8:"]);
    assert!(folder.run(&["graph", "src"]).ends(0).stdout.contains("spin(n)"));
    assert!(folder.run(&["report", "--no-check", "src"]).stdout.contains("Many.spin(w.length)"));
}

#[test]
fn messages_and_pictures_have_the_names_and_the_lines_of_the_java() {
    let first = "public class A {\n  public static int f(int[] a) { return new B().get(a) + B.sum(3); }\n}\n";
    let second = "class B {
      B() { }
      int get(int[] a) { return a[5]; }
      static int sum(int n) { int s = 0; while (n > 0) s += n--; return s; }
    }";
    let folder = Folder::with(&[("src/A.java", first), ("src/B.java", second)]);
    folder.run(&["run", "src", "a=[1]"]).refuses(1, &["B.java:3:", "this call to `B.get`"]);
    let graph = folder.run(&["graph", "src"]).ends(0).stdout;
    assert_eq!(graph.matches("subgraph").count(), 1, "{graph}");
    assert!(graph.contains("label=\"B\"") && graph.contains("\"main\" -> \"B.sum/1\""), "{graph}");
    let page = folder.run(&["report", "--no-check", "src"]).ends(0).stdout;
    assert!(page.contains("\">4</a><code>      static int sum") && page.contains(">line 4</a>"));
    assert!(page.contains("B.sum(n)") && !page.contains("B_sum"));
}

#[test]
fn overflow_is_ruled_out_up_to_a_size_and_a_run_warns_of_it() {
    let least = "class Least { static int of(int[] a) { int best = Integer.MAX_VALUE;
        for (int i = 0; i < a.length; i++) if (a[i] < best) best = a[i]; return best; } }";
    let down = "class Down { static void of(int n) { while (n < 0) n -= 2; } }";
    let folder =
        Folder::with(&[("Square.java", SQUARE), ("Down.java", down), ("Least.java", least)]);
    let shown = folder.run(&["bounds", "Square.java"]).ends(0).stdout;
    for line in [
        "  result <= n^2   (for inputs of size up to 46,340)\n",
        "\ntime: 0\n",
        "no `int` overflows while every input has a size of at most 46,340",
    ] {
        assert!(shown.contains(line), "{shown}");
    }
    let certificate = folder.run(&["--linked", "Square.java"]).ends(0).stdout;
    for words in [
        "hold of the Java while each input has a size of at most 46,340",
        "The translation is trusted",
        "Theorem no_overflow",
    ] {
        assert!(certificate.contains(words), "{words}");
    }
    let of_time = folder.run(&["--linked", "--time", "Square.java"]).ends(0).stdout;
    assert!(of_time.contains("they may wrap: `n * n`") && !of_time.contains("46,340"));

    let ran = folder.run(&["bounds", "Down.java"]).says(&["an overflow in `n -= 2`"]);
    assert!(ran.stdout.contains("time: no bound found\noverflow: could not prove that no `int`"));
    assert!(!ran.stderr.contains("n_"), "{}", ran.stderr);
    let exact = folder.run(&["bounds", "--time", "--integers", "exact", "Down.java"]).ends(1);
    assert!(exact.stdout.contains("time: endless") && exact.stdout.contains("integers are exact"));

    let overflow = &folder.run(&["bounds", "--json", "Least.java"]).ends(0).json()["overflow"];
    assert_eq!(overflow["never"], true);
    assert_eq!(folder.run(&["run", "Square.java", "n=46340"]).ends(0).stderr, "");
    let ran = folder.run(&["run", "Square.java", "n=46341"]).ends(0);
    assert!(ran.stdout.contains("result = -2147479015\n"), "{}", ran.stdout);
    ran.says(&["leaves the range of `int`", "Square.java:2:"]);
}

#[test]
fn constants_arrays_and_wider_types_do_not_defeat_the_statement_on_overflow() {
    let text = "class A {
      static int most(int[] a) { int best = Integer.MIN_VALUE;
        for (int i = 0; i < a.length; i++) best = Math.max(best, a[i]); return best; }
      static long least(long[] a) { long best = Long.MAX_VALUE;
        for (int i = 0; i < a.length; i++) if (a[i] < best) best = a[i]; return best; }
      static int[] far(int n) { int[] d = new int[n];
        for (int i = 0; i < n; i++) d[i] = Integer.MAX_VALUE; return d; }
      static long cube(int n) { long s = 0; for (int i = 0; i < n; i++) s += (long) n * n; return s; }
      static long mixed(int n) { return (long) n * n * n + n * n; }
      static int past(int n) { int x = Integer.MAX_VALUE; if (n > 0) x++; return x; }
      static int below(int n) { int x = Integer.MIN_VALUE; if (n > 0) x = -x; return x; }
      static long wide(int n) { long x = Long.MAX_VALUE; if (n > 0) x++; return x; }
    }";
    let folder = Folder::with(&[("A.java", text)]);
    let rows = folder.run(&["survey", "--json", "A.java"]).ends(0).json();
    let rows = rows["entries"].as_array().unwrap().iter();
    let safe = Vec::from_iter(rows.map(|row| match &row["overflow"] {
        overflow if overflow["never"] == true => Some(u64::MAX),
        overflow => overflow["safe_up_to"].as_u64(),
    }));
    let all = Some(u64::MAX);
    assert_eq!(safe, [all, all, all, Some(2_097_151), Some(46_340), None, None, None]);

    let certificate = folder.run(&["--linked", "A.java", "--entry", "cube"]).ends(0).stdout;
    assert!(certificate.contains("at most 2,097,151.") && certificate.contains("no_overflow"));
    folder
        .run(&["run", "A.java", "--entry", "past", "n=1"])
        .ends(0)
        .says(&["leaves the range of `int`", "A.java:10:"]);
    folder.run(&["run", "A.java", "--entry", "past", "n=-3000000000"]).refuses(2, &["is no `int`"]);
}

#[test]
fn characters_that_tidying_would_change_end_no_comment_and_stay_in_a_string() {
    let hidden =
        "class A { static int f() { int x = 1; // \u{2028} x = 2;\n return x + \"é\".length(); } }";
    let folder = Folder::with(&[("A.java", hidden), ("B.java", &hidden.replace('é', "e\u{301}"))]);
    assert!(folder.run(&["run", "A.java"]).ends(0).stdout.contains("result = 2"));
    assert!(folder.run(&["run", "B.java"]).ends(0).stdout.contains("result = 3"));
}

#[test]
fn the_examples_are_checked_and_their_translations_have_the_same_bounds() {
    let files = ["Pairs", "Primes", "Warehouse"].map(|name| path(&format!("examples/{name}.java")));
    let checked = Ran::of(oo2coq().args(["check", "--json"]).args(&files)).ends(0).json();
    for ((file, answer), degree) in
        files.iter().zip(checked["programs"].as_array().unwrap()).zip([2, 2, 1])
    {
        let folder =
            Folder::with(&[("p.oo", &Ran::of(oo2coq().arg("translate").arg(file)).ends(0).stdout)]);
        let again = folder.run(&["bounds", "--json", "p.oo"]).ends(0).json();
        assert_eq!(answer["time"]["degree"], degree);
        let names = answer["attributes"].as_object().unwrap().keys();
        for at in
            names.map(|it| format!("/attributes/{it}")).chain(["/peak", "/time"].map(Into::into))
        {
            let bound = format!("{at}/bound");
            assert!(answer.pointer(&bound).unwrap().is_string(), "{at}");
            assert_eq!(answer.pointer(&bound), again.pointer(&bound), "{at}");
        }
    }
}

#[test]
fn a_name_means_the_class_that_javac_would_take() {
    let run = |folder: &str, words: &[&str]| {
        Ran::of(oo2coq().arg("run").arg(path("tests/folders").join(folder)).args(words))
    };
    let imports = ["I1.f", "I2.f", "I3.f", "I5.f"].map(|entry| ("imports", entry));
    for (folder, entry) in imports.into_iter().chain([("own_arraylist", "Own.f")]) {
        let ran = run(folder, &["--entry", entry]).ends(0);
        assert!(ran.stdout.contains("result = 2\n"), "{entry}: {}", ran.stdout);
    }
    assert!(run("stale", &["--entry", "App.f", "n=10"]).ends(0).stdout.contains("result = 10\n"));
    run("duplicate", &["--entry", "A.f"]).refuses(2, &["backup/B.java", "src/B.java"]);
}

#[test]
fn a_missing_jdk_comes_with_the_way_to_install_it() {
    let folder = Folder::with(&[("Square.java", SQUARE), ("p.oo", crate::support::MULTIPLY)]);
    let without =
        |words: &[&str]| Ran::of(folder.command(words).env("PATH", "").env_remove("JAVA_HOME"));
    for command in ["bounds", "survey", "translate"] {
        without(&[command, "Square.java"]).refuses(3, &["needs a JDK", "default-jdk-headless"]);
    }
    without(&["bounds", "p.oo"]).ends(0);
    without(&["survey", "p.oo"]).ends(0);
    folder.run(&["run", "Square.java", "--java", "absent"]).refuses(3, &["`absent`", "apt-get"]);
}

#[test]
fn a_survey_has_a_row_for_each_method_and_survives_any_file() {
    let deep = format!(
        "class Deep {{ static int f(int n) {{ return {}n{}; }} }}",
        "-(".repeat(20_000),
        ")".repeat(20_000)
    );
    let files = [
        ("t/Many.java", SEVERAL),
        ("t/Bad.java", "class {"),
        ("t/Zeros.java", "\0\0\0\0\0\0\0\0"),
        ("t/Deep.java", &deep),
        ("t/p.oo", crate::support::MULTIPLY),
    ];
    let folder = Folder::with(&files);
    let entries = folder.run(&["survey", "--json", "t"]).ends(0).json();
    let row = |it: &serde_json::Value| {
        format!(
            "{} {} {}",
            it["name"].as_str().unwrap(),
            it["line"],
            it["time"]["verdict"].as_str().or(it["refused"].as_str().map(|_| "refused")).unwrap()
        )
    };
    assert_eq!(
        Vec::from_iter(entries["entries"].as_array().unwrap().iter().map(row)),
        [
            "Bad 1 refused",
            "Deep 1 refused",
            "Many.max/2 2 polynomial",
            "Many.max/3 3 polynomial",
            "Many.spin 4 endless",
            "Many.half 8 refused",
            "Zeros 1 refused",
            "p 1 polynomial"
        ]
    );
    let table = folder.run(&["survey", "t"]).ends(0).stdout;
    assert!(
        table.contains("3  time bounded") && table.contains("1  refused: the method `Thread"),
        "{table}"
    );
    folder.run(&["survey", "nowhere"]).refuses(2, &["cannot read `nowhere`"]);
}

#[test]
fn a_name_in_brackets_before_a_sign_is_no_cast() {
    let folder = Folder::with(&[(
        "A.java",
        "class A { static int f(int a, int b) { return 2 * (a) - b * 3 + (b) + (int) -a; } }",
    )]);
    assert!(folder.run(&["run", "A.java", "a=7", "b=1"]).ends(0).stdout.contains("result = 5"));
}

#[test]
fn a_hang_past_the_range_is_shown_beside_the_bound() {
    let text = "class Up { static void f(int n) { for (int i = 0; i <= n; i++) { } } }";
    let folder = Folder::with(&[("Up.java", text)]);
    let cost =
        folder.run(&["bounds", "--cost", "--json", "Up.java"]).ends(0).json()["cost"].clone();
    assert_eq!((&cost["order"], &cost["hangs_on"]["run"]), (&"n".into(), &"n=2147483647".into()));
    let checked = folder.run(&["check", "--refute", "--time", "Up.java"]).ends(0).stdout;
    assert!(checked.contains("an overflow makes it endless, on n=2147483647"), "{checked}");
}

#[test]
fn a_long_literal_and_a_long_join_have_a_cost_and_run() {
    let source = format!(
        "class Long {{
           static final String TEXT = \"{}\";
           static int counted() {{ int n = 0; for (char c : TEXT.toCharArray()) if (c == 'b') n++; return n; }}
           static void stuck() {{ while (TEXT.charAt(0) == 'a') {{ }} }}
           static int joined(String s) {{ return (\"\" {}).length(); }}
         }}",
        "ab".repeat(20_000),
        "+ s + \"word\"".repeat(60)
    );
    let folder = Folder::with(&[("Long.java", &source)]);
    let ask =
        |words: &[&str], entry| folder.run(&[words, &["Long.java", "--entry", entry]].concat());
    let cost = |entry| ask(&["bounds", "--cost", "--json"], entry).json()["cost"]["order"].clone();
    assert_eq!(
        [cost("counted"), cost("stuck"), cost("joined")],
        [json!("1"), json!(null), json!("s.length")]
    );
    assert!(ask(&["run"], "counted").ends(0).stdout.contains("result = 20000\n"));
    let ran = folder.run(&["run", "Long.java", "--entry", "joined", "s=\"abc\""]).ends(0);
    assert!(ran.stdout.contains("result = 420\n"), "{}", ran.stdout);
}

#[test]
fn a_run_stops_where_the_jdk_would_merge_under_a_comparator() {
    let source = "class Odd { static int first(int n) {
      Integer[] a = new Integer[n];
      for (int i = 0; i < n; i++) a[i] = i * 7 % 11;
      java.util.Arrays.sort(a, (x, y) -> y - x);
      return a[0];
    } }";
    let folder = Folder::with(&[("Odd.java", source)]);
    assert!(folder.run(&["run", "Odd.java", "n=31"]).ends(0).stdout.contains("result = 10\n"));
    folder.run(&["run", "Odd.java", "n=32"]).refuses(2, &["over 31 items", "Odd.java:4:"]);
}
