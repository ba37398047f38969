//! The days of a series that has several bars a day: their gaps, breaks and lengths.
//!
//! Gaps and lengths are in milliseconds.

use std::collections::VecDeque;

use crate::data::{DAY, HOUR, Timestamp};

/// A gap this much longer than a bar is a break in the session, not a lull in trading.
const LEAST_BREAK: i64 = 15 * 60 * 1000;
/// The thinner the trading, the longer a break must be: by this many mean lulls.
const LULLS_IN_BREAK: i64 = 10;
/// Less than this is only a piece of a session, and says nothing of its length.
const SHORTEST_SESSION: i64 = 3 * HOUR * 1000;
/// A change of clocks makes a day shorter, but not by this much.
pub const SHORTEST_DAY: i64 = 22 * HOUR * 1000;
/// Over a year, so that both changes of clocks are seen.
pub const DAYS_SAMPLED: usize = 400;
/// So many gaps show a bar's length and the usual lull. Later ones are only tested for a break.
const GAPS_SAMPLED: u64 = 100_000;
/// An odd number, for a plain median.
const LATEST_DAYS: usize = 9;
/// With more sizes of gap than this, only the commonest is still counted.
const MOST_SIZES: usize = 32;

/// One trading day's bars.
#[derive(Clone, Copy, Default)]
struct Day {
    /// From its first bar to its last.
    length: i64,
    in_breaks: i64,
    breaks: u32,
    /// The bars after its first.
    later_bars: u32,
    /// The last bar's time, in seconds after midnight.
    ends: i64,
}

/// The bars that come less than a day after the one before, and on the same day.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SharedDays {
    pub count: u64,
    pub first_day: i64,
    pub last_day: i64,
}

/// One series' days, from the first that had two bars.
#[derive(Clone, Default)]
pub struct Intraday {
    /// The gaps within days, and how many of them were sampled.
    pub gaps: u64,
    sampled_gaps: u64,
    /// Each size of gap with its count, the commonest first.
    sizes: Vec<(i64, u64)>,
    least: i64,
    /// By how much the gaps that are no breaks exceed the usual one in all, and their count.
    lull_excess: i64,
    lulls: i64,
    today: Day,
    first_days: Vec<Day>,
    /// Only days of several bars.
    latest_days: VecDeque<Day>,
    has_run_through_midnight: bool,
    pub shared_days: SharedDays,
}

impl Intraday {
    /// Whether later days are only measured, and their gaps no longer looked at.
    fn has_sampled_enough(&self) -> bool {
        self.first_days.len() >= DAYS_SAMPLED
    }

    /// How many of the day's next `times` after `last` need no look at their gaps.
    pub fn count_passable(&self, last: Timestamp, times: &[Timestamp]) -> usize {
        if self.has_sampled_enough() {
            return times.len();
        }
        if self.sampled_gaps < GAPS_SAMPLED {
            return 0;
        }
        // So short a stretch has no room for a break. Midnights are counted, so it ends at one.
        let end = (last.seconds + LEAST_BREAK / 1000).min((last.day() + 1) * DAY);
        times.partition_point(|time| time.seconds < end && time.offset == last.offset)
    }

    /// Takes one more bar of the day at hand, `second` seconds after its midnight. Returns whether
    /// the gap before it is a break.
    #[inline(always)]
    pub fn add(&mut self, gap: i64, day: i64, second: i64) -> bool {
        self.extend_day(gap, 1, second);
        if gap < SHORTEST_DAY {
            let shared = &mut self.shared_days;
            if shared.count == 0 {
                shared.first_day = day;
            }
            (shared.count, shared.last_day) = (shared.count + 1, day);
        }
        if gap <= 0 || self.has_sampled_enough() {
            return false;
        }
        let is_sampled = self.sampled_gaps < GAPS_SAMPLED;
        if is_sampled {
            self.count_size(gap);
        }
        let is_break = self.is_break(gap);
        if is_break {
            self.today.in_breaks += gap;
            self.today.breaks += 1;
        } else if is_sampled {
            self.lull_excess += (gap - self.usual_gap()).max(0);
            self.lulls += 1;
        }
        is_break
    }

    /// Takes more bars of the day at hand, without looking at their gaps.
    #[inline]
    pub fn extend_day(&mut self, millis: i64, bars: u32, last_second: i64) {
        if millis > 0 {
            self.gaps += u64::from(bars);
        }
        self.today.length += millis;
        self.today.later_bars = self.today.later_bars.saturating_add(bars);
        self.today.ends = last_second;
    }

    /// Takes a day's first bar. Returns whether the gap before it is a break.
    pub fn start_day(&mut self, gap: i64, second: i64) -> bool {
        let day = std::mem::replace(&mut self.today, Day { ends: second, ..Day::default() });
        if !self.has_sampled_enough() {
            self.first_days.push(day);
        }
        if day.later_bars > 0 {
            if self.latest_days.len() == LATEST_DAYS {
                self.latest_days.pop_front();
            }
            self.latest_days.push_back(day);
        }
        let is_break = self.is_break(gap);
        self.has_run_through_midnight |= !is_break;
        is_break
    }

