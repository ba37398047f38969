//! Gives each row its series' number and its time on the market's clock, which sorting needs.

use super::config::SeriesConfig;
use super::symbols::{Symbols, state_of};
use crate::data::{Batch, Timestamp};
use crate::diagnostics::{DataIssue, Evidence, InputError, IssueLog, Sighting};
use crate::input::plan::ReadPlan;
use crate::time::{BareTime, ZoneClock};

/// Labels rows in the order that they are read.
pub struct Labeler {
    pub symbols: Symbols,
    clock: Option<MarketClock>,
}

impl Labeler {
    /// For an input that is read by `plan`, some of whose `symbols` may be numbered already.
    pub fn new(config: &SeriesConfig, plan: &ReadPlan, symbols: Symbols) -> Self {
        Self { symbols, clock: MarketClock::new(config, plan) }
    }

    /// After an error the batch holds the rows before it.
    pub fn label(&mut self, batch: &mut Batch, issues: &mut IssueLog) -> Result<(), InputError> {
        let identified = self.symbols.identify(batch);
        if let Some(clock) = &mut self.clock {
            clock.set_times(batch, issues);
        }
        identified
    }

    /// A time from the input on the market's clock, for a row that never became a bar.
    pub fn market_time(&mut self, time: Timestamp) -> Timestamp {
        match &mut self.clock {
            Some(clock) => clock.market_time(time, &mut ClockProgress::default()).unwrap_or(time),
            None => time,
        }
    }
}

/// Where a series' rows have got to, which tells the two runs of a repeated hour apart.
#[derive(Clone, Copy, Default)]
struct ClockProgress {
    last: Option<Timestamp>,
    runs_backwards: bool,
}

/// Carries out `--timezone` and `--input-timezone`.
struct MarketClock {
    /// The clock of times with no offset; `None` where they are dates alone.
    bare: Option<ZoneClock>,
    market: Option<ZoneClock>,
    /// Rows may share a time, so only a step back shows that the clock went back.
    is_trades: bool,
    positions: Vec<ClockProgress>,
}

impl MarketClock {
    fn new(config: &SeriesConfig, plan: &ReadPlan) -> Option<Self> {
        let bare = config.input_timezone.as_ref().or(config.timezone.as_ref())?;
        let shows_clock = plan.schema.date.as_ref()?.shows_clock;
        Some(Self {
            bare: shows_clock.then(|| ZoneClock::new(bare.clone())),
            market: config.timezone.clone().map(ZoneClock::new),
            is_trades: plan.is_trades,
            positions: Vec::new(),
        })
    }

    fn set_times(&mut self, batch: &mut Batch, issues: &mut IssueLog) {
        let mut skipped = Vec::new();
        let mut positions = std::mem::take(&mut self.positions);
        for row in 0..batch.timestamps.len() {
            let time = batch.timestamps[row];
            match self.market_time(time, state_of(&mut positions, batch.series_of(row))) {
                Some(time) => batch.timestamps[row] = time,
                None => {
                    let sighting = Sighting::of_row(batch, row);
                    issues.record(DataIssue::SkippedTime, sighting, || Evidence::Time(time));
                    skipped.push(row);
                }
            }
        }
        self.positions = positions;
        if !skipped.is_empty() {
            batch.retain(|_, row| skipped.binary_search(&row).is_err());
        }
    }

    /// `None` for a time that the clock never showed.
    #[inline(always)]
    fn market_time(
        &mut self,
        mut time: Timestamp,
        position: &mut ClockProgress,
    ) -> Option<Timestamp> {
        if time.offset.is_none() {
            let Some(bare) = &mut self.bare else { return Some(time) };
            time = match bare.interpret(time) {
                BareTime::Once(time) => time,
                BareTime::Twice { first, second } => position.choose(first, second, self.is_trades),
                BareTime::Skipped => return None,
            };
            position.last = Some(time);
        }
        Some(self.market.as_mut().map_or(time, |market| market.convert(time)))
    }
}

impl ClockProgress {
    /// Of the two instants that a repeated time can be, the one that the rows reach next.
    fn choose(&mut self, first: Timestamp, second: Timestamp, may_repeat: bool) -> Timestamp {
        let Some(last) = self.last else { return first };
        if last.instant() > second.instant() {
            self.runs_backwards = true;
        }
        let (nearer, further) = if self.runs_backwards { (second, first) } else { (first, second) };
        let is_passed = if nearer.instant() == last.instant() {
            !may_repeat
        } else {
            (nearer.instant() < last.instant()) != self.runs_backwards
        };
        if is_passed { further } else { nearer }
    }
}
