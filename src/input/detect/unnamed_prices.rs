//! Finds closes under a header that names no price: a lone column, or one for each security.

use foldhash::HashSet;

use super::bars::{are_bars, hide_a_bar};
use super::header::Header;
use super::names;
use super::qualifiers;
use super::returns::{holds_returns, value};
use super::sample::Head;
use super::table::Table;
use super::vocabulary::{Meaning, NOT_SECURITIES, is_listed};
use crate::input::cell::text_of;
use crate::input::number::is_missing_cell;
use crate::input::schema::PriceColumns;

/// A group for each of the `free` columns that holds closes; empty if that is not plain to see.
pub fn find(
    header: &Header,
    table: &Table,
    head: Head<'_>,
    free: &[usize],
    is_dated: bool,
) -> Vec<PriceColumns> {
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
        numeric.retain(|&column| !holds_count_or_code(table, head, column));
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

/// Whether a column holds whole numbers that never turn round, as ids, times and codes do.
fn holds_count_or_code(table: &Table, head: Head<'_>, column: usize) -> bool {
    const FEWEST_ROWS: usize = 20;
    let is_whole = |cell: &str| cell.bytes().all(|byte| byte.is_ascii_digit());
    if table.column(column).count() < FEWEST_ROWS || !table.column(column).all(is_whole) {
        return false;
    }
    let (mut has_risen, mut has_fallen) = (false, false);
    let mut last = None;
    head.scan(|row| {
        if let Some(number) = value(&text_of(row.bytes(column)))
            && let Some(before) = last.replace(number)
        {
            has_risen |= number > before;
            has_fallen |= number < before;
        }
        !(has_risen && has_fallen)
    });
    !(has_risen && has_fallen)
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
    name.len() <= 24
        && code
            .chars()
            .all(|c| c.is_ascii_uppercase() || c.is_ascii_digit() || "^.-=/:_ ".contains(c))
}

/// Any name may, but those of prices, of counts and of other things that stand beside prices.
fn may_name_security(name: &str) -> bool {
    matches!(names::meaning(name), None | Some(Meaning::Quote))
        && !name.contains('%')
        && !names::word_keys(name).iter().any(|word| is_listed(NOT_SECURITIES, word))
}
