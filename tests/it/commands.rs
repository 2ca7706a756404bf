//! What the commands print, where they print it, and how they end.

use std::fs;
use std::process::{Command, Stdio};

use serde_json::json;

use crate::support::{DOUBLING, ENDLESS, Folder, MULTIPLY, Ran, compiles_alone};

fn folder() -> Folder {
    Folder::with(&[("multiply.oo", MULTIPLY), ("doubling.oo", DOUBLING)])
}

#[test]
fn a_certificate_needs_only_coq_and_prints_nothing() {
    let folder = folder();
    assert_eq!(folder.run(&["multiply.oo", "-o", "Prog.v"]).ends(0).stderr, "");
    assert!(folder.read("Prog.v").lines().take(8).any(|line| line.trim() == "X3 <= X3 + X1*X2"));
    assert_eq!(compiles_alone(&folder.read("Prog.v")), "");
}

#[test]
fn the_bytes_do_not_depend_on_where_the_program_is() {
    let folder = folder();
    let stdin = fs::File::open(folder.path("multiply.oo")).unwrap();
    let piped = Ran::of(folder.command(&["-"]).stdin(stdin)).ends(0);
    assert_eq!(piped.stdout, folder.run(&["multiply.oo"]).stdout);
}

#[test]
fn bounds_come_as_text_and_as_json_without_coq() {
    let folder = folder();
    let text = Ran::of(folder.command(&["bounds", "multiply.oo"]).env("PATH", "")).ends(0).stdout;
    assert!(
        text.starts_with("verdict: polynomial\n  X1 <= X1\n  X2 <= X2\n  X3 <= X3 + X1*X2\n"),
        "{text}"
    );
    let answer = folder.run(&["bounds", "--json", "multiply.oo"]).ends(0).json();
    assert_eq!(answer["attributes"]["X3"], json!({ "bound": "X3 + X1*X2", "degree": 2 }));
    assert_eq!((&answer["let"], &answer["peak"]["degree"]), (&json!([]), &json!(2)));
}

#[test]
fn a_degree_is_exact_however_large() {
    let squaring = "Y := 0; Z := X; loop Z { Y.add(X); } X := Y;";
    let source = format!("Class main {{ var X, Y, Z; {} }}", squaring.repeat(70));
    let ran = Folder::with(&[("p.oo", &source)]).run(&["bounds", "--json", "p.oo"]).ends(0);
    assert!(ran.stdout.contains(&format!("\"degree\": {}\n", 1u128 << 70)), "{}", ran.stdout);
}

#[test]
fn an_attribute_without_a_bound_leaves_the_others_theirs() {
    let folder = folder();
    folder.run(&["doubling.oo"]).refuses(1, &["doubling.oo:2:", "--only N,D,Y", "refute"]);
    let answer = folder.run(&["bounds", "--json", "doubling.oo"]).ends(1).json();
    assert_eq!(answer["verdict"], "superpolynomial");
    assert_eq!(answer["attributes"]["X"]["bound"], json!(null));
    assert_eq!(answer["attributes"]["X"]["reason"]["places"][0]["line"], 2);
    assert_eq!(answer["attributes"]["Y"]["degree"], 2);
    let certificate = folder.run(&["--only", "Y,N", "doubling.oo"]).ends(0).stdout;
    assert!(!certificate.contains("bound_X") && !certificate.contains("bound_D"));
    assert!(certificate.contains("Theorem bound_Y") && certificate.contains("Theorem bound_N"));
    folder.run(&["check", "--only", "Y,N", "doubling.oo"]).ends(0);
    folder.run(&["--only", "X", "doubling.oo"]).refuses(1, &["doubling.oo:2:"]);
    folder.run(&["--only", "y", "doubling.oo"]).refuses(2, &["no attribute `y`", "`Y`"]);
}

#[test]
fn only_a_program_that_explodes_is_refuted() {
    let folder = folder();
    let refutation = folder.run(&["refute", "doubling.oo"]).ends(0).stdout;
    assert!(refutation.contains("Theorem no_polynomial_bound"));
    folder.run(&["check", "--refute", "doubling.oo"]).ends(0);
    let witness = &folder.run(&["bounds", "--json", "doubling.oo"]).ends(1).json()["witness"];
    assert_eq!((&witness["attribute"], &witness["inputs"]["N"]), (&json!("X"), &json!("n")));
    let row = &witness["sizes"][3];
    assert!(row["size"].as_u64().unwrap() >= 1 << row["n"].as_u64().unwrap());
    folder.run(&["refute", "multiply.oo"]).refuses(1, &["a polynomial bounds it"]);
    folder.run(&["check", "--refute", "multiply.oo"]).refuses(1, &["a polynomial bounds it"]);
}

