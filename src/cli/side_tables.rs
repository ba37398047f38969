//! Reads the tables beside the prices, and afterwards names their rows that matched no bar.

use std::ops::RangeInclusive;
use std::sync::Arc;

use anyhow::Result;
use foldhash::{HashMap, HashSet};

use super::args::ShapingArgs;
use super::usage;
use crate::analysis::ColumnOptions;
use crate::data::{Place, Timestamp, date_of_day, printable};
use crate::diagnostics::{Diagnostic, NamedPlace, Origin, RunWarning};
use crate::input::side::{CalendarEntry, EventCalendar, Quotes, read_calendar};
use crate::pipeline::{Outcome, RunConfig};
use crate::time::Interval;

/// Reads the files of `--events` and `--implied-file` into `columns`.
pub fn read(columns: &mut ColumnOptions, shaping: &ShapingArgs) -> Result<()> {
    let clock = shaping.market_clock();
    if let Some(path) = &columns.events_file {
        columns.events = Some(Arc::new(read_calendar(path, &clock)?));
        let computed = columns.columns();
        if !computed.is_empty() && !computed.iter().any(|column| column.role.needs_forecast()) {
            return usage(
                "--events is used only by the forecast; add --method forecast, or use \
                 --exclude-file to leave those days out of an estimator",
            );
        }
    }
    if let Some(path) = &columns.quotes_file {
        columns.quotes = Some(Arc::new(Quotes::read(path, &clock)?));
    }
    if let Some(flag) = columns.flag_needing_days()
        && shaping.resample.is_some_and(|interval| interval != Interval::Days(1))
    {
        return usage(format!("{flag} needs daily bars; use --resample 1d, or drop {flag}"));
    }
    Ok(())
}

/// The days that each symbol's prices span, by symbol in lower case. All of them together are
/// under the empty one.
#[derive(Default)]
pub struct Coverage(HashMap<String, RangeInclusive<i64>>);

impl Coverage {
    /// Takes the series of one more input, if a side table will ask about them.
    pub fn add(&mut self, config: &RunConfig, outcome: &Outcome) {
        if config.columns.events.is_none() && config.columns.quotes.is_none() {
            return;
        }
        for (index, series) in outcome.series.iter().enumerate() {
            let Some((first, last)) = series.span else { continue };
            let [first, last] =
                [first, last].map(|time| outcome.schema.days.of(index).day_of(time));
            for symbol in [series.symbol.to_ascii_lowercase(), String::new()] {
                let days = self.0.entry(symbol).or_insert(first..=last);
                *days = first.min(*days.start())..=last.max(*days.end());
            }
        }
    }

    /// What there is to say of the side tables' rows, once every input has been read.
    pub fn unmatched(&self, config: &RunConfig) -> Vec<Diagnostic> {
        let is_wanted =
            |symbol: &str| symbol.is_empty() || config.required.symbols.wants(symbol.as_bytes());
        let mut found = Vec::new();
        if let Some(calendar) = &config.series.exclusions {
            let today = Timestamp::now().day();
            let mut missed = NamedRows::of(&calendar.origin);
            // A calendar of earnings runs into the future, and past the symbols that are asked for.
            for entry in calendar
                .unmatched()
                .filter(|entry| entry.day < today && is_wanted(symbol_of(entry)))
            {
                missed.push_entry(entry);
            }
            found.extend(missed.into_warning());
        }
        if let Some(calendar) = &config.columns.events {
            found.extend(self.of_events(calendar, is_wanted).into_iter().flatten());
        }
        if let Some(quotes) = &config.columns.quotes {
            let mut absent: Vec<_> = quotes
                .all()
                .filter(|series| {
                    self.days_of(&series.symbol).is_none() && is_wanted(&series.symbol)
                })
                .collect();
            absent.sort_by_key(|series| series.place.location.row());
            let mut unused = NamedRows::of(&quotes.origin);
            for series in absent {
                unused.push(printable(&series.symbol).to_string(), Some(series.place));
            }
            found.extend(unused.into_note());
        }
        found
    }

    /// An event among the bars with none on its day may be mistyped. One before the first bar, or
    /// of another symbol, changes no figure, and is named once for each symbol.
    fn of_events(
        &self,
        calendar: &EventCalendar,
        is_wanted: impl Fn(&str) -> bool,
    ) -> [Option<Diagnostic>; 2] {
        let (mut missed, mut unused) =
            (NamedRows::of(&calendar.origin), NamedRows::of(&calendar.origin));
        let mut named = HashSet::default();
        for entry in calendar.unmatched().filter(|entry| is_wanted(symbol_of(entry))) {
            match self.days_of(symbol_of(entry)) {
                Some(days) if entry.day == *days.start() || entry.day >= *days.end() => {}
                Some(days) if days.contains(&entry.day) => missed.push_entry(entry),
                _ if named.insert(symbol_of(entry)) => unused.push_entry(entry),
                _ => {}
            }
        }
        [missed.into_warning(), unused.into_note()]
    }

    fn days_of(&self, symbol: &str) -> Option<&RangeInclusive<i64>> {
        self.0.get(&symbol.to_ascii_lowercase())
    }
}

fn symbol_of(entry: &CalendarEntry) -> &str {
    entry.symbol.as_deref().unwrap_or_default()
}

/// Some rows of a side table, each in words with its line.
struct NamedRows<'a> {
    origin: &'a Origin,
    entries: Vec<String>,
    /// That of the first one that is in the file and not on the command line.
    place: Option<NamedPlace>,
}

impl<'a> NamedRows<'a> {
    fn of(origin: &'a Origin) -> Self {
        Self { origin, entries: Vec::new(), place: None }
    }

    fn push(&mut self, mut text: String, place: Option<Place>) {
        if let Some(place) = place.map(|place| self.origin.name_place(place)) {
            text = format!("{text} ({place})");
            self.place.get_or_insert(place);
        }
        self.entries.push(text);
    }

    fn push_entry(&mut self, entry: &CalendarEntry) {
        let text = format!("{} {}", printable(symbol_of(entry)), date_of_day(entry.day));
        self.push(text.trim_start().to_owned(), entry.place);
    }

    fn into_warning(self) -> Option<Diagnostic> {
        let Self { origin, entries, place } = self;
        let is_from_file = place.is_some();
        let warning =
            (!entries.is_empty()).then_some(RunWarning::DaysUnmatched { entries, place })?;
        Some(if is_from_file {
            Diagnostic::new(&origin.to_string(), warning)
        } else {
            Diagnostic::of_flag("--exclude", warning)
        })
    }

    fn into_note(self) -> Option<Diagnostic> {
        let Self { origin, entries, place } = self;
        let note = (!entries.is_empty()).then_some(RunWarning::RowsUnused { entries, place })?;
        Some(Diagnostic::new(&origin.to_string(), note))
    }
}
