//! Finds closes under a header that names no price: a lone column, or one for each ticker.

use super::bars::are_bars;
use super::header::Header;
use super::names;
use super::qualifiers;
use super::table::Table;
use super::vocabulary::{Meaning, SIDES};
use crate::input::schema::PriceColumns;

/// A group for each of the `free` columns that holds closes; empty if that is not plain to see.
pub fn find(header: &Header, table: &Table, free: &[usize]) -> Vec<PriceColumns> {
    let mut candidates = free.to_vec();
    candidates.retain(|&column| {
        let name = &header.names[column];
        // `V` is a ticker too.
        let is_volume = header.meaning(column) == Some(Meaning::Volume) && name.len() > 1;
        !name.is_empty() && !is_volume
    });
    let numeric: Vec<usize> =
        candidates.iter().copied().filter(|&column| table.holds_numbers(column)).collect();
    if let [only] = numeric[..] {
        let is_something_else =
            header.meaning(only).is_some() || qualifiers::splits(&header.names[only]).count() > 0;
        return if is_something_else {
            Vec::new()
        } else {
            vec![PriceColumns::of_close(None, only)]
        };
    }
    let holds_bars =
        numeric.windows(4).any(|four| four[3] == four[0] + 3 && are_bars(table, four[0]));
    let are_tickers = numeric.iter().all(|&column| is_ticker(&header.names[column]));
    if numeric.is_empty() || holds_bars || !are_tickers {
        return Vec::new();
    }
    let mut groups = Vec::new();
    for column in candidates {
        let name = &header.names[column];
        // A ticker listed later than the sampled rows has an empty column so far.
        let is_empty = table.column(column).next().is_none();
        if is_ticker(name) && (is_empty || numeric.binary_search(&column).is_ok()) {
            groups.push(PriceColumns::of_close(Some(name.clone()), column));
        }
    }
    groups
}

fn is_ticker(name: &str) -> bool {
    let code = name.strip_suffix(" Equity").or(name.strip_suffix(" Index")).unwrap_or(name);
    name.len() <= 24
        && code
            .chars()
            .all(|c| c.is_ascii_uppercase() || c.is_ascii_digit() || "^.-=/:_ ".contains(c))
        && !SIDES.contains(&names::key(name).as_str())
}
