//! The one tally of when a series' bars come.
//!
//! A series' bar length, usual weekdays, sessions and breaks are all read from it. It takes that
//! series' own times, oldest first, so nothing else in an input can change them.

use super::breaks::{Break, Breaks};
use super::intraday::Intraday;
use super::strides::Strides;
use super::trading_days::TradingDays;
use super::week::Weekdays;
use crate::data::{DAY, DateShape, Timestamp};

/// The milliseconds in a day.
pub const DAY_MS: i64 = DAY * 1000;
/// How many of the latest gaps are kept: three weeks of daily bars.
pub const LATEST_GAPS: usize = 15;

/// When one series' bars have come. Every symbol has one, so what only intraday bars need is boxed.
#[derive(Clone, Default)]
pub struct Timetable {
    first: Timestamp,
    last: Timestamp,
    pub(super) weekdays: Weekdays,
    pub(super) strides: Strides,
    /// A ring of milliseconds, with zeros until it is full. Whole seconds are exact up to a day,
    /// and past that only days count.
    pub(super) latest_gaps: [f32; LATEST_GAPS],
    next_gap: u8,
    /// `None` until a day has had two bars.
    pub(super) within_days: Option<Box<Intraday>>,
    pub(super) breaks: Option<Box<Breaks>>,
}

impl Timetable {
    /// One that also keeps each day's breaks, which takes some kilobytes.
    pub fn keeping_breaks() -> Self {
        Self { breaks: Some(Box::default()), ..Self::default() }
    }

    /// Takes the series' next times.
    #[inline(always)]
    pub fn observe(&mut self, times: &[Timestamp], days: TradingDays) {
        let (earlier, latest) = times.split_at(times.len().saturating_sub(LATEST_GAPS));
        if !earlier.is_empty() {
            self.observe_earlier(earlier, days);
        }
        for &time in latest {
            if self.last_day().is_some() {
                let gap = time.instant_millis() - self.last.instant_millis();
                self.latest_gaps[usize::from(self.next_gap)] = gap as f32;
                self.next_gap =
                    if self.next_gap + 1 == LATEST_GAPS as u8 { 0 } else { self.next_gap + 1 };
            }
            self.add(time, days);
        }
    }

    /// Once enough has been sampled, the cost goes by the time that passes and not by the bars.
    #[inline(never)]
    fn observe_earlier(&mut self, mut times: &[Timestamp], days: TradingDays) {
        while let [time, later @ ..] = times {
            self.add(*time, days);
            times = later;
            if self.is_intraday() {
                let day = days.day_of(*time);
                let end = days.times_of(day).end;
                let (same_day, later) =
                    times.split_at(times.partition_point(|time| time.seconds < end));
                self.extend_day(same_day, day);
                times = later;
            }
        }
    }

    /// Takes more bars of the latest day.
    fn extend_day(&mut self, mut times: &[Timestamp], day: i64) {
        self.weekdays.add_bars(day, times.len() as u32);
        while let (Some(&next), Some(within_days)) = (times.first(), &mut self.within_days) {
            let passed = within_days.count_passable(self.last, times);
            if let Some(&last) = times[..passed].last() {
                let millis = last.instant_millis() - self.last.instant_millis();
                within_days.extend_day(millis, passed as u32, last.seconds - day * DAY);
                self.last = last;
            } else {
                self.add_gap(next, day, false);
                self.last = next;
            }
            times = &times[passed.max(1)..];
        }
    }

    #[inline(always)]
    fn add(&mut self, time: Timestamp, days: TradingDays) {
        let day = days.day_of(time);
        match self.last_day() {
            None => self.first = time,
            Some(day_before) => {
                if day > day_before {
                    self.strides.add(day - day_before);
                }
                if day <= day_before || self.within_days.is_some() || self.breaks.is_some() {
                    self.add_gap(time, day, day > day_before);
                }
            }
        }
        self.weekdays.add(day);
        self.last = time;
    }

    #[inline(always)]
    fn add_gap(&mut self, time: Timestamp, day: i64, starts_day: bool) {
        let gap = time.instant_millis() - self.last.instant_millis();
        let second = time.seconds - day * DAY;
        let is_break = match &mut self.within_days {
            None if starts_day => true,
            Some(within_days) if starts_day => within_days.start_day(gap, second),
            within_days => within_days.get_or_insert_default().add(gap, day, second),
        };
        if let Some(breaks) = &mut self.breaks {
            breaks.observe(Break { last: self.last, next: time }, is_break);
        }
    }

    /// The trading day of the latest bar.
    #[inline]
    pub fn last_day(&self) -> Option<i64> {
        self.weekdays.last_day()
    }

    /// The first and the latest time.
    pub fn span(&self) -> Option<(Timestamp, Timestamp)> {
        self.last_day().map(|_| (self.first, self.last))
    }

    /// The days of the week that the bars fall on.
    pub fn weekdays(&self) -> &Weekdays {
        &self.weekdays
    }

    /// Whether the times are more than dates alone.
    pub fn has_clock(&self) -> bool {
        let shape = DateShape::default().fitting(self.first).fitting(self.last);
        shape.clock || self.is_intraday()
    }

    /// Whether most days have several bars.
    pub fn is_intraday(&self) -> bool {
        self.intraday().is_some()
    }

    /// What is known of the days, if most have several bars.
    #[inline]
    pub(super) fn intraday(&self) -> Option<&Intraday> {
        self.within_days.as_deref().filter(|days| 2 * days.gaps > self.strides.count())
    }

    /// The usual milliseconds from one bar to the next.
    pub(super) fn usual_gap(&self) -> Option<i64> {
        match self.intraday() {
            Some(intraday) => Some(intraday.usual_gap()),
            None => Some(self.strides.usual()? * DAY_MS),
        }
    }

    /// The seconds that a bar lasts; `None` until there are two.
    pub fn bar_length(&self) -> Option<i64> {
        Some(self.usual_gap()? / 1000)
    }

    /// Whether the last day ends earlier than the days before it. `None` if none of those had
    /// several bars.
    pub fn is_last_day_cut_short(&self) -> Option<bool> {
        self.within_days.as_ref()?.is_last_day_cut_short()
    }

    /// The most days that have passed between two bars.
    pub fn longest_pause(&self) -> i64 {
        self.strides.longest()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::HOUR;

    #[test]
    fn breaks_are_still_found_once_gaps_are_no_longer_sampled() {
        // Bars of one second in two sessions of three hours. Five days fill the sample.
        let day = (9 * HOUR..12 * HOUR).chain(13 * HOUR..16 * HOUR);
        let seconds = (0..15).flat_map(|date| day.clone().map(move |second| date * DAY + second));
        let times: Vec<Timestamp> = seconds.map(Timestamp::at).collect();
        for at_once in [1, 4096] {
            let mut timetable = Timetable::keeping_breaks();
            for times in times.chunks(at_once) {
                timetable.observe(times, TradingDays::default());
            }
            assert_eq!(timetable.intraday().unwrap().bars_a_session(), 6 * HOUR);
            let breaks = timetable.breaks.unwrap();
            assert_eq!((breaks.midnights, breaks.second_longest.len()), (14, 14));
        }
    }
}
