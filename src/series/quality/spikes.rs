//! Finds a price far outside the bars on both sides of it, as a bad tick or a typing slip is.
//!
//! A crash or an earnings gap is as large, but the next bars stay near the new price, or go on
//! moving wildly. Either one confirms it.

use super::finding::{Finding, RowMark};
use crate::data::{Batch, Price, Run, Timestamp};
use crate::diagnostics::{DataIssue, Evidence};
use crate::estimator::moves::Returns;
use crate::series::symbols::state_of;

/// A wick of this many usual ranges about triples a 20-bar figure.
const FAR: f64 = 8.0;
/// Short bars leap by more than that on news, so a small spike must be this many.
const VERY_FAR: f64 = 25.0;
/// As fractions of the price: the least spike that need be only [`FAR`], and the least of all.
const LARGE: f64 = 0.03;
const LEAST: f64 = 0.005;
/// Rounding alone can put two prices two ticks apart.
const FEWEST_TICKS: f64 = 2.5;
/// A price that is off by this factor has lost or gained a digit.
const SLIPPED: f64 = 5.0;
/// A return from close to close is about half a bar's range.
const RANGES_A_RETURN: f64 = 2.0;
/// The bars that a usual range is averaged over, and that it needs to be trusted.
const MEMORY: u32 = 20;
const FEWEST_BARS: u32 = 5;
/// The bars that may confirm a move. Their median is used, so two bad bars in a row are seen.
const CONFIRMING: usize = 3;

/// A bar's prices. Those that are not read stand at the ones that are.
#[derive(Clone, Copy, Default)]
struct PriceRange {
    high: f64,
    low: f64,
}

/// A bar that has left the one before it far behind, and the bars since.
struct Suspect {
    row: RowMark,
    extent: PriceRange,
    /// Where the series stood before, and the bar's own close if it has a range.
    before: PriceRange,
    close: Option<f64>,
    usual_range: f64,
    tick: f64,
    /// How many usual ranges a spike must be, on top of [`FAR`], for want of history.
    caution: f64,
    /// Each with its size.
    after: Vec<(PriceRange, f64)>,
    next_time: Option<Timestamp>,
}

/// What counts as a spike in one input.
#[derive(Clone, Copy)]
struct SpikeRule {
    returns: Returns,
    /// The usual ranges that a large spike must be.
    far: f64,
    /// Spikes of under a few percent matter, since the rows are not merged into days.
    sees_small: bool,
}

impl SpikeRule {
    /// A share of a price. Differences have no level to take a share of, so no move is too small.
    fn share(self, share: f64, price: f64) -> f64 {
        if self.returns == Returns::Log { share * price } else { 0.0 }
    }

    /// The size of a fall, in price. A halving counts as much as a doubling.
    fn fall(self, from: f64, to: f64) -> f64 {
        if self.returns == Returns::Log { from * (from / to - 1.0) } else { from - to }
    }
}

/// One series' recent movement.
struct Movement {
    last: PriceRange,
    /// A mean of the recent bars' sizes, in units of price.
    usual_range: f64,
    /// The least size above zero, which on a coarse tick is that tick.
    least_size: f64,
    bars: u32,
    suspect: Option<Box<Suspect>>,
}

impl Default for Movement {
    fn default() -> Self {
        let last = PriceRange::default();
        Self { last, usual_range: 0.0, least_size: f64::INFINITY, bars: 0, suspect: None }
    }
}

/// Follows the movement of every series.
pub struct SpikeWatch {
    rule: SpikeRule,
    series: Vec<Movement>,
}

impl SpikeWatch {
    /// For rows whose times are more than dates if `has_clock`.
    pub fn new(returns: Returns, has_clock: bool, merges_days: bool) -> Self {
        // Without a level, nothing else keeps the leaps of short bars from being spikes.
        let far = if returns == Returns::Diff && has_clock { VERY_FAR } else { FAR };
        Self { rule: SpikeRule { returns, far, sees_small: !merges_days }, series: Vec::new() }
    }

