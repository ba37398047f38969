//! The horizontal axis. Bars are evenly spaced on it, so nights and weekends take no room.

use std::sync::Arc;

use super::scale::round_step;
use crate::data::{DAY, Timestamp, date_of_day, printable};
use crate::time::Interval::{self, Days, Months, Seconds, Weeks};

/// Evenly spaced places: those with a mark, then perhaps some for a forecast.
#[derive(Clone, Debug)]
pub struct Axis {
    marks: Marks,
    places_ahead: usize,
}

/// What stands at each place.
#[derive(Clone, Debug)]
pub enum Marks {
    /// Ascending.
    Dates(Arc<[Timestamp]>),
    Labels(Vec<String>),
    /// Bar numbers from `first` on, `stride` apart.
    Counted {
        first: usize,
        stride: usize,
        length: usize,
    },
}

/// A labelled place.
pub struct Tick {
    pub place: usize,
    pub label: String,
}

const TICK_INTERVALS: [Interval; 31] = [
    Seconds(1),
    Seconds(5),
    Seconds(15),
    Seconds(30),
    Seconds(60),
    Seconds(120),
    Seconds(300),
    Seconds(600),
    Seconds(900),
    Seconds(1800),
    Seconds(3600),
    Seconds(7200),
    Seconds(10_800),
    Seconds(21_600),
    Days(1),
    Days(2),
    Weeks(1),
    Weeks(2),
    Months(1),
    Months(2),
    Months(3),
    Months(6),
    Months(12),
    Months(24),
    Months(60),
    Months(120),
    Months(240),
    Months(600),
    Months(1200),
    Months(6000),
    Months(24_000),
];

/// Labels are cut to this many characters.
const LONGEST_LABEL: usize = 10;
/// How much closer than an even spacing two ticks may be.
const LEAST_SPACING: f64 = 0.85;
/// The first bar gets a tick only if its bucket holds this share of the next one's bars. With
/// fewer, it lies inside the month or day that the label would name the start of.
const NEARLY_WHOLE: f64 = 0.9;
/// Over more days than this, a day and month without a year could be either of two dates.
const DAYS_WITHOUT_YEAR: i64 = 300;

impl Axis {
    /// With a place for each mark.
    pub fn new(marks: Marks) -> Self {
        Self { marks, places_ahead: 0 }
    }

    /// Adds unmarked places after the last.
    pub fn extend(&mut self, places: usize) {
        self.places_ahead += places;
    }

    /// The number of places.
    pub fn len(&self) -> usize {
        let marked = match &self.marks {
            Marks::Dates(stamps) => stamps.len(),
            Marks::Labels(labels) => labels.len(),
            Marks::Counted { length, .. } => *length,
        };
        marked + self.places_ahead
    }

    /// The place of the last bar, after which only a forecast is drawn.
    pub fn last_marked(&self) -> usize {
        self.len() - self.places_ahead - 1
    }

    /// The places after that.
    pub fn places_ahead(&self) -> usize {
        self.places_ahead
    }

    /// How far along a place lies, from 0 to 1.
    pub fn along(&self, place: usize) -> f64 {
        if self.len() > 1 { place as f64 / (self.len() - 1) as f64 } else { 0.5 }
    }

    /// At most `most` ticks, no two much closer than 1/`most` of the axis.
    pub fn ticks(&self, most: usize) -> Vec<Tick> {
        let most = most.max(2);
        let ticks = match &self.marks {
            Marks::Dates(stamps) => date_ticks(stamps, most),
            Marks::Labels(labels) => label_ticks(labels, most),
            &Marks::Counted { first, stride, length } => number_ticks(first, stride, length, most),
        };
        let mut spaced = Vec::new();
        let mut free_from = 0.0;
        for tick in ticks {
            if self.along(tick.place) >= free_from {
                free_from = self.along(tick.place) + LEAST_SPACING / most as f64;
                spaced.push(tick);
            }
        }
        spaced
    }
}

