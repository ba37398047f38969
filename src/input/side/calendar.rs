//! A calendar of days, each for one symbol or for all: exclusions, or scheduled news.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use foldhash::HashMap;

use super::when::When;
use crate::data::Place;
use crate::diagnostics::Origin;

/// One day of a calendar.
#[derive(Debug)]
pub struct CalendarEntry {
    /// `None` if it is for every symbol.
    pub symbol: Option<String>,
    /// Counted from 1970.
    pub day: i64,
    pub when: Option<When>,
    /// `None` if it was given on the command line.
    pub place: Option<Place>,
    is_matched: AtomicBool,
}

impl CalendarEntry {
    pub(super) fn new(
        symbol: &str,
        (day, when): (i64, Option<When>),
        place: Option<Place>,
    ) -> Self {
        let symbol = (!symbol.is_empty()).then(|| symbol.to_owned());
        Self { symbol, day, when, place, is_matched: AtomicBool::new(false) }
    }

    /// Notes that some bar of some input has fallen on this day.
    pub fn mark_matched(&self) {
        self.is_matched.store(true, Relaxed);
    }
}

/// Entries that can be looked up by symbol.
#[derive(Default)]
pub struct EventCalendar {
    /// The file that the entries' places are in.
    pub origin: Origin,
    entries: Vec<CalendarEntry>,
    /// Indices in `entries`, by symbol in lower case. Those for all symbols are under the empty one.
    by_symbol: HashMap<Vec<u8>, Vec<usize>>,
}

impl EventCalendar {
    /// Adds an entry.
    pub fn push(&mut self, entry: CalendarEntry) {
        let key = entry.symbol.as_deref().unwrap_or_default().as_bytes().to_ascii_lowercase();
        self.by_symbol.entry(key).or_default().push(self.entries.len());
        self.entries.push(entry);
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The entries for this symbol, in any case, and those for all symbols, earliest first.
    pub fn of_symbol(&self, symbol: &[u8]) -> Vec<&CalendarEntry> {
        let own = self.by_symbol.get(&symbol.to_ascii_lowercase()).filter(|_| !symbol.is_empty());
        let indices = own.into_iter().chain(self.by_symbol.get(&b""[..])).flatten();
        let mut entries: Vec<&CalendarEntry> = indices.map(|&index| &self.entries[index]).collect();
        entries.sort_by_key(|entry| entry.day);
        entries
    }

    /// The entries that no bar has fallen on, in the order given.
    pub fn unmatched(&self) -> impl Iterator<Item = &CalendarEntry> {
        self.entries.iter().filter(|entry| !entry.is_matched.load(Relaxed))
    }
}
