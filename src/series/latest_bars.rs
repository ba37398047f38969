//! Remembers which rows lie behind each series' latest figures, for a command that shows no others.

use std::collections::VecDeque;

use super::config::SeriesConfig;
use super::labels::Labeler;
use super::summary::SeriesSummary;
use super::symbols::state_of;
use crate::data::{Batch, DAY, Location, Run, Timestamp};
use crate::diagnostics::IssueLog;
use crate::time::{
    Interval, Irregularity, SeriesDays, TRADING_DAYS, TimeLimit, TradingDays, YEAR_DAYS,
};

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
}

impl LastBars {
    /// The room grows to `most` and no further, since there may be a million symbols.
    fn push(&mut self, end: BarEnd, most: usize) {
        /// A short window gets all its room at once: the blocks that growing frees would lie unused.
        const FIRST_ROOM: usize = 8;
        let count = self.ends.len();
        if count == most {
            self.ends.pop_front();
        } else if count == self.ends.capacity() {
            self.ends.reserve_exact(count.max(FIRST_ROOM).min(most - count));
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

    /// Takes the next bars that are shown, which are made of rows with these `days`.
    pub fn observe(&mut self, batch: &Batch, runs: &[Run], days: &SeriesDays) {
        for Run { series, rows } in runs {
            let days = days.of(*series);
            let window = state_of(&mut self.windows, *series);
            for row in rows.end.saturating_sub(self.count + 1).max(rows.start)..rows.end {
                let time = batch.timestamps.get(row).copied().unwrap_or_default();
                let seconds = last_second(time, self.resample, days);
                window.push(BarEnd { location: batch.locations[row], seconds }, self.count + 1);
            }
        }
    }

    /// Those of the `issues` that concern the latest bars, of rows that `labeler` has labelled.
    pub fn issues_among(
        &self,
        issues: &IssueLog,
        labeler: &mut Labeler,
        days: &SeriesDays,
    ) -> IssueLog {
        let mut latest = issues.filtered(|sighting| {
            let series = labeler.symbols.number(sighting.symbol);
            let has_no_bar =
                series.is_none() && !labeler.symbols.is_empty() && !sighting.symbol.is_empty();
            let time = sighting.time.map(|time| labeler.market_time(time));
            if let (Some(limit), Some(time)) = (self.last_shown, time)
                && limit.compare(time, days.of(series.unwrap_or(0))).is_gt()
            {
                return false;
            }
            has_no_bar
                || self.contains(series, time.map(|time| time.seconds), sighting.place.location)
        });
        latest.priced_rows = issues.priced_rows.min((self.count * self.windows.len()) as u64);
        latest
    }

    /// Drops from a series' `summary` what is true only of bars before its latest.
    pub fn forget_older(&self, series: usize, summary: &mut SeriesSummary) {
        /// A month with a holiday or two has this share of the usual bars.
        const FULL: f64 = 0.92;
        let Some(LastBars { ends }) = self.windows.get(series) else { return };
        let (Some(oldest), Some(newest)) = (ends.front(), ends.back()) else { return };
        let years = (newest.seconds - oldest.seconds) as f64 / (YEAR_DAYS * DAY as f64);
        let latest_density = ((ends.len() - 1) as f64 / years).round();
        let usual = summary.spacing.as_ref().map_or(TRADING_DAYS, |bars| bars.per_year);
        summary.irregularities.retain_mut(|irregularity| match irregularity {
            Irregularity::SharedDays(shared) => (shared.last_day + 1) * DAY > oldest.seconds,
            Irregularity::Sparse(density) => {
                *density = latest_density;
                latest_density <= FULL * usual
            }
            _ => true,
        });
    }

    /// Whether a row falls among a series' latest bars, by its time or else by its location.
    /// A row of no known series does if it falls among any one's.
    fn contains(&self, series: Option<usize>, seconds: Option<i64>, location: Location) -> bool {
        let Some(series) = series else {
            return (0..self.windows.len())
                .any(|series| self.contains(Some(series), seconds, location));
        };
        let Some(LastBars { ends }) = self.windows.get(series) else { return true };
        let (Some(&oldest), Some(&newest)) = (ends.front(), ends.back()) else { return true };
        let (is_too_old, is_too_new) = match seconds {
            // A row after the last bar may be the very one that was to be shown.
            Some(seconds) => (seconds <= oldest.seconds, false),
            None if oldest.location <= newest.location => {
                (location <= oldest.location, location > newest.location)
            }
            None => (location >= oldest.location, location < newest.location),
        };
        !((is_too_old && ends.len() > self.count) || (is_too_new && self.last_shown.is_some()))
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
