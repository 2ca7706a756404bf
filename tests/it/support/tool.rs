//! The binary, run as a user would.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

/// The binary, with the tests' own cache.
pub fn oo2coq() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_oo2coq"));
    command.env("XDG_CACHE_HOME", super::cache_home());
    command
}

/// How a command ended.
#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Ran {
        Ran::from(command.output().unwrap())
    }

    /// Asserts the exit status.
    #[track_caller]
    pub fn ends(self, status: i32) -> Ran {
        assert_eq!(self.status, Some(status), "{}", self.stderr);
        self
    }

    /// Asserts a refusal: this status, nothing on standard output, these words on standard error.
    #[track_caller]
    pub fn refuses(self, status: i32, words: &[&str]) -> Ran {
        assert_eq!(self.stdout, "");
        self.ends(status).says(words)
    }

    /// Asserts that standard error holds these words.
    #[track_caller]
    pub fn says(self, words: &[&str]) -> Ran {
        for word in words {
            assert!(self.stderr.contains(word), "no `{word}` in:\n{}", self.stderr);
        }
        self
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Ran {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        Ran { status: output.status.code(), stdout, stderr }
    }
}

/// A temporary folder to run the binary in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    /// A folder with these files, as paths and texts.
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Writes a shell script that can be run.
    pub fn script(&self, name: &str, commands: &str) {
        // A child writes it: a file that this process holds open while another test forks cannot run.
        self.write(name, "");
        let write =
            r#"printf '#!/bin/sh\n%s\n' "$1" > "$0.new"; chmod +x "$0.new"; mv "$0.new" "$0""#;
        Ran::of(Command::new("sh").args(["-c", write]).arg(self.path(name)).arg(commands)).ends(0);
    }

    /// Every file under a folder, with its bytes; a folder stands with none.
    pub fn contents(&self, name: &str) -> BTreeMap<String, Vec<u8>> {
        let mut found = BTreeMap::new();
        for entry in fs::read_dir(self.path(name)).unwrap() {
            let inner = format!("{name}/{}", entry.unwrap().file_name().display());
            if self.path(&inner).is_dir() {
                found.extend(self.contents(&inner));
            }
            found.insert(inner.clone(), fs::read(self.path(&inner)).unwrap_or_default());
        }
        found
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = oo2coq();
        command.current_dir(self.0.path()).args(arguments);
        command
    }

    /// Runs the binary under a limit, given as for `ulimit`.
    pub fn limited(&self, limit: &str, arguments: &[&str]) -> Ran {
        let mut shell = Command::new("sh");
        shell
            .args(["-c", &format!(r#"ulimit {limit}; exec "$0" "$@""#)])
            .arg(oo2coq().get_program());
        Ran::of(shell.args(arguments).current_dir(self.0.path()))
    }

    pub fn run(&self, arguments: &[&str]) -> Ran {
        Ran::of(&mut self.command(arguments))
    }
}
