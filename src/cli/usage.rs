//! Reads the command line, and explains the mistakes that the parser would misread.

use std::env;
use std::ffi::OsString;
use std::path::Path;

use clap::{CommandFactory, Parser};

use super::arguments::Arguments;
use super::{Failure, Status};
use crate::language::diagnostic::spelling;

pub fn parse() -> Result<Arguments, Failure> {
    let words: Vec<OsString> = env::args_os().collect();
    Arguments::try_parse_from(&words).map_err(|error| {
        let words: Vec<_> = words.iter().skip(1).map(|word| word.display().to_string()).collect();
        match mistake(&words).filter(|_| error.use_stderr()) {
            Some(cause) => Status::BadInput.because(cause),
            None => error.exit(),
        }
    })
}

/// A word that is no command is taken for the program, so the parser blames the word after it.
fn mistake(words: &[String]) -> Option<String> {
    let root = Arguments::command();
    let takes_value = |word: &str| {
        root.get_arguments().filter(|it| it.get_action().takes_values()).any(|option| {
            option.get_long().is_some_and(|long| word == format!("--{long}"))
                || option.get_short().is_some_and(|short| word == format!("-{short}"))
        })
    };
    let mut operands = words.iter().enumerate().filter(|&(at, word)| {
        (word == "-" || !word.starts_with('-')) && (at == 0 || !takes_value(&words[at - 1]))
    });
    let (at, first) = operands.next()?;
    let commands = || root.get_subcommands().map(clap::Command::get_name);
    if commands().any(|name| name == first) {
        let others = [&words[..at], &words[at + 1..]].concat().join(" ");
        return (at > 0).then(|| format!("options follow the command: oo2coq {first} {others}"));
    }
    if first == "help" {
        return None;
    }
    if first == "-" || first.ends_with(".oo") || Path::new(first).is_file() {
        let (_, second) = operands.next()?;
        return Some(match commands().any(|name| name == second) {
            true => format!("the command comes first: oo2coq {second} {first}"),
            false => format!(
                "a certificate is about one program, and `{second}` is a second one\n\
                 `oo2coq check` and `oo2coq archive` take many."
            ),
        });
    }
    let listed = format!("the commands are {}", commands().collect::<Vec<_>>().join(", "));
    Some(format!("`{first}` is not a command: {}", spelling::hint(first, commands(), listed)))
}
