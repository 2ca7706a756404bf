//! `check`: many programs, the cache, and a Coq that is missing or misbehaves.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::json;

use crate::support::{DOUBLING, Folder, MULTIPLY, Ran};

/// A folder with a program, and with `coqc`: a stand-in that runs `compile` for each file.
pub fn with_coq(compile: &str) -> Folder {
    let folder = Folder::with(&[("p.oo", MULTIPLY)]);
    fs::create_dir(folder.path("tmp")).unwrap();
    let home = folder.path("").display().to_string();
    let version = r#"case "$*" in *--version) echo 'version 8.16.1'; exit;; *-where) echo "$HERE/lib"; exit; esac"#;
    folder.script("coqc", &format!("HERE='{home}'\n{version}\n{compile}"));
    folder
}

/// `check` with the folder's own stand-in, cache and temporary folder.
fn check(folder: &Folder, more: &[&str]) -> Command {
    let mut command = folder.command(&[&["check", "--coqc", "./coqc", "p.oo"], more].concat());
    command.env("XDG_CACHE_HOME", folder.path("cache")).env("TMPDIR", folder.path("tmp"));
    command
}

/// Takes a moment over each file, writes its compiled form, and confirms the theorems.
const AGREEABLE: &str = r#"for file; do :; done; sleep 0.05
echo "$file" >> "$HERE/log"; cp "$file" "${file}o"; echo 'Closed under the global context'"#;

pub const HANGING: &str = r#"sleep 1000 & echo "$$ $!" >> "$HERE/pids"; wait"#;

fn assert_nothing_is_left(folder: &Folder) {
    assert_eq!(folder.contents("tmp").into_keys().collect::<Vec<_>>(), [""; 0]);
    for pid in fs::read_to_string(folder.path("pids")).unwrap_or_default().split_whitespace() {
        let state = || fs::read_to_string(format!("/proc/{pid}/stat")).unwrap_or_default();
        wait_until(|| state().is_empty() || state().contains(") Z "));
    }
}

pub fn wait_until(holds: impl Fn() -> bool) {
    let waited =
        (0..3000).any(|_| holds() || (std::thread::sleep(Duration::from_millis(20)), false).1);
    assert!(waited, "it never happened");
}

#[test]
fn check_goes_on_after_a_failure_and_sums_up() {
    let files =
        [("my-prog.oo", MULTIPLY), ("bad.oo", "Class"), ("d.oo", DOUBLING), ("2.oo", MULTIPLY)];
    let folder = Folder::with(&files);
    let names = files.map(|(name, _)| name);
    let ran =
        folder.run(&[&["check"], &names[..]].concat()).ends(2).says(&["bad.oo:1:", "d.oo:2:"]);
    for part in ["X3 <= X3 + X1*X2", "\n2.oo        polynomial       checked\n", "2 of 4 checked"] {
        assert!(ran.stdout.contains(part), "{}", ran.stdout);
    }
    let results = folder.run(&[&["check", "--json"], &names[..]].concat()).ends(2).json();
    let column = |key: &str| json!([0, 1, 2, 3].map(|row| &results["programs"][row][key]));
    assert_eq!(column("file"), json!(names));
    assert_eq!(column("status"), json!([0, 2, 1, 0]));
    assert_eq!(column("checked"), json!([true, false, false, true]));
    assert_eq!(column("verdict"), json!(["polynomial", null, "superpolynomial", "polynomial"]));
}

#[test]
fn many_programs_share_a_process_and_the_one_that_fails_is_named() {
    let folder = with_coq(&format!(
        "for last; do :; done; ! grep -q Rejected \"$last\" || {{ echo 'Error: no' >&2; exit 1; }}\n{AGREEABLE}"
    ));
    folder.write("q.oo", MULTIPLY);
    folder.write("r.oo", &MULTIPLY.replace("X2", "Rejected"));
    Ran::of(&mut check(&folder, &["q.oo", "q.oo", "--jobs", "1"])).ends(0);
    assert_eq!(folder.read("log").matches("Certificate").count(), 1);
    let results = Ran::of(&mut check(&folder, &["r.oo", "q.oo", "--json", "--jobs", "1"]))
        .ends(3)
        .says(&["r.oo: "])
        .json();
    assert_eq!(
        json!([0, 1, 2].map(|row| &results["programs"][row]["checked"])),
        json!([true, false, true])
    );
}

