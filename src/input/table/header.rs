//! Turns the lines above the data into one name, and perhaps one symbol, per column.

use super::date_words::words_of_date;
use super::find::Table;
use super::sample::{SampleRow, has_repeats};
use crate::data::Price;
use crate::diagnostics::{InputError, ReadingError};
use crate::input::cells::date::{is_written_date, is_written_time};
use crate::input::cells::delimiter::Delimiter;
use crate::input::cells::names::{self, KnownName, price_named};
use crate::input::cells::qualifiers::{disqualifies, price_in};
use crate::input::cells::vocabulary::Meaning;

/// Tickers are sought among so many lines above the names.
const MOST_LINES_TO_TICKERS: usize = 8;

/// The names of a table's columns.
#[derive(Clone)]
pub struct Header {
    /// Empty for a column with no name.
    pub names: Vec<String>,
    /// Each name as the vocabulary spells its words.
    pub keys: Vec<String>,
    /// What the vocabulary says of each name.
    pub known: Vec<Option<KnownName>>,
    /// The price that each name is or holds, as `Minimum ár` does. A quote is none.
    pub prices: Vec<Option<Price>>,
    /// From a row of tickers beside the names; empty if there is none.
    pub symbols: Vec<String>,
    /// The number of the row after those that the names and symbols came from.
    pub next_row: Option<u64>,
}

impl Header {
    /// The header of `table`, lined up with its rows.
    pub fn read(table: &Table) -> Self {
        let Some(index) = table.header else {
            return Self::new(vec![String::new(); table.width], None);
        };
        let line = &table.above[index];
        let mut names = line.texts();
        if table.delimiter == Delimiter::EVERY_SPACE {
            make_room_for_date_words(&mut names, table);
            rejoin_words(&mut names, table.width);
        }
        let mut aligned = names.clone();
        align_with_rows(&mut aligned, table);
        // Tickers that tell repeated names apart may stand above lines that describe the columns.
        let names_repeat = || has_repeats(names.iter().filter(|it| price_named(it).is_some()));
        let reach = if index > 1 && names_repeat() { MOST_LINES_TO_TICKERS } else { 1 };
        let mut above: Vec<&SampleRow> = table.above[..index].iter().rev().take(reach).collect();
        above.sort_by_key(|row| !is_labelled_as_tickers(row));
        for row in table.above.get(index + 1).into_iter().chain(above) {
            // A row of tickers as wide as the data shows that the names start in the first column.
            let names = if row.cells.len() < table.width { &aligned } else { &names };
            let names = spread_merged_cells(names, row.cells.len());
            if let Some(symbols) = tickers_of(&names, row, table) {
                return Self { symbols, ..Self::new(names, Some(line.next.max(row.next))) };
            }
        }
        Self::new(aligned, Some(line.next))
    }

    fn new(names: Vec<String>, next_row: Option<u64>) -> Self {
        let known: Vec<_> = names.iter().map(|name| names::look_up(name)).collect();
        let keys = names.iter().map(|name| names::key(name)).collect();
        let price = |at: usize| known[at].map_or_else(|| price_in(&names[at]), KnownName::price);
        let prices = (0..names.len()).map(price).collect();
        Self { names, keys, known, prices, symbols: Vec::new(), next_row }
    }

    pub fn cite(&self, column: usize) -> String {
        cite_column(column, &self.names[column])
    }

    pub fn meaning(&self, column: usize) -> Option<Meaning> {
        Some(self.known.get(column).copied()??.meaning)
    }

    /// Whether a column is named as a date or a time.
    pub fn names_time(&self, column: usize) -> bool {
        matches!(self.meaning(column), Some(Meaning::Date | Meaning::Time))
    }

    /// The same, or some word of its name speaks of one.
    pub fn speaks_of_time(&self, column: usize) -> bool {
        self.names_time(column) || names::mentions_time(&self.names[column])
    }

    /// Whether a column's name is unknown, and holds no price's name either.
    pub fn is_unknown(&self, column: usize) -> bool {
        self.meaning(column).is_none() && self.prices[column].is_none()
    }
}

/// Each column's ticker, if `row` is said to hold those, or tells repeated names of prices apart.
fn tickers_of(names: &[String], row: &SampleRow, table: &Table) -> Option<Vec<String>> {
    let mut symbols = spread_merged_cells(&row.texts(), names.len());
    symbols[0].clear();
    let mut prices = Vec::new();
    for (name, symbol) in names.iter().zip(&symbols).skip(1) {
        prices.extend(price_named(name).map(|price| (price.name(), symbol)));
    }
    let have_symbols = !prices.is_empty() && prices.iter().all(|(_, it)| !it.is_empty());
    let tells_apart = has_repeats(prices.iter().map(|it| it.0)) && !has_repeats(&prices);
    let is_full = (1..names.len()).all(|column| !row.cell(column).is_empty());
    let is_said = is_full && (table.has_two_levels || is_labelled_as_tickers(row));
    (have_symbols && (tells_apart || is_said)).then_some(symbols)
}

