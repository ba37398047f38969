//! Finds steps between bars that may be no return at all: a split, or a large dividend.

use super::finding::{Finding, RowMark};
use crate::data::{Batch, Price, Run};
use crate::diagnostics::{DataIssue, Evidence};
use crate::series::symbols::state_of;

/// The factors from a split of 3 for 2 to one of 1,000 for 1, with the day's own move on top.
const SPLIT_FACTORS: std::ops::Range<f64> = 1.45..1100.0;
/// A split is at least this many usual gaps.
const FAR_BEYOND: f64 = 8.0;
/// A dividend is told from this share of the price on, and this many usual returns.
const LARGE_DIVIDEND: f64 = 0.03;
const DIVIDEND_RETURNS: f64 = 4.0;
/// The weight of the latest move in a usual one, and the most that it counts for, so that one
/// split does not hide the next.
const WEIGHT: f64 = 0.1;
const LARGEST_COUNTED: f64 = 0.2;

/// One series' last bar and its usual steps.
#[derive(Clone, Copy, Default)]
struct UsualSteps {
    /// Zero before the first bar.
    close: f64,
    /// The last adjusted close that was given, over its close; zero before the first.
    adjustment: f64,
    /// The recent means of the moves to a bar's first price and to its close, as fractions.
    usual_gap: f64,
    usual_return: f64,
}

/// Follows the steps of every series.
pub struct JumpWatch {
    /// The dates can be trusted, and so be quoted.
    has_dates: bool,
    series: Vec<UsualSteps>,
}

impl JumpWatch {
    /// For positive prices.
    pub fn new(has_dates: bool) -> Self {
        Self { has_dates, series: Vec::new() }
    }

    /// Takes the next rows.
    pub fn observe(&mut self, batch: &Batch, runs: &[Run], findings: &mut Vec<Finding>) {
        let (closes, adjusted) = (&batch[Price::Close][..], &batch[Price::AdjClose][..]);
        let firsts = if batch[Price::Open].is_empty() { closes } else { &batch[Price::Open] };
        for Run { series, rows } in runs.iter().filter(|_| !closes.is_empty()) {
            let steps = state_of(&mut self.series, *series);
            for row in rows.clone() {
                let (first, close) = (firsts[row], closes[row]);
                let change = adjusted.get(row).and_then(|adjusted| steps.adjust(adjusted / close));
                let before = std::mem::replace(&mut steps.close, close);
                if before == 0.0 {
                    continue;
                }
                let gap = distance(before, first);
                let time = || batch.timestamps.get(row).copied().filter(|_| self.has_dates);
                let mut report = |issue, evidence| {
                    findings.push(Finding::new(*series, RowMark::at(batch, row), issue, evidence));
                };
                if steps.is_like_split(gap, first > before) && !steps.is_borne_out(change) {
                    report(DataIssue::Jump, Evidence::Jump { time: time(), before, after: first });
                } else if let Some(change) = change
                    && steps.is_large_adjustment(before, close, change)
                    && !may_be_rounding(adjusted[row], change)
                {
                    let (raw, adjusted) = (close / before - 1.0, close / before * change - 1.0);
                    report(
                        DataIssue::Unadjusted,
                        Evidence::Returns { time: time(), raw, adjusted },
                    );
                }
                learn(&mut steps.usual_gap, gap);
                if change.is_some() {
                    learn(&mut steps.usual_return, distance(before, close));
                }
            }
        }
    }
}

impl UsualSteps {
    /// Whether a gap is near a simple ratio and far beyond the usual. A crash may be too.
    fn is_like_split(&self, gap: f64, is_rise: bool) -> bool {
        /// How far the day's own move may take the gap from a whole ratio.
        const LOOSE: f64 = 0.14;
        /// Prices do double by themselves, and lose a third, so those are held to more.
        const FOR_DOUBLING: f64 = 0.05;
        const FOR_HALVES: f64 = 0.025;
        let factor = 1.0 + gap;
        if !SPLIT_FACTORS.contains(&factor) || gap < FAR_BEYOND * self.usual_gap {
            return false;
        }
        let is_near = |ratio: f64, tolerance| (factor / ratio - 1.0).abs() < tolerance;
        let whole = factor.round();
        // Reverse splits come in whole numbers.
        if is_rise {
            return is_near(whole, if whole == 2.0 { FOR_DOUBLING } else { LOOSE });
        }
        is_near(1.5, FOR_HALVES) || is_near(2.5, FOR_HALVES) || is_near(whole, LOOSE)
    }

    /// Takes a bar's adjusted close over its close, and returns the factor by which that has moved.
    fn adjust(&mut self, adjustment: f64) -> Option<f64> {
        if adjustment.is_nan() {
            return None;
        }
        let before = std::mem::replace(&mut self.adjustment, adjustment);
        (before > 0.0).then(|| adjustment / before)
    }

    /// Whether an adjusted close, and not a mere copy of the close, makes the same move.
    fn is_borne_out(&self, change: Option<f64>) -> bool {
        let adjusts = distance(self.adjustment, 1.0) > LARGE_DIVIDEND;
        adjusts && change.is_some_and(|change| distance(change, 1.0) < LARGE_DIVIDEND)
    }

    /// Whether the adjustment changes by much, and so explains the close's move.
    fn is_large_adjustment(&self, before: f64, close: f64, change: f64) -> bool {
        let least = 1.0 + LARGE_DIVIDEND.max(DIVIDEND_RETURNS * self.usual_return);
        (change >= least || change * least <= 1.0)
            && distance(before, close * change) < distance(before, close)
    }
}

/// Whether a cent's rounding of the adjusted close could make this `change` in the adjustment.
fn may_be_rounding(adjusted: f64, change: f64) -> bool {
    let cents = 100.0 * adjusted;
    (cents - cents.round()).abs() < 1e-6 && distance(change, 1.0) * cents <= 1.0
}

fn learn(usual: &mut f64, latest: f64) {
    *usual = (1.0 - WEIGHT) * *usual + WEIGHT * latest.min(LARGEST_COUNTED);
}

/// How far the larger price is above the smaller, as a fraction.
fn distance(a: f64, b: f64) -> f64 {
    let (larger, smaller) = if a > b { (a, b) } else { (b, a) };
    larger / smaller - 1.0
}