#[test]
fn what_the_certificate_does_not_prove_is_named() {
    let folder = with_coq(AGREEABLE);
    let left_out = |program: &str, flags: &[&str]| {
        folder.write("p.oo", program);
        let json = Ran::of(&mut check(&folder, &[flags, &["--json"]].concat())).ends(0).json();
        let text = Ran::of(&mut check(&folder, flags)).ends(0).stdout;
        let words = text.lines().find_map(|line| line.strip_prefix("not part of this check: "));
        json!([json["programs"][0]["unchecked"], words])
    };
    assert_eq!(left_out(MULTIPLY, &[]), json!([[], null]));
    assert_eq!(
        left_out(MULTIPLY, &["--time"]),
        json!([["verdict", "attributes", "peak"], "the bounds on final sizes, the peak"])
    );
    assert_eq!(left_out(MULTIPLY, &["--only", "X3"]), json!([["attributes"], null]));
    assert_eq!(
        left_out(MULTIPLY, &["--time", "--only", "X1,X2,X3"]),
        json!([["peak"], "the peak"])
    );
    assert_eq!(
        left_out(DOUBLING, &["--refute"]),
        json!([["attributes", "time", "cost"], "the bounds on final sizes, the answer on time"])
    );
    assert_eq!(
        left_out(DOUBLING, &["--time"]),
        json!([
            ["verdict", "attributes"],
            "that no polynomial bounds the sizes, the bounds on final sizes"
        ])
    );
    folder.write("Twice.java", "class Twice { static int f(int n) { return 2 * n; } }");
    let ran = Ran::of(&mut check(&folder, &["Twice.java", "--time"])).ends(0);
    assert!(ran.stdout.contains("sizes, the peak, the line on overflow\n"), "{}", ran.stdout);
}

#[test]
fn the_first_check_compiles_a_few_volumes() {
    let folder = with_coq(AGREEABLE);
    Ran::of(&mut check(&folder, &[])).ends(0);
    let log = folder.read("log");
    let mut compiled =
        Vec::from_iter(log.lines().filter_map(|file| file.strip_prefix("OO/Volume")));
    compiled.sort();
    assert_eq!(compiled, ["Fragment.v", "Machine.v", "Polynomials.v", "Weights.v"]);
    assert_eq!(log.lines().count(), 5);
}

#[test]
fn a_missing_coq_comes_with_the_way_to_install_it() {
    let folder = Folder::with(&[("p.oo", MULTIPLY)]);
    let mut command = folder.command(&["check", "p.oo"]);
    Ran::of(command.env("PATH", "").env_remove("COQC")).refuses(3, &["apt-get install coq"]);
    Ran::of(command.env("COQC", "/absent/coqc")).refuses(3, &["/absent/coqc", "apt-get"]);
}

