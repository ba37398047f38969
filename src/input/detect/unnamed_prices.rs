//! Finds closes under a header that names no price: a lone column, or one for each security.

use foldhash::HashSet;

use super::bars::{are_bars, hide_a_bar};
use super::date_style::can_only_be_dates;
use super::header::Header;
use super::names;
use super::qualifiers;
use super::returns::holds_returns;
use super::table::Table;
use super::vocabulary::{Meaning, NOT_SECURITIES, is_listed};
use crate::input::number::is_missing_cell;
use crate::input::schema::PriceColumns;

/// A group for each of the `free` columns that holds closes; empty if that is not plain to see.
pub fn find(header: &Header, table: &Table, free: &[usize], is_dated: bool) -> Vec<PriceColumns> {
    let mut candidates = free.to_vec();
    candidates.retain(|&column| {
        let name = &header.names[column];
        // `V` is a ticker too.
        let is_volume = header.meaning(column) == Some(Meaning::Volume) && name.len() > 1;
        !name.is_empty() && !is_volume && !holds_setting(table, column)
    });
    let mut numeric = candidates.clone();
    numeric.retain(|&column| table.holds_numbers(column));
    let holds_bars =
        numeric.windows(4).any(|four| four[3] == four[0] + 3 && are_bars(table, four[0]));
    if holds_bars {
        return Vec::new();
    }
    // Feeds of trades name their fields by initials.
    if let Some(&price) = numeric.iter().find(|&&column| header.names[column] == "p")
        && numeric.iter().all(|&column| header.names[column].len() == 1)
    {
        return vec![PriceColumns::of_close(None, price)];
    }
    let are_tickers = numeric.iter().all(|&column| is_ticker(&header.names[column]));
    if numeric.len() > 1 {
        numeric.retain(|&column| {
            let name = &header.names[column];
            !holds_returns(table, column, name) && (are_tickers || may_name_security(name))
        });
    }
    if !are_tickers && numeric.iter().any(|&column| table.holds_fractions(column)) {
        numeric.retain(|&column| !holds_count_or_time(table, column));
    }
    match numeric[..] {
        [] => return Vec::new(),
        [only] => return Vec::from_iter(lone_close(header, table, only)),
        // Under other names the columns may be a bar's prices, in a language that is not known.
        _ if !are_tickers && (!is_dated || hide_a_bar(table, &numeric)) => return Vec::new(),
        _ => {}
    }
    let mut groups = Vec::new();
    let mut taken = HashSet::default();
    for column in candidates {
        let name = &header.names[column];
        // One that was listed later than the sampled rows has no prices so far.
        let is_listed_later = table.column(column).all(is_missing_cell)
            && if are_tickers { is_ticker(name) } else { may_name_security(name) };
        if is_listed_later || numeric.binary_search(&column).is_ok() {
            let symbol =
                if taken.insert(name) { name.clone() } else { format!("{name} ({})", column + 1) };
            groups.push(PriceColumns::of_close(Some(symbol), column));
        }
    }
    groups
}

/// Whether every row has the same single digit, as under `DECIMALS`.
fn holds_setting(table: &Table, column: usize) -> bool {
    let first = table.rows[0].cell(column);
    matches!(first.as_bytes(), [b'0'..=b'9'])
        && table.width > 3
        && table.rows.len() > 2
        && table.column(column).all(|cell| cell == first)
}

/// Whether a column numbers the rows one by one, or gives their times once more.
fn holds_count_or_time(table: &Table, column: usize) -> bool {
    const FEWEST_ROWS: usize = 20;
    let numbers: Vec<_> = table.column(column).map(str::parse::<u64>).collect();
    let counts =
        numbers.windows(2).all(|pair| matches!(pair, [Ok(a), Ok(b)] if a.abs_diff(*b) == 1));
    let runs_one_way =
        numbers.iter().flatten().is_sorted() || numbers.iter().flatten().rev().is_sorted();
    numbers.len() >= FEWEST_ROWS && runs_one_way && (counts || can_only_be_dates(table, column))
}

/// A lone column is the close, unless its name says that it is something else.
fn lone_close(header: &Header, table: &Table, column: usize) -> Option<PriceColumns> {
    let name = &header.names[column];
    let has_other_meaning = match header.meaning(column) {
        None | Some(Meaning::Quote) => false,
        // `dato` is a date in Danish and a value in Spanish.
        Some(Meaning::Date) => !table.holds_fractions(column),
        // Alone, `v` is a value and no volume.
        Some(_) => name.len() > 1,
    };
    let is_something_else = has_other_meaning || qualifiers::splits(name).next().is_some();
    (!is_something_else).then(|| PriceColumns::of_close(None, column))
}

fn is_ticker(name: &str) -> bool {
    let code = name.strip_suffix(" Equity").or(name.strip_suffix(" Index")).unwrap_or(name);
    // A class of shares may be a small letter, as in `BRK.b` or `RDSa.L`.
    let most_small = usize::from(code.bytes().take_while(u8::is_ascii_uppercase).count() >= 2);
    name.len() <= 24
        && code.bytes().filter(u8::is_ascii_lowercase).count() <= most_small
        && code.chars().all(|c| c.is_ascii_alphanumeric() || "^.-=/:_ ".contains(c))
}

/// Any name may, but those of prices, of counts and of other things that stand beside prices.
fn may_name_security(name: &str) -> bool {
    matches!(names::meaning(name), None | Some(Meaning::Quote))
        && !name.contains('%')
        && !names::word_keys(name).iter().any(|word| is_listed(NOT_SECURITIES, word))
}
