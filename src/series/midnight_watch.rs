//! Without `--session`, watches for trading days that midnight cuts in two.

use super::config::SeriesConfig;
use super::preview::Preview;
use crate::data::{Batch, Run, Zone};
use crate::time::{BreakWatch, DayFlags, FileClock};

/// Looks for series whose trading days do not end at midnight.
pub struct MidnightWatch {
    clock: FileClock,
    bar_length: i64,
    /// From a bar's start to its timestamp.
    lag: i64,
    series: Vec<BreakWatch>,
}

impl MidnightWatch {
    /// Symbols in one input keep the same hours as a rule, and each watch takes some kilobytes.
    pub const MOST_WATCHED: usize = 64;

    /// For rows like those of `preview`, whose times mark their end if `has_end_times`.
    pub fn new(config: &SeriesConfig, preview: &Preview, has_end_times: bool) -> Self {
        let clock = match preview.shape.zone {
            _ if config.timezone.is_some() => FileClock::Chosen,
            Zone::Utc => FileClock::Utc,
            Zone::Offset => FileClock::Local,
            Zone::Unstated => FileClock::Unstated,
        };
        let bar_length = preview.bar_length.unwrap_or(0);
        let lag = if has_end_times { bar_length } else { 0 };
        Self { clock, bar_length, lag, series: Vec::new() }
    }

    /// Takes the next rows, before any are merged.
    pub fn observe(&mut self, batch: &Batch, runs: &[Run]) {
        for Run { series, rows } in runs.iter().filter(|run| run.series < Self::MOST_WATCHED) {
            if self.series.len() <= *series {
                self.series.resize_with(series + 1, || BreakWatch::new(self.bar_length));
            }
            self.series[*series].observe(&batch.timestamps[rows.clone()]);
        }
    }

    /// The flags that fit the first series that midnight cuts, and the series that they fit.
    pub fn flags(&self) -> Option<(DayFlags, Vec<usize>)> {
        let each: Vec<_> =
            self.series.iter().map(|watch| watch.flags(self.clock, self.lag)).collect();
        let flags = each.iter().flatten().next()?;
        let fitting = (0..each.len()).filter(|&series| each[series].as_ref() == Some(flags));
        Some((flags.clone(), fitting.collect()))
    }
}
