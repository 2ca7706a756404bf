//! A Java program that is accepted does what a real `java` does.

use std::fmt::Write;
use std::process::Command;

use crate::support::{Folder, Ran, path};

const PROGRAMS: u64 = 400;
const INPUTS: [(i32, i32); 2] = [(3, -7), (-2, 4)];

const CLASSES: &str = "
import java.util.ArrayList;
import java.util.List;
class Cell {
  int value; Cell next; int[] row = {1, 2};
  Cell(int value, Cell next) { this.value = value; this.next = next; }
  void bump(int by) { value += by; }
  Cell self() { return this; }
  void link(Cell other) { next = other; }
  int weight() { return value; }
}
class Heavy extends Cell {
  Heavy(int value) { super(value, null); }
  int weight() { return 2 * super.weight() + row[0]++; }
}
class Help {
  static Cell kept = new Cell(5, null);
  static void move(Cell from, Cell to) { to.value += 1; from.value -= to.value; }
  static Cell either(boolean first, Cell a, Cell b) { return first ? a : b; }
  static void keep(Cell cell) { kept = cell; }
  static int fill(int[] row, int with) { row[1] = with; return row[0]; }
  static int sum(Cell cell) {
    int total = 0;
    for (int i = 0; i < 3 && cell != null; i++) { total = 3 * total + cell.value + cell.row[0] - cell.row[1]; cell = cell.next; }
    return total;
  }
}
";

/// In these, `C` stands for an object, `V` for a variable that holds one, `R` for an array, `N` for
/// a number and `S` for a statement.
const OBJECTS: &str = "V|V|V|V.next|cells[I]|list.get(I)|new Cell(N, null)|new Cell(N, V)|new Heavy(N)|V.self()|Help.either(a > 0, V, V)|Help.kept|(N > 0 ? V : cells[I])";
const ROWS: &str = "row|V.row|grid[I]|new int[] {N, N}";
const NUMBERS: &str = "a|b|-5|7|a++|--b|(b += a % 3)|C.value|R[I]|C.weight()|Help.fill(R, a)|(N - N)|(N / 2)|(N % 3)|(N >> 1)|(byte) (N * 50)\
    |(char) N % 9|Math.max(N, N)|Math.abs(N)|list.size()|(C instanceof Heavy ? 1 : 0)|(a > b && a++ > 0 ? a : b)|(switch (N) { case 0, 1 -> a; default -> 2; })";
const STATEMENTS: &str = "V = C;|V = C;|C.next = C;|C.value = N;|C.value += N;|C.bump(N);|C.link(C);|cells[I] = C;|list.add(C);|list.set(I, C);|row = R;\
    |R[I] = N;|R[I]++;|grid[I] = R;|V.row = R;|Help.move(C, C);|Help.keep(C);|a = N;|b = N;|{ Cell t# = C; t#.value = N; S }|{ int[] t# = grid[I]; t#[I] = N; }\
    |for (Cell t# : list) { t#.bump(N); }|for (Cell t# : cells) { t#.value++; S }|for (int t# = 0; t# < 2; t#++) { S if (N > 2) continue; S }|if (N > 0) { S } else { S }\
    |t#: for (int u# = 0; u# < 2; u#++) do { S if (N < 0) continue t#; if (N > 4) break t#; S } while (u# > 5);\
    |switch (N % 3) { case 0: { S } case 1: { S } break; default: { S } }|{ Cell t# = x; x = y; y = t#; }|if (list.size() > 2) list.remove(I);";
const OBSERVED: [&str; 9] = [
    "Help.sum(x)",
    "Help.sum(y)",
    "Help.sum(cells[0])",
    "Help.sum(cells[1])",
    "Help.sum(list.get(0))",
    "Help.sum(list.get(list.size() - 1))",
    "Help.sum(Help.kept)",
    "row[0] - 2 * row[1]",
    "grid[0][0] - grid[0][1] + 2 * grid[1][0] + 3 * grid[1][1]",
];

fn expand(dice: &mut fastrand::Rng, choices: &str, depth: usize, names: &mut u32) -> String {
    let is_simple = |choice: &&str| {
        !choice
            .split(|c: char| !c.is_alphanumeric())
            .any(|word| ["C", "R", "N", "S"].contains(&word))
    };
    let choices: Vec<_> =
        choices.split('|').filter(|choice| depth < 3 || is_simple(choice)).collect();
    *names += 1;
    let chosen = choices[dice.usize(..choices.len())].replace('#', &names.to_string());
    let mut text = String::new();
    for piece in chosen.split_inclusive(|c: char| !c.is_alphanumeric()) {
        let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric());
        text += &match word {
            "C" => expand(dice, OBJECTS, depth + 1, names),
            "R" => format!("({})", expand(dice, ROWS, depth + 1, names)),
            "N" => format!("({})", expand(dice, NUMBERS, depth + 1, names)),
            "S" => expand(dice, STATEMENTS, depth + 1, names),
            "V" => expand(dice, "x|y", depth, names),
            "I" => expand(dice, "0|1|0|1|Math.abs(a) % 2", depth, names),
            _ => word.to_owned(),
        };
        text += &piece[word.len()..];
    }
    text
}

