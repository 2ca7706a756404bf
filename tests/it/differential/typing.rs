//! Generated methods whose meaning hangs on overloads, generics, boxes and initialisers.

use super::grammar::Grammar;
use super::{Bounds, generated};

const PROGRAMS: u64 = 250;

const CLASSES: &str = "
import java.util.ArrayList;
import java.util.List;
class Over {
  static int f(int x) { return 1; }
  static int f(long x) { return 2; }
  static int f(char x) { return 3; }
  static int f(Integer x) { return x == null ? 4 : 5; }
  static int f(Object x) { return 6; }
  static int g(long x, long y) { return 7; }
  static int g(Integer x, Integer y) { return 8; }
  static int g(int x, int... rest) { return 9 + rest.length; }
  static <T> T same(T x) { return x; }
  static <T extends Base> int viaBound(T x) { return h(x) + x.who(); }
  static int h(Base x) { return 10; }
  static int h(Derived x) { return 20; }
}
class Holder<T> { T item; Holder() { } Holder(T item) { this.item = item; } T get() { return item; } }
class Base { int seen = who(); int hidden = 1; int who() { return 1; } static int kind() { return 1; } }
class Derived extends Base {
  int late = 5, hidden = 2;
  { late += seen; }
  int who() { return late + 2; }
  static int kind() { return 2; }
}
enum Colour { RED, GREEN }
class Log { static int order; static int note(int what) { order = order * 3 + what; return order; } }
class First { static final int FIXED = 3; static int value = Log.note(1); }
class Second extends First { static int own = Log.note(2) + value; static int get() { return own; } }
";

/// `N` is an `int`, `L` a `long`, `B` an `Integer`, `W` anything that `f` takes, `O` an object and `S` a statement.
const RULES: [(&str, &str); 6] = [
    (
        "N",
        "a ¦ b ¦ 3 ¦ c ¦ small ¦ (small++) ¦ (small += N) ¦ (c--) ¦ (N + N) ¦ (N * N) ¦ (-(N)) ¦ (N / N) ¦ (N >>> 3) ¦ \
         ((int) L) ¦ ((short) N) ¦ Over.f(W) ¦ Over.f(W) ¦ Over.g(N, N) ¦ Over.g(B, B) ¦ Over.g(N, N, N) ¦ (+B) ¦ \
         (a > b ? B : N) ¦ Over.viaBound(O) ¦ Over.h(O) ¦ O.hidden ¦ O.who() ¦ O.seen ¦ O.kind() ¦ \
         First.FIXED ¦ Second.value ¦ Second.get() ¦ Log.order ¦ (B == null ? 0 : 1) ¦ (colour == null ? 2 : colour.ordinal())",
    ),
    ("L", "wide ¦ 5000000000L ¦ (wide * N) ¦ (wide += N) ¦ (L - N) ¦ (wide << 7)"),
    (
        "B",
        "box ¦ held.item ¦ held.get() ¦ list.get(0) ¦ Over.same(B) ¦ Integer.valueOf(N) ¦ ((Integer) null) ¦ \
         ((Integer) 0) ¦ (a > 0 ? B : B) ¦ new Holder<Integer>().item",
    ),
    (
        "W",
        "a ¦ c ¦ small ¦ L ¦ B ¦ N ¦ O ¦ (a > 0 ? c : 0) ¦ (a > 0 ? c : a) ¦ Over.same(c) ¦ (c + 1) ¦ colour",
    ),
    (
        "O",
        "new Base() ¦ new Derived() ¦ ((Base) new Derived()) ¦ (a > 1 ? new Derived() : new Base())",
    ),
    (
        "S",
        "a = N; ¦ b += N; ¦ b *= L; ¦ c += N; ¦ wide = L; ¦ box = B; ¦ box++; ¦ held.item = B; ¦ list.add(0 + N); ¦ \
         list.set(0, B); ¦ if (list.size() > 1) list.remove(1); ¦ Second.own = N; ¦ colour = null; ¦ \
         if (N > N) { S } else { S } ¦ for (int t# = 0; t# < 2; t#++) { S }",
    ),
];

fn method(seed: u64) -> String {
    let mut grammar = Grammar::new(&RULES, "", seed);
    let statements = String::from_iter((0..2 + seed % 3).map(|_| grammar.expand("S", 0) + "\n"));
    // Only a `main` sees the classes before they are initialised.
    let (head, start) = match seed % 3 {
        0 => ("void main(String[] words)".to_owned(), "int a = words.length, b = 2;"),
        _ => ("void run(int a, int b)".to_owned(), ""),
    };
    format!(
        "static class Case{seed} {{ static long[] seen;
           static {head} {{ {start}
             byte small = 126; char c = 'a'; long wide = a; Integer box = b; Colour colour = Colour.RED;
             Holder<Integer> held = new Holder<>(a); List<Integer> list = new ArrayList<>(); list.add(0);
             {statements}
             seen = new long[] {{a, b, small, c, wide, box == null ? -1 : box, list.size(), Log.order}};
           }} }}\n"
    )
}

#[test]
fn each_is_read_and_runs_as_under_java() {
    let tally = generated(CLASSES, &Vec::from_iter((0..PROGRAMS).map(method)), 4, Bounds::None);
    assert_eq!(tally.refusals, [""; 0]);
    assert!((tally.compared - tally.thrown) as u64 > 2 * PROGRAMS, "{} runs", tally.compared);
}
