//! Finds closes under a header that names no price: a lone column, or one for each security.

use foldhash::HashSet;

use super::bars::{are_bars, hide_a_bar};
use super::date_style::can_only_be_dates;
use super::returns::holds_returns;
use crate::input::cells::names;
use crate::input::cells::number::is_missing_cell;
use crate::input::cells::qualifiers;
use crate::input::cells::vocabulary::{Meaning, NOT_SECURITIES, is_listed};
use crate::input::schema::PriceColumns;
use crate::input::table::{Header, Table};

/// Short names in capitals that mean a close, whatever stands beside them.
const PLAIN_CLOSE_NAMES: [&str; 2] = ["LAST", "PRC"];

/// A group for each of the `free` columns that holds closes; empty if that is not plain to see.
pub fn find(
    header: &Header,
    table: &Table,
    free: &[usize],
    is_dated: bool,
    is_among_tickers: bool,
) -> Vec<PriceColumns> {
    let mut candidates = free.to_vec();
    candidates.retain(|&column| {
        let name = &header.names[column];
        // `V` and `SIZE` are tickers too.
        let is_security = name.len() == 1
            || (is_among_tickers && is_short_ticker(name) && table.holds_fractions(column));
        let is_volume = header.meaning(column) == Some(Meaning::Volume) && !is_security;
        !name.is_empty() && !is_volume && !holds_setting(table, column)
    });
    let mut numeric = candidates.clone();
    numeric.retain(|&column| table.holds_numbers(column));
    let are_tickers = numeric.iter().all(|&column| is_ticker(&header.names[column]));
    if holds_bars(table, &numeric, are_tickers) {
        return Vec::new();
    }
    // Feeds of trades name their fields by initials.
    if let Some(&price) = numeric.iter().find(|&&column| header.names[column] == "p")
        && numeric.iter().all(|&column| header.names[column].len() == 1)
    {
        return vec![PriceColumns::of_close(None, price)];
    }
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

/// Whether the columns are securities' closes, though a name such as `PX` or `CLS` is a price's too.
pub fn is_table_of_tickers(header: &Header, table: &Table, free: &[usize]) -> bool {
    const FEWEST_TICKERS: usize = 4;
    let mut tickers = 0;
    for &column in free {
        let name = &header.names[column];
        if header.is_unknown(column) {
            let is_close =
                is_short_ticker(name) && may_name_security(name) && table.holds_fractions(column);
            tickers += usize::from(is_close);
        } else if !is_short_ticker(name) || PLAIN_CLOSE_NAMES.contains(&name.as_str()) {
            return false;
        }
    }
    tickers >= FEWEST_TICKERS && 4 * tickers >= 3 * free.len()
}

/// Whether four neighbouring columns are a bar's prices. Four securities' prices may stand in that
/// order by chance, but they lie much further apart than they move.
fn holds_bars(table: &Table, numeric: &[usize], are_tickers: bool) -> bool {
    const MOST_COLUMNS_BESIDE_A_BAR: usize = 12;
    const FEWEST_ROWS: usize = 10;
    if are_tickers && numeric.len() > MOST_COLUMNS_BESIDE_A_BAR {
        return false;
    }
    numeric.windows(4).any(|four| {
        four[3] == four[0] + 3
            && are_bars(table, four[0])
            && (table.rows.len() < FEWEST_ROWS || hide_a_bar(table, four))
    })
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

fn is_short_ticker(name: &str) -> bool {
    (1..=4).contains(&name.len()) && name.bytes().all(|byte| byte.is_ascii_uppercase())
}

/// Any name may, but those of prices, of counts and of other things that stand beside prices.
fn may_name_security(name: &str) -> bool {
    matches!(names::meaning(name), None | Some(Meaning::Quote))
        && !name.contains('%')
        && !names::word_keys(name).iter().any(|word| is_listed(NOT_SECURITIES, word))
}
