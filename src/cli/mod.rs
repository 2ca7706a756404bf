//! The commands: arguments, reading and writing, and the exit status.

mod archive;
mod arguments;
mod bounds;
mod certify;
mod check;
mod cost;
mod failure;
mod graph;
mod help;
mod input;
mod java;
mod json;
mod output;
mod prover;
mod report;
mod run;
mod survey;
#[cfg(test)]
mod tests;
mod time;
mod translate;
mod usage;
mod witness;

use std::{panic, process, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::system::interrupt;
use arguments::{Arguments, Command, OneProgram};
use failure::{Failure, Status};

/// Room for the deepest program and polynomial that the limits allow. Only what is used is paid for.
const STACK_BYTES: usize = 256 << 20;

/// The command line, which is all that the binary does.
pub fn main() -> ! {
    let signals = Signals::new([SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&s| !is_ignored(s)));
    // SAFETY: ignoring a signal installs no handler. A file size limit is now a plain write error.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
    // SAFETY: nor does this. Where a parent left it ignored, no child's status could be had.
    unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
    thread::spawn(|| {
        if let Some(signal) = signals.ok().and_then(|mut signals| signals.forever().next()) {
            interrupt::abandon();
            interrupt::say_last_words();
            output::tell(&output::error("interrupted"));
            // Dying of the signal tells a calling shell to stop too.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    let code = stacker::grow(STACK_BYTES, work);
    interrupt::abandon();
    process::exit(code)
}

/// Whether this is the hang-up that `nohup` has asked the process to survive.
fn is_ignored(signal: i32) -> bool {
    // SAFETY: both dispositions are constants, and the caller sets the lasting one next.
    signal == SIGHUP && unsafe { libc::signal(signal, libc::SIG_IGN) } == libc::SIG_IGN
}

fn work() -> i32 {
    match panic::catch_unwind(|| dispatch(usage::parse()?)) {
        Ok(Ok(())) => 0,
        Ok(Err(failure)) => {
            output::tell(&failure.message);
            failure.status as i32
        }
        Err(_) => {
            output::tell(&output::error(
                "this is a bug in oo2coq; please report it with the program",
            ));
            101
        }
    }
}

fn dispatch(arguments: Arguments) -> Result<(), Failure> {
    let Arguments { command, file, start, search, form, output } = arguments;
    let Some(command) = command else {
        let file = file.expect("without a command, a file is required");
        return certify::certify(&OneProgram { file, start, output }, &search, &form);
    };
    match command {
        Command::Check(arguments) => check::check(&arguments),
        Command::Bounds { one, search, json } => bounds::bounds(&one, &search, json),
        Command::Run(arguments) => run::run(&arguments),
        Command::Refute { one, time, form } => certify::refute(&one, time, &form),
        Command::Library { folder } => archive::library(&folder),
        Command::Archive { folder, files, start, search } => {
            archive::archive(&folder, &files, &start, &search)
        }
        Command::Translate(one) => translate::translate(&one),
        Command::Survey(arguments) => survey::survey(&arguments),
        Command::Verify { folder, prover, jdk, output } => {
            archive::verify(&folder, &prover, &jdk, &output)
        }
        Command::Graph(one) => graph::graph(&one),
        Command::Report(arguments) => report::report(&arguments),
        Command::Completions { shell, output } => output.install(help::completions(shell)),
        Command::Man(output) => output.install(help::man_page()),
    }
}
