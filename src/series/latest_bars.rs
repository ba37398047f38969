//! Remembers which rows lie behind each series' latest figures, for a command that shows no others.

use std::collections::VecDeque;

use super::config::SeriesConfig;
use super::labels::Labeler;
use super::symbols::state_of;
use crate::data::{Batch, Location, Run, Timestamp};
use crate::diagnostics::IssueLog;
use crate::time::{Interval, SeriesDays, TimeLimit, TradingDays};

/// Where a bar ends: in the input, and on the market's clock if there are dates.
#[derive(Clone, Copy)]
struct BarEnd {
    location: Location,
    seconds: i64,
}

#[derive(Default)]
struct LastBars {
    /// The last bars, after the one before them if there was one.
    ends: VecDeque<BarEnd>,
    /// A later bar has come, which is not shown.
    is_closed: bool,
}

impl LastBars {
    /// The room grows to `most` and no further, since there may be a million symbols.
    fn push(&mut self, end: BarEnd, most: usize) {
        let count = self.ends.len();
        if count == most {
            self.ends.pop_front();
        } else if count == self.ends.capacity() {
            self.ends.reserve_exact(count.max(3).min(most - count));
        }
        self.ends.push_back(end);
    }
}

/// Each series' last few bars.
pub struct LatestBars {
    count: usize,
    /// `--to`.
    last_shown: Option<TimeLimit>,
    resample: Option<Interval>,
    windows: Vec<LastBars>,
}

impl LatestBars {
    /// `None` unless the command shows only each series' last row.
    pub fn new(config: &SeriesConfig) -> Option<Self> {
        Some(Self {
            count: config.sensitivity.latest_bars?,
            last_shown: config.sensitivity.last_shown,
            resample: config.resample,
            windows: Vec::new(),
        })
    }

    /// Takes the next bars, which are made of rows with these `days`.
    pub fn observe(&mut self, batch: &Batch, runs: &[Run], days: &SeriesDays) {
        for Run { series, rows } in runs {
            let days = days.of(*series);
            let mut end = rows.end;
            if let Some(limit) = self.last_shown {
                let bar_days = days.once_merged(self.resample);
                let is_shown = |&time: &Timestamp| limit.compare(time, bar_days).is_le();
                end = rows.start + batch.timestamps[rows.clone()].partition_point(is_shown);
            }
            let window = state_of(&mut self.windows, *series);
            window.is_closed |= end < rows.end;
            for row in end.saturating_sub(self.count + 1).max(rows.start)..end {
                let time = batch.timestamps.get(row).copied().unwrap_or_default();
                let seconds = last_second(time, self.resample, days);
                window.push(BarEnd { location: batch.locations[row], seconds }, self.count + 1);
            }
        }
    }

    /// Those of the `issues` that concern the latest bars, of rows that `labeler` has labelled.
    pub fn issues_among(&self, issues: &IssueLog, labeler: &mut Labeler) -> IssueLog {
        let mut latest = issues.filtered(|sighting| {
            let series = labeler.symbols.number(sighting.symbol);
            let has_no_bar =
                series.is_none() && !labeler.symbols.is_empty() && !sighting.symbol.is_empty();
            let seconds = sighting.time.map(|time| labeler.market_time(time).seconds);
            has_no_bar || self.contains(series, seconds, sighting.place.location)
        });
        latest.priced_rows = issues.priced_rows.min((self.count * self.windows.len()) as u64);
        latest
    }

    /// Whether a row falls among a series' latest bars, by its time or else by its location.
    /// A row of no known series does if it falls among any one's.
    pub fn contains(
        &self,
        series: Option<usize>,
        seconds: Option<i64>,
        location: Location,
    ) -> bool {
        let Some(series) = series else {
            return (0..self.windows.len())
                .any(|series| self.contains(Some(series), seconds, location));
        };
        let Some(LastBars { ends, is_closed }) = self.windows.get(series) else { return true };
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

/// The latest time that a row of the bar labelled `time` can have.
fn last_second(time: Timestamp, resample: Option<Interval>, days: TradingDays) -> i64 {
    match resample {
        None => time.seconds,
        Some(Interval::Seconds(length)) => time.seconds + length - 1,
        Some(_) => days.times_of(time.day()).end - 1,
    }
}
