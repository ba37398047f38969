//! The gaps between a series' latest bars, which are the ones that decisions rest on.

use crate::data::Timestamp;

const GAPS: usize = 15;
/// Weekends and a holiday may take four of the gaps.
const PREVAILING: usize = 11;

/// The gaps between the last few bars, in little room, since every symbol has its own.
#[derive(Clone, Default)]
pub struct RecentGaps {
    /// A ring of milliseconds. Whole seconds are exact up to a day, and past that only days count.
    gaps: [f32; GAPS],
    /// The times that have been taken, and the last of them.
    count: usize,
    last: i64,
}

impl RecentGaps {
    /// Takes the series' next times.
    pub fn observe(&mut self, times: &[Timestamp]) {
        for time in &times[times.len().saturating_sub(GAPS + 1)..] {
            let millis = time.instant_millis();
            self.gaps[self.count % GAPS] = (millis - self.last) as f32;
            self.last = millis;
            self.count += 1;
        }
    }

    /// Whether the bars have come once a day through two weekends.
    pub fn skip_no_day(&self) -> bool {
        const HOUR_MS: f32 = 3_600_000.0;
        self.count > GAPS && self.gaps.iter().all(|gap| (gap / HOUR_MS - 24.0).abs() <= 1.0)
    }

    /// The name that nearly all the gaps have. `name` takes one in milliseconds.
    pub fn prevailing(&self, name: impl Fn(i64) -> Option<String>) -> Option<String> {
        if self.count <= GAPS {
            return None;
        }
        let mut names = Vec::new();
        for gap in self.gaps {
            if gap > 0.0 {
                names.extend(name(gap as i64));
            }
        }
        names.sort();
        let commonest = names.chunk_by(|a, b| a == b).find(|same| same.len() >= PREVAILING)?;
        Some(commonest[0].clone())
    }
}
