//! How long a series' latest trading days have run.

use std::collections::VecDeque;

use super::trading_days::TradingDays;
use crate::data::{DAY, Timestamp};

/// An odd number, for a plain median.
const DAYS_KEPT: usize = 9;

/// One day's bars: when the first and last were, in seconds after midnight, and how many.
#[derive(Clone, Copy)]
struct DayLength {
    first: i32,
    last: i32,
    bars: u32,
}

impl DayLength {
    fn seconds(self) -> i64 {
        i64::from(self.last - self.first)
    }
}

/// The first and the latest days of a series that has several bars a day.
#[derive(Clone, Default)]
pub struct DayLengths {
    current: Option<(i64, DayLength)>,
    /// Boxed, so that a series of daily bars does without.
    finished: Option<Box<FinishedDays>>,
}

#[derive(Clone, Default)]
struct FinishedDays {
    earliest: Vec<DayLength>,
    latest: VecDeque<DayLength>,
    count: usize,
}

impl FinishedDays {
    fn push(&mut self, day: DayLength) {
        self.count += 1;
        if self.earliest.len() < DAYS_KEPT {
            self.earliest.push(day);
        }
        if self.latest.len() == DAYS_KEPT {
            self.latest.pop_front();
        }
        self.latest.push_back(day);
    }
}

impl DayLengths {
    /// Takes a series' next times, at a cost that goes by their days and not their number.
    #[inline]
    pub fn observe(&mut self, times: &[Timestamp], days: TradingDays) {
        // Where symbols take turns, each comes with one time.
        if let [time] = *times {
            let day = days.day_of(time);
            let second = (time.seconds - day * DAY) as i32;
            self.add(day, DayLength { first: second, last: second, bars: 1 });
        } else {
            self.observe_several(times, days);
        }
    }

    fn observe_several(&mut self, mut times: &[Timestamp], days: TradingDays) {
        if let [first, _, .., last] = *times
            && times.windows(2).all(|pair| pair[1].seconds - pair[0].seconds >= DAY)
        {
            // A day of one bar leaves no trace, unless the times before or after add to it.
            return self.observe_several(&[first, last], days);
        }
        while let Some(&first) = times.first() {
            let day = days.day_of(first);
            let end = days.times_of(day).end;
            let count = match times.get(1) {
                Some(next) if next.seconds < end => {
                    times.partition_point(|time| time.seconds < end).max(1)
                }
                _ => 1,
            };
            let length = DayLength {
                first: (first.seconds - day * DAY) as i32,
                last: (times[count - 1].seconds - day * DAY) as i32,
                bars: count as u32,
            };
            self.add(day, length);
            times = &times[count..];
        }
    }

    #[inline]
    fn add(&mut self, day: i64, length: DayLength) {
        if let Some((same, so_far)) = &mut self.current
            && *same == day
        {
            so_far.last = length.last;
            so_far.bars = so_far.bars.saturating_add(length.bars);
        } else if let Some((_, finished)) = self.current.replace((day, length))
            && finished.bars > 1
        {
            self.finished.get_or_insert_default().push(finished);
        }
    }

    /// Whether the last day both ends earlier and is shorter than the days before it, by more
    /// than they vary. `None` if no day before it had several bars.
    pub fn is_last_day_cut_short(&self) -> Option<bool> {
        let (_, today) = self.current?;
        let latest = &self.finished.as_ref()?.latest;
        let ends = latest.iter().map(|day| i64::from(day.last)).collect();
        let lengths = latest.iter().map(|day| day.seconds()).collect();
        Some(i64::from(today.last) < least_usual(ends)? && today.seconds() < least_usual(lengths)?)
    }

    /// The usual seconds from the first to the last bar in the earliest days and in the latest,
    /// if the days have grown or shrunk by over a tenth, in time and in bars alike.
    pub fn change(&self) -> Option<(i64, i64)> {
        const FEWEST_DAYS: usize = 5;
        let finished = self.finished.as_ref()?;
        let count = DAYS_KEPT.min(finished.count / 2);
        if count < FEWEST_DAYS {
            return None;
        }
        let (early_seconds, early_bars) = medians(finished.earliest.iter().take(count));
        let (late_seconds, late_bars) = medians(finished.latest.iter().rev().take(count));
        let differ = |a: i64, b: i64| 10 * a.max(b) > 11 * a.min(b) && a.abs_diff(b) > 1;
        let has_changed = differ(early_seconds, late_seconds) && differ(early_bars, late_bars);
        has_changed.then_some((early_seconds, late_seconds))
    }
}

/// The least that a usual day reaches. One half day among the values is passed over, and values
/// that scatter, as the times of last trades do, are allowed that much again, up to an hour.
fn least_usual(mut values: Vec<i64>) -> Option<i64> {
    values.sort_unstable();
    let low = *values.get(usize::from(values.len() > 2))?;
    let scatter = values[values.len() / 2] - low;
    Some(low - (4 * scatter).min(3600))
}

/// The median seconds and the median bars.
fn medians<'a>(days: impl Iterator<Item = &'a DayLength>) -> (i64, i64) {
    let (mut seconds, mut bars): (Vec<i64>, Vec<i64>) =
        days.map(|day| (day.seconds(), i64::from(day.bars))).unzip();
    seconds.sort_unstable();
    bars.sort_unstable();
    (seconds[seconds.len() / 2], bars[bars.len() / 2])
}
