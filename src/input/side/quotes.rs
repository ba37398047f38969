//! Reads the file of `--implied-file`: a series of implied volatility, for each symbol or for all.

use std::path::Path;

use foldhash::HashMap;

use super::table::SideTable;
use super::when::MarketHours;
use crate::data::{Place, Price, Timestamp};
use crate::diagnostics::{InputError, Origin, SideTableError};
use crate::input::cells::names;
use crate::input::cells::vocabulary::Meaning;

const IMPLIED_NAMES: &str = "impliedvolatility impliedvol implied iv atmiv ivatm iv30 iv30d ivol \
    impvol implvol implvolatility ivmean ivindex ivx ivcurrent currentiv";

/// An older quote says too little of a bar's day. A long weekend is well within this.
const MOST_DAYS_OLD: i64 = 7;

/// The quotes of a whole file.
pub struct Quotes {
    pub origin: Origin,
    /// In the file's order.
    pub series: Vec<QuoteSeries>,
    /// Their places, by symbol in lower case. Those for all symbols are under the empty one.
    by_symbol: HashMap<Vec<u8>, usize>,
}

/// One symbol's quotes, oldest first.
pub struct QuoteSeries {
    /// As the file spells it, with the place of its first quote.
    pub symbol: String,
    pub place: Place,
    quotes: Vec<Quote>,
    is_intraday: bool,
}

struct Quote {
    time: Timestamp,
    percent: f64,
    /// Its row in the table.
    row: usize,
}

impl Quotes {
    /// Reads a file of any format.
    pub fn read(path: &Path, clock: &MarketHours) -> anyhow::Result<Self> {
        let table = SideTable::read(path, &[IMPLIED_NAMES])?;
        Self::of(&table, clock).map_err(|error| table.origin().error(error))
    }

    fn of(table: &SideTable, clock: &MarketHours) -> Result<Self, InputError> {
        let (Some(dates), Some(column)) = (table.date_column(), implied_column(table)) else {
            return Err(InputError::new(SideTableError::NoQuotes));
        };
        let symbols = table.symbol_column();
        let (mut series, mut by_symbol) = (Vec::new(), HashMap::default());
        let cells = table.dates(dates)?.into_iter().zip(table.numbers(column)?);
        for (row, (time, percent)) in cells.enumerate() {
            // Vendors write zero or less for a day on which no option was priced.
            let Some(percent) = percent.filter(|&percent| percent > 0.0) else { continue };
            let symbol = symbols.map_or("", |symbols| table.text(row, symbols));
            let index =
                *by_symbol.entry(symbol.as_bytes().to_ascii_lowercase()).or_insert(series.len());
            if index == series.len() {
                let (symbol, place) = (symbol.to_owned(), table.place(row, column));
                series.push(QuoteSeries { symbol, place, quotes: Vec::new(), is_intraday: false });
            }
            series[index].quotes.push(Quote { time: clock.convert(time), percent, row });
        }
        match series.iter_mut().find_map(QuoteSeries::put_in_order) {
            Some(row) => Err(InputError::at(table.place(row, dates), SideTableError::SecondQuote)),
            None => Ok(Self { origin: table.origin().clone(), series, by_symbol }),
        }
    }

    /// The quotes of this symbol in any case, or else those for all.
    pub fn of_symbol(&self, symbol: &[u8]) -> Option<&QuoteSeries> {
        let own = self.by_symbol.get(&symbol.to_ascii_lowercase());
        Some(&self.series[*own.or_else(|| self.by_symbol.get(&b""[..]))?])
    }
}

impl QuoteSeries {
    /// Sorts the quotes, and gives the row of one that contradicts another of the same time.
    fn put_in_order(&mut self) -> Option<usize> {
        self.quotes.sort_unstable_by_key(|quote| (quote.time.instant(), quote.row));
        for (earlier, later) in self.quotes.iter().zip(&self.quotes[1..]) {
            if earlier.time != later.time {
                self.is_intraday |= earlier.time.day() == later.time.day();
            } else if earlier.percent != later.percent {
                return Some(later.row);
            }
        }
        None
    }

    /// The latest quote that is known at the bar of this time and trading day; NaN if it is too old.
    /// A daily quote is known only at its day's close, so an intraday bar gets the day before's.
    pub fn at(&self, time: Timestamp, day: i64, is_intraday_bar: bool) -> f64 {
        let known = self.quotes.partition_point(|quote| match is_intraday_bar {
            true if self.is_intraday => quote.time.seconds_after(time) <= 0,
            true => quote.time.day() < day,
            false => quote.time.day() <= day,
        });
        match self.quotes[..known].last() {
            Some(quote) if day - quote.time.day() <= MOST_DAYS_OLD => quote.percent,
            _ => f64::NAN,
        }
    }
}

/// The column named for implied volatility, else the close, else the only one of numbers.
fn implied_column(table: &SideTable) -> Option<usize> {
    if let Some(&column) = table.named(IMPLIED_NAMES).first() {
        return Some(column);
    }
    let numbers = table.number_columns();
    let mut mentioned = numbers.clone();
    mentioned.retain(|&column| {
        names::word_keys(table.name(column)).iter().any(|word| word == "iv" || word == "implied")
    });
    // Where several columns speak of it, the close beside them is the price's, not the volatility's.
    match (&mentioned[..], &table.meaning(Meaning::Price(Price::Close))[..], &numbers[..]) {
        (&[column], _, _) | ([], &[column, ..], _) | ([], [], &[column]) => Some(column),
        _ => None,
    }
}
