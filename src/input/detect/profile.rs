//! The columns that may hold prices: each one's name and, read once and only if asked, its numbers.

use std::cell::OnceCell;

use super::keys::Keys;
use super::sample::Sample;
use super::verify::{Findings, verify};
use crate::data::{Price, Timestamp};
use crate::input::cells::names::{self, KnownName};
use crate::input::cells::number::{self, Cell, Decimal};
use crate::input::cells::vocabulary::{self, Meaning, is_listed};
use crate::input::schema::PriceColumns;
use crate::input::table::SampleRow;

/// Enough rows to see which columns are in use.
const MOST_COUNTED_ROWS: usize = 20_000;
/// A price does not move by exactly one so many times in a row.
const FEWEST_COUNTED_STEPS: usize = 19;
/// So many tickers show that `PX` or `SIZE` beside them is one more.
const FEWEST_TICKERS: usize = 4;
/// It takes so many to outweigh a whole bar of short names, such as `HI`, `LOW` and `CLS`.
const FEWEST_TICKERS_AROUND_BAR: usize = 40;
/// And they must be this share of the columns.
const SHARE_OF_TICKERS: f64 = 0.75;

/// What one column holds in the sampled rows.
pub struct Numbers {
    /// As the verifier takes them. A zero stands for no trade, and so is NaN.
    pub values: Vec<f64>,
    /// It has some numbers, and more numbers and missing values than text.
    pub is_numeric: bool,
    /// It has nothing but missing values.
    pub is_blank: bool,
    pub has_fractions: bool,
}

/// The sampled rows, by symbol and oldest first.
pub struct Profile<'a> {
    pub sample: &'a Sample<'a>,
    pub keys: &'a Keys,
    /// The dates put the rows in order. Otherwise they stand as in the input.
    pub is_in_time_order: bool,
    /// Some row has a time of day.
    pub has_clock: bool,
    /// `None` stands between two symbols.
    pub rows: Vec<Option<&'a SampleRow>>,
    decimal: Decimal,
    is_among_tickers: bool,
    columns: Vec<OnceCell<Numbers>>,
}

impl<'a> Profile<'a> {
    pub fn new(sample: &'a Sample<'a>, keys: &'a Keys, rows: &'a [SampleRow]) -> Self {
        let date = keys.date.as_ref().filter(|date| date.is_dated());
        let mut timed = Vec::with_capacity(rows.len());
        let mut has_clock = false;
        for row in rows {
            let time = date.and_then(|date| date.read_row(row));
            has_clock |= time.is_some_and(|time| time.second_of_day() != 0);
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
            is_in_time_order: timed.iter().any(|row| row.1 != timed[0].1),
            has_clock,
            rows: ordered,
            decimal: likely_decimal(rows),
            is_among_tickers: false,
            columns: sample.header.names.iter().map(|_| OnceCell::new()).collect(),
        };
        profile.is_among_tickers = keys.symbol.is_none() && profile.holds_tickers();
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

    /// What the vocabulary says of a column's name. Among tickers, `PX` or `SIZE` is one more.
    pub fn known(&self, column: usize) -> Option<KnownName> {
        let name = self.sample.header.known[column]?;
        let is_ticker = self.is_among_tickers
            && (name.meaning != Meaning::Volume || self.numbers(column).has_fractions);
        (!is_ticker).then_some(name)
    }

    pub fn meaning(&self, column: usize) -> Option<Meaning> {
        Some(self.known(column)?.meaning)
    }

    /// The price that a column's name is or holds, as `Minimum ár` does. A quote is none.
    pub fn price_named(&self, column: usize) -> Option<Price> {
        match self.known(column) {
            None if !self.is_among_tickers => self.sample.header.prices[column],
            name => name?.price(),
        }
    }

    /// Whether a column's name is unknown, and holds no price's name either.
    pub fn is_unknown(&self, column: usize) -> bool {
        self.known(column).is_none() && self.price_named(column).is_none()
    }

    pub fn numbers(&self, column: usize) -> &Numbers {
        self.columns[column].get_or_init(|| self.read(column))
    }

    /// What the values show of one symbol's columns.
    pub fn verify(&self, group: &PriceColumns) -> Findings {
        verify(Price::OHLC.map(|price| match group.column(price) {
            Some(column) => &self.numbers(column).values[..],
            None => &[],
        }))
    }

    /// Whether a column numbers the rows one by one.
    pub fn counts_rows(&self, column: usize) -> bool {
        let values = &self.numbers(column).values;
        let steps = values.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| step.is_finite());
        let steps: Vec<f64> = steps.collect();
        steps.len() >= FEWEST_COUNTED_STEPS
            && steps.iter().all(|&it| it == steps[0] && it.abs() == 1.0)
    }

    /// How many prices each of `columns` has, far beyond the sample.
    pub fn count_prices(&self, columns: &[usize]) -> Vec<usize> {
        let mut counts = vec![0; columns.len()];
        let mut rows = 0;
        self.sample.scan(|row| {
            for (count, &column) in counts.iter_mut().zip(columns) {
                let cell = number::parse_either(row.bytes(column), self.decimal);
                *count += usize::from(matches!(cell, Cell::Number(number) if number != 0.0));
            }
            rows += 1;
            rows < MOST_COUNTED_ROWS
        });
        counts
    }

    fn read(&self, column: usize) -> Numbers {
        let mut values = vec![f64::NAN; self.rows.len()];
        let (mut numbers, mut missing, mut texts) = (0, 0, 0);
        for (value, row) in values.iter_mut().zip(&self.rows) {
            let cell = row.map_or("", |row| row.cell(column));
            // A percentage is no price, but its value may show a column of returns.
            let digits = cell.trim_end_matches('%');
            match number::parse_either(digits.as_bytes(), self.decimal) {
                Cell::Number(number) => {
                    numbers += usize::from(digits == cell);
                    texts += usize::from(digits != cell);
                    *value = if number == 0.0 { f64::NAN } else { number };
                }
                Cell::Missing => missing += usize::from(!cell.is_empty()),
                Cell::Text => texts += 1,
            }
        }
        Numbers {
            is_numeric: numbers > 0 && numbers + missing > texts,
            is_blank: numbers + texts == 0,
            has_fractions: values.iter().any(|value| value.fract().abs() > 0.0),
            values,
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
            if self.is_unknown(column) {
                let is_close = is_short_ticker(name) && !names::is_of_something_else(name);
                tickers += usize::from(is_close && self.numbers(column).has_fractions);
            } else if !is_short_ticker(name) || is_listed(vocabulary::NEVER_TICKERS, name) {
                return false;
            }
        }
        let names_bar = self.sample.table.prices_named > 2;
        tickers >= if names_bar { FEWEST_TICKERS_AROUND_BAR } else { FEWEST_TICKERS }
            && tickers as f64 >= SHARE_OF_TICKERS * self.keys.free.len() as f64
    }
}

/// The comma, if some cell is a number only with it. The schema's mark is settled with more care.
fn likely_decimal(rows: &[SampleRow]) -> Decimal {
    let with_commas = rows.iter().filter(|row| row.cells.as_slice().contains(','));
    let needs_comma = with_commas.flat_map(|row| &row.cells).any(|cell| {
        let [point, comma] = Decimal::ALL.map(|mark| number::value(cell.as_bytes(), mark));
        point.is_none() && comma.is_some()
    });
    if needs_comma { Decimal::Comma } else { Decimal::Point }
}
