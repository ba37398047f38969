//! Takes ordered bars and leaves them ready for the estimators.

use super::exclude::Exclusions;
use super::jumps::{HoleWatch, SplitWatch};
use super::repeats::{RepeatFilter, RepeatRule};
use super::resample::Resampler;
use super::summary::{Annualization, SeriesSummary};
use super::symbols::{Symbols, state_of};
use super::warnings;
use crate::data::{Batch, Price, Run, Timestamp, date_of_day};
use crate::diagnostics::{DataIssue, Evidence, InputError, IssueLog, SeriesWarning, Sighting};
use crate::input::plan::ReadPlan;
use crate::time::{Calendar, Interval};

/// How rows are made into each symbol's bars.
#[derive(Default)]
pub struct SeriesConfig {
    pub annualization: Annualization,
    pub is_strict: bool,
    pub is_live: bool,
    pub resample: Option<Interval>,
    pub exclusions: Option<Exclusions>,
    /// Whether a split or a hole would reach the result, and so is worth a warning.
    pub watch_jumps: bool,
}

/// What the stamps can be trusted for, beyond their order.
#[derive(Clone, Copy, PartialEq)]
pub enum Dating {
    None,
    /// Day and month may have been swapped.
    ClockOnly,
    Full,
}

/// What is remembered of one series.
#[derive(Default)]
pub struct History {
    /// The bars that entered the windows.
    pub bars: u64,
    pub span: Option<(Timestamp, Timestamp)>,
    pub calendar: Calendar,
    close: Option<f64>,
    splits: SplitWatch,
    holes: HoleWatch,
}

pub struct SeriesProcessor<'a> {
    shaping: &'a SeriesConfig,
    resampler: Option<Resampler>,
    /// The symbol of rows that name none.
    symbol: &'a str,
    dating: Dating,
    runs: Vec<Run>,
    symbols: Symbols,
    repeats: RepeatFilter,
    pub histories: Vec<History>,
    pub excluded: u64,
}

impl<'a> SeriesProcessor<'a> {
    pub fn new(
        shaping: &'a SeriesConfig,
        plan: &ReadPlan,
        symbol: &'a str,
        symbols: Symbols,
    ) -> Self {
        let dating = match plan.schema.date.as_ref().filter(|date| date.is_dated()) {
            None => Dating::None,
            Some(date) if date.undecided => Dating::ClockOnly,
            Some(_) => Dating::Full,
        };
        let rule = if plan.is_trades {
            RepeatRule::KeepAll
        } else if shaping.is_strict {
            RepeatRule::Refuse
        } else if shaping.is_live {
            RepeatRule::KeepFirst
        } else {
            RepeatRule::KeepLast
        };
        Self {
            shaping,
            resampler: shaping.resample.map(|interval| Resampler::new(interval, &plan.aggregates)),
            symbol,
            symbols,
            repeats: RepeatFilter::new(rule, shaping.is_live),
            dating,
            runs: Vec::new(),
            histories: Vec::new(),
            excluded: 0,
        }
    }

    /// Each stage passes on the rows before its error, so a later stage's error is the earlier one.
    pub fn advance(
        &mut self,
        batch: &mut Batch,
        is_last: bool,
        issues: &mut IssueLog,
    ) -> Result<(), InputError> {
        let identified = self.symbols.identify(batch);
        self.advance_labelled(batch, is_last, issues).and(identified)
    }

    pub fn summaries(&self) -> Vec<SeriesSummary> {
        let mut summaries = Vec::new();
        for (series, history) in self.histories.iter().enumerate() {
            let calendar = &history.calendar;
            let spacing =
                calendar.spacing().filter(|_| self.has_full_dates() || calendar.is_intraday());
            summaries.push(SeriesSummary {
                symbol: self.symbols.name(series).unwrap_or_else(|| self.symbol.to_owned()),
                bars: history.bars,
                span: history.span,
                density: calendar.density().filter(|_| self.has_full_dates()),
                trading_periods: self.shaping.annualization.trading_periods(spacing.as_ref()),
                spacing,
            });
        }
        summaries
    }

