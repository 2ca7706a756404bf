//! Programs as people save them, paste them and push them to the limits.

use crate::arithmetic::polynomial::Poly;
use crate::language::diagnostic::render;
use crate::language::limits::{FILE_BYTES, NESTING};
use crate::language::program::{self, CommandKind, Program, from_text};
use crate::language::source::{DecodeError, Source};
use crate::language::syntax::parse_polynomial;
use num_bigint::BigUint;

const CLEAN: &str = "// café\nClass main {\n  var N, Größe;\n  loop N { Größe.add(2); }\n}\n";

fn accepted(text: &str) -> Program {
    from_text(text).unwrap_or_else(|errors| panic!("{}", errors[0].title))
}

/// The variables of `main`, and the line of each command.
fn outline(bytes: &[u8]) -> (Vec<String>, Vec<u32>) {
    let main = program::load(&Source::decode("prog.oo", bytes).unwrap()).unwrap().main;
    let mut lines = vec![];
    main.commands.iter().for_each(|command| command.walk(&mut |inner| lines.push(inner.line)));
    (main.variables.into_iter().map(|x| x.name).collect(), lines)
}

#[test]
fn every_way_to_save_a_file_gives_the_same_program() {
    let expected = (vec!["N".to_string(), "Größe".to_string()], vec![4, 4]);
    let marked = format!("\u{feff}{CLEAN}");
    let mut files: Vec<Vec<u8>> = [
        marked.clone(),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(' ', "\t"),
        CLEAN.replace(' ', "\u{a0}"),
        CLEAN.replace(' ', " \u{200b}"),
        CLEAN.replacen('ö', "o\u{308}", 1),
        CLEAN.trim_end().into(),
        format!("{CLEAN}\x1a"),
    ]
    .map(String::into_bytes)
    .into();
    files.push([b"// caf\xe9", CLEAN.strip_prefix("// café").unwrap().as_bytes()].concat());
    files.push(marked.encode_utf16().flat_map(u16::to_le_bytes).collect());
    files.push(marked.encode_utf16().flat_map(u16::to_be_bytes).collect());
    for file in files {
        assert_eq!(outline(&file), expected, "{file:?}");
    }
}

