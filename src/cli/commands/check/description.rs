//! What `check` has learnt of one input, as lines of text and as the fields of a JSON object.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::cli::args::{MessageArgs, Treatment};
use crate::cli::console;
use crate::data::{counted, printable};
use crate::diagnostics::{Code, Details, Level, Message, ReadingWarning, year_text};
use crate::pipeline::{Dates, Outcome};
use crate::series::{Direction, SeriesSummary};
use crate::time::Spacing;

/// The most symbols, and the most spacings, that the text lists.
const MOST_NAMED: usize = 10;

/// One input.
#[derive(Default, Serialize)]
pub struct Description {
    file: String,
    /// Each role's column: its name, or with no header its position from 1.
    columns: BTreeMap<&'static str, String>,
    /// How the file and its cells are written, in the words of the text.
    reading: BTreeMap<&'static str, String>,
    order: Option<&'static str>,
    symbols: Vec<String>,
    first: Option<String>,
    last: Option<String>,
    bars: u64,
    spacing: Vec<SpacingGroup>,
    messages: Vec<Message>,
    result: String,
    /// `--strict` would pass it, and no warning is denied.
    pub passes: bool,
    #[serde(skip)]
    lines: String,
}

/// The symbols that have one number of bars in a year.
#[derive(Serialize)]
struct SpacingGroup {
    description: String,
    trading_periods: f64,
    symbols: Vec<String>,
}

impl Description {
    /// Of an input that was read to its end, or until `error`.
    pub fn of(outcome: &Outcome, error: Option<anyhow::Error>, flags: &MessageArgs) -> Self {
        let mut description = Self { file: outcome.origin.to_string(), ..Self::default() };
        description.add_interpretation(outcome);
        if !outcome.series.is_empty() {
            description.add_symbols(outcome);
            description.add_span(outcome);
            description.add_spacings(&outcome.series);
        }
        description.add_findings(outcome, flags);
        description.add_result(outcome, error);
        description
    }

    /// The input's name, and a line for each fact.
    pub fn text(&self) -> String {
        format!("{}\n{}", printable(&self.file), self.lines)
    }

    fn add(&mut self, name: &str, text: &str) {
        self.lines += &format!("  {name:<11}{}\n", printable(text));
    }

    fn add_interpretation(&mut self, outcome: &Outcome) {
        let Some(interpretation) = &outcome.interpretation else { return };
        let (format, schema) = (&interpretation.format, &interpretation.schema);
        for (name, text) in format.facts.iter().chain(&schema.facts(&format.row_names)) {
            self.add(name, text);
            self.reading.insert(name, text.clone());
        }
        for (role, column) in schema.roles() {
            let name = schema.names.get(column).filter(|name| !name.is_empty());
            self.columns.insert(role.name(), name.cloned().unwrap_or((column + 1).to_string()));
        }
        if schema.has_one_price() {
            let mut advice = "one in a row: use --method ctc, ewma or forecast".to_owned();
            if schema.may_be_trades {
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
        self.order = Some(order);
    }

    fn add_symbols(&mut self, outcome: &Outcome) {
        let all = &outcome.series;
        self.symbols = all.iter().map(|series| series.symbol.clone()).collect();
        let names = self.symbols[..all.len().min(MOST_NAMED)].join(", ");
        let more = if all.len() > MOST_NAMED { ", ..." } else { "" };
        let source = if outcome.schema.symbol.is_some() { ", from the file's name" } else { "" };
        self.add("symbols", &format!("{} ({names}{more}{source})", all.len()));
    }

    fn add_span(&mut self, outcome: &Outcome) {
        self.bars = outcome.series.iter().map(|series| series.bars).sum();
        let bars = counted(self.bars, "bar");
        let spans = outcome.series.iter().filter_map(|series| series.span);
        let first = spans.clone().map(|(first, _)| first).min_by_key(|time| time.instant());
        let last = spans.map(|(_, last)| last).max_by_key(|time| time.instant());
        if let (Dates::Stamps(shape), Some(first), Some(last)) = (outcome.schema.dates, first, last)
        {
            let (first, last) = (shape.text(first), shape.text(last));
            self.add("span", &format!("{first} to {last}, {bars}"));
            (self.first, self.last) = (Some(first), Some(last));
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
        for same in spacings.chunk_by(|(a, _), (b, _)| a.per_year == b.per_year) {
            let (spacing, symbol) = same[0];
            self.spacing.push(SpacingGroup {
                description: spacing.description.clone(),
                trading_periods: spacing.per_year,
                symbols: same.iter().map(|&(_, symbol)| symbol.to_owned()).collect(),
            });
            if self.spacing.len() > MOST_NAMED {
                continue;
            }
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

    /// The text lists data issues with more of their places than a warning gives.
    fn add_findings(&mut self, outcome: &Outcome, flags: &MessageArgs) {
        let mut findings: Vec<(Code, String)> = Vec::new();
        for message in outcome.diagnostics.iter().cloned() {
            let Details { place, count, .. } = &message.details;
            let is_issue = count.is_some()
                && (place.line.is_some() || place.place.is_some())
                && outcome.issues.notable().any(|(issue, _)| issue.code() == message.code);
            if !is_issue {
                findings.push((message.code, message.text.clone()));
            }
            match flags.treatment(message.code) {
                Treatment::Hide => {}
                Treatment::Show => self.messages.push(message),
                Treatment::Fail => self.messages.push(message.into_error()),
            }
        }
        for (issue, tally) in outcome.issues.notable() {
            let places = outcome.origin.list_places(&tally.places);
            let more = if tally.count > tally.places.len() as u64 { ", ..." } else { "" };
            let (summary, evidence) = (issue.summary(tally.count), &tally.evidence);
            findings.push((issue.code(), format!("{summary}: {places}{more} (first: {evidence})")));
        }
        for (code, text) in findings {
            if flags.treatment(code) != Treatment::Hide {
                self.add("found", &format!("{text} [{}]", code.name()));
            }
        }
    }

    fn add_result(&mut self, outcome: &Outcome, error: Option<anyhow::Error>) {
        let denied = self.messages.iter().find(|message| message.level == Level::Error);
        let result = if let Some(error) = error {
            let message = console::message_of(&error);
            let result = format!("cannot be used: {message} [{}]", message.code.name());
            self.messages.push(message);
            result
        } else if outcome.series.is_empty() {
            "cannot be used: there is no usable bar".to_owned()
        } else if let Some(denied) = denied {
            format!("fails --deny {}", denied.code.name())
        } else if outcome.issues.fails_strict()
            || outcome
                .interpretation
                .as_ref()
                .is_some_and(|it| it.schema.warnings.iter().any(ReadingWarning::fails_strict))
        {
            "usable, with warnings; --strict would fail".to_owned()
        } else {
            self.passes = true;
            "usable; --strict would pass".to_owned()
        };
        self.add("result", &result);
        self.result = result;
    }
}
