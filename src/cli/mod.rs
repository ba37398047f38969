//! The command line: the groups of flags in [`args`], and a file for each of the [`commands`].

mod args;
mod charts;
mod commands;
mod configure;
mod console;
mod context;
mod rows;
mod stale;
mod suggestions;

use std::io::{self, ErrorKind};
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser};

use commands::Cli;

/// How a command that ran to its end came out.
#[derive(Clone, Copy, PartialEq)]
enum Status {
    Done = 0,
    /// Some input was bad, which has been reported.
    Failed = 1,
    Alert = 3,
}

impl Status {
    /// This status, once the output is `written`. A reader that has left changes nothing.
    fn once_written(self, written: io::Result<()>) -> Result<Self> {
        match written {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(self),
        }
    }
}

/// A mistake in the command line that clap cannot see.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Usage(String);

/// Fails with exit status 2.
fn usage<T>(message: impl Into<String>) -> Result<T> {
    Err(Usage(message.into()).into())
}

/// Parses the process's arguments, runs the command and reports its error.
pub fn run_command_line() -> ExitCode {
    // On Windows the shell leaves wildcards to the program.
    let cli = Cli::try_parse_from(wild::args_os()).unwrap_or_else(|mut error| {
        suggestions::name_commands_with_flag(&mut error, &Cli::command());
        error.exit()
    });
    let error = match cli.run() {
        Ok(status) => return ExitCode::from(status as u8),
        Err(error) => error,
    };
    // A reader that has seen enough, such as `head`, is no failure.
    if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    console::error(&error);
    ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
}
