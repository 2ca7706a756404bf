//! Every error of the front end, beside the program that causes it.

use std::fmt::Write;

use crate::language::diagnostic::render;
use crate::language::program::load;
use crate::language::source::Source;

fn transcript<T: AsRef<str>>(programs: impl IntoIterator<Item = T>) -> String {
    let mut text = String::new();
    for program in programs {
        let source = Source::new("prog.oo", program.as_ref());
        let errors = load(&source).err().unwrap_or_else(|| panic!("accepted: {}", source.text));
        let shown: String = source.text.chars().take(400).collect();
        let cut = if shown.len() < source.text.len() { "…" } else { "" };
        writeln!(text, "----- SOURCE\n{shown}{cut}\n----- OUTPUT").unwrap();
        text.extend(errors.iter().map(|error| render(&source, error, false)));
    }
    text
}

macro_rules! snapshot {
    ($text:expr) => {
        insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!($text) })
    };
}

fn in_main(commands: &str) -> String {
    format!("Class main {{ var X, Y, Total;\n  {commands}\n}}")
}

fn in_class(members: &str) -> String {
    format!("Class Pair {{ var A, B;\n  {members}\n}}\nClass main {{ }}")
}

#[test]
fn java_commands() {
    snapshot!(transcript(
        [
            "X = Y;",
            "int Z; Z := X;",
            "Pair P;",
            "int Z = 0;",
            "var Z := 3;",
            "X += 2;",
            "X++;",
            "X := true; Y := false; Total := null;",
            "for (int i = 0; i < X; i++) { Y.add(1); }",
            "do { skip; } while (X);",
            "switch (X) { }",
            "X := Y.size;",
            "X := twice(Y);",
            "X := \"text\";",
            "X := 1.5;",
            "public static void main(String[] args) { }",
        ]
        .map(in_main)
    ));
}

#[test]
fn java_classes() {
    let members = [
        "Pair(a, b) { this.A = a; this.B = b; }",
        "first() { return self; }",
        "public int first(int unused) { return A; }",
        "private int C;",
    ];
    let whole = [
        "Class Pair extends Object { }\nClass main { }",
        "public class Main { }",
        "import java.util.List;\nClass main { }",
        "Class main { var X : int; }",
    ];
    snapshot!(transcript(members.map(in_class).into_iter().chain(whole.map(String::from))));
}

#[test]
fn keywords() {
    let commands = [
        "While X { skip; }",
        "While (X) { skip; }",
        "LOOP X { skip; }",
        "If X then skip;",
        "if X Then skip;",
        "if X { skip; } Else { skip; }",
        "if X then skip; Else Y := X;",
        "Skip;",
        "X := New S(X);",
        "VAR Z;",
        "whlie X { skip; }",
        "if X than skip;",
        "var loop;",
    ];
    let others = [
        in_class("first() { Return A; }"),
        in_class("first() { retrun A; }"),
        in_class("same() { return This; }"),
        "CLASS main { }".into(),
        "Clas main { }".into(),
    ];
    snapshot!(transcript(commands.map(in_main).into_iter().chain(others)));
}

#[test]
fn grammar() {
    let commands = [
        "X := Y\n  Y := X;",
        "X := Y Y := X;",
        "X : = Y;",
        "X := ;",
        "X;",
        "new S(X);",
        "X := new S;",
        "X := new S(X;",
        "X := 0b12; Y := 3x;",
        "loop 3 { skip; }",
        "loop (X) { skip; }",
        "loop X skip;",
        "if X skip;",
        "if X then X := Y; Y := X; else skip;",
        "skip; var Z;",
        "loop X { var Z; Z := Y; }",
        "loop X { skip;",
        "}",
        "/* open",
    ];
    let others = [
        in_class("A := B;"),
        in_class("first() { return A;\n  second() { return B; }"),
        in_class("reset() { A := 0;\n  second() { return B; }"),
        "Class mian { var X; X := 1; }".into(),
        "Class Pair { var A;\nClass main { }".into(),
        "var X; X := 1;".into(),
        "Class main { var X; X :=".into(),
    ];
    snapshot!(transcript(commands.map(in_main).into_iter().chain(others)));
}

#[test]
fn characters() {
    snapshot!(transcript(
        [
            "# a comment",
            "X ← Y;",
            "X := Y；",
            "X := $Y;",
            "X := Gr\u{fffd}\u{fffd}e;",
            "X := \x1b[2JY; // \u{202e} \u{9b}",
            "Х := Y;",
        ]
        .map(in_main)
    ));
}

