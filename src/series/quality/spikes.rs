//! Finds a price far outside the bars on both sides of it, as a bad tick or a typing slip is.
//!
//! A crash or an earnings gap is as large, but the next bars stay near the new price, or go on
//! moving wildly. Either one confirms it.

use super::{Finding, RowMark};
use crate::data::{Batch, Price, Run, Timestamp};
use crate::diagnostics::{DataIssue, Evidence};

/// A wick of this many usual ranges about triples a 20-bar figure.
const FAR: f64 = 8.0;
/// Short bars leap by more than that on news, so a small spike must be this many.
const VERY_FAR: f64 = 25.0;
/// As fractions of the price: the least spike that need be only [`FAR`], and the least of all.
const LARGE: f64 = 0.03;
const LEAST: f64 = 0.005;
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
    /// How many usual ranges a spike must be, on top of [`FAR`], for want of history.
    caution: f64,
    sees_small: bool,
    /// Each with its size.
    after: Vec<(PriceRange, f64)>,
    next_time: Option<Timestamp>,
}

/// One series' recent movement.
#[derive(Default)]
pub struct SpikeWatch {
    last: PriceRange,
    /// A mean of the recent bars' sizes, in units of price.
    usual_range: f64,
    bars: u32,
    suspect: Option<Box<Suspect>>,
}

impl SpikeWatch {
    /// Takes the series' next rows.
    #[inline]
    pub fn observe(
        &mut self,
        batch: &Batch,
        run: &Run,
        sees_small: bool,
        findings: &mut Vec<Finding>,
    ) {
        let has_range = !batch[Price::High].is_empty() && !batch[Price::Low].is_empty();
        let (highs, lows) =
            if has_range { (Price::High, Price::Low) } else { (Price::Close, Price::Close) };
        let (Some(highs), Some(lows)) =
            (batch[highs].get(run.rows.clone()), batch[lows].get(run.rows.clone()))
        else {
            return;
        };
        let scale = if has_range { 1.0 } else { RANGES_A_RETURN };
        let mut index = 0;
        while index < highs.len() {
            if self.suspect.is_none() && self.bars == MEMORY {
                index += self.pass_ordinary_bars(&highs[index..], &lows[index..], scale);
            }
            let (Some(&high), Some(&low)) = (highs.get(index), lows.get(index)) else { return };
            let row = run.rows.start + index;
            let close = batch[Price::Close].get(row).copied().filter(|_| has_range);
            let extent = PriceRange { high, low };
            if self.bars == 0 {
                self.last = close.map_or(extent, |close| PriceRange { high: close, low: close });
            }
            let size = scale * size(extent, self.last);
            if let Some(suspect) = &mut self.suspect {
                suspect.after.push((extent, size));
                suspect.next_time = suspect.next_time.or(batch.timestamps.get(row).copied());
                if suspect.after.len() == CONFIRMING {
                    self.finish(run.series, findings);
                }
            }
            // An early bar is a suspect only if it is plainly one, or it would hide the next.
            let reach = (high / self.last.high).max(self.last.low / low) - 1.0;
            let least = if self.bars < FEWEST_BARS { 2.0 * LARGE } else { LEAST };
            if self.suspect.is_none()
                && reach > least
                && reach * self.last.high > FAR * self.usual_range
            {
                self.suspect = Some(Box::new(Suspect {
                    row: RowMark::at(batch, row),
                    extent,
                    before: self.last,
                    close,
                    usual_range: self.usual_range,
                    caution: if self.bars < FEWEST_BARS { 2.0 } else { 1.0 },
                    sees_small,
                    after: Vec::new(),
                    next_time: None,
                }));
            }
            self.learn(extent, size);
            index += 1;
        }
    }

    /// The common case, in a loop that keeps its state in registers. Returns how many it passed.
    fn pass_ordinary_bars(&mut self, highs: &[f64], lows: &[f64], scale: f64) -> usize {
        const WEIGHT: f64 = 1.0 / MEMORY as f64;
        let (mut last, mut usual) = (self.last, self.usual_range);
        let mut passed = 0;
        for (&high, &low) in highs.iter().zip(lows) {
            let size = scale * size(PriceRange { high, low }, last);
            if size > FAR / 2.0 * usual {
                break;
            }
            usual = (1.0 - WEIGHT) * usual + WEIGHT * size;
            last = PriceRange { high, low };
            passed += 1;
        }
        (self.last, self.usual_range) = (last, usual);
        passed
    }

    /// A large bar counts as a moderate one, so that one spike does not hide the next.
    fn learn(&mut self, extent: PriceRange, size: f64) {
        let most = (FAR / 2.0 * self.usual_range).max(LEAST * extent.low);
        let size = if self.bars < FEWEST_BARS { size } else { size.min(most) };
        self.bars = MEMORY.min(self.bars + 1);
        let weight = 1.0 / f64::from(self.bars);
        self.usual_range = (1.0 - weight) * self.usual_range + weight * size;
        self.last = extent;
    }

    /// Judges the suspect, if there is one, by the bars that have followed it.
    pub fn finish(&mut self, series: usize, findings: &mut Vec<Finding>) {
        if let Some(suspect) = self.suspect.take()
            && let Some(evidence) = suspect.evidence()
        {
            let spills_into = suspect.next_time.filter(|_| evidence.is_spike_in_close());
            let issue = DataIssue::Spike;
            findings.push(Finding { series, row: suspect.row, spills_into, issue, evidence });
        }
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
    /// Whether the close is the bar's very extreme, and too far off for any crash.
    fn has_slipped(&self, close: f64) -> bool {
        (close == self.extent.high && close > SLIPPED * self.before.high)
            || (close == self.extent.low && SLIPPED * close < self.before.low)
    }

    fn evidence(&self) -> Option<Evidence> {
        // With no bar after it, only its own close can show that the price came back.
        let after = match self.close {
            Some(close) if self.after.is_empty() && self.has_slipped(close) => self.before,
            Some(close) if self.after.is_empty() => PriceRange { high: close, low: close },
            _ => PriceRange {
                high: median_or_latest(self.after.iter().map(|(extent, _)| extent.high))?,
                low: median_or_latest(self.after.iter().map(|(extent, _)| extent.low))?,
            },
        };
        let ceiling = self.before.high.max(after.high);
        let floor = self.before.low.min(after.low);
        let rise = self.extent.high / ceiling - 1.0;
        let fall = floor / self.extent.low - 1.0;
        let (reach, value, nearest) = if rise > fall {
            (rise, self.extent.high, ceiling)
        } else {
            (fall, self.extent.low, floor)
        };

        // The bar after a spike holds the way back, so the calmest bar tells the pace.
        let pace_after =
            self.after.iter().map(|&(_, size)| size).skip(1).reduce(f64::min).unwrap_or(0.0);
        let usual = self.usual_range.max(pace_after) / nearest;
        let is_far = reach >= LARGE && reach >= FAR * self.caution * usual;
        let is_very_far =
            self.sees_small && reach >= LEAST && reach >= VERY_FAR * self.caution * usual;
        // With no scale at all, only a slipped decimal point is plain.
        let has_scale = usual > 0.0 || 1.0 + reach > SLIPPED;
        let (price, value) = match self.close {
            None if self.extent.high == self.extent.low => (Price::Close, value),
            Some(close) if (close - nearest) / (value - nearest) > 0.9 => (Price::Close, close),
            _ if rise > fall => (Price::High, value),
            _ => (Price::Low, value),
        };
        ((is_far || is_very_far) && has_scale).then_some(Evidence::Spike {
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
