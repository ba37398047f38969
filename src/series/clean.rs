//! Bars at odds with their own high and low, and the adjustment for splits and dividends.

use fearless_simd::{Level, dispatch};

use crate::bar::is_price;
use crate::data::{Batch, Price};
use crate::diagnostics::{DataIssue, Evidence, IssueLog, Sighting};

/// Adjusted exports stray this far outside their range through rounding alone.
const ROUNDING: f64 = 1e-12;

/// Drops or widens faulty bars, then scales by the adjusted close if `is_adjusted`.
pub fn clean(batch: &mut Batch, is_adjusted: bool, issues: &mut IssueLog) {
    issues.priced_rows += batch.len() as u64;
    issues.last_priced = batch.locations.last().copied().unwrap_or_default();
    let has_range = !batch[Price::High].is_empty() && !batch[Price::Low].is_empty();
    if has_range && !dispatch!(Level::new(), _simd => all_plain(batch)) {
        mend(batch, issues);
    }
    if !has_range {
        fill_missing_opens(batch);
    }
    if is_adjusted {
        adjust(batch, issues);
    }
}

/// Whether every bar has a range that holds its open and close. Written without branches.
#[inline(always)]
fn all_plain(batch: &Batch) -> bool {
    let (lows, highs) = (&batch[Price::Low], &batch[Price::High]);
    let mut is_plain = true;
    for (low, high) in lows.iter().zip(highs) {
        is_plain &= low < high;
    }
    for price in [Price::Open, Price::Close] {
        for ((low, high), price) in lows.iter().zip(highs).zip(&batch[price]) {
            is_plain &= (low <= price) & (price <= high);
        }
    }
    is_plain
}

fn mend(batch: &mut Batch, issues: &mut IssueLog) {
    let mut any_inverted = false;
    for row in 0..batch.len() {
        let (high, low) = (batch[Price::High][row], batch[Price::Low][row]);
        let open = batch[Price::Open].get(row).copied().unwrap_or(high);
        let close = batch[Price::Close].get(row).copied().unwrap_or(high);
        if (low < high) & (low <= open) & (open <= high) & (low <= close) & (close <= high) {
            continue;
        }
        if open.is_nan() || high.is_nan() || low.is_nan() {
            // Only an optional price can be missing here, and the close then stands for the bar.
            for price in [Price::Open, Price::High, Price::Low] {
                if let Some(cell) = batch[price].get_mut(row)
                    && cell.is_nan()
                {
                    *cell = close;
                }
            }
            continue;
        }
        let sighting = Sighting::of_row(batch, row);
        if high < low {
            issues.record(DataIssue::HighBelowLow, sighting, || Evidence::Range { high, low });
            any_inverted = true;
            continue;
        }
        for (price, value) in [(Price::Open, open), (Price::Close, close)] {
            if value - high > ROUNDING * high.abs() || low - value > ROUNDING * low.abs() {
                issues.record(DataIssue::OutsideRange, sighting, || Evidence::Outside {
                    price,
                    value,
                    low,
                    high,
                });
                break;
            }
        }
        let (high, low) = (high.max(open).max(close), low.min(open).min(close));
        if high == low {
            issues.record(DataIssue::Flat, sighting, || Evidence::Flat(high));
        }
        batch[Price::High][row] = high;
        batch[Price::Low][row] = low;
    }
    if any_inverted {
        batch.retain(|batch, row| batch[Price::High][row] >= batch[Price::Low][row]);
    }
}

/// An optional open may be read without a high and a low, and be missing.
fn fill_missing_opens(batch: &mut Batch) {
    let [opens, _, _, closes, _] = &mut batch.prices;
    for (open, close) in opens.iter_mut().zip(closes) {
        if open.is_nan() {
            *open = *close;
        }
    }
}

fn adjust(batch: &mut Batch, issues: &mut IssueLog) {
    let [opens, highs, lows, closes, factors] = &mut batch.prices;
    for (adjusted, close) in factors.iter_mut().zip(&*closes) {
        *adjusted /= close;
    }
    for prices in [opens, highs, lows, closes] {
        for (price, factor) in prices.iter_mut().zip(&*factors) {
            *price *= factor;
        }
    }
    factors.clear();
    let mut usable = Vec::new();
    for row in 0..batch.len() {
        if batch.prices.iter().filter_map(|prices| prices.get(row)).all(|&price| is_price(price)) {
            usable.push(row);
        } else {
            let sighting = Sighting::of_row(batch, row);
            issues.record(DataIssue::NotPositive, sighting, || Evidence::OnceAdjusted);
        }
    }
    if usable.len() < batch.len() {
        batch.select(&usable);
    }
}