    /// Takes the next rows.
    pub fn observe(&mut self, batch: &Batch, runs: &[Run], findings: &mut Vec<Finding>) {
        let (highs, lows, scale) = extremes(batch);
        for Run { series, rows } in runs.iter().filter(|_| !highs.is_empty()) {
            let movement = state_of(&mut self.series, *series);
            let mut row = rows.start;
            while row < rows.end {
                if movement.suspect.is_none() && movement.bars == MEMORY {
                    row += movement.pass_ordinary_bars(&highs[row..rows.end], &lows[row..], scale);
                }
                if row < rows.end {
                    findings.extend(movement.examine(batch, row, self.rule));
                    row += 1;
                }
            }
        }
    }

    /// Judges the suspects that are left when the input ends.
    pub fn finish(&mut self, findings: &mut Vec<Finding>) {
        for (series, movement) in std::mem::take(&mut self.series).into_iter().enumerate() {
            findings
                .extend(movement.suspect.and_then(|suspect| suspect.finding(series, self.rule)));
        }
    }
}

/// The highs and lows, or else the closes for both; and what makes a range of their moves.
fn extremes(batch: &Batch) -> (&[f64], &[f64], f64) {
    if batch[Price::High].is_empty() || batch[Price::Low].is_empty() {
        return (&batch[Price::Close], &batch[Price::Close], RANGES_A_RETURN);
    }
    (&batch[Price::High], &batch[Price::Low], 1.0)
}

impl Movement {
    /// The common case, in a loop that keeps its state in registers. Returns how many it passed.
    #[inline]
    fn pass_ordinary_bars(&mut self, highs: &[f64], lows: &[f64], scale: f64) -> usize {
        const WEIGHT: f64 = 1.0 / MEMORY as f64;
        let (mut last, mut usual, mut least) = (self.last, self.usual_range, self.least_size);
        let mut passed = 0;
        for (&high, &low) in highs.iter().zip(lows) {
            let size = scale * size(PriceRange { high, low }, last);
            if size > FAR / 2.0 * usual {
                break;
            }
            if size < least && size > 0.0 {
                least = size;
            }
            usual = (1.0 - WEIGHT) * usual + WEIGHT * size;
            last = PriceRange { high, low };
            passed += 1;
        }
        (self.last, self.usual_range, self.least_size) = (last, usual, least);
        passed
    }

    /// Takes any bar, and returns the spike that it is the last to confirm.
    #[inline(never)]
    fn examine(&mut self, batch: &Batch, row: usize, rule: SpikeRule) -> Option<Finding> {
        let (highs, lows, scale) = extremes(batch);
        let extent = PriceRange { high: highs[row], low: lows[row] };
        let close = batch[Price::Close].get(row).copied().filter(|_| scale != RANGES_A_RETURN);
        if self.bars == 0 {
            self.last = close.map_or(extent, |close| PriceRange { high: close, low: close });
        }
        let size = scale * size(extent, self.last);
        if let Some(suspect) = &mut self.suspect {
            suspect.after.push((extent, size));
            suspect.next_time = suspect.next_time.or(batch.timestamps.get(row).copied());
        }
        let judged = self.suspect.take_if(|suspect| suspect.after.len() == CONFIRMING);
        if self.suspect.is_none() && self.is_suspect(extent, rule) {
            self.suspect = Some(Box::new(Suspect {
                row: RowMark::at(batch, row),
                extent,
                before: self.last,
                close,
                usual_range: self.usual_range,
                tick: if self.least_size.is_finite() { self.least_size / scale } else { 0.0 },
                caution: if self.bars < FEWEST_BARS { 2.0 } else { 1.0 },
                after: Vec::new(),
                next_time: None,
            }));
        }
        self.learn(extent, size, rule);
        judged?.finding(batch.series_of(row), rule)
    }

    /// An early bar is a suspect only if it is plainly one, or it would hide the next.
    fn is_suspect(&self, bar: PriceRange, rule: SpikeRule) -> bool {
        let is_early = self.bars < FEWEST_BARS;
        let reach = (bar.high - self.last.high).max(rule.fall(self.last.low, bar.low));
        let least = rule.share(if is_early { 2.0 * LARGE } else { LEAST }, self.last.high);
        reach > least
            && reach > FAR * self.usual_range
            && !(is_early && rule.returns == Returns::Diff)
    }

