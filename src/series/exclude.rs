//! Days that are left out of every window.

use foldhash::{HashMap, HashSet};

use crate::data::Timestamp;
use crate::time::Interval;

/// A day to leave out, for one symbol or for all.
#[derive(Clone, Debug)]
pub struct Exclusion {
    pub symbol: Option<String>,
    pub day: Timestamp,
}

pub struct Exclusions {
    unit: Interval,
    for_all: HashSet<i64>,
    by_symbol: HashMap<Vec<u8>, HashSet<i64>>,
    /// The days of some symbol or other, to spare most rows a look-up by name.
    for_some: HashSet<i64>,
}

impl Exclusions {
    /// A bar longer than a day is left out if it holds an excluded day.
    pub fn new(exclusions: &[Exclusion], resample: Option<Interval>) -> Self {
        let unit = resample.filter(|interval| !interval.is_intraday()).unwrap_or(Interval::Days(1));
        let mut this = Self {
            unit,
            for_all: HashSet::default(),
            by_symbol: HashMap::default(),
            for_some: HashSet::default(),
        };
        for Exclusion { symbol, day } in exclusions {
            let bucket = unit.bucket(*day);
            match symbol {
                None => this.for_all.insert(bucket),
                Some(symbol) => {
                    this.by_symbol
                        .entry(symbol.as_bytes().to_ascii_uppercase())
                        .or_default()
                        .insert(bucket);
                    this.for_some.insert(bucket)
                }
            };
        }
        this
    }

    pub fn hold(&self, symbol: &[u8], stamp: Timestamp) -> bool {
        let bucket = self.unit.bucket(stamp);
        let own = || {
            self.by_symbol
                .get(&symbol.to_ascii_uppercase())
                .is_some_and(|days| days.contains(&bucket))
        };
        self.for_all.contains(&bucket) || (self.for_some.contains(&bucket) && own())
    }
}