#[test]
fn rocq_is_found_and_asked_to_compile() {
    let folder = with_coq(AGREEABLE);
    let coqc = folder.path("coqc").display().to_string();
    let path = std::env::var("PATH").unwrap();
    folder.script(
        "bin/rocq",
        &format!(r#"[ "$1" = compile ] && shift && PATH='{path}' exec '{coqc}' "$@""#),
    );
    let mut command = folder.command(&["check", "p.oo"]);
    command.env("XDG_CACHE_HOME", folder.path("cache")).env_remove("COQC");
    Ran::of(command.env("PATH", folder.path("bin"))).ends(0);
    for spelling in ["rocq", "rocq compile", "bin/rocq compile"] {
        Ran::of(command.env("COQC", spelling)).ends(0);
    }
    assert_eq!(folder.read("log").matches("Certificate").count(), 4);
}

#[test]
fn a_coq_without_its_library_is_no_bug_and_no_bad_archive() {
    let folder = with_coq(
        "printf 'Error: Cannot find a physical path bound to logical path\\nList.' >&2; exit 1",
    );
    folder.run(&["archive", "out", "p.oo"]).ends(0);
    for command in [["check", "p.oo"], ["verify", "out"], ["report", "p.oo"]] {
        let mut command = folder.command(&command);
        let ran =
            Ran::of(command.env("COQC", "./coqc").env("XDG_CACHE_HOME", folder.path("cache")));
        let said = ran.ends(3).says(&["standard library is missing", "libcoq-stdlib"]).stderr;
        assert!(!said.contains("bug") && !said.contains("does not verify"), "{said}");
    }
}

#[test]
fn only_its_owner_can_reach_the_cache() {
    let folder = with_coq(AGREEABLE);
    fs::create_dir_all(folder.path("cache/oo2coq")).unwrap();
    Ran::of(&mut check(&folder, &[])).ends(0);
    let folders = folder.contents("cache").into_keys().map(|name| folder.path(&name));
    let modes = folders.filter(|it| it.is_dir()).map(|it| it.metadata().unwrap().mode() & 0o777);
    let modes: Vec<_> = modes.collect();
    assert!(modes.len() > 1 && modes.iter().all(|&mode| mode == 0o700), "{modes:?}");
}

#[test]
fn only_a_confirmation_from_coq_counts() {
    let silent = r#"for file; do :; done; cp "$file" "${file}o""#;
    let cases = [
        ("echo 'Error: no' >&2; exit 1", "bug in oo2coq"),
        ("yes 'Warning: old' | head -30 >&2; echo 'Error: the cause' >&2; exit 1", "the cause"),
        ("exit 0", "without writing"),
        (silent, "does not confirm"),
        (&format!("{silent}; echo 'Axioms:'; echo 'oops : False'"), "oops"),
        ("kill -9 $$", "killed"),
    ];
    for (compile, word) in cases {
        let folder = with_coq(compile);
        Ran::of(&mut check(&folder, &[])).refuses(3, &[word]);
        assert_nothing_is_left(&folder);
    }
}

#[test]
fn a_slow_coq_is_ended_with_all_that_it_started() {
    let folder = with_coq(HANGING);
    Ran::of(&mut check(&folder, &["--timeout", "1"])).refuses(3, &["time limit"]);
    assert_nothing_is_left(&folder);
}

#[test]
fn an_interrupt_leaves_nothing_behind() {
    for signal in [libc::SIGINT, libc::SIGTERM] {
        let folder = with_coq(HANGING);
        let child = check(&folder, &["-o", "out.txt"]).stderr(Stdio::piped()).spawn().unwrap();
        wait_until(|| folder.path("pids").exists());
        // SAFETY: the process is this test's own child, and has not been waited for.
        unsafe { libc::kill(child.id() as i32, signal) };
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.signal(), Some(signal));
        Ran::from(output).says(&["interrupted"]);
        assert!(!folder.path("out.txt").exists());
        assert_nothing_is_left(&folder);
    }
}

#[test]
fn the_library_is_compiled_once_and_again_only_if_the_cache_is_damaged() {
    let folder = with_coq(AGREEABLE);
    let compiled = || folder.read("log").matches("OO/VolumeMachine.v").count();
    let children = [(); 4].map(|()| check(&folder, &[]).stdout(Stdio::piped()).spawn().unwrap());
    for child in children {
        Ran::from(child.wait_with_output().unwrap()).ends(0);
    }
    Ran::of(&mut check(&folder, &[])).ends(0);
    assert_eq!(compiled(), 1);

    let kept = folder.contents("cache").into_keys().find(|file| file.ends_with("VolumeMachine.vo"));
    folder.write(&kept.unwrap(), "damaged");
    for _ in 0..2 {
        Ran::of(&mut check(&folder, &[])).ends(0);
        assert_eq!(compiled(), 2);
    }
    assert_nothing_is_left(&folder);
}

#[test]
fn another_standard_library_gets_a_compilation_of_its_own() {
    let folder = with_coq(AGREEABLE);
    let files = ["theories/Init/Logic.vo", "user-contrib/Stdlib/Lists/List.vo"];
    for (round, (file, text)) in [(0, "a"), (1, "a"), (1, "longer")].into_iter().enumerate() {
        folder.write(&format!("lib/{}", files[file]), text);
        Ran::of(&mut check(&folder, &[])).ends(0);
        assert_eq!(folder.read("log").matches("OO/VolumeMachine.v").count(), round + 1);
    }
}

#[test]
fn coq_is_found_although_the_parent_ignores_its_children() {
    let folder = with_coq(AGREEABLE);
    let mut command = check(&folder, &[]);
    // SAFETY: `signal` is async-signal-safe.
    unsafe {
        command.pre_exec(|| {
            libc::signal(libc::SIGCHLD, libc::SIG_IGN);
            Ok(())
        });
    }
    Ran::of(&mut command).ends(0);
}

#[test]
fn a_cache_that_cannot_be_written_costs_only_time() {
    let folder = with_coq(AGREEABLE);
    folder.write("cache", "a file where the folder should be");
    assert_eq!(Ran::of(&mut check(&folder, &[])).ends(0).stderr, "");
}
