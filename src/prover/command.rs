//! The command lines that start Coq's compiler and its checker.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::system::process::{on_path, runs};

/// A program with its first arguments, such as `rocq compile`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Launcher {
    pub program: PathBuf,
    pub arguments: Vec<OsString>,
}

impl Launcher {
    /// Reads a path, or else words as `make` would. A bare `rocq` gets the subcommand `action`.
    /// There is none if the program is to be on the `PATH` and is not.
    pub fn parse(line: &Path, action: &str) -> Option<Launcher> {
        let words: Vec<OsString> = match line.to_str() {
            Some(text) if !line.is_file() => text.split_whitespace().map(OsString::from).collect(),
            _ => vec![line.into()],
        };
        let (first, rest) = words.split_first()?;
        let mut arguments = rest.to_vec();
        if words.last().is_some_and(|last| is_called(last.as_ref(), "rocq")) {
            arguments.push(action.into());
        }
        let program = match Path::new(first) {
            path if path.components().count() > 1 => std::path::absolute(path).ok()?,
            name => on_path(name)?,
        };
        Some(Launcher { program, arguments })
    }

    /// The checker that belongs to this compiler: no other can read its compiled files.
    pub fn checker(&self) -> Option<Launcher> {
        let named = |word: &OsString| ["compile", "c", "coqc"].iter().any(|name| word == name);
        if let Some(at) = self.arguments.iter().position(named) {
            let word = if self.arguments[at] == "coqc" { "coqchk" } else { "check" };
            let arguments = [&self.arguments[..at], &[word.into()]].concat();
            return Some(Launcher { program: self.program.clone(), arguments });
        }
        let beside = ["coqchk", "rocqchk"].map(|name| self.program.with_file_name(name));
        let mut candidates = beside.into_iter().filter(|path| runs(path));
        let program =
            candidates.next().or_else(|| on_path("coqchk")).or_else(|| on_path("rocq"))?;
        Launcher::parse(&program, "check")
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.args(&self.arguments);
        command
    }
}

fn is_called(path: &Path, name: &str) -> bool {
    path.file_name().is_some_and(|own| own == name)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(launcher: &Launcher) -> String {
        let command = launcher.command();
        let all = [command.get_program()].into_iter().chain(command.get_args());
        all.map(|word| word.display().to_string()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn each_spelling_gives_a_compiler_and_its_checker() {
        for (line, compiler, checker) in [
            ("/a/rocq", "/a/rocq compile", "/a/rocq check"),
            ("/a/rocq compile", "/a/rocq compile", "/a/rocq check"),
            ("/a/rocq c -q", "/a/rocq c -q", "/a/rocq check"),
            ("/a/opam exec -- coqc", "/a/opam exec -- coqc", "/a/opam exec -- coqchk"),
            ("/a/opam exec -- rocq", "/a/opam exec -- rocq compile", "/a/opam exec -- rocq check"),
        ] {
            let launcher = Launcher::parse(line.as_ref(), "compile").unwrap();
            assert_eq!(
                [words(&launcher), words(&launcher.checker().unwrap())],
                [compiler, checker]
            );
        }
    }
}
