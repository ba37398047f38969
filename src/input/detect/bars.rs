//! Tells by their values whether columns are the prices of one bar.

use super::table::Table;
use crate::input::cell::Cells;
use crate::input::number::{self, Decimal};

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
