//! The horizontal axis. Bars are evenly spaced on it, so nights and weekends take no room.

use std::sync::Arc;

use super::scale::round_step;
use crate::data::{DAY, Timestamp, date_of_day, printable};
use crate::time::Interval::{self, Days, Months, Seconds, Weeks};

#[derive(Clone, Debug)]
pub enum Axis {
    /// Ascending.
    Dates(Arc<[Timestamp]>),
    Labels(Vec<String>),
    /// Bar numbers from `first` on.
    Counted {
        first: usize,
        length: usize,
    },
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
pub const LONGEST_LABEL: usize = 10;

impl Axis {
    pub fn len(&self) -> usize {
        match self {
            Self::Dates(stamps) => stamps.len(),
            Self::Labels(labels) => labels.len(),
            Self::Counted { length, .. } => *length,
        }
    }

    /// How far along a place lies, from 0 to 1.
    pub fn along(&self, place: usize) -> f64 {
        if self.len() > 1 { place as f64 / (self.len() - 1) as f64 } else { 0.5 }
    }

    /// At most `most` places with their labels, no two closer than 1/`most` of the axis.
    pub fn ticks(&self, most: usize) -> Vec<(usize, String)> {
        let most = most.max(2);
        let ticks = match self {
            Self::Dates(stamps) => date_ticks(stamps, most),
            Self::Labels(labels) => {
                let cut = |label: &String| printable(label).chars().take(LONGEST_LABEL).collect();
                labels
                    .iter()
                    .map(cut)
                    .enumerate()
                    .step_by(labels.len().div_ceil(most).max(1))
                    .collect()
            }
            &Self::Counted { first, length } => {
                let step = round_step(length as f64 / most as f64).max(1.0) as usize;
                (first.next_multiple_of(step)..first + length)
                    .step_by(step)
                    .map(|bar| (bar - first, bar.to_string()))
                    .collect()
            }
        };
        let mut spaced: Vec<(usize, String)> = Vec::new();
        for tick in ticks {
            if spaced
                .last()
                .is_none_or(|last| (self.along(tick.0) - self.along(last.0)) * most as f64 >= 0.85)
            {
                spaced.push(tick);
            }
        }
        spaced
    }
}

/// The first bar of each bucket of the finest interval that makes few enough.
fn date_ticks(stamps: &[Timestamp], most: usize) -> Vec<(usize, String)> {
    let starts = |interval: Interval| {
        let next = |&place: &usize| {
            let bucket = interval.bucket(stamps[place]);
            let length = stamps[place..].partition_point(|&stamp| interval.bucket(stamp) <= bucket);
            Some(place + length.max(1)).filter(|&next| next < stamps.len())
        };
        let first = (!stamps.is_empty()).then_some(0);
        std::iter::successors(first, next).take(most + 2).collect::<Vec<_>>()
    };
    let intraday = stamps.windows(2).take(64).any(|pair| pair[0].day() == pair[1].day());
    let candidates =
        TICK_INTERVALS.into_iter().filter(|interval| intraday || !interval.is_intraday());
    let Some((interval, mut places)) = candidates
        .map(|interval| (interval, starts(interval)))
        .find(|(_, places)| places.len() <= most + 1)
    else {
        return Vec::new();
    };
    // The first bar falls somewhere inside its bucket.
    let opens_bucket = places.len() < 3 || 10 * places[1] >= 9 * (places[2] - places[1]);
    if !opens_bucket || places.len() > most {
        places.remove(0);
    }
    places.into_iter().map(|place| (place, label(stamps, place, interval))).collect()
}

fn label(stamps: &[Timestamp], place: usize, interval: Interval) -> String {
    let (stamp, date) = (stamps[place], date_of_day(stamps[place].day()));
    let opens_day = place > 0 && stamps[place - 1].day() != stamp.day();
    let second = stamp.seconds.rem_euclid(DAY);
    match interval {
        Months(12..) => date.year().to_string(),
        Months(_) => date.strftime("%b %Y").to_string(),
        Seconds(..60) if !opens_day => {
            format!("{:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60)
        }
        Seconds(_) if !opens_day => format!("{:02}:{:02}", second / 3600, second / 60 % 60),
        _ if stamps[stamps.len() - 1].day() - stamps[0].day() > 300 => {
            date.strftime("%b %Y").to_string()
        }
        _ => date.strftime("%-d %b").to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(start: i64, step: i64, count: i64) -> Vec<String> {
        let axis = Axis::Dates((0..count).map(|bar| Timestamp::at(start + bar * step)).collect());
        axis.ticks(6).into_iter().map(|(_, label)| label).collect()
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
