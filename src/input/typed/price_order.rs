//! Tells open, high, low and close apart in rows with no names, by how the values behave.
//!
//! Exchanges send such rows in several orders. The high and the low enclose the other two, and
//! the open is the one that lies near the close before it.

use super::Grid;
use super::grid::GridRow;
use crate::input::number::{self, Decimal};

/// Enough rows to be sure, and few enough to be quick.
const MOST_ROWS: usize = 1024;

/// The columns of the open, high, low and close, in rows that start with their time.
pub fn infer(grid: &Grid) -> Option<[usize; 4]> {
    let mut rows: Vec<GridRow<'_>> = grid.rows().take(MOST_ROWS).collect();
    // Epoch times and ISO dates of one length sort as text.
    if rows.first()?.cell(0) > rows.last()?.cell(0) {
        rows.reverse();
    }
    if !rows.is_sorted_by(|a, b| a.cell(0) < b.cell(0)) {
        return None;
    }
    (1..=3).find_map(|first| {
        let bars: Vec<[f64; 4]> = rows.iter().filter_map(|row| four_prices(row, first)).collect();
        Some(order_of(&bars)?.map(|place| first + place))
    })
}

fn four_prices(row: &GridRow<'_>, first: usize) -> Option<[f64; 4]> {
    let mut prices = [0.0; 4];
    for (place, price) in prices.iter_mut().enumerate() {
        *price = number::value(row.cell(first + place), Decimal::Point)?;
    }
    Some(prices)
}

fn order_of(bars: &[[f64; 4]]) -> Option<[usize; 4]> {
    let high = only_place(bars, |bar, place| bar.iter().all(|&price| price <= bar[place]))?;
    let low = only_place(bars, |bar, place| bar.iter().all(|&price| price >= bar[place]))?;
    let others: Vec<usize> = (0..4).filter(|&place| place != high && place != low).collect();
    let [first, second] = others[..] else { return None };
    // A volume can enclose three prices too, but not so narrowly.
    let narrow = bars.iter().filter(|bar| bar[high] < 2.0 * bar[low]).count();
    if 10 * narrow < 9 * bars.len() {
        return None;
    }
    let (mut first_opens, mut second_opens) = (0.0_f64, 0.0);
    for pair in bars.windows(2) {
        let gap_if_first_opens = (pair[1][first] - pair[0][second]).abs();
        let gap_if_second_opens = (pair[1][second] - pair[0][first]).abs();
        if gap_if_first_opens < gap_if_second_opens {
            first_opens += 1.0;
        } else if gap_if_second_opens < gap_if_first_opens {
            second_opens += 1.0;
        }
    }
    // Three standard deviations from the toss of a coin, which takes at least nine steps.
    let margin = 3.0 * (first_opens + second_opens).max(1.0).sqrt();
    if first_opens - second_opens >= margin {
        Some([first, high, low, second])
    } else if second_opens - first_opens >= margin {
        Some([second, high, low, first])
    } else {
        None
    }
}

/// The one place among the four at which nearly all bars pass the test.
fn only_place(bars: &[[f64; 4]], test: impl Fn(&[f64; 4], usize) -> bool) -> Option<usize> {
    let mut places = (0..4).filter(|&place| {
        let passed = bars.iter().filter(|bar| test(bar, place)).count();
        100 * passed >= 98 * bars.len()
    });
    places.next().filter(|_| places.next().is_none())
}
