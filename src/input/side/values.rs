//! Reads a side table's column as dates or as numbers, in one way for the whole column.

use foldhash::HashMap;

use super::layout::strip_percent;
use super::table::SideTable;
use crate::data::{Place, Timestamp};
use crate::diagnostics::{InputError, SideTableError};
use crate::input::cells::date::{
    Calendar, DateStyle, Order, ShortYears, is_month, is_written_date, latest_year_on,
};
use crate::input::cells::delimiter::Delimiter;
use crate::input::cells::number::{self, Cell, Decimal};
use crate::input::typed::CellKind;

/// A calendar runs into the future, so a year of two digits may lie this far ahead.
const YEARS_AHEAD: i16 = 10;

impl SideTable {
    /// Each row's date. A cell that is none is an error.
    pub fn dates(&self, column: usize) -> Result<Vec<Timestamp>, InputError> {
        let cells: Vec<&str> = (0..self.len()).map(|row| self.text(row, column)).collect();
        read_dates(&cells, |row| self.place(row, column))
    }

    /// Each row's number, if it has one: 60 for `60%`, and -500 for `(500)`. Text is an error.
    pub fn numbers(&self, column: usize) -> Result<Vec<Option<f64>>, InputError> {
        let mark = self.decimal_mark(column)?;
        let mut numbers = Vec::with_capacity(self.len());
        for row in 0..self.len() {
            let cell = self.text(row, column);
            let mark = if self.is_typed_number(row, column) { Decimal::Point } else { mark };
            numbers.push(match number::parse(strip_percent(cell).as_bytes(), mark) {
                Cell::Number(number) if number.is_finite() => Some(number),
                Cell::Missing => None,
                _ => {
                    let (name, cell) = (self.cite(column), cell.to_owned());
                    let problem = SideTableError::NotNumber { column: name, cell };
                    return Err(InputError::at(self.place(row, column), problem));
                }
            });
        }
        Ok(numbers)
    }

    /// Whether a column's name or any of its cells has a percent sign.
    pub fn is_percent(&self, column: usize) -> bool {
        let cells = (0..self.len()).map(|row| self.text(row, column));
        cells.chain([self.name(column)]).any(|text| text.contains(['%', '％']))
    }

    fn is_typed_number(&self, row: usize, column: usize) -> bool {
        self.row(row).kind(column) == CellKind::Number
    }

    /// The mark that the column proves, or else another column, or else the delimiter's usual one.
    fn decimal_mark(&self, column: usize) -> Result<Decimal, InputError> {
        let mut columns = [column].into_iter().chain(self.number_columns());
        if let Some(mark) = columns.find_map(|column| self.proven_mark(column)) {
            return Ok(mark);
        }
        if self.delimiter != Delimiter::SEMICOLON {
            return Ok(Decimal::Point);
        }
        // Between semicolons, `2.500` is as often thousands as it is a fraction.
        let has_point = |cell: &str| cell.contains('.') && number::is_number(strip_percent(cell));
        match (0..self.len()).find(|&row| has_point(self.text(row, column))) {
            Some(row) => {
                let problem = SideTableError::DecimalMarkOpen(self.text(row, column).to_owned());
                Err(InputError::at(self.place(row, column), problem))
            }
            None => Ok(Decimal::Comma),
        }
    }

    /// The mark of the first text that is a number under one mark only.
    fn proven_mark(&self, column: usize) -> Option<Decimal> {
        let mut texts = (0..self.len()).filter(|&row| !self.is_typed_number(row, column));
        texts.find_map(|row| number::only_mark(strip_percent(self.text(row, column))))
    }
}

/// Reads all the cells in the one style that suits them. `place_of` gives a cell's place by index.
///
/// Unlike prices, these rows need not be in order, so their order is no evidence: if day first and
/// month first both read every cell, that is an error.
pub fn read_dates(
    cells: &[&str],
    place_of: impl Fn(usize) -> Place,
) -> Result<Vec<Timestamp>, InputError> {
    // A long table has the same few thousand dates for each symbol.
    let mut distinct = Vec::new();
    let mut index_of: HashMap<&str, usize> = HashMap::default();
    for &cell in cells {
        index_of.entry(cell).or_insert_with(|| {
            distinct.push(cell);
            distinct.len() - 1
        });
    }
    let readings = best_readings(&distinct);
    let mut times = Vec::with_capacity(cells.len());
    for (row, &cell) in cells.iter().enumerate() {
        let index = index_of[cell];
        let Some(time) = readings[0][index] else {
            return Err(InputError::at(place_of(row), SideTableError::NotDate(cell.into())));
        };
        if readings.iter().any(|other| other[index] != Some(time)) {
            return Err(InputError::at(place_of(row), SideTableError::DateOrderOpen(cell.into())));
        }
        times.push(time);
    }
    Ok(times)
}

/// What each style that reads the most cells makes of them. There is at least one.
fn best_readings(cells: &[&str]) -> Vec<Vec<Option<Timestamp>>> {
    let read = |style: &DateStyle| -> Vec<Option<Timestamp>> {
        let parse = |cell: &str| style.parse(cell.as_bytes(), None).filter(|_| !is_month(cell));
        cells.iter().map(|cell| parse(cell)).collect()
    };
    if !cells.iter().any(|cell| is_written_date(cell))
        && let Some(style @ (DateStyle::Epoch(_) | DateStyle::Serial)) =
            DateStyle::of_numbers(cells, true)
    {
        return vec![read(&style)];
    }
    let years = ShortYears::UpTo(latest_year_on(Timestamp::now().day()) + YEARS_AHEAD);
    let in_order = |order| read(&DateStyle::Calendar(Calendar::new(order, years)));
    let year_first = in_order(Order::Ymd);
    let mut readings = vec![in_order(Order::Dmy), in_order(Order::Mdy)];
    let count = |times: &[Option<Timestamp>]| times.iter().flatten().count();
    let most = readings.iter().map(|times| count(times)).max().unwrap_or(0);
    readings.retain(|times| count(times) == most);
    // A year of two digits is taken to stand last, unless that scatters the dates over decades.
    let is_tighter = 2 * span(&year_first) < span(&readings[0]);
    if count(&year_first) > most || (count(&year_first) == most && is_tighter) {
        return vec![year_first];
    }
    readings
}

fn span(times: &[Option<Timestamp>]) -> i64 {
    let days = || times.iter().flatten().map(|time| time.day());
    days().max().unwrap_or(0) - days().min().unwrap_or(0)
}
