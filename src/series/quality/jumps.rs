//! Finds steps between bars that are no ordinary return: a split, a dividend, or a hole in the dates.

use super::{Finding, RowMark};
use crate::data::{Batch, Price, Run, date_of_day};
use crate::diagnostics::{DataIssue, Evidence};
use crate::time::{HOLE_DAYS, TradingDays};

/// A split is at least this many usual gaps.
const FAR_BEYOND: f64 = 8.0;
/// A dividend is told from this share of the price on, and this many usual returns.
const LARGE_DIVIDEND: f64 = 0.03;
const DIVIDEND_RETURNS: f64 = 4.0;

/// One series' last bar and its usual steps.
#[derive(Default)]
pub struct JumpWatch {
    close: Option<f64>,
    /// The last adjusted close that was given, over its close.
    adjustment: Option<f64>,
    /// The recent means of the moves to a bar's first price and to its close, as fractions.
    usual_gap: f64,
    usual_return: f64,
    day: Option<i64>,
    /// The days from the bar before that one.
    stride: Option<i64>,
}

impl JumpWatch {
    /// Takes the series' next rows. `days` is given if their dates can be trusted.
    pub fn observe(
        &mut self,
        batch: &Batch,
        run: &Run,
        days: Option<TradingDays>,
        findings: &mut Vec<Finding>,
    ) {
        if batch[Price::Close].is_empty() {
            return;
        }
        for row in run.rows.clone() {
            let time = days.and(batch.timestamps.get(row).copied());
            let finding = |issue, evidence| Finding {
                series: run.series,
                row: RowMark::at(batch, row),
                spills_into: None,
                issue,
                evidence,
            };
            if let (Some(days), Some(time)) = (days, time)
                && let Some(evidence) = self.check_hole(days.day_of(time))
            {
                findings.push(finding(DataIssue::Hole, evidence));
            }
            let close = batch[Price::Close][row];
            let first = batch[Price::Open].get(row).copied().unwrap_or(close);
            let adjustment = self.adjustment_change(batch, row);
            let Some(before) = self.close.replace(close) else { continue };
            if let Some((new_shares, old_shares)) = self.split_ratio(before, first)
                && !self.is_borne_out(adjustment)
            {
                let evidence =
                    Evidence::Split { time, before, after: first, new_shares, old_shares };
                findings.push(finding(DataIssue::Split, evidence));
            } else if let Some(change) = adjustment
                && self.is_large_adjustment(close / before, change)
            {
                let (raw, adjusted) = (close / before - 1.0, close / before * change - 1.0);
                findings.push(finding(
                    DataIssue::Unadjusted,
                    Evidence::Returns { time, raw, adjusted },
                ));
            }
            // Capped, so that one split does not hide the next.
            self.usual_gap = 0.9 * self.usual_gap + 0.1 * distance(before, first).min(0.2);
            if adjustment.is_some() {
                self.usual_return =
                    0.9 * self.usual_return + 0.1 * distance(before, close).min(0.2);
            }
        }
    }

    /// A hole lies much further back than the series' pace.
    fn check_hole(&mut self, day: i64) -> Option<Evidence> {
        let before = self.day.replace(day)?;
        let pace = self.stride.replace(day - before)?;
        (day - before >= HOLE_DAYS.max(5 * pace))
            .then(|| Evidence::Hole { before: date_of_day(before), after: date_of_day(day) })
    }

    /// The new shares for old, if the step is near a simple ratio and far beyond the usual.
    fn split_ratio(&self, before: f64, after: f64) -> Option<(u32, u32)> {
        let factor = 1.0 + distance(before, after);
        if !(1.45..1100.0).contains(&factor) || factor - 1.0 < FAR_BEYOND * self.usual_gap {
            return None;
        }
        // The day's own move comes on top of a split. Prices do double by themselves, and reverse
        // splits come in whole numbers, so a rise is held to more.
        let whole = factor.round() as u32;
        if after > before {
            let tolerance = if whole == 2 { 0.05 } else { 0.14 };
            return is_near(factor, whole, 1, tolerance).then_some((1, whole));
        }
        for (new, old, tolerance) in [(3, 2, 0.025), (5, 2, 0.025), (whole, 1, 0.14)] {
            if is_near(factor, new, old, tolerance) {
                return Some((new, old));
            }
        }
        None
    }

    /// The factor by which the adjusted close has moved against the close, if it is read.
    fn adjustment_change(&mut self, batch: &Batch, row: usize) -> Option<f64> {
        let adjusted = batch[Price::AdjClose].get(row).filter(|adjusted| !adjusted.is_nan())?;
        let adjustment = adjusted / batch[Price::Close][row];
        Some(adjustment / self.adjustment.replace(adjustment)?)
    }

    /// Whether an adjusted close, and not a mere copy of the close, makes the same move.
    fn is_borne_out(&self, change: Option<f64>) -> bool {
        let adjusts = self.adjustment.is_some_and(|factor| distance(factor, 1.0) > LARGE_DIVIDEND);
        adjusts && change.is_some_and(|change| distance(change, 1.0) < LARGE_DIVIDEND)
    }

    /// The adjusted close must also explain the move, or it may merely be rounded coarsely.
    fn is_large_adjustment(&self, growth: f64, change: f64) -> bool {
        distance(change, 1.0) >= LARGE_DIVIDEND.max(DIVIDEND_RETURNS * self.usual_return)
            && distance(growth * change, 1.0) < distance(growth, 1.0)
    }
}

/// How far the larger price is above the smaller, as a fraction.
fn distance(a: f64, b: f64) -> f64 {
    a.max(b) / a.min(b) - 1.0
}

fn is_near(factor: f64, more: u32, fewer: u32, tolerance: f64) -> bool {
    (factor * f64::from(fewer) / f64::from(more) - 1.0).abs() < tolerance
}