fn label_ticks(labels: &[String], most: usize) -> Vec<Tick> {
    let chosen = labels.iter().enumerate().step_by(labels.len().div_ceil(most).max(1));
    let ticks = chosen.map(|(place, label)| Tick {
        place,
        label: printable(label).chars().take(LONGEST_LABEL).collect(),
    });
    ticks.collect()
}

/// At round bar numbers.
fn number_ticks(first: usize, stride: usize, length: usize, most: usize) -> Vec<Tick> {
    let bars = length * stride;
    let step = round_step(bars as f64 / most as f64).max(1.0) as usize;
    let numbers = (first.next_multiple_of(step)..first + bars).step_by(step);
    numbers.map(|bar| Tick { place: (bar - first) / stride, label: bar.to_string() }).collect()
}

/// The first bar of each bucket of the finest interval that makes few enough.
fn date_ticks(stamps: &[Timestamp], most: usize) -> Vec<Tick> {
    let is_intraday = stamps.windows(2).any(|pair| pair[0].day() == pair[1].day());
    for interval in TICK_INTERVALS {
        if interval.is_intraday() && !is_intraday {
            continue;
        }
        let mut places = bucket_starts(stamps, interval, most + 2);
        if places.len() > most + 1 {
            continue;
        }
        let opens_bucket =
            places.len() < 3 || places[1] as f64 >= NEARLY_WHOLE * (places[2] - places[1]) as f64;
        if !opens_bucket || places.len() > most {
            places.remove(0);
        }
        let ticks =
            places.iter().map(|&place| Tick { place, label: label(stamps, place, interval) });
        return ticks.collect();
    }
    Vec::new()
}

/// The place of each bucket's first bar, up to `most` of them.
fn bucket_starts(stamps: &[Timestamp], interval: Interval, most: usize) -> Vec<usize> {
    let mut starts = Vec::new();
    let mut place = 0;
    while place < stamps.len() && starts.len() < most {
        starts.push(place);
        let bucket = interval.bucket(stamps[place]);
        place += stamps[place..].partition_point(|&stamp| interval.bucket(stamp) <= bucket).max(1);
    }
    starts
}

fn label(stamps: &[Timestamp], place: usize, interval: Interval) -> String {
    let stamp = stamps[place];
    let date = date_of_day(stamp.day());
    let opens_day = place > 0 && stamps[place - 1].day() != stamp.day();
    let second = stamp.seconds.rem_euclid(DAY);
    match interval {
        Months(12..) => date.year().to_string(),
        Months(_) => date.strftime("%b %Y").to_string(),
        Seconds(..60) if !opens_day => {
            format!("{:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60)
        }
        Seconds(_) if !opens_day => format!("{:02}:{:02}", second / 3600, second / 60 % 60),
        _ if stamps[stamps.len() - 1].day() - stamps[0].day() > DAYS_WITHOUT_YEAR => {
            date.strftime("%b %Y").to_string()
        }
        _ => date.strftime("%-d %b").to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(start: i64, step: i64, count: i64) -> Vec<String> {
        let dates = (0..count).map(|bar| Timestamp::at(start + bar * step));
        let ticks = Axis::new(Marks::Dates(dates.collect())).ticks(6);
        ticks.into_iter().map(|tick| tick.label).collect()
    }

    #[test]
    fn ticks_fall_on_round_dates_from_minutes_to_decades() {
        assert_eq!(
            labels(9 * 3600 + 7 * 60, 60, 60),
            ["09:10", "09:20", "09:30", "09:40", "09:50", "10:00"]
        );
        assert_eq!(
            labels(40 * DAY, DAY, 365),
            ["Mar 1970", "May 1970", "Jul 1970", "Sep 1970", "Nov 1970", "Jan 1971"]
        );
        assert_eq!(labels(1500 * DAY, 7 * DAY, 2500), ["1980", "1990", "2000", "2010", "2020"]);
    }
}
