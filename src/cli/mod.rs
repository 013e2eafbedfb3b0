//! The command line: one file or folder per command.

mod arguments;
mod bench;
mod check;
mod console;
mod devices;
mod import;
mod report;
mod run;
mod studies;
mod validate;
mod verify;
#[cfg(feature = "window")]
mod view;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::error::ErrorKind;
use crate::output::file;
use crate::output::text;
use crate::scenario::format;

/// A crowd and evacuation simulator for the GPU, checked bit for bit by a CPU reference.
#[derive(Parser)]
#[command(name = "throng", version, after_help = after_help())]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Simulate a scenario and print the result
    Run(run::Arguments),
    /// Simulate a scenario in a window, to watch and disturb it
    #[cfg(feature = "window")]
    View(view::Arguments),
    /// Run every combination of some inputs, or a sample of them, and compare
    Sweep(studies::SweepArguments),
    /// Find the largest or smallest value at which the criteria hold, or the best place for one more exit
    Search(studies::SearchArguments),
    /// Validate and describe a scenario, without simulating
    Check(check::Arguments),
    /// Turn an IFC model, drawings, a map or another simulator's file into a scenario
    Import(import::Arguments),
    /// Merge the results of several runs into one report, or compare scenarios
    Report(report::Arguments),
    /// Run GPU and CPU side by side, and name the first difference
    Verify(verify::Arguments),
    /// Run the RiMEA, IMO and NIST tests, and compare with laboratory data
    Validate(validate::Arguments),
    /// List the adapters, and say which one would be used
    Devices(devices::Arguments),
    /// Print the JSON Schema of scenarios, for editors
    Schema,
    /// Print the script that completes commands in a shell
    Completions {
        /// The shell that is to read it
        shell: clap_complete::Shell,
    },
}

fn after_help() -> String {
    format!(
        "Start with `throng view stadium` or `throng run stadium`. Built-in scenarios: {}.\n\n\
         Exit codes: 0 done; 1 the machine failed, or verify or validate did; 2 bad input; \
         3 the run ended with people inside; 4 a criterion does not hold.",
        crate::scenario::builtin::names().join(", ")
    )
}

/// The exit codes.
#[derive(Clone, Copy)]
enum Outcome {
    Done = 0,
    Failed = 1,
    BadInput = 2,
    PeopleInside = 3,
    CriterionFails = 4,
}

/// What shells report for a program that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

fn completions(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "throng", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os().collect()))
}

/// Runs a command in place of the process's own, and returns its exit code. The first argument is
/// the program's name.
pub fn run(arguments: Vec<std::ffi::OsString>) -> u8 {
    // If it cannot be set, an interrupted run merely leaves its hidden files behind.
    let _ = ctrlc::set_handler(|| file::abandon_all(INTERRUPTED));
    let outcome = match Arguments::parse_from(arguments).command {
        Command::Run(arguments) => run::execute(&arguments),
        #[cfg(feature = "window")]
        Command::View(arguments) => view::execute(&arguments),
        Command::Sweep(arguments) => studies::sweep(&arguments),
        Command::Search(arguments) => studies::search(&arguments),
        Command::Check(arguments) => check::execute(&arguments),
        Command::Import(arguments) => import::execute(&arguments),
        Command::Report(arguments) => report::execute(&arguments),
        Command::Schema => {
            text::json(&format::schema()).and_then(console::print).map(|()| Outcome::Done)
        }
        Command::Completions { shell } => {
            console::print(completions(shell)).map(|()| Outcome::Done)
        }
        Command::Verify(arguments) => verify::execute(&arguments),
        Command::Validate(arguments) => validate::execute(&arguments),
        Command::Devices(arguments) => devices::execute(&arguments),
    };
    let outcome = outcome.unwrap_or_else(|error| {
        console::note(format_args!("error: {error}"));
        match error.kind() {
            ErrorKind::Input => Outcome::BadInput,
            ErrorKind::Machine | ErrorKind::Interrupted => Outcome::Failed,
        }
    });
    outcome as u8
}
