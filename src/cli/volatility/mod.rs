//! The main command: one row per bar.

mod lines;
mod table;

use std::path::PathBuf;

use anyhow::{Result, anyhow};

use super::args::{Decisions, Estimation, Figures, Printing, Reading, Shaping, Style};
use super::rows::{Keeping, RowLayout};
use super::session::Session;
use super::{Status, console, usage};
use crate::analysis::Recipe;
use crate::input::Head;
use crate::output::lines::{Lines, Syntax};
use crate::pipeline::{Dates, Note, Outcome, Year};
use lines::print_lines;
use table::print_table;

#[derive(clap::Args)]
#[group(id = "volatility")]
pub struct Args {
    #[command(flatten)]
    estimation: Estimation,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    figures: Figures,
    #[command(flatten)]
    keeping: Keeping,

    /// Print only the last N rows of each symbol
    #[arg(long, value_name = "N", help_heading = "Output")]
    tail: Option<usize>,

    /// Drop the rows that have no value yet
    #[arg(long, help_heading = "Output")]
    skip_warmup: bool,

    /// Print each row as it arrives, for tail -f
    #[arg(long, help_heading = "Output", conflicts_with_all = ["tail", "output", "sort_input", "concat"])]
    live: bool,

    #[command(flatten)]
    decisions: Decisions,
    #[command(flatten)]
    shaping: Shaping,
    #[command(flatten)]
    reading: Reading,
}

impl Args {
    pub fn files(&self) -> &[PathBuf] {
        &self.reading.files
    }
}

pub fn run(args: &Args) -> Result<Status> {
    let recipe =
        args.decisions.add_to(args.estimation.recipe(Estimation::METHODS, Estimation::PERIODS)?)?;
    let recipe = Recipe { in_fractions: args.figures.in_fractions(), ..recipe };
    let style = args.printing.style(!args.live)?;
    let mut session = Session::new(&args.reading, &args.shaping, &args.estimation, recipe)?;
    session.job.skip_warm_up = args.skip_warmup;
    session.job.request.keep = args.keeping.request();
    if args.live {
        if session.job.year == Year::Auto {
            return usage(
                "--live cannot wait for the dates that --trading-periods auto needs; give the number of bars in a year",
            );
        }
        if matches!(style, Style::Table { .. } | Style::Lines(Lines { syntax: Syntax::Json, .. })) {
            return usage(
                "--live prints a row at a time; choose --format csv, tsv, jsonl or markdown",
            );
        }
        session.job.head = Head::FirstRows;
    }
    let layout =
        RowLayout::new(&session.job.recipe, args.figures, style, session.groups_count() > 1);
    let out = session.open_output(&args.printing.writing)?;
    match style {
        Style::Lines(lines) => print_lines(args, &session, &layout, lines, out)?,
        Style::Table { header, was_asked_for } => {
            let is_glance = !was_asked_for && args.tail.is_none();
            print_table(&session, &layout, args.tail, is_glance, header, out)?;
        }
    }
    Ok(Status::Done)
}

/// Tells inputs with too few bars from a run with no value at all, which is an error.
#[derive(Default)]
struct Shortfalls {
    any_value: bool,
    notes: Vec<Note>,
}

impl Shortfalls {
    fn record(&mut self, session: &Session<'_>, outcome: &Outcome) {
        session.tell(outcome);
        match &outcome.shortfall {
            None => self.any_value = true,
            Some(_) if session.passed_over(outcome) => {}
            Some(text) => self.notes.push(Note {
                is_warning: true,
                origin: outcome.origin.clone(),
                text: text.clone(),
            }),
        }
    }

    fn settle(&self, session: &Session<'_>) -> Result<()> {
        if self.any_value {
            self.notes.iter().filter(|_| !session.is_quiet()).for_each(console::note);
            session.warn_of_unmatched();
            return Ok(());
        }
        Err(self.notes.first().map_or_else(
            || anyhow!("no file or row matches --symbol"),
            |first| anyhow!("{}: {}", first.origin, first.text),
        ))
    }
}

/// Row numbers and dates cannot share a column.
fn refuse_unlike(first: Dates, own: Dates, origin: &str) -> Result<()> {
    if (first == Dates::Counted) == (own == Dates::Counted) {
        return Ok(());
    }
    let has = if own == Dates::Counted { "no dates" } else { "dates" };
    Err(anyhow!("{origin}: it has {has}, unlike the files before it; run it apart, or use screen"))
}
