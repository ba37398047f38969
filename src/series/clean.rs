//! Bars at odds with their own high and low, and the adjustment for splits and dividends.

use fearless_simd::{Level, dispatch};

use crate::bar::is_price;
use crate::data::{Batch, Price};
use crate::diagnostics::{DataIssue, Evidence, IssueLog, Sighting};

/// Adjusted exports stray this far outside their range through rounding alone.
const ROUNDING: f64 = 1e-12;
/// A slipped decimal point makes a high ten times its low; markets hardly ever reach half that.
const WIDEST: f64 = 5.0;

/// Drops or widens faulty bars, then scales by the adjusted close if that was read.
pub fn clean(batch: &mut Batch, is_adjusted: bool, issues: &mut IssueLog) {
    issues.priced_rows += batch.len() as u64;
    issues.last_priced = batch.locations.last().copied().unwrap_or_default();
    let has_range = !batch[Price::High].is_empty() && !batch[Price::Low].is_empty();
    if has_range && !dispatch!(Level::new(), _simd => all_plain(batch)) {
        mend(batch, issues);
    }
    if is_adjusted {
        adjust(batch, issues);
    }
}

/// Whether every bar has a range that holds its open and close. Written without branches.
#[inline(always)]
fn all_plain(batch: &Batch) -> bool {
    let ranges = || batch[Price::Low].iter().zip(&batch[Price::High]);
    let inside = |price| {
        ranges()
            .zip(&batch[price])
            .fold(true, |all, ((low, high), x)| all & (low <= x) & (x <= high))
    };
    ranges().fold(true, |all, (low, high)| all & (low < high) & (*high <= WIDEST * low))
        && inside(Price::Open)
        && inside(Price::Close)
}

fn mend(batch: &mut Batch, issues: &mut IssueLog) {
    let mut any_inverted = false;
    for row in 0..batch.len() {
        let (high, low) = (batch[Price::High][row], batch[Price::Low][row]);
        let open = batch[Price::Open].get(row).copied().unwrap_or(high);
        let close = batch[Price::Close].get(row).copied().unwrap_or(high);
        if (low < high)
            & (high <= WIDEST * low)
            & (low <= open)
            & (open <= high)
            & (low <= close)
            & (close <= high)
        {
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
            if value > high * (1.0 + ROUNDING) || value < low * (1.0 - ROUNDING) {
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
        } else if high > WIDEST * low {
            issues.record(DataIssue::Spike, sighting, || Evidence::Range { high, low });
        }
        batch[Price::High][row] = high;
        batch[Price::Low][row] = low;
    }
    if any_inverted {
        batch.retain(|batch, row| batch[Price::High][row] >= batch[Price::Low][row]);
    }
}

fn adjust(batch: &mut Batch, issues: &mut IssueLog) {
    let [opens, highs, lows, closes, factors] = &mut batch.prices;
    factors.iter_mut().zip(&*closes).for_each(|(adjusted, close)| *adjusted /= close);
    for prices in [opens, highs, lows, closes] {
        prices.iter_mut().zip(&*factors).for_each(|(price, factor)| *price *= factor);
    }
    factors.clear();
    batch.retain(|batch, row| {
        let usable =
            batch.prices.iter().filter_map(|prices| prices.get(row)).all(|&price| is_price(price));
        if !usable {
            issues.record(DataIssue::NotPositive, Sighting::of_row(batch, row), || {
                Evidence::OnceAdjusted
            });
        }
        usable
    });
}
