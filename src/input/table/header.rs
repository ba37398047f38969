//! Turns the lines above the data into one name, and perhaps one symbol, per column.

use super::date_words::words_of_date;
use super::find::Table;
use super::sample::{SampleRow, has_repeats};
use crate::data::Price;
use crate::diagnostics::{InputError, ReadingError};
use crate::input::cells::date::{is_written_date, is_written_time};
use crate::input::cells::names::{self, KnownName};
use crate::input::cells::qualifiers::{disqualifies, price_in};
use crate::input::cells::vocabulary::Meaning;

/// Tickers are sought among so many lines above the names.
const MOST_LINES_TO_TICKERS: usize = 8;

/// The names of a table's columns.
pub struct Header {
    /// Empty for a column with no name.
    pub names: Vec<String>,
    /// Each name as the vocabulary spells its words.
    pub keys: Vec<String>,
    /// What the vocabulary says of each name.
    pub known: Vec<Option<KnownName>>,
    /// The price that each name is or holds.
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
            return Self::new(vec![String::new(); table.width], Vec::new(), None);
        };
        let line = &table.above[index];
        let mut names = line.texts();
        if table.hints.is_cut_at_every_space {
            make_room_for_date_words(&mut names, table);
            rejoin_words(&mut names, table.width);
        }
        let below = table.above.get(index + 1);
        let above = table.above[..index].last();
        for neighbour in below.into_iter().chain(above) {
            // A row of tickers as wide as the data shows that the names start in the first column.
            let mut names = names.clone();
            if neighbour.cells.len() < table.width {
                align_with_rows(&mut names, table);
            }
            if let Some(header) = Self::with_tickers(&names, neighbour, line.next) {
                return header;
            }
        }
        align_with_rows(&mut names, table);
        // Tickers that tell repeated names apart may stand above lines that describe the columns.
        let mut lines = Vec::new();
        if has_repeats(names.iter().filter(|name| names::price_named(name).is_some())) {
            lines.extend(table.above[..index].iter().rev().take(MOST_LINES_TO_TICKERS));
            lines.sort_by_key(|row| names::meaning(row.cell(0)) != Some(Meaning::Symbol));
        }
        let header = lines.into_iter().find_map(|row| Self::with_tickers(&names, row, line.next));
        header.unwrap_or_else(|| Self::new(names, Vec::new(), Some(line.next)))
    }

    fn new(names: Vec<String>, symbols: Vec<String>, next_row: Option<u64>) -> Self {
        let known = names.iter().map(|name| names::look_up(name)).collect();
        let keys = names.iter().map(|name| names::key(name)).collect();
        let prices = names.iter().map(|name| price_in(name)).collect();
        Self { names, keys, known, prices, symbols, next_row }
    }

    /// Reads `row` as the tickers that tell repeated names apart, if it is that.
    fn with_tickers(names: &[String], row: &SampleRow, after_names: u64) -> Option<Self> {
        let width = names.len().max(row.cells.len());
        let names = spread_merged_cells(names, width);
        let mut symbols = spread_merged_cells(&row.texts(), width);
        let mut prices = Vec::new();
        for (name, symbol) in names.iter().zip(&symbols).skip(1) {
            prices.extend(names::price_named(name).map(|price| (price.name(), symbol)));
        }
        let have_symbols = !prices.is_empty() && prices.iter().all(|(_, it)| !it.is_empty());
        let tells_apart = has_repeats(prices.iter().map(|it| it.0)) && !has_repeats(&prices);
        let is_labelled =
            names::meaning(row.cell(0)) == Some(Meaning::Symbol) && row.filled() == width;
        if !have_symbols || !(tells_apart || is_labelled) {
            return None;
        }
        symbols[0].clear();
        Some(Self::new(names, symbols, Some(after_names.max(row.next))))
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

    /// Whether a column's name is unknown, and holds no price's name either.
    pub fn is_unknown(&self, column: usize) -> bool {
        self.meaning(column).is_none() && self.prices[column].is_none()
    }
}

/// pandas numbers the columns that it was given no names for.
pub fn counts_columns<'a>(names: impl Iterator<Item = &'a str>) -> bool {
    let mut filled = names.filter(|name| !name.is_empty()).enumerate();
    filled.all(|(index, name)| name.parse() == Ok(index))
}

pub fn cite_column(column: usize, name: &str) -> String {
    let position = column + 1;
    if name.is_empty() {
        format!("column {position}")
    } else {
        format!("column {position} ({name})")
    }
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
        let is_one_name = names::price_named(&joined).is_some()
            || (names::meaning(first).is_none() && disqualifies(first));
        // In `Close Adj Close`, the middle word goes with the last.
        let next_is_taken = names::key(&names[at + 1]) == "adj"
            && names.get(at + 2).is_some_and(|name| names::price_named(name).is_some());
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
    if starts_with_price && table.mostly(0, is_written_date) {
        return true;
    }
    names.len() + 1 == table.width
        && counts_rows(table)
        && (starts_with_price || table.mostly(1, is_written_date))
}

/// Whether the first column runs 1, 2, 3, from any start.
fn counts_rows(table: &Table) -> bool {
    let numbers: Vec<_> = table.column(0).map(str::parse::<u32>).collect();
    table.rows.len() > 2
        && numbers
            .windows(2)
            .all(|pair| matches!(pair, [Ok(a), Ok(b)] if b.checked_sub(*a) == Some(1)))
}

/// A merged cell is exported as its text and then empty cells. This repeats the text in those.
fn spread_merged_cells(cells: &[String], width: usize) -> Vec<String> {
    let mut spread = cells.to_vec();
    spread.resize(width, String::new());
    for at in 2..width {
        if spread[at].is_empty() {
            spread[at] = spread[at - 1].clone();
        }
    }
    spread
}
