//! `rsvol check`: how a file is read, and what is wrong with it.

mod description;

use std::io::Write;

use anyhow::Result;

use crate::Method;
use crate::analysis::ColumnOptions;
use crate::cli::args::{ReadingArgs, ShapingArgs, values};
use crate::cli::configure::RunOptions;
use crate::cli::context::CommandContext;
use crate::cli::{Status, console};
use crate::data::printable;
use crate::output::destination::Destination;
use crate::pipeline::{self, LastRows};
use description::Description;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum CheckFormat {
    Text,
    Json,
}

/// The flags of `rsvol check`.
#[derive(clap::Args)]
#[group(id = "check")]
pub struct Args {
    /// Judge only the prices that these methods need [default: all that the file has]
    #[arg(short, long, value_name = "LIST", value_delimiter = ',', value_parser = values::Methods, hide_possible_values = true)]
    method: Vec<&'static [Method]>,

    /// The format
    #[arg(short, long, value_name = "FORMAT", default_value = "text", ignore_case = true)]
    format: CheckFormat,

    #[command(flatten)]
    shaping: ShapingArgs,
    #[command(flatten)]
    reading: ReadingArgs,
}

/// Describes each input, and fails if `--strict` would fail on any, or a warning is denied.
pub fn run(args: &Args) -> Result<Status> {
    let checks = Some(ColumnOptions { methods: args.method.concat(), ..Default::default() });
    let options = RunOptions { checks, ..RunOptions::default() };
    let context = CommandContext::new(&args.reading, &args.shaping, options)?;
    let mut out = Destination::open(None)?;
    let _progress = context.progress(context.input_count() == 1);
    let mut status = Status::Done;
    let (mut before, between, after) = match args.format {
        CheckFormat::Text => ("", "\n", ""),
        CheckFormat::Json => ("[\n", ",\n", "\n]\n"),
    };
    pipeline::collect(
        context.config(),
        context.inputs(),
        || LastRows::new(0),
        |outcome, read| {
            let description = Description::of(&outcome, read.err(), context.messages());
            if !description.passes {
                status = Status::Failed;
            }
            let text = match args.format {
                CheckFormat::Text => description.text(),
                CheckFormat::Json => printable(&serde_json::to_string(&description)?).into_owned(),
            };
            status.once_written(console::suspend_progress(|| write!(out, "{before}{text}")))?;
            before = between;
            Ok(())
        },
    )?;
    status.once_written(out.write_whole(after.as_bytes()))
}
