//! The columns that may hold prices: each one's name and, read once and only if asked, its numbers.

use std::cell::OnceCell;

use super::keys::Keys;
use super::sample::Sample;
use super::verify::{Findings, verify};
use crate::data::{Price, Timestamp};
use crate::input::cells::names;
use crate::input::cells::number::{self, Cell, Decimal};
use crate::input::cells::vocabulary::{self, Meaning, is_listed};
use crate::input::schema::PriceColumns;
use crate::input::table::{Header, SampleRow, Table};

/// Enough rows to see which columns are in use.
const MOST_COUNTED_ROWS: usize = 20_000;
/// A price does not move by exactly one through so many rows.
const FEWEST_NUMBERED_ROWS: usize = 20;
/// So many tickers show that `PX` or `SIZE` beside them is one more.
const FEWEST_TICKERS: usize = 4;
/// It takes so many to outweigh a whole bar of short names, such as `HI`, `LOW` and `CLS`.
const FEWEST_TICKERS_AROUND_BAR: usize = 40;
/// And they must be this share of the columns.
const SHARE_OF_TICKERS: f64 = 0.75;

/// The sampled rows, by symbol and oldest first.
pub struct Profile<'a> {
    pub sample: &'a Sample<'a>,
    pub keys: &'a Keys,
    /// The sample's, or a longer one.
    pub table: &'a Table,
    /// The sample's, except that among tickers a name such as `PX` or `SIZE` means nothing.
    pub header: Header,
    /// The dates put the rows in order. Otherwise they stand as in the input.
    pub is_in_time_order: bool,
    /// `None` stands between two symbols.
    pub rows: Vec<Option<&'a SampleRow>>,
    decimal: Decimal,
    columns: Vec<OnceCell<Vec<f64>>>,
}

impl<'a> Profile<'a> {
    pub fn new(sample: &'a Sample<'a>, keys: &'a Keys, table: &'a Table) -> Self {
        let date = keys.date.as_ref().filter(|date| date.is_dated());
        let mut timed = Vec::with_capacity(table.rows.len());
        for row in &table.rows {
            let time = date.and_then(|date| date.read_row(row));
            if time.is_some() || date.is_none() {
                let symbol = keys.symbol.map(|column| row.cell(column));
                timed.push((symbol, time.map(Timestamp::millis), row));
            }
        }
        // Rows that share a time keep the direction of the input.
        if timed.first().map(|row| row.1) > timed.last().map(|row| row.1) {
            timed.reverse();
        }
        timed.sort_by_key(|&(symbol, time, _)| (symbol, time));
        let mut ordered = Vec::with_capacity(timed.len() + 1);
        for series in timed.chunk_by(|a, b| a.0 == b.0) {
            ordered.extend(series.iter().map(|&(_, _, row)| Some(row)).chain([None]));
        }
        let mut profile = Self {
            sample,
            keys,
            table,
            header: sample.header.clone(),
            is_in_time_order: timed.iter().any(|row| row.1 != timed[0].1),
            rows: ordered,
            decimal: likely_decimal(table),
            columns: sample.header.names.iter().map(|_| OnceCell::new()).collect(),
        };
        if keys.symbol.is_none() && profile.holds_tickers() {
            for &at in &keys.free {
                if sample.header.meaning(at) != Some(Meaning::Volume) || profile.has_fractions(at) {
                    (profile.header.known[at], profile.header.prices[at]) = (None, None);
                }
            }
        }
        profile
    }

    /// The columns that may hold prices.
    pub fn free(&self) -> impl Iterator<Item = usize> {
        self.keys.free.iter().copied()
    }

    /// A column's name; empty if it has none.
    pub fn name(&self, column: usize) -> &'a str {
        &self.sample.header.names[column]
    }

    /// The free columns that hold numbers.
    pub fn numeric(&self) -> impl Iterator<Item = usize> {
        self.free().filter(|&column| self.table.holds_numbers(column))
    }

    /// A column's numbers as the verifier takes them. A zero stands for no trade, and so is NaN.
    pub fn values(&self, column: usize) -> &[f64] {
        // A percentage is no price, but its value may show a column of returns.
        let value = |row: &SampleRow| self.price(row.cell(column).trim_end_matches('%'));
        let values = self.rows.iter().map(|row| row.and_then(value).unwrap_or(f64::NAN));
        self.columns[column].get_or_init(|| values.collect())
    }

    pub fn has_fractions(&self, column: usize) -> bool {
        self.values(column).iter().any(|value| value.fract().abs() > 0.0)
    }

    /// What the values show of one symbol's columns.
    pub fn verify(&self, group: &PriceColumns) -> Findings {
        verify(Price::OHLC.map(|price| group.column(price).map_or(&[][..], |at| self.values(at))))
    }

    /// Whether a column numbers the rows, and so holds no price.
    pub fn counts_rows(&self, column: usize) -> bool {
        self.table.rows.len() >= FEWEST_NUMBERED_ROWS && self.table.counts_rows(column)
    }

    /// How many prices each of `columns` has, far beyond the sample.
    pub fn count_prices(&self, columns: &[usize]) -> Vec<usize> {
        let mut counts = vec![0; columns.len()];
        for row in self.sample.rows().take(MOST_COUNTED_ROWS) {
            for (count, &column) in counts.iter_mut().zip(columns) {
                *count += usize::from(self.price(row.cell(column)).is_some());
            }
        }
        counts
    }

    fn price(&self, cell: &str) -> Option<f64> {
        match number::parse_either(cell.as_bytes(), self.decimal) {
            Cell::Number(number) if number != 0.0 => Some(number),
            _ => None,
        }
    }

    /// Whether the columns are securities' closes under short tickers.
    fn holds_tickers(&self) -> bool {
        let is_short_ticker = |name: &str| {
            (1..=4).contains(&name.len()) && name.bytes().all(|byte| byte.is_ascii_uppercase())
        };
        let mut tickers = 0;
        for column in self.free() {
            let name = self.name(column);
            if self.header.is_unknown(column) {
                let is_close = is_short_ticker(name) && !names::is_of_something_else(name);
                tickers += usize::from(is_close && self.has_fractions(column));
            } else if !is_short_ticker(name) || is_listed(vocabulary::NEVER_TICKERS, name) {
                return false;
            }
        }
        let names_bar = self.table.prices_named > 2;
        tickers >= if names_bar { FEWEST_TICKERS_AROUND_BAR } else { FEWEST_TICKERS }
            && tickers as f64 >= SHARE_OF_TICKERS * self.keys.free.len() as f64
    }
}

/// The comma, if some cell is a number only with it. The schema's mark is settled with more care.
fn likely_decimal(table: &Table) -> Decimal {
    let with_commas = table.rows.iter().filter(|row| row.cells.as_slice().contains(','));
    let mut marks = with_commas.flat_map(|row| &row.cells).filter_map(number::only_mark);
    marks.find(|&mark| mark == Decimal::Comma).unwrap_or(Decimal::Point)
}
