//! Days that are left out of every window.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::symbols::Symbols;

/// A day to leave out, for one symbol or for all.
#[derive(Clone, Debug, PartialEq)]
pub struct Exclusion {
    pub symbol: Option<String>,
    pub day: i64,
}

struct TrackedExclusion {
    exclusion: Exclusion,
    /// Some bar of some input has fallen on it.
    is_matched: AtomicBool,
}

/// The entries of `--exclude` and `--exclude-file`, by day.
pub struct Exclusions(BTreeMap<i64, Vec<TrackedExclusion>>);

impl Exclusions {
    /// None has been matched yet.
    pub fn new(exclusions: Vec<Exclusion>) -> Self {
        let mut by_day: BTreeMap<i64, Vec<TrackedExclusion>> = BTreeMap::new();
        for exclusion in exclusions {
            let entry = TrackedExclusion { exclusion, is_matched: AtomicBool::new(false) };
            by_day.entry(entry.exclusion.day).or_default().push(entry);
        }
        Self(by_day)
    }

    /// Whether a bar of `symbol` that spans `days` is left out. An entry matches in any case,
    /// unless its own spelling is another of the input's `symbols`.
    pub fn matches(&self, symbol: &[u8], days: Range<i64>, symbols: &Symbols) -> bool {
        let mut is_excluded = false;
        for entry in self.0.range(days).flat_map(|(_, entries)| entries) {
            let applies = entry.exclusion.symbol.as_ref().map(String::as_bytes).is_none_or(|own| {
                own == symbol || (own.eq_ignore_ascii_case(symbol) && !symbols.contains(own))
            });
            if applies {
                entry.is_matched.store(true, Relaxed);
                is_excluded = true;
            }
        }
        is_excluded
    }

    /// The entries that no bar has fallen on, earliest first.
    pub fn unmatched(&self) -> impl Iterator<Item = &Exclusion> {
        let entries = self.0.values().flatten();
        entries.filter(|entry| !entry.is_matched.load(Relaxed)).map(|entry| &entry.exclusion)
    }
}
