//! The gaps between a series' latest bars, which are the ones that decisions rest on.

use crate::data::Timestamp;

const TIMES: usize = 16;
/// Of the 15 gaps, weekends and a holiday may take four.
const PREVAILING: usize = 11;

/// The times of the last few bars.
#[derive(Clone, Default)]
pub struct RecentTimes {
    /// A ring of milliseconds.
    times: [i64; TIMES],
    count: usize,
}

impl RecentTimes {
    /// Takes the series' next times.
    pub fn observe(&mut self, times: &[Timestamp]) {
        for time in &times[times.len().saturating_sub(TIMES)..] {
            self.times[self.count % TIMES] = time.instant_millis();
            self.count += 1;
        }
    }

    /// The name that nearly all the gaps have. `name` takes one in milliseconds.
    pub fn prevailing(&self, name: impl Fn(i64) -> Option<String>) -> Option<String> {
        let mut names = Vec::new();
        for index in self.count.checked_sub(TIMES)?..self.count - 1 {
            let gap = self.times[(index + 1) % TIMES] - self.times[index % TIMES];
            if gap > 0 {
                names.extend(name(gap));
            }
        }
        names.sort();
        let commonest = names.chunk_by(|a, b| a == b).find(|same| same.len() >= PREVAILING)?;
        Some(commonest[0].clone())
    }
}
