//! Layouts whose prices have no names, or names in a language that is not known.

use std::ops::Range;

use super::{Proposal, lone};
use crate::data::Price;
use crate::input::cells::names;
use crate::input::cells::vocabulary::AVERAGE_WORDS;
use crate::input::detect::profile::Profile;
use crate::input::detect::verify::{MOSTLY_ENCLOSED, share, share_enclosed};
use crate::input::schema::PriceColumns;
use crate::input::table::has_repeats;

/// A bar is sought among so many columns of numbers, since every four of them may be tried.
const MOST_COLUMNS: usize = 12;
/// An ask over its bid.
const SPREAD: Range<f64> = 1.0..1.02;
/// One price over another of the same security, or over the trade before.
const NEAR: Range<f64> = 0.9..1.1;
/// The share of rows in which those hold, at least.
const USUALLY: f64 = 0.9;
/// A size is near the one before in at most this share of rows.
const MOST_NEAR_SIZES: f64 = 2.0 / 3.0;
/// Fewer trades than this do not tell a price from a size.
const FEWEST_TRADES: usize = 5;

/// The first four columns that may be prices, as open, high, low and close.
pub fn usual_order(profile: &Profile<'_>) -> Vec<Proposal> {
    let columns = possible_prices(profile).first_chunk().copied();
    let neighbours = columns.filter(|[first, _, _, last]| last - first == 3);
    suiting_names(Vec::from_iter(neighbours.map(PriceColumns::of_bar)), profile)
}

/// Every bar that the columns could make.
pub fn any_order(profile: &Profile<'_>) -> Vec<Proposal> {
    suiting_names(bars_among(&possible_prices(profile), profile), profile)
}

/// Each high and low among `columns`, with each open and close that they enclose. If they enclose
/// only one column, that is proposed as either.
pub fn bars_among(columns: &[usize], profile: &Profile<'_>) -> Vec<PriceColumns> {
    let mut bars = Vec::new();
    let encloses = |high, low, inner| {
        let bar = [inner, high, low, inner].map(|column| profile.values(column));
        share_enclosed(bar) >= MOSTLY_ENCLOSED
    };
    for (high, low) in pairs(columns).filter(|&(high, low)| encloses(high, low, low)) {
        let mut inner = columns.to_vec();
        inner.retain(|&column| column != high && column != low && encloses(high, low, column));
        if let [only] = inner[..] {
            for absent in [Price::Open, Price::Close] {
                let mut bar = PriceColumns::of_bar([only, high, low, only]);
                bar.columns[absent as usize] = None;
                bars.push(bar);
            }
        }
        for (open, close) in pairs(&inner) {
            bars.push(PriceColumns::of_bar([open, high, low, close]));
        }
    }
    bars
}

/// Every two different columns, in both orders.
fn pairs(columns: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    let all = columns.iter().flat_map(|&a| columns.iter().map(move |&b| (a, b)));
    all.filter(|(a, b)| a != b)
}

/// The first columns of numbers that are named as a price or as nothing that is known.
fn possible_prices(profile: &Profile<'_>) -> Vec<usize> {
    let is_other = |name| names::is_of_something_else(name) || names::has_word(name, AVERAGE_WORDS);
    let columns = profile.numeric().filter(|&column| match profile.header.prices[column] {
        Some(price) => price != Price::AdjClose,
        None => profile.header.is_unknown(column) && !is_other(profile.name(column)),
    });
    columns.filter(|&column| !profile.counts_rows(column)).take(MOST_COLUMNS).collect()
}

/// Keeps the bars in which each price that the header names stands under its name. Where it names
/// one twice, as in `Close,SPY Close`, the values could only find the wrong security's bar.
fn suiting_names(mut bars: Vec<PriceColumns>, profile: &Profile<'_>) -> Vec<Proposal> {
    let named: Vec<Price> = profile.free().filter_map(|at| profile.header.prices[at]).collect();
    if has_repeats(named.iter().map(|price| price.name())) {
        return Vec::new();
    }
    for price in Price::OHLC {
        let expected = named.contains(&price).then_some(price);
        bars.retain(|bar| bar.column(price).and_then(|at| profile.header.prices[at]) == expected);
    }
    bars.into_iter().map(|bar| vec![bar]).collect()
}

/// With no header, a bid and an ask or a price and a size. The first of the two is read.
pub fn trades(profile: &Profile<'_>) -> Vec<Proposal> {
    let [first, second, ref others @ ..] = profile.keys.free[..] else { return Vec::new() };
    let (None, Some(date)) = (profile.table.header, &profile.keys.date) else { return Vec::new() };
    let mut times = profile.table.rows.iter().filter_map(|row| date.read_row(row));
    let values = |column| profile.values(column);
    let is_third_price = |&column: &usize| share_within(NEAR, values(column), values(first)) == 1.0;
    // Beside a date alone, two such prices are as likely a low and a high.
    let are_quotes = (date.time.is_some() || times.any(|time| time.second_of_day() != 0))
        && share_within(SPREAD, values(second), values(first)) >= USUALLY
        && !others.first().is_some_and(is_third_price);
    let steadiness = |column: usize| share_within(NEAR, &values(column)[1..], values(column));
    let are_trades = others.is_empty()
        && values(first).iter().filter(|value| value.is_finite()).count() >= FEWEST_TRADES
        && steadiness(first) >= USUALLY
        && steadiness(second) <= MOST_NEAR_SIZES;
    if are_quotes || are_trades { vec![lone(first)] } else { Vec::new() }
}

/// The share of rows in which one value over the other is within `range`.
fn share_within(range: Range<f64>, above: &[f64], below: &[f64]) -> f64 {
    let ratios = above.iter().zip(below).map(|(above, below)| above / below);
    share(ratios.filter(|ratio| ratio.is_finite()).map(|ratio| range.contains(&ratio)))
}
