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

/// Where in a name the qualifier stands.
#[derive(Clone, Copy, PartialEq)]
pub enum QualifierPlace {
    /// `AAPL.Open`.
    First,
    /// `Open_AAPL`.
    Last,
}

/// Reads a cell as a price's name with a qualifier in the given place.
pub fn split(cell: &str, place: QualifierPlace) -> Option<QualifiedName<'_>> {
    let name = split_between_words(cell, place);
    if place == QualifierPlace::First { name.or_else(|| after_side(cell)) } else { name }
}

/// Every way to read a cell as a price's name and a qualifier.
pub fn splits(cell: &str) -> impl Iterator<Item = QualifiedName<'_>> {
    [QualifierPlace::First, QualifierPlace::Last].into_iter().filter_map(|place| split(cell, place))
}

fn split_between_words(cell: &str, place: QualifierPlace) -> Option<QualifiedName<'_>> {
    if cell.len() > LONGEST_NAME || cell.contains('%') {
        return None;
    }
    let mut best = None;
    let mut best_fit = (false, 0);
    for pair in names::word_spans(cell).windows(2) {
        let (name, qualifier) = match place {
            QualifierPlace::First => (&cell[pair[1].start..], &cell[..pair[1].start]),
            QualifierPlace::Last => (&cell[..pair[0].end], &cell[pair[0].end..]),
        };
        let Some(known) = names::look_up(name) else { continue };
        // `Price` alone is too common a word: `Strike Price`.
        let Some(price) = known.price().filter(|_| !known.ranks_with("price")) else { continue };
        // A bare name is better than a decorated one, and `Adj Close` than `Close`.
        let fit = (!known.is_decorated, name.len());
        if fit >= best_fit {
            let qualifier = qualifier.trim_matches(|c: char| !c.is_alphanumeric() && c != '^');
            best = Some(QualifiedName { price, rank: known.rank, qualifier });
            best_fit = fit;
        }
    }
    best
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
        _ => Some(splits(cell).find(|name| !disqualifies(name.qualifier))?.price),
    }
}
