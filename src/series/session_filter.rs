//! Keeps the bars of `--session`, and doubts a session that does not fit the file's hours.

use super::config::SeriesConfig;
use crate::data::{Batch, DAY, HOUR, Zone};
use crate::diagnostics::{InputError, SeriesError, SeriesWarning};
use crate::time::{HoursSeen, SeriesDays, Session, clock_text};

/// The file's hours are taken from this many rows, or from all while none is kept.
const ROWS_SAMPLED: usize = 100_000;

/// Drops the bars that start outside a session.
pub struct SessionFilter {
    session: Session,
    is_trades: bool,
    /// The times are in UTC, and no `--timezone` says that the market keeps it.
    is_on_utc_unasked: bool,
    hours: HoursSeen,
    rows: usize,
    has_kept: bool,
    has_dropped: bool,
}

impl SessionFilter {
    /// For rows whose times end in this `zone`; `None` without `--session`.
    pub fn new(config: &SeriesConfig, is_trades: bool, zone: Zone) -> Option<Self> {
        let (session, hours) = (config.session?, HoursSeen::default());
        let is_on_utc_unasked = config.timezone.is_none() && zone == Zone::Utc;
        Some(Self {
            session,
            is_trades,
            is_on_utc_unasked,
            hours,
            rows: 0,
            has_kept: false,
            has_dropped: false,
        })
    }

    /// Leaves the session's bars in `batch`. Fails at the end if there has been none.
    pub fn advance(
        &mut self,
        batch: &mut Batch,
        days: &SeriesDays,
        is_last: bool,
    ) -> Result<(), InputError> {
        let (session, rows) = (self.session, batch.len());
        let start =
            |batch: &Batch, row| days.of(batch.series_of(row)).start_of_bar(batch.timestamps[row]);
        if self.rows < ROWS_SAMPLED || !self.has_kept {
            for row in 0..rows {
                self.hours.add(start(batch, row));
            }
            self.rows += rows;
        }
        batch.retain(|batch, row| session.holds(start(batch, row)));
        self.has_dropped |= batch.len() < rows;
        self.has_kept |= !batch.is_empty();
        if is_last
            && !self.has_kept
            && let Some((first, last)) = self.hours.first_and_last()
        {
            let (first, last) = (clock_text(first), clock_text(last));
            return Err(InputError::new(SeriesError::EmptySession { session, first, last }));
        }
        Ok(())
    }

    /// The warning that the dropped bars were probably meant to be kept. `bar_length` is the
    /// shortest of the series'.
    pub fn hours_warning(&self, bar_length: Option<i64>) -> Option<SeriesWarning> {
        let session = self.session;
        if !self.has_dropped {
            return None;
        }
        // A session that opens in the morning was probably meant on the market's own clock.
        if self.is_on_utc_unasked && (6 * HOUR..11 * HOUR).contains(&session.opening()) {
            return Some(SeriesWarning::SessionOnUtc(session));
        }
        let bar_length = bar_length.unwrap_or(1).max(1);
        if self.has_end_times(bar_length) {
            return Some(SeriesWarning::SessionDropsLastBar(session));
        }
        let (first, last) = self.hours.first_and_last()?;
        let (opening, closing) = (session.opening(), session.closing());
        // A change of clocks within the file makes its hours one longer.
        let excess = (last - first).rem_euclid(DAY) + bar_length - (closing - opening);
        let is_as_long = (-HOUR / 2..=3 * HOUR / 2).contains(&excess);
        let edge = HOUR.max(bar_length);
        let has_empty_edge = !self.hours.has_any(opening..opening + edge)
            || !self.hours.has_any(closing - edge..closing);
        let (first, last) = (clock_text(first), clock_text(last));
        (is_as_long && has_empty_edge).then_some(SeriesWarning::SessionShifted {
            session,
            first,
            last,
        })
    }

    /// Whether the bars run from one bar after the opening up to the very closing.
    fn has_end_times(&self, bar_length: i64) -> bool {
        let (opening, closing) = (self.session.opening(), self.session.closing());
        let has_bar_at = |time| self.hours.has_any(time..time + 1);
        !self.is_trades
            && !has_bar_at(opening)
            && has_bar_at(opening + bar_length)
            && has_bar_at(closing)
            && !has_bar_at(closing + bar_length)
    }
}
