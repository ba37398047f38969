//! The gaps between a series' latest bars, which are the ones that decisions rest on.

use crate::data::Timestamp;

const TIMES: usize = 16;
/// Of the 15 gaps, weekends and a holiday may take four.
const PREVAILING: usize = 11;

#[derive(Clone, Default)]
pub struct Recent {
    /// A ring of milliseconds.
    times: [i64; TIMES],
    count: usize,
}

impl Recent {
    pub fn observe(&mut self, stamps: &[Timestamp]) {
        for stamp in &stamps[stamps.len().saturating_sub(TIMES)..] {
            self.times[self.count % TIMES] = stamp.millis();
            self.count += 1;
        }
    }

    /// The name that nearly all the gaps have, given in milliseconds.
    pub fn prevailing(&self, name: impl Fn(i64) -> Option<String>) -> Option<String> {
        let time = |at: usize| self.times[at % TIMES];
        let gaps =
            (self.count.checked_sub(TIMES)?..self.count - 1).map(|at| time(at + 1) - time(at));
        let mut names: Vec<String> = gaps.filter(|&gap| gap > 0).filter_map(name).collect();
        names.sort();
        names
            .chunk_by(|a, b| a == b)
            .find(|same| same.len() >= PREVAILING)
            .map(|same| same[0].clone())
    }
}
