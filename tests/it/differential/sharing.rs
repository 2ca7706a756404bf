//! Generated methods that are rich in shared references.

use super::grammar::Grammar;
use super::{Bounds, generated};

const PROGRAMS: u64 = 400;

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

/// `C` is an object, `V` a variable that holds one, `R` an array, `N` a number, `I` an index and `S` a statement.
const RULES: [(&str, &str); 6] = [
    ("V", "x ¦ y"),
    ("I", "0 ¦ 1 ¦ 0 ¦ 1 ¦ Math.abs(a) % 2"),
    (
        "C",
        "V ¦ V ¦ V ¦ V.next ¦ cells[I] ¦ list.get(I) ¦ new Cell(N, null) ¦ new Cell(N, V) ¦ \
         new Heavy(N) ¦ V.self() ¦ Help.either(a > 0, V, V) ¦ Help.kept ¦ (N > 0 ? V : cells[I])",
    ),
    ("R", "(row) ¦ (V.row) ¦ (grid[I]) ¦ (new int[] {N, N})"),
    (
        "N",
        "(a) ¦ (b) ¦ (-5) ¦ (7) ¦ (a++) ¦ (--b) ¦ ((b += a % 3)) ¦ (C.value) ¦ (R[I]) ¦ \
         (C.weight()) ¦ (Help.fill(R, a)) ¦ ((N - N)) ¦ ((N / 2)) ¦ ((N % 3)) ¦ ((N >> 1)) ¦ \
         ((byte) (N * 50)) ¦ ((char) N % 9) ¦ (Math.max(N, N)) ¦ (Math.abs(N)) ¦ (list.size()) ¦ \
         ((C instanceof Heavy ? 1 : 0)) ¦ ((a > b && a++ > 0 ? a : b)) ¦ \
         ((switch (N) { case 0, 1 -> a; default -> 2; }))",
    ),
    (
        "S",
        "V = C; ¦ V = C; ¦ C.next = C; ¦ C.value = N; ¦ C.value += N; ¦ C.bump(N); ¦ C.link(C); ¦ \
         cells[I] = C; ¦ list.add(C); ¦ list.set(I, C); ¦ row = R; ¦ R[I] = N; ¦ R[I]++; ¦ \
         grid[I] = R; ¦ V.row = R; ¦ Help.move(C, C); ¦ Help.keep(C); ¦ a = N; ¦ b = N; ¦ \
         { Cell t# = C; t#.value = N; S } ¦ { int[] t# = grid[I]; t#[I] = N; } ¦ \
         for (Cell t# : list) { t#.bump(N); } ¦ for (Cell t# : cells) { t#.value++; S } ¦ \
         for (int t# = 0; t# < 2; t#++) { S if (N > 2) continue; S } ¦ if (N > 0) { S } else { S } ¦ \
         t#: for (int u# = 0; u# < 2; u#++) do { S if (N < 0) continue t#; if (N > 4) break t#; S } while (u# > 5); ¦ \
         switch (N % 3) { case 0: { S } case 1: { S } break; default: { S } } ¦ \
         { Cell t# = x; x = y; y = t#; } ¦ if (list.size() > 2) list.remove(I);",
    ),
];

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

fn method(seed: u64) -> String {
    let mut grammar = Grammar::new(&RULES, "VI", seed);
    let statements: Vec<_> = (0..2 + seed % 4).map(|_| grammar.expand("S", 0)).collect();
    let observed: String =
        OBSERVED.iter().filter(|_| grammar.dice.bool()).map(|part| format!(", {part}")).collect();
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

#[test]
fn each_is_read_and_runs_as_under_java() {
    let tally = generated(CLASSES, &Vec::from_iter((0..PROGRAMS).map(method)), 4, Bounds::None);
    assert_eq!(tally.refusals, [""; 0]);
    let finished = (tally.compared - tally.thrown) as u64;
    assert!(finished > PROGRAMS, "{finished} finished");
}
