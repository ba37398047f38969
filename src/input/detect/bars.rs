//! Tells by their values whether columns are the prices of one bar.

use crate::input::cells::number::{self, Decimal};
use crate::input::cells::row::RowCells;
use crate::input::table::{Table, value};

/// Whether open, high, low and close enclose one another as a bar's do; `None` unless all four
/// are numbers.
pub fn behaves_as_bar(cells: [&[u8]; 4], decimal: Decimal) -> Option<bool> {
    let [open, high, low, close] = cells.map(|cell| number::value(cell, decimal));
    let (open, high, low, close) = (open?, high?, low?, close?);
    // Volume, turnover and two prices can enclose one another too, but not so narrowly.
    let is_narrow = low <= 0.0 || high <= 100.0 * low;
    Some(low <= open.min(close) && high >= open.max(close) && is_narrow)
}

/// Whether the four columns from `first` on are mostly open, high, low and close.
pub fn are_bars(table: &Table, first: usize) -> bool {
    for decimal in Decimal::ALL {
        let mut numeric = 0;
        let mut bars = 0;
        for row in &table.rows {
            let cells = std::array::from_fn(|offset| row.bytes(first + offset));
            if let Some(is_bar) = behaves_as_bar(cells, decimal) {
                numeric += 1;
                bars += usize::from(is_bar);
            }
        }
        if 2 * numeric > table.rows.len() && 5 * bars >= 4 * numeric {
            return true;
        }
    }
    false
}

/// Whether some three of these columns behave as a high, a low and a price between them.
///
/// Yields of three maturities also enclose one another, but they lie much further apart than they
/// move in a step.
pub fn hide_a_bar(table: &Table, columns: &[usize]) -> bool {
    const MOST_COLUMNS: usize = 12;
    let series: Vec<Vec<Option<f64>>> = columns
        .iter()
        .take(MOST_COLUMNS)
        .map(|&column| table.rows.iter().map(|row| value(row.cell(column))).collect())
        .collect();
    for (high, highs) in series.iter().enumerate() {
        for (low, lows) in series.iter().enumerate() {
            let are_neighbours = (1..=3).contains(&high.abs_diff(low));
            if !are_neighbours {
                continue;
            }
            for (inner, prices) in series.iter().enumerate() {
                if inner != high && inner != low && is_range_of(highs, lows, prices) {
                    return true;
                }
            }
        }
    }
    false
}

fn is_range_of(highs: &[Option<f64>], lows: &[Option<f64>], prices: &[Option<f64>]) -> bool {
    let mut enclosed = 0;
    let mut ranges = 0.0;
    let mut moves = 0.0;
    let mut previous: Option<f64> = None;
    for ((&high, &low), &price) in highs.iter().zip(lows).zip(prices) {
        let (Some(high), Some(low), Some(price)) = (high, low, price) else { continue };
        enclosed += usize::from(low <= price && price <= high);
        if let Some(previous) = previous.replace(price) {
            ranges += high - low;
            moves += (price - previous).abs();
        }
    }
    5 * enclosed >= 4 * prices.len() && ranges <= 8.0 * moves
}

/// Whether two columns behave as a bid and then an ask: the second never lower, and very near.
pub fn are_quotes(table: &Table, bid: usize) -> bool {
    let rows = table.rows.iter();
    let ratios = rows.filter_map(|row| Some(value(row.cell(bid + 1))? / value(row.cell(bid))?));
    10 * ratios.filter(|ratio| (1.0..1.02).contains(ratio)).count() >= 9 * table.rows.len()
}

/// Whether two columns behave as a price and then a size: only the first stays near its last value.
pub fn are_price_and_size(table: &Table, price: usize) -> bool {
    let steps = table.rows.len() - 1;
    steps >= 4
        && 10 * small_steps(table, price) >= 9 * steps
        && 3 * small_steps(table, price + 1) <= 2 * steps
}

/// How many of a column's numbers lie within a tenth of the one above.
fn small_steps(table: &Table, column: usize) -> usize {
    let pairs = table.rows.windows(2);
    let ratios =
        pairs.filter_map(|two| Some(value(two[1].cell(column))? / value(two[0].cell(column))?));
    ratios.filter(|ratio| (0.9..1.1).contains(ratio)).count()
}
