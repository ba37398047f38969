//! Bars at odds with their own high and low, and the adjustment for splits and dividends.

use fearless_simd::{Level, dispatch};

use crate::bar::is_price;
use crate::data::{Batch, Dirt, Findings, Price};

/// Adjusted exports stray this far outside their range through rounding alone.
const ROUNDING: f64 = 1e-12;
/// A slipped decimal point makes a high ten times its low; markets hardly ever reach half that.
const WIDEST: f64 = 5.0;

/// Drops or widens faulty bars, then scales by the adjusted close if that was read.
pub fn clean(batch: &mut Batch, findings: &mut Findings) {
    findings.priced_rows += batch.len() as u64;
    findings.last_priced_line = batch.lines.last().copied().unwrap_or(0);
    let has_range = !batch[Price::High].is_empty() && !batch[Price::Low].is_empty();
    if has_range && !dispatch!(Level::new(), _simd => all_plain(batch)) {
        mend(batch, findings);
    }
    if !batch[Price::AdjClose].is_empty() {
        adjust(batch, findings);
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

fn mend(batch: &mut Batch, findings: &mut Findings) {
    let [opens, highs, lows, closes, _] = &mut batch.prices;
    let mut any_inverted = false;
    for (row, (high, low)) in highs.iter_mut().zip(lows).enumerate() {
        let (open, close) = (*opens.get(row).unwrap_or(high), *closes.get(row).unwrap_or(high));
        let (top, bottom) = (open.max(close), open.min(close));
        if (*low < *high) & (*high <= WIDEST * *low) & (*low <= bottom) & (top <= *high) {
            continue;
        }
        let line = batch.lines[row];
        if *high < *low {
            findings.note(Dirt::HighBelowLow, line, || format!("high {high}, low {low}"));
            any_inverted = true;
            continue;
        }
        let outside =
            |price: f64| price > *high * (1.0 + ROUNDING) || price < *low * (1.0 - ROUNDING);
        if let Some((name, price)) =
            [("open", open), ("close", close)].into_iter().find(|&(_, price)| outside(price))
        {
            findings.note(Dirt::OutsideRange, line, || {
                format!("{name} {price}, low {low}, high {high}")
            });
        }
        (*high, *low) = (high.max(top), low.min(bottom));
        if high == low {
            findings.note(Dirt::Flat, line, || format!("all at {high}"));
        } else if *high > WIDEST * *low {
            findings.note(Dirt::Spike, line, || format!("high {high}, low {low}"));
        }
    }
    if any_inverted {
        batch.retain(|batch, row| batch[Price::High][row] >= batch[Price::Low][row]);
    }
}

fn adjust(batch: &mut Batch, findings: &mut Findings) {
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
            findings.note(Dirt::NotPositive, batch.lines[row], || "once adjusted".into());
        }
        usable
    });
}
