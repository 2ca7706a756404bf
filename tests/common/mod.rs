//! What the unit tests and the tests of the binary share.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A path inside the repository.
pub fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// Where the tests keep the compiled library, from one run to the next.
pub fn cache_home() -> PathBuf {
    std::env::current_exe().unwrap().ancestors().nth(3).unwrap().join("tmp/cache")
}

/// The compiler that `COQC` names.
pub fn chosen() -> Option<String> {
    std::env::var("COQC").ok().filter(|line| !line.is_empty())
}

/// The start of a shell command that compiles a file.
pub fn compiling() -> String {
    let line = chosen().unwrap_or("$(command -v coqc || echo rocq)".to_owned());
    format!(r#"c="{line}"; case $c in *rocq) c="$c compile"; esac; $c "#)
}

/// Compiles a text as a user would, with nothing of ours installed. Coq must not warn, and must
/// leave no cache behind. Returns what it printed.
#[track_caller]
pub fn compiles_alone(text: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("Prog.v"), text).unwrap();
    let script = compiling() + "Prog.v";
    let ran = Command::new("sh").args(["-c", &script]).current_dir(&folder).output().unwrap();
    assert_eq!((ran.status.code(), &*String::from_utf8_lossy(&ran.stderr)), (Some(0), ""));
    let mut left = fs::read_dir(&folder).unwrap().map(|it| it.unwrap().path());
    assert!(left.all(|file| file.extension() != Some("cache".as_ref())));
    String::from_utf8(ran.stdout).unwrap()
}

/// Coq's proof, from the trusted files alone, that `X := 0` leaves `X` at 0.
pub const ENDS_AT_ZERO: &str = "
Lemma zero : forall input final, finishes program input final -> size (final X) <= 0.
Proof.
  intros input final (st & reached & over & ->).
  pose (next st := match step program Z0 st with Running st' => st' | _ => st end).
  pose (run := map (fun n => Nat.iter n next (start program input)) (seq 0 7)).
  assert (member : In st run).
  { clear over. induction reached as [|st c st' _ IH stepped]; [now left|]. vm_compute in IH.
    repeat destruct IH as [<-|IH]; try contradiction; vm_compute in stepped; try discriminate; injection stepped as <-; vm_compute; tauto. }
  vm_compute in member. repeat destruct member as [<-|member]; try contradiction; try discriminate over. apply N.le_0_l.
Qed.";

/// A proof of `False` in which `Print Assumptions` finds nothing.
pub const UNGUARDED: &str = "Module Type T. Parameter Inline f : nat -> False. End T.
    Module F (X : T). Definition g := X.f O. End F.
    Module M. Unset Guard Checking. Definition f := fix f (n : nat) : False := f n.
    Set Guard Checking. End M. Module R := F M. Theorem absurd : False. Proof. exact R.g. Qed.";
