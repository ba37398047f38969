//! Reads the tables beside the prices, and afterwards names their rows that matched no bar.

use std::ops::RangeInclusive;
use std::sync::Arc;

use anyhow::Result;
use foldhash::{HashMap, HashSet};

use super::args::ShapingArgs;
use super::usage;
use crate::analysis::ColumnOptions;
use crate::data::{Place, Timestamp, date_of_day, printable};
use crate::diagnostics::{Message, Origin, RunWarning};
use crate::input::side::{CalendarEntry, Quotes, read_calendar};
use crate::pipeline::{Outcome, RunConfig};
use crate::time::Interval;

/// Reads the files of `--events` and `--implied-file` into `columns`.
pub fn read(columns: &mut ColumnOptions, shaping: &ShapingArgs) -> Result<()> {
    let clock = shaping.market_hours();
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
    pub fn unmatched(&self, config: &RunConfig) -> Vec<Message> {
        let is_wanted =
            |symbol: &str| symbol.is_empty() || config.required.symbols.wants(symbol.as_bytes());
        let mut found = Vec::new();
        if let Some(calendar) = &config.series.exclusions {
            let today = Timestamp::now().day();
            // A calendar of earnings runs into the future, and past the symbols that are asked for.
            let missed = calendar
                .unmatched()
                .filter(|entry| entry.day < today && is_wanted(symbol_of(entry)));
            found.extend(name_rows(&calendar.origin, missed.map(row_of).collect(), Fate::Missed));
        }
        if let Some(calendar) = &config.columns.events {
            let (mut missed, mut unused, mut named) = (Vec::new(), Vec::new(), HashSet::default());
            for entry in calendar.unmatched().filter(|entry| is_wanted(symbol_of(entry))) {
                match self.days_of(symbol_of(entry)) {
                    Some(days) if entry.day == *days.start() || entry.day >= *days.end() => {}
                    Some(days) if days.contains(&entry.day) => missed.push(row_of(entry)),
                    _ if named.insert(symbol_of(entry)) => unused.push(row_of(entry)),
                    _ => {}
                }
            }
            found.extend(name_rows(&calendar.origin, missed, Fate::Missed));
            found.extend(name_rows(&calendar.origin, unused, Fate::Unused));
        }
        if let Some(quotes) = &config.columns.quotes {
            let absent = quotes.series.iter().filter(|series| {
                self.days_of(&series.symbol).is_none() && is_wanted(&series.symbol)
            });
            let rows = absent.map(|series| (series.symbol.clone(), Some(series.place)));
            found.extend(name_rows(&quotes.origin, rows.collect(), Fate::Unused));
        }
        found
    }

    fn days_of(&self, symbol: &str) -> Option<&RangeInclusive<i64>> {
        self.0.get(&symbol.to_ascii_lowercase())
    }
}

/// Why a row matched no bar.
enum Fate {
    /// There is no bar on its day, so it may be mistyped.
    Missed,
    /// It is of another symbol, or from before the first bar. One such is named for each symbol.
    Unused,
}

/// A row in words, and its place unless it was given on the command line.
type RowText = (String, Option<Place>);

fn symbol_of(entry: &CalendarEntry) -> &str {
    entry.symbol.as_deref().unwrap_or_default()
}

fn row_of(entry: &CalendarEntry) -> RowText {
    (format!("{} {}", symbol_of(entry), date_of_day(entry.day)), entry.place)
}

/// One message that names the rows, each with its line; `None` if there are none.
fn name_rows(origin: &Origin, rows: Vec<RowText>, fate: Fate) -> Option<Message> {
    let (mut entries, mut place) = (Vec::new(), None);
    for (text, own_place) in rows {
        let own_place = own_place.map(|place| origin.name_place(place));
        let line = own_place.as_ref().map(|place| format!(" ({place})")).unwrap_or_default();
        entries.push(format!("{}{line}", printable(text.trim_start())));
        place = place.or(own_place);
    }
    let is_from_file = place.is_some();
    let warning = match fate {
        _ if entries.is_empty() => return None,
        Fate::Missed => RunWarning::DaysUnmatched { entries, place },
        Fate::Unused => RunWarning::RowsUnused { entries, place },
    };
    Some(if is_from_file {
        Message::of_input(origin, warning)
    } else {
        Message::of_flag("--exclude", warning)
    })
}
