//! The main command: one row per bar.

use std::path::PathBuf;

use anyhow::{Result, anyhow};

use super::args::{Decisions, Estimation, Figures, Printing, Reading, Shaping, Style};
use super::rows::{Keeping, RowLayout};
use super::session::Session;
use super::{Status, console, usage};
use crate::analysis::Recipe;
use crate::data::{Batch, counted};
use crate::input::Head;
use crate::output::destination::Destination;
use crate::output::lines::{Document, Lines, Syntax};
use crate::output::sheet::Heading;
use crate::output::table;
use crate::pipeline::{self, About, Dates, Note, Outcome, Printer, Sink, Turn, Year, in_parallel};

/// The rows of the table that a terminal gets by default.
const GLANCE_ROWS: usize = 20;
/// Rows wait, up to this size, for their turn and for proof that the run has a value to show.
const MOST_HELD_BYTES: usize = 4 << 20;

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

struct Shared {
    document: Document<Destination>,
    headings: Option<Vec<Heading>>,
    dates: Option<Dates>,
    /// Rows with no value, of a run that may turn out to have none.
    unproven: Vec<u8>,
    is_proven: bool,
    shortfalls: Shortfalls,
}

/// One input's way to the shared output.
struct Queue<'a> {
    turn: &'a Turn<'a, Shared>,
    layout: &'a RowLayout,
    session: &'a Session<'a>,
    origin: &'a str,
    waiting: Vec<u8>,
}

impl Queue<'_> {
    fn flush(&mut self, about: &About, text: &[u8], has_value: bool) -> Result<()> {
        self.turn.with(|shared| {
            refuse_unlike(*shared.dates.get_or_insert(about.dates), about.dates, self.origin)?;
            let headings = shared
                .headings
                .get_or_insert_with(|| self.layout.sheet(about, &Batch::default()).headings());
            shared.is_proven |= has_value || shared.unproven.len() > MOST_HELD_BYTES;
            if shared.is_proven {
                for rows in [&std::mem::take(&mut shared.unproven), &self.waiting, text] {
                    shared.document.write(headings, rows)?;
                }
            } else {
                shared.unproven.extend(self.waiting.iter().chain(text));
            }
            self.waiting.clear();
            Ok(())
        })
    }
}

impl Printer for Queue<'_> {
    fn print(&mut self, about: &About, text: &[u8], has_value: bool) -> Result<()> {
        if self.turn.has_come() || self.waiting.len() > MOST_HELD_BYTES {
            return self.flush(about, text, has_value);
        }
        self.waiting.extend_from_slice(text);
        Ok(())
    }

    fn warn(&mut self, origin: &str, text: &str) {
        self.session.warn(origin, text.to_owned());
    }
}

fn print_lines(
    args: &Args,
    session: &Session<'_>,
    layout: &RowLayout,
    lines: Lines,
    out: Destination,
) -> Result<()> {
    let rows_on_terminal = args.printing.writing.reaches_terminal();
    let progress = session.progress(!rows_on_terminal && !args.live);
    let render = |about: &About, batch: &Batch, text: &mut Vec<u8>| {
        lines.write_rows(&layout.sheet(about, batch), text)
    };
    let start = Shared {
        document: Document::new(lines, out),
        headings: None,
        dates: None,
        unproven: Vec::new(),
        is_proven: args.live,
        shortfalls: Shortfalls::default(),
    };
    let shared =
        in_parallel(&session.groups(), session.job.tuning.threads, start, |inputs, turn| {
            let mut queue =
                Queue { turn, layout, session, origin: &inputs[0].name, waiting: Vec::new() };
            let mut outcome = Outcome::default();
            let sink = args.tail.map_or(Sink::Stream(&render, &mut queue), Sink::Retain);
            pipeline::run(&session.job, inputs, turn, sink, &mut outcome)?;
            if !session.passed_over(&outcome) {
                render(&outcome.about, &outcome.rows, &mut queue.waiting);
                queue.flush(&outcome.about, &[], outcome.shortfall.is_none())?;
            }
            turn.with(|shared| {
                shared.shortfalls.record(session, &outcome);
                Ok(())
            })
        })?;
    drop(progress);
    shared.shortfalls.settle(session)?;
    Ok(shared.document.finish()?.commit()?)
}

fn print_table(
    session: &Session<'_>,
    layout: &RowLayout,
    tail: Option<usize>,
    is_glance: bool,
    header: bool,
    mut out: Destination,
) -> Result<()> {
    let progress = session.progress(true);
    let per_series = if is_glance { GLANCE_ROWS } else { tail.unwrap_or(usize::MAX) };
    let outcomes =
        in_parallel(&session.groups(), session.job.tuning.threads, Vec::new(), |inputs, turn| {
            let mut outcome = Outcome::default();
            pipeline::run(&session.job, inputs, turn, Sink::Retain(per_series), &mut outcome)?;
            turn.with(|outcomes| {
                outcomes.push(outcome);
                Ok(())
            })
        })?;
    drop(progress);
    let series: usize = outcomes.iter().map(|outcome| outcome.series.len()).sum();
    let (mut sheets, mut first) = (Vec::new(), None);
    for outcome in outcomes.iter().filter(|outcome| !session.passed_over(outcome)) {
        let dates = outcome.about.dates;
        refuse_unlike(*first.get_or_insert(dates), dates, &outcome.origin)?;
        let sheet = layout.sheet(&outcome.about, &outcome.rows);
        let latest = |(_, rows): (_, Vec<usize>)| {
            rows[rows.len().saturating_sub((GLANCE_ROWS / series).max(1))..].to_vec()
        };
        let shown: Vec<usize> = if is_glance {
            outcome.by_series().flat_map(latest).collect()
        } else {
            (0..sheet.rows).collect()
        };
        sheets.push((sheet, shown));
    }
    let shown: usize = sheets.iter().map(|(_, shown)| shown.len()).sum();
    let hidden = outcomes.iter().map(|outcome| outcome.row_count).sum::<u64>() - shown as u64;
    // The warnings come after the table, where they cannot scroll out of sight.
    if outcomes.iter().any(|outcome| outcome.shortfall.is_none()) {
        let headings = sheets.first().map(|(sheet, _)| sheet.headings()).unwrap_or_default();
        let rows =
            sheets.iter().flat_map(|(sheet, shown)| shown.iter().map(|&row| sheet.row_text(row)));
        table::draw(&headings, rows, header, &mut out)?;
        out.commit()?;
        if is_glance && hidden > 0 {
            console::say(&format!(
                "{} hidden; --format table shows all, --tail N the last N",
                counted(hidden, "earlier row")
            ));
        }
    }
    let mut shortfalls = Shortfalls::default();
    outcomes.iter().for_each(|outcome| shortfalls.record(session, outcome));
    shortfalls.settle(session)
}