#[test]
fn names() {
    snapshot!(transcript([
        String::new(),
        "Class Pair { }".into(),
        "Class MAIN { }".into(),
        "Class main { }\nClass Main { }".into(),
        "Class Eps { }\nClass ε { }\nClass main { }".into(),
        "Class S { var A, B; }\nClass main { }".into(),
        "Class Nil { }\nClass main { var X; X := Nil; X := new Nill(); X := new Nil(X); }".into(),
        "Class Box { get() { } }\nClass main { var X, N : Nat, B : Box;\n  X.gte();\n  X.get(1);\n  \
         N.get();\n  B.add(1);\n  X.Box();\n}"
            .into(),
        in_main("var X;"),
        in_main("Totl := total;"),
        in_main("Other := X;"),
        in_main("X := new List();"),
        in_main("X := new main(); Y := new Nat(1);"),
        in_main("X := new S(); X.add();"),
        in_main("X := this;"),
        in_class("set(A) { }"),
        in_class("get() { }\n  get() { }"),
        in_class("get() { return this.got(); }"),
    ]));
}

#[test]
fn constructors() {
    snapshot!(transcript(
        [
            "Pair(a) { A := a; }",
            "Pair(a, b) { A := b; B := a; }",
            "Pair(a, b) { A := a; }",
            "Pair(a, b) { A := a; A := a; }",
            "Pair(a, a) { A := a; B := a; }",
            "Pair(a, b) { A := a; B := b; A.add(B); }",
            "Pair(a, b) { A := a; B := b; return A; }",
            "Pair(a, b) { A := a; B := b; }\n  Pair() { }",
        ]
        .map(in_class)
    ));
}

#[test]
fn recursion() {
    let long: String =
        (0..14).map(|i| format!("f{i}() {{ this.f{}(); }}\n", (i + 1) % 14)).collect();
    snapshot!(transcript([
        in_class("again() { this.again(); }"),
        in_class("one() { this.two(); }\n  two() { A.three(); }\n  three() { B.one(); }"),
        in_class("add(x) { A.add(x); B.add(x); }"),
        format!("Class Box {{ get() {{ }} }}\n{}", in_class("get() { return A.get(); }")),
        format!("Class Box {{ get(x) {{ }} }}\n{}", in_class("get(x) { x.get(1).get(2); }")),
        in_class(&long),
    ]));
}

#[test]
fn counters() {
    snapshot!(transcript([
        in_main("loop X { Y.add(X); }"),
        in_main("loop X { loop X { } }"),
        in_class(
            "read() { return A; }\n  relay() { this.read(); }\n  spin() { loop A { this.relay(); } }"
        ),
    ]));
}

#[test]
fn annotations() {
    let commands = [
        "@wieght(T) loop X { }",
        "@cost(T) loop X { }",
        "@theta(X) skip;",
        "@weight(T) X := Y;",
        "@weight(T) @weight(T) loop X { }",
        "loop X { @weight(T) loop Y { } }",
        "loop X { @bound(X <= X) skip; }",
        "@weight(T*Totl) loop X { }",
        "@bound(Z <= X)",
        "@bound(X < Y)",
        "@bound(X <= Y - 1)",
        "@bound(X <= 2Y)",
        "@bound(X <= Y^X)",
        "@bound(X <= |Y|)",
        "@bound(X <= min(X, Y))",
    ];
    let members = [
        "@theta(A) get() { }",
        "@theta(self) set(self) { }",
        "@theta(a + b) Pair(a, b) { A := a; B := b; }",
        "@theta(a*b + 1) Pair(a, b) { A := a; B := b; }",
        "spin() { @weight(T) loop A { } }",
    ];
    let nullary = "Class Nil { @theta(1) Nil() { } }\nClass main { }".to_string();
    let programs = commands.map(in_main).into_iter().chain(members.map(in_class));
    snapshot!(transcript(programs.chain([nullary])));
}

#[test]
fn several_in_one_run() {
    let mixed = in_main("X = Y;\n  Y := X + 1;\n  Totl := X;\n  loop X { X.add(1); }");
    snapshot!(transcript([mixed]));
    let many =
        crate::language::program::from_text(&in_main(&"Z := X;\n".repeat(1000))).unwrap_err();
    assert_eq!(many.len(), 31);
    assert_eq!(many[30].title, "stopped after 30 errors");
}

#[test]
fn limits() {
    let list = |n, item: fn(usize) -> String| (0..n).map(item).collect::<String>();
    let wide = list(2_000, |i| format!("var A{i}; "));
    let same_name = list(4_000, |i| format!("Class C{i} {{ f() {{ }} }}\n"));
    snapshot!(transcript([
        in_main(&"{".repeat(1_001)),
        in_main(&format!("X := {};", "9".repeat(4_097))),
        in_main(&format!("{} := X;", "A".repeat(1_001))),
        in_main(&";".repeat(4_000_000)),
        in_main("@bound(X <= X^1001)"),
        in_main("@bound(X <= (X^100)^100)"),
        in_main("@bound(X <= ((1 + 1)^1000)^1000)"),
        in_main(&format!("@bound(X <= X{})", " + X".repeat(5_000))),
        format!(
            "Class Wide {{ {wide}\nf() {{ {} }} }}\nClass main {{ }}",
            "A0 := this;".repeat(2_000)
        ),
        format!("{same_name}{}", in_main(&"X.f();\n".repeat(2_501))),
    ]));
}
