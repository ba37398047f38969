//! Takes ordered bars and leaves them ready for the estimators.

use std::ops::Range;

use super::calendar::{Calendar, Spacing};
use super::exclude::Exclusions;
use super::interval::Interval;
use super::jumps::{HoleWatch, SplitWatch};
use super::resample::{Part, Resampler};
use super::symbols::state_of;
use crate::data::{Batch, DateShape, Dirt, Findings, Fold, Price, Stamp, date_of_day};

#[derive(Default)]
pub struct Shaping {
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
    pub span: Option<(Stamp, Stamp)>,
    pub calendar: Calendar,
    close: Option<f64>,
    splits: SplitWatch,
    holes: HoleWatch,
}

pub struct Shaper<'a> {
    shaping: &'a Shaping,
    resampler: Option<Resampler>,
    /// The symbol of rows that name none.
    symbol: &'a str,
    dating: Dating,
    runs: Vec<(usize, Range<usize>)>,
    pub histories: Vec<History>,
    pub excluded: u64,
}

impl<'a> Shaper<'a> {
    pub fn new(shaping: &'a Shaping, folds: &[Fold], symbol: &'a str, dating: Dating) -> Self {
        let resampler = shaping.resample.map(|interval| Resampler::new(interval, folds));
        Self {
            shaping,
            resampler,
            symbol,
            dating,
            runs: Vec::new(),
            histories: Vec::new(),
            excluded: 0,
        }
    }

    pub fn advance(&mut self, batch: &mut Batch, part: Part, findings: &mut Findings) {
        // Splits are sought before merging, which would hide one inside a bar.
        if self.shaping.watch_jumps {
            self.watch_jumps(batch, findings);
        }
        if let Some(resampler) = &mut self.resampler {
            resampler.advance(batch, part);
        }
        self.link(batch);
        if let Some(exclusions) = &self.shaping.exclusions {
            batch.retain(|batch, row| {
                let excluded =
                    exclusions.hold(symbol_of(batch, row, self.symbol), batch.stamps[row]);
                self.excluded += u64::from(excluded);
                self.histories[batch.series_of(row)].bars -= u64::from(excluded);
                !excluded
            });
        }
    }

    pub fn spacing(&self, History { calendar, .. }: &History) -> Option<Spacing> {
        calendar.spacing().filter(|_| self.has_full_dates() || calendar.is_intraday())
    }

    pub fn has_full_dates(&self) -> bool {
        self.dating == Dating::Full
    }

    fn watch_jumps(&mut self, batch: &Batch, findings: &mut Findings) {
        let closes = &batch[Price::Close];
        let firsts = if batch[Price::Open].is_empty() { closes } else { &batch[Price::Open] };
        let stamps = if self.has_full_dates() { &batch.stamps[..] } else { &[] };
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
                findings.note(Dirt::Hole, batch.lines[row], || format!("{before} to {after}"));
            }
            if let Some((previous, (new, old))) = split {
                findings.note(Dirt::Split, batch.lines[row], || {
                    let when = stamp
                        .map_or(String::new(), |&stamp| DateShape::default().text(stamp) + ", ");
                    format!("{when}{previous} to {first}, about {new} for {old}")
                });
            }
        }
    }

    /// Gives each bar its previous close and, with no dates, its number.
    fn link(&mut self, batch: &mut Batch) {
        batch.find_runs(&mut self.runs);
        batch.previous_close.clear();
        let numbered = batch.stamps.is_empty();
        for (series, rows) in &self.runs {
            let history = state_of(&mut self.histories, *series);
            if let Some((&last, earlier)) =
                batch.prices[Price::Close as usize].get(rows.clone()).and_then(<[f64]>::split_last)
            {
                batch.previous_close.push(history.close.replace(last).unwrap_or(f64::NAN));
                batch.previous_close.extend(earlier);
            }
            if numbered {
                batch.stamps.extend(
                    (1..=rows.len() as i64).map(|count| Stamp::at(history.bars as i64 + count)),
                );
            }
            let stamps = &batch.stamps[rows.clone()];
            if self.dating != Dating::None {
                history.calendar.observe(stamps);
            }
            history.span =
                Some((history.span.map_or(stamps[0], |span| span.0), stamps[stamps.len() - 1]));
            history.bars += stamps.len() as u64;
        }
    }
}

fn symbol_of<'a>(batch: &'a Batch, row: usize, otherwise: &'a str) -> &'a [u8] {
    if batch.symbols.is_empty() { otherwise.as_bytes() } else { batch.symbols.get(row) }
}
