//! Tells time, open, high, low and close apart in rows with no names, by how the values behave.
//!
//! Exchanges send such rows in several orders. The high and the low enclose the other two, and
//! the open is the one that lies near the close before it.

use super::grid::GridRow;
use super::{Grid, SAMPLE_ROWS};
use crate::input::cells::number::{self, Decimal};

/// The columns that are searched.
const MOST_COLUMNS: usize = 16;
/// The length of an ISO date, and of a time in seconds since 1970.
const SHORTEST_TIME: usize = 10;

/// The columns of a bar.
pub struct BarColumns {
    pub time: usize,
    /// Open, high, low and close.
    pub prices: [usize; 4],
}

/// One way to read four neighbouring columns.
struct PriceOrder {
    /// The places among the four of the open, high, low and close.
    places: [usize; 4],
    /// The share of bars that open nearer to the last close than they close to the last open.
    joined_share: f64,
}

/// The columns of the bars in `grid`, if the rows leave no doubt.
pub fn infer(grid: &Grid) -> Option<BarColumns> {
    let mut rows: Vec<GridRow<'_>> = grid.rows().take(SAMPLE_ROWS).collect();
    let time = (0..MOST_COLUMNS).find(|&column| keeps_time(&rows, column))?;
    rows.sort_by_key(|row| row.cell(time));
    let orders = (0..MOST_COLUMNS).filter_map(|first| {
        let bars: Vec<[f64; 4]> = rows.iter().filter_map(|row| four_prices(row, first)).collect();
        Some((first, order_of(&bars)?))
    });
    let (first, order) =
        orders.rev().max_by(|(_, a), (_, b)| a.joined_share.total_cmp(&b.joined_share))?;
    Some(BarColumns { time, prices: order.places.map(|place| first + place) })
}

/// Epoch times and ISO dates of one length sort as text.
fn keeps_time(rows: &[GridRow<'_>], column: usize) -> bool {
    let cells = || rows.iter().map(|row| row.cell(column));
    cells().all(|cell| cell.len() >= SHORTEST_TIME)
        && (cells().is_sorted_by(|a, b| a < b) || cells().is_sorted_by(|a, b| a > b))
}

fn four_prices(row: &GridRow<'_>, first: usize) -> Option<[f64; 4]> {
    let mut prices = [0.0; 4];
    for (place, price) in prices.iter_mut().enumerate() {
        *price = number::value(row.cell(first + place), Decimal::Point)?;
    }
    Some(prices)
}

fn order_of(bars: &[[f64; 4]]) -> Option<PriceOrder> {
    let high = only_place(bars, |bar, place| bar.iter().all(|&price| price <= bar[place]))?;
    let low = only_place(bars, |bar, place| bar.iter().all(|&price| price >= bar[place]))?;
    let others: Vec<usize> = (0..4).filter(|&place| place != high && place != low).collect();
    let [first, second] = others[..] else { return None };
    // A volume can enclose three prices too, but not so narrowly.
    let narrow = bars.iter().filter(|bar| bar[high] < 2.0 * bar[low]).count();
    if 10 * narrow < 9 * bars.len() {
        return None;
    }
    [(first, second), (second, first)].into_iter().find_map(|(open, close)| {
        let joined_share = joined_share(bars, open, close)?;
        Some(PriceOrder { places: [open, high, low, close], joined_share })
    })
}

/// The one place among the four at which nearly all bars pass the test.
fn only_place(bars: &[[f64; 4]], test: impl Fn(&[f64; 4], usize) -> bool) -> Option<usize> {
    let mut places = (0..4).filter(|&place| {
        let passed = bars.iter().filter(|bar| test(bar, place)).count();
        100 * passed >= 98 * bars.len()
    });
    places.next().filter(|_| places.next().is_none())
}

/// `None` unless the share is high, and three standard deviations above the toss of a coin. That
/// takes at least ten bars.
fn joined_share(bars: &[[f64; 4]], open: usize, close: usize) -> Option<f64> {
    let (mut joined, mut steps) = (0.0, 0.0_f64);
    for (earlier, later) in bars.iter().zip(bars.iter().skip(1)) {
        let gap = (later[open] - earlier[close]).abs();
        let gap_if_exchanged = (later[close] - earlier[open]).abs();
        if gap != gap_if_exchanged {
            steps += 1.0;
        }
        if gap < gap_if_exchanged {
            joined += 1.0;
        }
    }
    let share = joined / steps;
    let is_sure = share >= 0.75 && 2.0 * joined - steps >= 3.0 * steps.sqrt();
    if is_sure { Some(share) } else { None }
}
