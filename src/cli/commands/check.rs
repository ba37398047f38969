//! `rsvol check`: how a file is read, and what is wrong with it.

use std::io::Write;

use anyhow::Result;

use crate::Method;
use crate::analysis::ColumnOptions;
use crate::cli::args::{ReadingArgs, ShapingArgs, values};
use crate::cli::configure::RunOptions;
use crate::cli::context::CommandContext;
use crate::cli::{Status, console};
use crate::data::{counted, printable};
use crate::diagnostics::{Warning, year_text};
use crate::input::schema::PriceColumns;
use crate::output::destination::Destination;
use crate::pipeline::{self, Dates, LastRows, Outcome};
use crate::series::{Direction, SeriesSummary};
use crate::time::Spacing;

/// The most symbols, and the most spacings, that are listed.
const MOST_NAMED: usize = 10;

/// The flags of `rsvol check`.
#[derive(clap::Args)]
#[group(id = "check")]
pub struct Args {
    /// Judge only the prices that these methods need [default: all that the file has]
    #[arg(short, long, value_name = "LIST", value_delimiter = ',', value_parser = values::Methods, hide_possible_values = true)]
    method: Vec<&'static [Method]>,

    #[command(flatten)]
    shaping: ShapingArgs,
    #[command(flatten)]
    reading: ReadingArgs,
}

/// Describes each input, and fails if `--strict` would fail on any.
pub fn run(args: &Args) -> Result<Status> {
    let checks = Some(ColumnOptions { methods: args.method.concat(), ..Default::default() });
    let options = RunOptions { checks, ..RunOptions::default() };
    let context = CommandContext::new(&args.reading, &args.shaping, options)?;
    let mut out = Destination::open(None)?;
    let _progress = context.progress(context.input_count() == 1);
    let mut status = Status::Done;
    let mut gap = "";
    pipeline::collect(
        context.config(),
        context.inputs(),
        || LastRows::new(0),
        |outcome, read| {
            let mut description = Description::of(&outcome);
            if !description.add_result(&outcome, read.err()) {
                status = Status::Failed;
            }
            let name = outcome.origin.to_string();
            let text = format!("{gap}{}\n{}", printable(&name), description.0);
            gap = "\n";
            status.once_written(console::suspend_progress(|| out.write_all(text.as_bytes())))?;
            Ok(())
        },
    )?;
    status.once_written(out.commit())
}

/// The lines under an input's name.
#[derive(Default)]
struct Description(String);

impl Description {
    fn of(outcome: &Outcome) -> Self {
        let mut description = Self::default();
        description.add_interpretation(outcome);
        if !outcome.series.is_empty() {
            description.add_symbols(outcome);
            description.add_span(outcome);
            description.add_spacings(&outcome.series);
        }
        description.add_findings(outcome);
        description
    }

    fn add(&mut self, name: &str, text: &str) {
        self.0 += &format!("  {name:<11}{}\n", printable(text));
    }

    fn add_interpretation(&mut self, outcome: &Outcome) {
        let Some(interpretation) = &outcome.interpretation else { return };
        let (format, schema) = (&interpretation.format, &interpretation.schema);
        for (name, text) in format.facts.iter().chain(&schema.facts(&format.row_names)) {
            self.add(name, text);
        }
        if schema.groups.iter().all(PriceColumns::has_one_price) {
            let mut advice = "one in a row: use --method ctc, ewma or forecast".to_owned();
            if schema.date.as_ref().is_some_and(|date| date.is_intraday) {
                advice += ", or if the rows are trades, make bars with --resample";
            }
            self.add("prices", &advice);
        }
        let order = match interpretation.direction {
            None => return,
            Some(_) if !schema.is_dated() => "as in the file, taken to be oldest first",
            Some(Direction::OldestFirst) => "oldest first",
            Some(Direction::NewestFirst) => "newest first",
            Some(Direction::Mixed) => "mixed",
        };
        self.add("order", order);
    }

    fn add_symbols(&mut self, outcome: &Outcome) {
        let all = &outcome.series;
        let names: Vec<&str> = all.iter().take(MOST_NAMED).map(|series| &*series.symbol).collect();
        let more = if all.len() > MOST_NAMED { ", ..." } else { "" };
        let source = if outcome.schema.symbol.is_some() { ", from the file's name" } else { "" };
        self.add("symbols", &format!("{} ({}{more}{source})", all.len(), names.join(", ")));
    }

    fn add_span(&mut self, outcome: &Outcome) {
        let bars = counted(outcome.series.iter().map(|series| series.bars).sum(), "bar");
        let spans = outcome.series.iter().filter_map(|series| series.span);
        let first = spans.clone().map(|(first, _)| first).min_by_key(|time| time.instant());
        let last = spans.map(|(_, last)| last).max_by_key(|time| time.instant());
        if let (Dates::Stamps(shape), Some(first), Some(last)) = (outcome.schema.dates, first, last)
        {
            self.add("span", &format!("{} to {}, {bars}", shape.text(first), shape.text(last)));
        } else {
            self.add("span", &bars);
        }
    }

    fn add_spacings(&mut self, all: &[SeriesSummary]) {
        let mut spacings: Vec<(&Spacing, &str)> = Vec::new();
        for series in all {
            if let Some(spacing) = &series.spacing {
                spacings.push((spacing, &series.symbol));
            }
        }
        if spacings.is_empty() {
            self.add("spacing", "unknown; set --trading-periods to the bars in a year");
        }
        spacings.sort_by(|(a, _), (b, _)| a.per_year.total_cmp(&b.per_year));
        for same in spacings.chunk_by(|(a, _), (b, _)| a.per_year == b.per_year).take(MOST_NAMED) {
            let (spacing, symbol) = same[0];
            let whose = match same.len() {
                count if count == all.len() => String::new(),
                1 => format!(" ({symbol})"),
                count => format!(" ({symbol} and {} more)", count - 1),
            };
            let (year, doubt) = (year_text(spacing.per_year), spacing.doubt());
            let text =
                format!("{}{whose}: use --trading-periods {year}{doubt}", spacing.description);
            self.add("spacing", &text);
        }
    }

    /// Data issues are listed with more of their places than a warning gives.
    fn add_findings(&mut self, outcome: &Outcome) {
        for diagnostic in &outcome.diagnostics {
            if !matches!(diagnostic.warning, Warning::Issue(_)) {
                let warning = &diagnostic.warning;
                self.add("found", &format!("{warning} [{}]", warning.code().name()));
            }
        }
        for (issue, tally) in outcome.issues.notable() {
            let places = outcome.origin.list_places(&tally.places);
            let more = if tally.count > tally.places.len() as u64 { ", ..." } else { "" };
            let (summary, evidence) = (issue.summary(tally.count), &tally.evidence);
            self.add("found", &format!("{summary}: {places}{more} (first: {evidence})"));
        }
    }

    /// Adds the last line, and says whether `--strict` would pass.
    fn add_result(&mut self, outcome: &Outcome, error: Option<anyhow::Error>) -> bool {
        let result = match error {
            Some(error) => &format!("cannot be used: {error:#}"),
            None if outcome.series.is_empty() => "cannot be used: there is no usable bar",
            None if outcome.issues.fails_strict() => "usable, with warnings; --strict would fail",
            None => {
                self.add("result", "usable; --strict would pass");
                return true;
            }
        };
        self.add("result", result);
        false
    }
}