    #[inline]
    fn count_size(&mut self, gap: i64) {
        self.least = if self.sampled_gaps == 0 { gap } else { self.least.min(gap) };
        self.sampled_gaps += 1;
        let counted = if self.sizes.len() < MOST_SIZES { self.sizes.len() } else { 1 };
        let index = match self.sizes[..counted].iter().position(|&(size, _)| size == gap) {
            Some(index) => index,
            None if self.sizes.len() == MOST_SIZES => return,
            None => {
                self.sizes.push((gap, 0));
                counted
            }
        };
        self.sizes[index].1 += 1;
        let (commonest, most) = self.sizes[0];
        if (self.sizes[index].1, -gap) > (most, -commonest) {
            self.sizes.swap(0, index);
        }
    }

    #[inline]
    fn is_break(&self, gap: i64) -> bool {
        let excess = gap - self.usual_gap() - LEAST_BREAK;
        excess >= 0 && excess >= LULLS_IN_BREAK * self.lull_excess / self.lulls.max(1)
    }

    /// The size of over a third of the gaps, if there is one.
    #[inline]
    fn prevailing_gap(&self) -> Option<i64> {
        let &(size, count) = self.sizes.first()?;
        (3 * count > self.sampled_gaps).then_some(size)
    }

    /// The length of a bar: the prevailing gap, or else the least.
    #[inline]
    pub fn usual_gap(&self) -> i64 {
        self.prevailing_gap().unwrap_or(self.least)
    }

    /// Whether one gap prevails, or all are multiples of the least and that is a second or more.
    pub fn is_regular(&self) -> bool {
        self.prevailing_gap().is_some()
            || (self.least >= 1000 && self.sizes.iter().all(|(size, _)| size % self.least == 0))
    }

    /// Whether the day at hand is too short to be a session.
    pub fn is_fragment(&self) -> bool {
        self.today.length < SHORTEST_SESSION
    }

    /// Whether the bars hold no whole day, and went on through their one midnight.
    pub fn has_only_run_through_midnight(&self) -> bool {
        self.first_days.len() < 2 && self.has_run_through_midnight
    }

    /// Half days and late first trades shorten a session, and the odd day runs long, so the usual
    /// one is sought between the median and the 80th percentile. Lulls count as bars; breaks do not.
    pub fn bars_a_session(&self) -> i64 {
        let step = self.usual_gap();
        let days = self.first_days.iter().chain([&self.today]);
        let lengths = || days.clone().map(|day| day.length);
        let usual = percentile(lengths(), 50)..=percentile(lengths(), 80);
        let bars =
            |day: &Day| (day.length - day.in_breaks + step - 1) / step + i64::from(day.breaks) + 1;
        percentile(days.clone().filter(|day| usual.contains(&day.length)).map(bars), 90)
    }

    /// Whether the last day both ends earlier and is shorter than the days before it, by more
    /// than they vary. `None` if no day before it had several bars.
    pub fn is_last_day_cut_short(&self) -> Option<bool> {
        let ends = least_usual(self.latest_days.iter().map(|day| day.ends))?;
        let seconds = least_usual(self.latest_days.iter().map(|day| day.length / 1000))?;
        Some(self.today.ends < ends && self.today.length / 1000 < seconds)
    }

    /// The usual seconds that a session lasts in the earliest days and in the latest, if they
    /// differ by over a tenth, in time and in bars alike.
    pub fn session_change(&self) -> Option<(i64, i64)> {
        const FEWEST_DAYS: usize = 5;
        let earliest = self.first_days.iter().filter(|day| day.later_bars > 0);
        let count = LATEST_DAYS.min(earliest.clone().count() / 2);
        if count < FEWEST_DAYS {
            return None;
        }
        let medians = |measure: fn(&Day) -> i64| {
            let before = percentile(earliest.clone().take(count).map(measure), 50);
            (before, percentile(self.latest_days.iter().rev().take(count).map(measure), 50))
        };
        let differ = |(a, b): (i64, i64)| 10 * a.max(b) > 11 * a.min(b) && a.abs_diff(b) > 1;
        let (before, after) = medians(|day| day.length / 1000);
        let has_changed =
            differ((before, after)) && differ(medians(|day| i64::from(day.later_bars) + 1));
        let last_bar = self.usual_gap() / 1000;
        has_changed.then_some((before + last_bar, after + last_bar))
    }
}

/// Of values that are not empty.
fn percentile(values: impl Iterator<Item = i64>, percent: usize) -> i64 {
    let mut values: Vec<i64> = values.collect();
    values.sort_unstable();
    values[((values.len() - 1) * percent).div_ceil(100)]
}

/// The least seconds that a usual day reaches. One half day among the values is passed over. Where
/// they scatter, as the times of last trades do, four times the scatter is allowed, up to an hour.
fn least_usual(values: impl Iterator<Item = i64>) -> Option<i64> {
    let mut values: Vec<i64> = values.collect();
    values.sort_unstable();
    let low = *values.get(usize::from(values.len() > 2))?;
    let scatter = values[values.len() / 2] - low;
    Some(low - (4 * scatter).min(HOUR))
}