#[test]
fn run_prints_the_store_and_refuses_bad_inputs() {
    let folder = folder();
    let run = |words: &[&str]| folder.run(&[&["run", "multiply.oo"], words].concat());
    assert_eq!(run(&["X1=6", "X2=7"]).ends(0).stdout, "X1 = 6\nX2 = 7\nX3 = 42\ntime: 6\n");
    let huge = run(&["--json", "X3=100000000000000000000000"]).ends(0).stdout;
    assert!(huge.contains("\"size\": 100000000000000000000000\n"), "{huge}");
    run(&["X1=1000", "--steps", "10"]).refuses(1, &["out of steps", "--steps"]);
    run(&["X1"]).refuses(2, &["NAME=VALUE"]);
    run(&["x1=1"]).refuses(2, &["did you mean `X1`"]);
    run(&["X1=1", "X1=2"]).refuses(2, &["twice"]);
    run(&["X1=Nil("]).refuses(2, &["`X1`", "character"]);
}

#[test]
fn bad_usage_and_unreadable_files_have_status_2() {
    let folder = folder();
    folder.run(&[]).refuses(2, &["Usage"]);
    folder.run(&["--criterion", "blunt", "multiply.oo"]).refuses(2, &["sharp", "paper"]);
    folder.run(&["absent.oo"]).refuses(2, &["absent.oo"]);
    folder.run(&["bounds", "."]).refuses(2, &["directory"]);
    folder.run(&["bounds", "/dev/zero"]).refuses(2, &["too large"]);
}

#[test]
fn an_output_file_is_written_whole_or_not_at_all() {
    let folder = folder();
    folder.write("Old.v", "old");
    let before = folder.contents(".");
    folder.run(&["doubling.oo", "-o", "Old.v"]).refuses(1, &[]);
    folder.run(&["multiply.oo", "-o", "absent/New.v"]).refuses(2, &["absent/New.v"]);
    folder.run(&["multiply.oo", "-o", "./multiply.oo"]).refuses(2, &["overwrite the program"]);
    folder.run(&["multiply.oo", "-o", "/dev/full"]).refuses(2, &["/dev/full"]);
    folder.limited("-f 1", &["multiply.oo", "-o", "Old.v"]).refuses(2, &["cannot write `Old.v`"]);
    assert_eq!(folder.contents("."), before);
    for name in ["my-prog.v", "2.v", "Prog.txt", "a².v", "a·b.v"] {
        folder.run(&["multiply.oo", "-o", name]).ends(0).says(&["warning", name]);
    }
}

#[test]
fn an_output_file_never_takes_the_place_of_a_program() {
    let folder = folder();
    folder.write("A.JAVA", "class A {}");
    folder.write("plain", MULTIPLY);
    folder.write("java", "class A { static int f(int n) { return n; } }");
    std::os::unix::fs::symlink("doubling.oo", folder.path("link")).unwrap();
    folder.run(&["archive", "out", "multiply.oo"]).ends(0);
    folder.run(&["translate", "java", "--entry", "f", "-o", "made.oo"]).ends(0);
    let before = folder.contents(".");
    for line in [
        "survey -o doubling.oo multiply.oo",
        "bounds -o A.JAVA multiply.oo",
        "bounds -o plain multiply.oo",
        "bounds -o link multiply.oo",
        "bounds -o java - --entry f",
        "translate java --entry f -o doubling.oo",
        "verify out -o out/manifest.json",
    ] {
        let mut command = folder.command(&Vec::from_iter(line.split(' ')));
        command.stdin(fs::File::open(folder.path("java")).unwrap());
        Ran::of(&mut command).refuses(2, &["-o would overwrite"]);
    }
    folder.run(&["translate", "java", "--entry", "f", "-o", "made.oo"]).ends(0);
    assert_eq!(folder.contents("."), before);
}

#[test]
fn an_output_file_may_be_an_open_descriptor_or_a_link_to_nothing_yet() {
    let folder = folder();
    let result = folder.run(&["bounds", "multiply.oo"]).stdout;
    let script = r#"t() { "$0" bounds multiply.oo -o "$1"; }; echo old > log; t /dev/stdout >> log
        { echo a; t /dev/fd/3; echo b; } > both 3>&1; ln -s new link; t link"#;
    let mut shell = Command::new("sh");
    shell.args(["-ec", script, env!("CARGO_BIN_EXE_oo2coq")]).current_dir(folder.path("."));
    Ran::of(&mut shell).ends(0);
    assert_eq!(folder.read("log"), format!("old\n{result}"));
    assert_eq!(folder.read("both"), format!("a\n{result}b\n"));
    assert!(folder.path("link").is_symlink() && folder.read("new") == result);
}

#[test]
fn a_known_endless_run_comes_first() {
    let folder = Folder::with(&[("p.oo", ENDLESS)]);
    let printed = |line: &str| folder.run(&Vec::from_iter(line.split(' '))).stdout;
    assert!(printed("bounds p.oo").starts_with("time: endless, on N=1\nverdict: polynomial\n"));
    assert!(printed("check p.oo p.oo --coqc absent").contains(" time endless; sizes polynomial "));
    assert!(printed("p.oo").starts_with("(* Some run of this program never ends"));
    let page = printed("report --no-check p.oo");
    assert!(page.find("Time: endless").unwrap() < page.find("Verdict: polynomial").unwrap());
}

