//! Keeps the bars of `--session`, or without it watches for a session that midnight cuts.

use super::config::SeriesConfig;
use super::preview::Preview;
use crate::data::{Batch, Run, Zone};
use crate::diagnostics::{InputError, SeriesError};
use crate::time::{BreakWatch, DayFlags, FileClock, HoursSeen, Session, TradingDays};

/// Drops the bars that start outside a session.
pub struct SessionFilter {
    session: Session,
    days: TradingDays,
    /// The hours of the dropped bars, until one is kept.
    dropped_hours: Option<HoursSeen>,
    has_dropped: bool,
}

impl SessionFilter {
    /// A filter that has seen no bar.
    pub fn new(session: Session, days: TradingDays) -> Self {
        Self { session, days, dropped_hours: Some(HoursSeen::default()), has_dropped: false }
    }

    /// The session, if it has dropped bars and opens in the morning, as on a market's own clock.
    pub fn if_like_local_hours(&self) -> Option<Session> {
        let is_morning = (6 * 3600..11 * 3600).contains(&self.session.opening());
        (self.has_dropped && is_morning).then_some(self.session)
    }

    /// Leaves the session's bars in `batch`. Fails at the end if there has been none.
    pub fn advance(&mut self, batch: &mut Batch, is_last: bool) -> Result<(), InputError> {
        let Self { session, days, .. } = *self;
        if let Some(hours) = &mut self.dropped_hours {
            for &time in &batch.timestamps {
                hours.add(days.start_of_bar(time));
            }
        }
        let rows = batch.len();
        batch.retain(|batch, row| session.holds(days.start_of_bar(batch.timestamps[row])));
        self.has_dropped |= batch.len() < rows;
        if !batch.is_empty() {
            self.dropped_hours = None;
        }
        if is_last
            && let Some((first, last)) =
                self.dropped_hours.as_ref().and_then(HoursSeen::first_and_last)
        {
            return Err(InputError::new(SeriesError::EmptySession { session, first, last }));
        }
        Ok(())
    }
}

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
