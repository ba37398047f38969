//! Remembers which rows lie behind each series' latest figures, for a command that shows no others.

use std::collections::VecDeque;

use super::symbols::state_of;
use crate::data::{Batch, Location};

/// Where a bar ends: in the input, and on the market's clock if there are dates.
#[derive(Clone, Copy)]
struct BarEnd {
    location: Location,
    seconds: i64,
}

#[derive(Default)]
struct Window {
    /// The last bars, after the one before them if there was one.
    ends: VecDeque<BarEnd>,
    /// A later bar has come, which is not shown.
    is_closed: bool,
}

/// Each series' last few bars.
pub struct LatestBars {
    count: usize,
    windows: Vec<Window>,
}

impl LatestBars {
    /// Keeps `count` bars of each series.
    pub fn new(count: usize) -> Self {
        Self { count, windows: Vec::new() }
    }

    /// Takes the next bar of its series, whose last row may be as late as `last_second`.
    pub fn add(&mut self, batch: &Batch, row: usize, last_second: i64) {
        let ends = &mut state_of(&mut self.windows, batch.series_of(row)).ends;
        if ends.len() > self.count {
            ends.pop_front();
        }
        ends.push_back(BarEnd { location: batch.locations[row], seconds: last_second });
    }

    /// Notes that a series' later bars are not shown.
    pub fn close(&mut self, series: usize) {
        state_of(&mut self.windows, series).is_closed = true;
    }

    /// How many bars of each series are kept.
    pub fn count(&self) -> usize {
        self.count
    }

    /// How many series have had a bar.
    pub fn series_count(&self) -> usize {
        self.windows.len()
    }

    /// Whether a row falls among a series' latest bars, by its time or else by its location.
    /// A row of no known series does if it falls among any one's.
    pub fn hold(&self, series: Option<usize>, seconds: Option<i64>, location: Location) -> bool {
        let Some(series) = series else {
            return (0..self.windows.len())
                .any(|series| self.hold(Some(series), seconds, location));
        };
        let Some(Window { ends, is_closed }) = self.windows.get(series) else { return true };
        let (Some(&oldest), Some(&newest)) = (ends.front(), ends.back()) else { return !is_closed };
        let (is_too_old, is_too_new) = match seconds {
            Some(seconds) => (seconds <= oldest.seconds, seconds > newest.seconds),
            None if oldest.location <= newest.location => {
                (location <= oldest.location, location > newest.location)
            }
            None => (location >= oldest.location, location < newest.location),
        };
        !((is_too_old && ends.len() > self.count) || (is_too_new && *is_closed))
    }
}
