//! The generated programs, as `.oo` and, where C can say the same, as C.

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Family {
    /// One loop with a chain of n accumulators
    Chain,
    /// n loops in a row
    Sequence,
    /// One loop with n branches
    Branches,
    /// Loops nested n deep
    Nested,
    /// n squarings in a row
    Squarings,
    /// A call chain n deep, in which each method calls the next twice
    Calls,
    /// n commands over hundreds of classes and attributes
    Wide,
}

impl Family {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn oo(self, n: usize) -> String {
        let xs = names("X", n + 1);
        let (classes, variables, commands) = match self {
            Family::Chain => {
                let body = each(n, |i| format!("    X{}.add(X{i});\n", i + 1));
                (String::new(), format!("N, {xs}"), format!("  loop N {{\n{body}  }}\n"))
            }
            Family::Sequence => {
                (String::new(), "N, X, Y".into(), "  loop N { Y.add(X); }\n".repeat(n))
            }
            Family::Branches => {
                let branch =
                    |i| format!("    if G then X{0} := X{i} else X{0}.add(X{i});\n", i + 1);
                let commands = format!("  loop N {{\n{}  }}\n", each(n, branch));
                (String::new(), format!("N, G, {xs}"), commands)
            }
            Family::Nested => {
                let heads = each(n, |i| format!("  loop N{i} {{\n"));
                let commands = format!("{heads}  Y.add(X);\n  {}\n", "}".repeat(n));
                (String::new(), format!("{}, X, Y", names("N", n)), commands)
            }
            Family::Squarings => {
                let square = "  N := X; Y := 0; loop N { Y.add(X); } X := Y;\n";
                (String::new(), "N, X, Y".into(), square.repeat(n))
            }
            Family::Calls => {
                let link = |i| format!("  f{i}(x) {{ this.f{0}(x); this.f{0}(x); }}\n", i + 1);
                let methods = format!("{}  f{n}(x) {{ Total.add(x); }}\n", each(n, link));
                let class = format!("Class Chain {{\n  var Total;\n{methods}}}\n");
                (class, "C, X".into(), "  C.f0(X);\n".into())
            }
            Family::Wide => wide(n),
        };
        format!("{classes}Class main {{\n  var {variables};\n{commands}}}\n")
    }

    /// The same computation in the part of C that pymwp analyses, which has no calls.
    pub fn c(self, n: usize) -> Option<String> {
        let xs = names("X", n + 1);
        let repeat = |body: &str| format!("  for (i = 0; i < N; i++) {{\n{body}  }}\n");
        let add = |i| format!("X{0} = X{0} + X{i};", i + 1);
        let (variables, commands) = match self {
            Family::Chain => {
                (format!("i, N, {xs}"), repeat(&each(n, |i| format!("    {}\n", add(i)))))
            }
            Family::Sequence => ("i, N, X, Y".into(), repeat("    Y = Y + X;\n").repeat(n)),
            Family::Branches => {
                let branch =
                    |i| format!("    if (G == 1) {{ X{} = X{i}; }} else {{ {} }}\n", i + 1, add(i));
                (format!("i, N, G, {xs}"), repeat(&each(n, branch)))
            }
            Family::Nested => {
                let heads = each(n, |i| format!("  for (i{i} = 0; i{i} < N{i}; i{i}++) {{\n"));
                let variables = format!("{}, {}, X, Y", names("i", n), names("N", n));
                (variables, format!("{heads}  Y = Y + X;\n  {}\n", "}".repeat(n)))
            }
            Family::Squarings => ("X".into(), "  X = X * X;\n".repeat(n)),
            Family::Calls | Family::Wide => return None,
        };
        Some(format!("void f(int {}) {{\n{commands}}}\n", variables.replace(", ", ", int ")))
    }
}

fn each(n: usize, line: impl FnMut(usize) -> String) -> String {
    (0..n).map(line).collect()
}

fn names(stem: &str, n: usize) -> String {
    (0..n).map(|i| format!("{stem}{i}")).collect::<Vec<_>>().join(", ")
}

/// Inputs flow into objects, and objects into results. A command inside another counts too.
fn wide(n: usize) -> (String, String, String) {
    const INPUTS: usize = 100;
    const CLASSES: usize = 200;
    let classes = each(CLASSES, |k| {
        format!(
            "Class C{k} {{\n  var Left, Right;\n  grow{k}(x) {{ Left.add(x); }}\n  \
             swap{k}() {{ var t; t := Left; Left := Right; Right := t; }}\n  \
             left{k}() {{ return Left; }}\n}}\n"
        )
    });
    let variables = [names("I", INPUTS), names("O", CLASSES), names("R", CLASSES)].join(", ");
    let mut dice = fastrand::Rng::with_seed(7);
    let (mut commands, mut left) = (String::new(), n);
    while left > 0 {
        let (k, j) = (dice.usize(..CLASSES), dice.usize(..CLASSES));
        let a = dice.usize(..INPUTS);
        let b = (a + dice.usize(1..INPUTS)) % INPUTS;
        let (count, command) = match dice.u8(..if left < 3 { 5 } else { 7 }) {
            0 => (1, format!("O{k} := new C{k}(I{a}, I{b});")),
            1 => (1, format!("O{k}.grow{k}(I{a});")),
            2 => (1, format!("O{k}.swap{k}();")),
            3 => (1, format!("R{j} := O{k}.left{k}();")),
            4 => (1, format!("R{j}.add(I{a});")),
            5 => (2, format!("loop I{a} {{ O{k}.grow{k}(I{b}); }}")),
            _ => (3, format!("if I{a} then R{j}.add(I{b}) else R{j} := I{b};")),
        };
        commands += &format!("  {command}\n");
        left -= count;
    }
    (classes, variables, commands)
}

/// About n commands with operators: loops, branches and sums that lead from four inputs to four results.
pub fn integers(n: usize, as_java: bool) -> String {
    let part = |i: usize| {
        let (a, b, r) = (i % 4, (i + 1) % 4, i / 4 % 4);
        format!(
            "  i := 0; while (i < a{a}) {{ r{r} := r{r} + 2; i := i + 1; }}\n  if (a{a} < a{b}) then {{ r{r} := r{r} + a{b}; }} else {{ r{r} := r{r} - 1; }}\n  t := a{b} + 3; r{r} := r{r} + t; t := 0;\n"
        )
    };
    let commands = each(n / 10, part);
    match as_java {
        true => format!(
            "class Integers {{ static int f(int a0, int a1, int a2, int a3) {{\n  int i, t, r0 = 0, r1 = 0, r2 = 0, r3 = 0;\n{}  return r0 + r1 + r2 + r3;\n}} }}\n",
            commands.replace(":=", "=").replace("then ", "")
        ),
        false => format!(
            "Class main {{ var {}; output {}; local i, t;\n{commands}}}\n",
            names("a", 4),
            names("r", 4)
        ),
    }
}
