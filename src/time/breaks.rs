//! The pauses in a series' trading, which show when its market really closes.

use super::intraday::DAYS_SAMPLED;
use crate::data::{HOUR, Timestamp};

/// The bars on either side of a pause.
#[derive(Clone, Copy)]
pub struct Break {
    pub last: Timestamp,
    pub next: Timestamp,
}

impl Break {
    /// From the one bar's time to the other's.
    pub fn seconds(self) -> i64 {
        self.next.instant().0 - self.last.instant().0
    }

    /// Whether it is longer than any night.
    pub fn is_weekend(self) -> bool {
        const LONGEST_NIGHT: i64 = 30 * HOUR;
        self.seconds() > LONGEST_NIGHT
    }
}

/// The two longest breaks of each of a series' first days, by the date on which they start.
#[derive(Clone, Default)]
pub struct Breaks {
    pub longest: Vec<Break>,
    pub second_longest: Vec<Break>,
    pub midnights: usize,
    /// The midnights that trading went on through.
    pub open_midnights: usize,
}

impl Breaks {
    /// Takes the gap between the series' latest two bars.
    #[inline]
    pub fn observe(&mut self, gap: Break, is_break: bool) {
        if self.longest.len() >= DAYS_SAMPLED || self.midnights >= 2 * DAYS_SAMPLED {
            return;
        }
        if gap.last.day() != gap.next.day() {
            self.midnights += 1;
            self.open_midnights += usize::from(!is_break);
        }
        if is_break && let Some(shorter) = keep_longest(&mut self.longest, gap) {
            keep_longest(&mut self.second_longest, shorter);
        }
    }
}

/// Keeps one break for each day, and returns the shorter one if this day has had another.
fn keep_longest(breaks: &mut Vec<Break>, pause: Break) -> Option<Break> {
    let Some(kept) = breaks.last_mut().filter(|kept| kept.last.day() == pause.last.day()) else {
        breaks.push(pause);
        return None;
    };
    Some(if pause.seconds() > kept.seconds() { std::mem::replace(kept, pause) } else { pause })
}
