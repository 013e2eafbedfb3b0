//! The command line: one file per command.

mod arguments;
mod bench;
mod check;
mod console;
mod devices;
mod run;
mod validate;
mod verify;
mod view;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::error::ErrorKind;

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
    View(view::Arguments),
    /// Validate and describe a scenario, without simulating
    Check(check::Arguments),
    /// Run GPU and CPU side by side, and name the first difference
    Verify(verify::Arguments),
    /// Run the RiMEA and IMO tests, and compare with laboratory data
    Validate(validate::Arguments),
    /// List the adapters, and say which one would be used
    Devices(devices::Arguments),
}

fn after_help() -> String {
    format!(
        "Start with `throng view stadium` or `throng run stadium`. Built-in scenarios: {}.\n\n\
         Exit codes: 0 done; 1 the machine failed, or verify or validate did; 2 bad input; \
         3 the run ended with people inside.",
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
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Run(arguments) => run::execute(&arguments),
        Command::View(arguments) => view::execute(&arguments),
        Command::Check(arguments) => check::execute(&arguments),
        Command::Verify(arguments) => verify::execute(&arguments),
        Command::Validate(arguments) => validate::execute(&arguments),
        Command::Devices(arguments) => devices::execute(&arguments),
    };
    let outcome = outcome.unwrap_or_else(|error| {
        console::note(format_args!("error: {error}"));
        match error.kind() {
            ErrorKind::Input => Outcome::BadInput,
            ErrorKind::Machine => Outcome::Failed,
        }
    });
    ExitCode::from(outcome as u8)
}