fn method(seed: u64) -> String {
    let (mut dice, mut names) = (fastrand::Rng::with_seed(seed), 0);
    let statements: Vec<_> =
        (0..2 + seed % 4).map(|_| expand(&mut dice, STATEMENTS, 0, &mut names)).collect();
    let observed: String =
        OBSERVED.iter().filter(|_| dice.bool()).map(|part| format!(", {part}")).collect();
    format!(
        "static int[] f{seed}(int a, int b) {{
           Help.kept = new Cell(5, null);
           Cell x = new Cell(1, new Cell(2, null)), y = new Cell(3, new Heavy(4));
           Cell[] cells = {{new Cell(6, null), new Heavy(7)}};
           List<Cell> list = new ArrayList<>(); list.add(new Cell(8, null)); list.add(new Cell(9, null));
           int[] row = {{1, 2}}; int[][] grid = new int[2][2];
           {}
           int[] seen = {{a, b{observed}}};
           Help.kept = null;
           return seen;
         }}\n",
        statements.join("\n")
    )
}

/// What each expression yields under Java, as `run` writes it, or `error`.
fn under_java(classes: &str, expressions: &[String]) -> Vec<String> {
    let mut main = "import java.util.*;\nclass Driver { static void show(java.util.function.Supplier<Object> work) {
          try { Object it = work.get(); System.out.println(it instanceof int[] row ? Arrays.toString(row) : it); }
          catch (RuntimeException e) { System.out.println(\"error\"); } }
        public static void main(String[] words) {".to_owned();
    expressions.iter().for_each(|it| writeln!(main, "show(() -> {it});").unwrap());
    let (imports, rest): (Vec<_>, Vec<_>) =
        classes.lines().partition(|line| line.starts_with("import "));
    let text = format!(
        "{}\n{main}}} }}\n{}",
        imports.join("\n"),
        rest.join("\n").replace("public class", "class")
    );
    let folder = Folder::with(&[("Driver.java", &text)]);
    let ran = Ran::of(Command::new("java").arg(folder.path("Driver.java"))).ends(0);
    assert_eq!(ran.stdout.lines().count(), expressions.len());
    ran.stdout.lines().map(str::to_owned).collect()
}

fn result(ran: Ran) -> String {
    match ran.status {
        Some(1) => ran.says(&["run-time error"]).stdout + "error",
        _ => ran.ends(0).json()["attributes"]["result"]["value"].as_str().unwrap().to_owned(),
    }
}

#[test]
fn a_program_with_shared_references_is_refused_or_runs_as_under_java() {
    let methods: Vec<_> = (0..PROGRAMS).map(method).collect();
    let calls =
        (0..PROGRAMS).flat_map(|seed| INPUTS.map(|(a, b)| format!("Made.f{seed}({a}, {b})")));
    let expected = under_java(
        &format!("{CLASSES}class Made {{\n{}}}", methods.concat()),
        &Vec::from_iter(calls),
    );
    let (folder, mut finished, mut refused) = (Folder::with(&[]), 0, 0);
    for (seed, (method, expected)) in methods.iter().zip(expected.chunks(INPUTS.len())).enumerate()
    {
        folder.write("Made.java", &format!("{CLASSES}class Made {{\n{method}}}"));
        for ((a, b), expected) in INPUTS.iter().zip(expected) {
            let ran = folder.run(&[
                "run",
                "--json",
                "Made.java",
                "--entry",
                &format!("f{seed}"),
                &format!("a={a}"),
                &format!("b={b}"),
            ]);
            if ran.status == Some(2) {
                ran.says(&["seen through another reference"]);
                refused += 1;
                break;
            }
            if !ran.stderr.contains("leaves the range") {
                assert_eq!(result(ran), *expected, "a={a} b={b} in\n{method}");
                finished += u64::from(expected != "error");
            }
        }
    }
    println!("{refused} of {PROGRAMS} refused, {finished} finished runs");
    assert!(
        (PROGRAMS / 20..PROGRAMS / 2).contains(&refused) && finished > PROGRAMS * 2 / 3,
        "{refused} refused, {finished} finished"
    );
}

#[test]
fn each_example_runs_as_under_java() {
    let stock = "Warehouse.restock(List.of(new Crate() {{ units = 2; }}, new Barrel() {{ units = 1; }}, new Barrel()), 5)";
    let cases = [
        ("Primes", "limit=100", "Primes.below(100)"),
        ("Primes", "limit=-1", "Primes.below(-1)"),
        ("Pairs", "a=[3,-1,2,2,0]", "Pairs.inversions(new int[] {3, -1, 2, 2, 0})"),
        ("Warehouse", "shelves=[Crate(2),Barrel(1),Barrel(0)] level=5", stock),
    ];
    let file = |name: &str| path(&format!("examples/{name}.java"));
    let classes =
        ["Primes", "Pairs", "Warehouse"].map(|name| std::fs::read_to_string(file(name)).unwrap());
    let expected = under_java(&classes.concat(), &cases.map(|case| case.2.to_owned()));
    for ((name, inputs, _), expected) in cases.into_iter().zip(expected) {
        let ran = Ran::of(
            crate::support::oo2coq()
                .args(["run", "--json"])
                .arg(file(name))
                .args(inputs.split(' ')),
        );
        assert_eq!(result(ran), expected, "{name} on {inputs}");
    }
}