    /// A large bar counts as a moderate one, so that one spike does not hide the next.
    fn learn(&mut self, extent: PriceRange, mut size: f64, rule: SpikeRule) {
        if size > 0.0 {
            self.least_size = self.least_size.min(size);
        }
        if self.bars >= FEWEST_BARS {
            let moderate = (FAR / 2.0 * self.usual_range).max(rule.share(LEAST, extent.low));
            size = size.min(moderate.max(self.least_size));
        }
        self.bars = MEMORY.min(self.bars + 1);
        let weight = 1.0 / f64::from(self.bars);
        self.usual_range = (1.0 - weight) * self.usual_range + weight * size;
        self.last = extent;
    }
}

/// A bar's range, with the gap from the bar before if they do not overlap.
#[inline(always)]
fn size(bar: PriceRange, before: PriceRange) -> f64 {
    let top = if bar.high > before.low { bar.high } else { before.low };
    let bottom = if bar.low < before.high { bar.low } else { before.high };
    top - bottom
}

impl Suspect {
    /// The spike, if the bars that have followed show it to be one.
    fn finding(&self, series: usize, rule: SpikeRule) -> Option<Finding> {
        let evidence = self.evidence(rule)?;
        let spills_into = self.next_time.filter(|_| evidence.is_spike_in_close());
        let mut finding = Finding::new(series, self.row, DataIssue::Spike, evidence);
        finding.spills_into = spills_into;
        Some(finding)
    }

    /// Whether the close is the bar's very extreme, and too far off for any crash.
    fn has_slipped(&self, close: f64) -> bool {
        (close == self.extent.high && close > SLIPPED * self.before.high)
            || (close == self.extent.low && SLIPPED * close < self.before.low)
    }

    fn evidence(&self, rule: SpikeRule) -> Option<Evidence> {
        /// A close that is this much of the way out is the price to blame.
        const NEARLY_ALL: f64 = 0.9;
        let has_ratios = rule.returns == Returns::Log;
        // With no bar after it, only its own close can show that the price came back.
        let after = match self.close {
            Some(close) if self.after.is_empty() && has_ratios && self.has_slipped(close) => {
                self.before
            }
            Some(close) if self.after.is_empty() => PriceRange { high: close, low: close },
            _ => PriceRange {
                high: median_or_latest(self.after.iter().map(|(extent, _)| extent.high))?,
                low: median_or_latest(self.after.iter().map(|(extent, _)| extent.low))?,
            },
        };
        let ceiling = self.before.high.max(after.high);
        let floor = self.before.low.min(after.low);
        let rise = self.extent.high - ceiling;
        let fall = rule.fall(floor, self.extent.low);
        let (reach, value, nearest) = if rise > fall {
            (rise, self.extent.high, ceiling)
        } else {
            (fall, self.extent.low, floor)
        };

        // The bar after a spike holds the way back, so the calmest bar tells the pace.
        let pace_after =
            self.after.iter().map(|&(_, size)| size).skip(1).reduce(f64::min).unwrap_or(0.0);
        let usual = self.caution * self.usual_range.max(pace_after);
        let exceeds =
            |share, ranges| reach >= rule.share(share, nearest) && reach >= ranges * usual;
        let is_far = exceeds(LARGE, rule.far) || (rule.sees_small && exceeds(LEAST, VERY_FAR));
        // With no scale at all, only a slipped decimal point is plain.
        let has_scale = usual > 0.0 || (has_ratios && nearest + reach > SLIPPED * nearest);
        let is_rounding = (value - nearest).abs() < FEWEST_TICKS * self.tick;
        let (price, value) = match self.close {
            None if self.extent.high == self.extent.low => (Price::Close, value),
            Some(close) if (close - nearest) / (value - nearest) > NEARLY_ALL => {
                (Price::Close, close)
            }
            _ if rise > fall => (Price::High, value),
            _ => (Price::Low, value),
        };
        (is_far && has_scale && !is_rounding).then_some(Evidence::Spike {
            time: self.row.time,
            price,
            value,
            nearest,
        })
    }
}

/// Where a confirming bar is still to come, the latest stands in for the median.
fn median_or_latest(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    if values.len() < CONFIRMING {
        return values.pop();
    }
    values.sort_unstable_by(f64::total_cmp);
    Some(values[values.len() / 2])
}
