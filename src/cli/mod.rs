//! The command line: the groups of flags in [`args`], and a file for each of the [`commands`].

mod args;
mod book;
mod charts;
mod commands;
mod configure;
mod console;
mod context;
mod flag_warnings;
mod gap_remark;
mod memory;
mod rows;
mod side_tables;
mod stale;
mod suggestions;
mod together;

use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser};

use crate::diagnostics::{Code, Message};
use commands::Cli;
use console::LogFormat;
pub use memory::exit_out_of_memory;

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

/// Fails with exit status 2, for a mistake in the command line that clap cannot see.
fn usage<T>(text: impl Into<String>) -> Result<T> {
    Err(Message::of_text(Code::Usage, text.into()).into())
}

/// Parses the process's arguments, runs the command and reports its error.
pub fn run_command_line() -> ExitCode {
    // On Windows the shell leaves wildcards to the program.
    let args: Vec<OsString> = wild::args_os().collect();
    let result = parse(&args).and_then(|cli| cli.run());
    console::report_held_back();
    let error = match result {
        Ok(status) => return ExitCode::from(status as u8),
        Err(error) => error,
    };
    // A reader that has seen enough, such as `head`, is no failure.
    if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    let message = console::message_of(&error);
    console::report(&message);
    ExitCode::from(if message.code == Code::Usage { 2 } else { 1 })
}

/// clap prints the help and its own errors and exits, unless the log is to be JSON.
fn parse(args: &[OsString]) -> Result<Cli> {
    let mut error = match Cli::try_parse_from(args) {
        Ok(cli) => return refuse_second_table(args).map(|()| cli),
        Err(error) => error,
    };
    suggestions::improve_flag_tips(&mut error, Cli::command(), args.get(1));
    // A line that clap refuses yields no values, so this one is looked for by hand.
    let wants_json = args.iter().any(|arg| arg == "--log-format=json")
        || args.windows(2).any(|pair| pair == ["--log-format", "json"]);
    if !wants_json || !error.use_stderr() {
        error.exit();
    }
    console::set_format(LogFormat::Json);
    let text = error.render().to_string();
    let lines = text.trim_start_matches("error: ").lines().map(str::trim);
    let reason =
        lines.take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
    usage(reason.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" "))
}

/// A flag that comes twice keeps its last value, which for these would drop a table unannounced.
fn refuse_second_table(args: &[OsString]) -> Result<()> {
    for flag in ["--events", "--implied-file", "--holdings"] {
        let is_flag = |arg: &&OsString| arg.to_string_lossy().split('=').next() == Some(flag);
        if args.iter().filter(is_flag).count() > 1 {
            return usage(format!("{flag} takes one file; put the rows of both in one"));
        }
    }
    Ok(())
}