#[test]
fn what_is_not_a_program_file_is_refused() {
    let decode = |bytes: &[u8]| Source::decode("prog.oo", bytes).unwrap_err();
    assert_eq!(decode(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0"), DecodeError::Binary);
    let marked = format!("\u{feff}{CLEAN}");
    for file in [
        Vec::from_iter(CLEAN.encode_utf16().flat_map(u16::to_le_bytes)),
        CLEAN.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        marked.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
    ] {
        assert!(decode(&file).to_string().contains("UTF-32, or UTF-16 without a byte-order mark"));
    }
    assert_eq!(decode(&vec![b' '; FILE_BYTES + 1]), DecodeError::TooLarge);
}

#[test]
fn symbols_from_a_paper_mean_their_plain_forms() {
    let meaning = |text: &str| {
        let program = accepted(text);
        let CommandKind::Loop { weight, body, .. } = &program.main.commands[0].kind else {
            panic!()
        };
        let CommandKind::Assign(_, value) = &body[0].kind else { panic!() };
        (program.claims[0].bound.poly.clone(), weight.clone().unwrap().poly, value.clone())
    };
    assert_eq!(
        meaning(
            "Class main { var X₁, T; @bound(T ≤ 2×X₁²) @weight(T′·T·2 + T·(X₁)) loop X₁ { T ≔ ϵ } }"
        ),
        meaning(
            "Class main { var X, T; @bound(T <= 2*X^2) @weight(T'*T*2 + T*(X)) loop X { T := 0 } }"
        ),
    );
    let catalan = accepted("Class main { var col·lecció; @bound(col·lecció <= col·lecció) }");
    assert_eq!(catalan.claims[0].bound.poly, Poly::var(0));
}

#[test]
fn the_grammar_has_its_comforts() {
    for text in [
        ";class Main { Var X;; ; };",
        "Class main { var X }",
        "Class main { var X; if X { } else if X then skip else { skip }; }",
        "Class main { var X; if X then skip; ; else skip; A: { B: skip } (X).add(1); 1.add(X) }",
        "Class main { var While, If, max, self, int, true, main; While := If; int.add(true) }",
        "Class main { var max; @bound(max <= max(max, 1)) L: @weight(T + max) while max { } }",
        "Class 1 { var R : 0; 1(r) { R := r } low() { return 1 } } Class main { var X : 1; X.low() }",
        "Class Nil { @theta(0) Nil() { skip; }; f() { }; f(x) { } } Class main { }",
        "Class C { var N; f() { loop N { this.g() } } g() { var M; loop M { } } } Class main { }",
        "/***/ Class /* // */ main { } // /*",
    ] {
        accepted(text);
    }
}

#[test]
fn nesting_works_up_to_the_limit_and_is_refused_past_it() {
    let shapes: [fn(usize) -> String; 9] = [
        |n| format!("{}{}", "{".repeat(n), "}".repeat(n)),
        |n| format!("{}{}", "while X {".repeat(n), "}".repeat(n)),
        |n| format!("{}{}", "if X then {".repeat(n), "}".repeat(n)),
        |n| format!("{}skip", "if X then skip else ".repeat(n)),
        |n| format!("X := {}X{}", "(".repeat(n), ")".repeat(n)),
        |n| format!("X := {}X{}", "new S(".repeat(n), ")".repeat(n)),
        |n| format!("X := {}X{}", "X.add(".repeat(n), ")".repeat(n)),
        |n| format!("X{}", ".add(X)".repeat(n)),
        |n| format!("@bound(X <= {}X{})", "max(1, ".repeat(n), ")".repeat(n)),
    ];
    for shape in shapes {
        let text = |depth| format!("Class main {{ var X; {} }}", shape(depth));
        accepted(&text(NESTING));
        for depth in [NESTING + 1, 20 * NESTING] {
            let errors = from_text(&text(depth)).unwrap_err();
            assert_eq!((errors.len(), errors[0].title.as_str()), (1, "the nesting is too deep"));
        }
    }
}

#[test]
fn a_call_chain_ten_thousand_deep_is_put_in_order() {
    let methods: String = (0..10_000).map(|i| format!("f{i}() {{ this.f{}(); }}", i + 1)).collect();
    let text = |last| format!("Class C {{ {methods} f10000() {{ {last} }} }} Class main {{ }}");
    let program = accepted(&text(""));
    for (i, method) in program.methods.iter().enumerate().skip(1) {
        let CommandKind::Call(call) = &method.body.commands[0].kind else { panic!() };
        assert_eq!(call.targets, [program::MethodId(i as u32 - 1)]);
    }
    assert!(from_text(&text("this.f0()")).unwrap_err()[0].notes[0].contains("10001 calls"));
}

#[test]
fn mutated_programs_get_errors_that_can_be_shown() {
    let pieces: Vec<_> = "{ } ( ) ; , . : := = @ @theta( @weight( @bound( Class var loop while if \
        then else return new this main 0 1 0b X T' max( ^ + * · ² <= /* // \n \r \x1b \u{202e} ε é"
        .split(' ')
        .collect();
    let mut random = fastrand::Rng::with_seed(4);
    let mut refused = 0;
    for seed in 0..1_500 {
        let mut bytes = crate::tests::generate::rich(seed / 10).into_bytes();
        for _ in 0..random.usize(1..5) {
            let at = random.usize(..=bytes.len());
            let end = bytes.len().min(at + random.usize(..12));
            match random.u8(..8) {
                0 => bytes.truncate(at),
                1 => bytes.insert(at, random.u8(1..)),
                2 | 3 => drop(bytes.drain(at..end)),
                4 => bytes.retain(|&byte| byte != b'\n'),
                _ => drop(bytes.splice(at..at, random.choice(&pieces).unwrap().bytes())),
            }
        }
        let source = Source::decode("prog.oo", &bytes).unwrap();
        let Err(errors) = program::load(&source) else { continue };
        refused += 1;
        assert!(!errors.is_empty());
        for error in errors {
            let text = render(&source, &error, false);
            assert!(text.contains("prog.oo:") || error.title.starts_with("stopped"), "{text}");
            assert!(!text.chars().any(|c| c.is_control() && c != '\n' || c == '\u{202e}'));
        }
    }
    assert!(refused > 1_000);
}

fn random_polynomial(random: &mut fastrand::Rng, depth: u32) -> Poly {
    let choice = random.u8(..if depth == 0 { 2 } else { 6 });
    let exponent = random.u32(..2_000);
    let mut part = || random_polynomial(random, depth.saturating_sub(1));
    match choice {
        0 => Poly::constant(BigUint::from(random.u128(..) >> random.u32(..128))),
        1 => Poly::var(random.u32(..4)),
        2 => part() + part(),
        3 => part() * part(),
        4 => part().max(part()),
        _ => part().pow(exponent),
    }
}

#[test]
fn a_printed_polynomial_reads_back_the_same() {
    let names = ["X", "max", "Grö·ße", "T'"].map(String::from);
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..1_000 {
        let poly = random_polynomial(&mut random, 5);
        let text = poly.show(&|x| names[x as usize].clone());
        assert_eq!(parse_polynomial(&text, &names), Ok(poly), "{text}");
    }
    for text in ["", "X +", "X Y", "Y", "(X", "X /* open"] {
        assert!(parse_polynomial(text, &names).is_err(), "{text}");
    }
}

#[test]
fn a_value_can_name_any_class() {
    let program = accepted("Class Größe₁ { var X; } Class main { }");
    let value = crate::language::run::Value::parse(&program, "Größe₁(2)").unwrap();
    assert_eq!(value.brief(&program), "Größe₁(2)");
}