#[test]
fn it_works_in_a_gigabyte_of_address_space() {
    let list = "Class Cons { var H, T; } Class main { var N, L; loop N { L := new Cons(0, L); } }";
    let folder = Folder::with(&[("list.oo", list)]);
    let ran = folder.limited("-v 1000000", &["run", "--json", "list.oo", "N=1000000"]).ends(0);
    assert_eq!(ran.json()["attributes"]["L"]["size"], 1_000_000);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = folder();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let ran = Ran::of(folder.command(&["multiply.oo"]).stdout(writer).stderr(Stdio::piped()));
    assert_eq!(ran.ends(0).stderr, "");
}

#[test]
fn colour_is_for_terminals_and_no_color_turns_it_off() {
    let folder = Folder::with(&[("bad.oo", "Class main { X := 1; }")]);
    assert!(!folder.run(&["bad.oo"]).ends(2).stderr.contains('\x1b'));
    let on_terminal = |no_color| {
        let mut script = Command::new("script");
        script.args(["-qec", "\"$TOOL\" bad.oo", "/dev/null"]).current_dir(folder.path("."));
        script.env("TOOL", env!("CARGO_BIN_EXE_oo2coq")).env("TERM", "xterm");
        Ran::of(script.env("NO_COLOR", no_color)).ends(2).stdout.contains('\x1b')
    };
    assert_eq!([on_terminal(""), on_terminal("1")], [true, false]);
}

#[test]
fn help_completions_and_the_man_page_cover_every_command() {
    let folder = folder();
    let man = folder.run(&["man"]).ends(0).stdout;
    let completions = folder.run(&["completions", "bash"]).ends(0).stdout;
    for command in
        ["check", "bounds", "run", "refute", "archive", "verify", "graph", "report", "library"]
    {
        assert!(folder.run(&[command, "--help"]).ends(0).stdout.contains("Example"), "{command}");
        assert!(man.contains(&format!("OO2COQ {}", command.to_uppercase())), "{command}");
        assert!(completions.contains(command), "{command}");
    }
}

#[test]
fn completions_and_the_man_page_install_into_a_fresh_home() {
    let folder = folder();
    folder.run(&["completions", "PowerShell", "-o", "a/b/oo2coq"]).ends(0);
    folder.run(&["man", "-o", "share/man/man1/oo2coq.1"]).ends(0);
    assert!(folder.read("a/b/oo2coq").contains("Register-ArgumentCompleter"));
    assert!(folder.read("share/man/man1/oo2coq.1").contains(".TH"));
}

#[test]
fn a_command_that_is_misspelt_or_misplaced_is_named() {
    for (line, words) in [
        ("bound multiply.oo", "`bound` is not a command: did you mean `bounds`?"),
        ("zzz multiply.oo", "the commands are check, bounds"),
        ("--criterion paper bounds multiply.oo", "oo2coq bounds --criterion paper multiply.oo"),
        ("--json bounds multiply.oo", "oo2coq bounds --json multiply.oo"),
        ("multiply.oo bounds", "the command comes first: oo2coq bounds multiply.oo"),
        ("multiply.oo doubling.oo", "`doubling.oo` is a second one"),
    ] {
        folder().run(&line.split(' ').collect::<Vec<_>>()).refuses(2, &[words]);
    }
}

#[test]
fn a_linked_certificate_needs_the_library_that_the_tool_writes() {
    let folder = folder();
    folder.run(&["--linked", "multiply.oo", "-o", "Prog.v"]).ends(0);
    assert!(
        folder.read("Prog.v").contains("From OO Require")
            && !folder.read("Prog.v").contains("Module Semantics")
    );
    folder.run(&["library", "OO"]).ends(0);
    let before = folder.contents("OO");
    folder.run(&["library", "OO"]).ends(0);
    assert_eq!(folder.contents("OO"), before);
    Ran::of(Command::new("make").args(["Statements.vo", "-C"]).arg(folder.path("OO"))).ends(0);
    assert!(folder.path("OO/Semantics.vo").exists());
    folder.write("OO/Mine.vo", "mine");
    Ran::of(Command::new("make").args(["clean", "-C"]).arg(folder.path("OO"))).ends(0);
    assert!(folder.path("OO/Mine.vo").exists() && !folder.path("OO/Semantics.vo").exists());
    folder.write("OO/Semantics.v", "mine");
    folder.run(&["library", "OO"]).refuses(2, &["Semantics.v", "in the way"]);
}

#[test]
fn a_long_bound_is_factored_and_has_its_order() {
    let program = "Class main { var Rows, Columns, Depth, X; loop Rows { loop Columns { X.add(Depth); X.add(1); } X.add(Depth); } }";
    let text = Folder::with(&[("p.oo", program)]).run(&["bounds", "p.oo"]).ends(0).stdout;
    let line = text.lines().find(|line| line.starts_with("  X <=")).unwrap();
    assert!(line.contains("Rows*(") && line.ends_with("= O(Rows*Columns*Depth + X)"), "{line}");
}