fn is_labelled_as_tickers(row: &SampleRow) -> bool {
    names::meaning(row.cell(0)) == Some(Meaning::Symbol)
}

/// pandas numbers the columns that it was given no names for.
pub fn counts_columns<'a>(names: impl Iterator<Item = &'a str>) -> bool {
    let mut filled = names.filter(|name| !name.is_empty()).enumerate();
    filled.all(|(index, name)| name.parse() == Ok(index))
}

pub fn cite_column(column: usize, name: &str) -> String {
    let position = format!("column {}", column + 1);
    if name.is_empty() { position } else { format!("{position} ({name})") }
}

/// The column that `flag` refers to: by its exact name, its position from 1, or a like name.
pub fn find_column(
    names: &[String],
    wanted: &str,
    flag: &'static str,
) -> Result<usize, InputError> {
    if let Some(column) = names.iter().position(|name| name == wanted) {
        return Ok(column);
    }
    if let Ok(position) = wanted.parse::<usize>()
        && (1..=names.len()).contains(&position)
    {
        return Ok(position - 1);
    }
    let key = names::key(wanted);
    if !key.is_empty()
        && let Some(column) = names.iter().position(|name| names::key(name) == key)
    {
        return Ok(column);
    }
    let problem =
        ReadingError::UnknownColumn { flag, wanted: wanted.to_owned(), names: names.to_vec() };
    Err(InputError::new(problem))
}

/// Adds an empty name for each further word of a date: cutting at every space puts `Apr 14` in two
/// cells under one name.
fn make_room_for_date_words(names: &mut Vec<String>, table: &Table) {
    for column in 0..names.len().min(2) {
        if let Some((words, _)) = words_of_date(table, column) {
            let names_before_prices =
                names[column..].iter().take_while(|name| price_in(name).is_none());
            let named_words =
                if table.prices_named > 0 { names_before_prices.count().min(words) } else { 1 };
            let at = column + named_words;
            names.splice(at..at, vec![String::new(); words - named_words]);
            return;
        }
    }
}

/// Mends `Adj Close` and its like, which splitting at every space has cut in two.
fn rejoin_words(names: &mut Vec<String>, width: usize) {
    let mut at = 0;
    while at + 1 < names.len() {
        let first = &names[at];
        let joined = format!("{first} {}", names[at + 1]);
        let is_one_name = price_named(&joined).is_some()
            || (names::meaning(first).is_none() && disqualifies(first));
        // In `Close Adj Close`, the middle word goes with the last.
        let next_is_taken = names::key(&names[at + 1]) == "adj"
            && names.get(at + 2).is_some_and(|name| price_named(name).is_some());
        let may_join = !first.is_empty() && !next_is_taken;
        if is_one_name && may_join && (names.len() > width || names::key(first) == "adj") {
            names.splice(at..at + 2, [joined]);
        }
        at += 1;
    }
}

/// Adds an empty name over row labels, which R and pandas leave out of the header, and over a time
/// that a space has split from its date.
fn align_with_rows(names: &mut Vec<String>, table: &Table) {
    if names.len() < table.width && has_unnamed_row_labels(names, table) {
        names.insert(0, String::new());
    }
    let is_time = |at: usize| price_in(&names[at]).is_some() && table.mostly(at, is_written_time);
    if names.len() < table.width
        && let Some(time) = (1..names.len().min(4)).find(|&at| is_time(at))
    {
        names.insert(time, String::new());
    }
}

fn has_unnamed_row_labels(names: &[String], table: &Table) -> bool {
    let starts_with_price = names.first().is_some_and(|name| price_in(name).is_some());
    let are_numbered = names.len() + 1 == table.width && table.counts_rows(0);
    (starts_with_price && (are_numbered || table.mostly(0, is_written_date)))
        || (are_numbered && table.mostly(1, is_written_date))
}

/// A merged cell is exported as its text and then empty cells. This repeats the text in those.
fn spread_merged_cells(cells: &[String], least_width: usize) -> Vec<String> {
    let mut spread = cells.to_vec();
    spread.resize(least_width.max(cells.len()), String::new());
    for at in 2..spread.len() {
        if spread[at].is_empty() {
            spread[at] = spread[at - 1].clone();
        }
    }
    spread
}
