//! Finds the bars that `--exclude` and `--exclude-file` leave out of every window.

use std::ops::Range;

use super::symbols::{Symbols, state_of};
use crate::data::weekday_of_day;
use crate::input::side::{CalendarEntry, EventCalendar, When};

/// Follows the exclusions through the series of one input.
pub struct Excluder<'a> {
    calendar: &'a EventCalendar,
    series: Vec<Option<SeriesExclusions<'a>>>,
}

struct SeriesExclusions<'a> {
    /// Earliest first.
    entries: Vec<&'a CalendarEntry>,
    /// The days that the latest bar spans, and whether it was left out.
    latest: Option<(Range<i64>, bool)>,
    /// The spans of days that were left out, in order.
    left_out: Vec<Range<i64>>,
}

impl<'a> Excluder<'a> {
    /// No bar has been seen yet.
    pub fn new(calendar: &'a EventCalendar) -> Self {
        Self { calendar, series: Vec::new() }
    }

    /// Whether the next bar of a series, which spans `days`, is left out. An entry's symbol matches
    /// in any case, unless its own spelling is another of the input's `symbols`.
    pub fn leaves_out(
        &mut self,
        series: usize,
        symbol: &[u8],
        days: Range<i64>,
        symbols: &Symbols,
    ) -> bool {
        let state = state_of(&mut self.series, series).get_or_insert_with(|| SeriesExclusions {
            entries: self.calendar.of_symbol(symbol),
            latest: None,
            left_out: Vec::new(),
        });
        let days_before = match &state.latest {
            Some((latest, is_left_out)) if *latest == days => return *is_left_out,
            Some((latest, _)) => latest.start..days.start,
            None => days.start - 1..days.start,
        };
        let first = state.entries.partition_point(|entry| entry.day < days_before.start);
        let mut is_left_out = false;
        for entry in state.entries[first..].iter().take_while(|entry| entry.day < days.end) {
            let own = entry.symbol.as_ref().map_or(symbol, String::as_bytes);
            if own != symbol && symbols.contains(own) {
                continue;
            }
            let moves_bar = moves_bar(entry, &days);
            is_left_out |= moves_bar;
            if moves_bar || days.contains(&entry.day) {
                entry.mark_matched();
            }
        }
        if is_left_out {
            state.left_out.push(days.clone());
        }
        state.latest = Some((days, is_left_out));
        is_left_out
    }

    /// Whether the bar that spans `days` was left out, or will be once it is whole.
    pub fn covers(&self, series: usize, symbol: &[u8], days: &Range<i64>) -> bool {
        let is_named = |entries: &[&CalendarEntry]| {
            entries.iter().any(|entry| days.contains(&entry.day) && moves_bar(entry, days))
        };
        match self.series.get(series) {
            Some(Some(state)) => state.left_out.contains(days) || is_named(&state.entries),
            _ => is_named(&self.calendar.of_symbol(symbol)),
        }
    }
}

/// Whether an entry falls on the bar that spans `days`. It is dated within the bar before, or later.
fn moves_bar(entry: &CalendarEntry, days: &Range<i64>) -> bool {
    const FRIDAY: usize = 4;
    if entry.when != Some(When::After) {
        return days.contains(&entry.day);
    }
    if days.end - days.start == 1 {
        return entry.day < days.start;
    }
    // A bar of a week or a month does not show its days, so the next weekday stands for the next bar.
    let weekday = weekday_of_day(entry.day);
    days.contains(&(entry.day + if weekday >= FRIDAY { 7 - weekday as i64 } else { 1 }))
}
