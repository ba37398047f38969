//! Names that join a price to a qualifier: a ticker as in `AAPL.Open`, or a side as in `close_bid`.

use std::collections::BTreeSet;

use super::names::{self, LONGEST_NAME};
use super::vocabulary::{DISQUALIFIERS, INITIALS, Meaning, NAMES, SIDES, is_listed};
use crate::data::Price;

/// A price's name and what it is joined to.
#[derive(Clone, Copy, Debug)]
pub struct QualifiedName<'a> {
    pub price: Price,
    /// The rank of the price's name in the vocabulary.
    pub rank: usize,
    pub qualifier: &'a str,
}

/// Reads a cell as a price's name after a qualifier (`AAPL.Open`), and as one before (`Open_AAPL`).
pub fn splits(cell: &str) -> [Option<QualifiedName<'_>>; 2] {
    let is_name = cell.len() <= LONGEST_NAME && !cell.contains('%');
    let words = if is_name { names::word_spans(cell) } else { Vec::new() };
    let after = words.windows(2).map(|pair| cell.split_at(pair[1].start));
    let before = words.windows(2).map(|pair| (&cell[pair[0].end..], &cell[..pair[0].end]));
    [best_split(after).or_else(|| after_side(cell)), best_split(before)]
}

/// Of several pairs of a qualifier and a name, the one with the best name of a price. A bare name is
/// better than a decorated one, and `Adj Close` than `Close`.
fn best_split<'a>(pairs: impl Iterator<Item = (&'a str, &'a str)>) -> Option<QualifiedName<'a>> {
    let splits = pairs.filter_map(|(qualifier, name)| {
        // `Price` alone is too common a word: `Strike Price`.
        let known = names::look_up(name).filter(|known| !known.ranks_with("price"))?;
        let qualifier = qualifier.trim_matches(|c: char| !c.is_alphanumeric() && c != '^');
        let split = QualifiedName { price: known.price()?, rank: known.rank, qualifier };
        Some((split, (!known.is_decorated, name.len())))
    });
    Some(splits.max_by_key(|&(_, fit)| fit)?.0)
}

/// `bidopen` or `mid.o`.
fn after_side(cell: &str) -> Option<QualifiedName<'static>> {
    let key = names::key(cell);
    let side = SIDES.into_iter().find(|side| key.starts_with(side))?;
    let name = &key[side.len()..];
    let (price, _) =
        INITIALS.into_iter().find(|&(price, initial)| name == initial || name == price.name())?;
    Some(QualifiedName { price, rank: NAMES.len(), qualifier: side })
}

/// Whether this qualifier, as in `Prev Close` or `open_time`, names no symbol or side.
pub fn disqualifies(qualifier: &str) -> bool {
    let is_short_ticker =
        qualifier.len() <= 3 && qualifier.bytes().all(|byte| byte.is_ascii_uppercase());
    if is_short_ticker {
        return false;
    }
    names::word_keys(qualifier).iter().any(|word| {
        word == "52" || is_listed(DISQUALIFIERS, word.trim_matches(|c: char| c.is_ascii_digit()))
    })
}

/// Where a qualifier stands among the sides, if it is one.
pub fn side_rank(qualifier: &str) -> Option<usize> {
    // What `openPrice.bid` leaves beside `open` is `Price.bid`.
    let key = names::key(qualifier.strip_prefix("Price.").unwrap_or(qualifier));
    SIDES.iter().position(|&side| side == key)
}

/// How many different prices a row of cells names, with or without qualifiers.
pub fn prices_named(cells: impl IntoIterator<Item = impl AsRef<str>>) -> usize {
    let prices = cells.into_iter().filter_map(|cell| price_in(cell.as_ref()));
    prices.collect::<BTreeSet<Price>>().len()
}

/// The price that a cell names, with or without a qualifier. A quote counts as a close.
pub fn price_in(cell: &str) -> Option<Price> {
    match names::meaning(cell) {
        Some(Meaning::Price(price)) => Some(price),
        Some(Meaning::Quote) => Some(Price::Close),
        _ => Some(splits(cell).iter().flatten().find(|it| !disqualifies(it.qualifier))?.price),
    }
}