    pub fn warnings(&self, summaries: &[SeriesSummary]) -> Vec<SeriesWarning> {
        let mut warnings = warnings::uneven_spacing(summaries, self.shaping);
        if self.shaping.exclusions.is_some() && self.excluded == 0 {
            warnings.push(SeriesWarning::NothingExcluded);
        }
        warnings
    }

    pub fn advance_labelled(
        &mut self,
        batch: &mut Batch,
        is_last: bool,
        issues: &mut IssueLog,
    ) -> Result<(), InputError> {
        let ordered = self.repeats.advance(batch, is_last, issues);
        // Splits are sought before merging, which would hide one inside a bar.
        if self.shaping.watch_jumps {
            self.watch_jumps(batch, issues);
        }
        if let Some(resampler) = &mut self.resampler {
            resampler.advance(batch, is_last);
        }
        self.link(batch);
        if let Some(exclusions) = &self.shaping.exclusions {
            batch.retain(|batch, row| {
                let excluded =
                    exclusions.hold(symbol_of(batch, row, self.symbol), batch.timestamps[row]);
                self.excluded += u64::from(excluded);
                self.histories[batch.series_of(row)].bars -= u64::from(excluded);
                !excluded
            });
        }
        ordered
    }

    pub fn has_full_dates(&self) -> bool {
        self.dating == Dating::Full
    }

    fn watch_jumps(&mut self, batch: &Batch, issues: &mut IssueLog) {
        let closes = &batch[Price::Close];
        let firsts = if batch[Price::Open].is_empty() { closes } else { &batch[Price::Open] };
        let stamps = if self.has_full_dates() { &batch.timestamps[..] } else { &[] };
        for (row, (&first, &close)) in firsts.iter().zip(closes).enumerate() {
            let history = state_of(&mut self.histories, batch.series_of(row));
            let (stamp, split) = (stamps.get(row), history.splits.check(first, close));
            let hole =
                stamp.and_then(|stamp| Some([history.holes.check(stamp.day())?, stamp.day()]));
            let is_excluded = || {
                let days = self.shaping.exclusions.as_ref().zip(stamp);
                days.is_some_and(|(days, &stamp)| {
                    days.hold(symbol_of(batch, row, self.symbol), stamp)
                })
            };
            if (split.is_none() && hole.is_none()) || is_excluded() {
                continue;
            }
            if let Some([before, after]) = hole.map(|days| days.map(date_of_day)) {
                issues.record(DataIssue::Hole, Sighting::of_row(batch, row), || Evidence::Hole {
                    before,
                    after,
                });
            }
            if let Some((previous, (new, old))) = split {
                issues.record(DataIssue::Split, Sighting::of_row(batch, row), || Evidence::Split {
                    time: stamp.copied(),
                    before: previous,
                    after: first,
                    new_shares: new,
                    old_shares: old,
                });
            }
        }
    }

    /// Gives each bar its previous close and, with no dates, its number.
    fn link(&mut self, batch: &mut Batch) {
        batch.find_runs(&mut self.runs);
        batch.previous_close.clear();
        let numbered = batch.timestamps.is_empty();
        for Run { series, rows } in &self.runs {
            let history = state_of(&mut self.histories, *series);
            if let Some((&last, earlier)) =
                batch.prices[Price::Close as usize].get(rows.clone()).and_then(<[f64]>::split_last)
            {
                batch.previous_close.push(history.close.replace(last).unwrap_or(f64::NAN));
                batch.previous_close.extend(earlier);
            }
            if numbered {
                batch.bar_numbers.extend(history.bars + 1..=history.bars + rows.len() as u64);
            } else {
                let times = &batch.timestamps[rows.clone()];
                history.calendar.observe(times);
                let first = history.span.map_or(times[0], |(first, _)| first);
                history.span = Some((first, times[times.len() - 1]));
            }
            history.bars += rows.len() as u64;
        }
    }
}

fn symbol_of<'a>(batch: &'a Batch, row: usize, otherwise: &'a str) -> &'a [u8] {
    if batch.symbols.is_empty() { otherwise.as_bytes() } else { batch.symbols.get(row) }
}
