//! Finds the table of prices among titles, notes and other small tables.

use super::names::{self, Meaning};
use super::sample::{CellHints, SampleRow};
use crate::input::date::{DateStyle, Order, parse_time};
use crate::input::number::{self, Cell, Decimal};

/// A run of data rows and the lines of text directly above it.
#[derive(Clone, Debug)]
pub struct Table {
    pub hints: CellHints,
    pub above: Vec<SampleRow>,
    /// Which of the lines above names the columns.
    pub header: Option<usize>,
    pub rows: Vec<SampleRow>,
    /// How many different prices the header names.
    pub prices_named: usize,
    /// The most common number of cells in a row.
    pub width: usize,
}

#[derive(PartialEq)]
enum Kind {
    Data,
    /// Words, naming this many prices.
    Text(usize),
    /// Only dashes and the like: a rule, a row of units or a row of missing prices.
    Filler,
}

pub fn is_written_date(cell: &str) -> bool {
    let reads = |order| {
        DateStyle::Calendar { order, latest_year: 2000 }.parse(cell.as_bytes(), None).is_some()
    };
    cell.len() >= 6 && Order::ALL.into_iter().any(reads) && !number::is_number(cell.as_bytes())
}

pub fn is_written_time(cell: &str) -> bool {
    cell.contains(':') && parse_time(cell.as_bytes()).is_some()
}

fn date_place(line: &SampleRow) -> Option<usize> {
    line.cells.iter().position(|cell| is_written_date(cell))
}

fn classify(line: &SampleRow, after_header: bool) -> Kind {
    let numbers = line.cells.iter().filter(|cell| number::is_number(cell.as_bytes())).count();
    let first = line.cell(0);
    // A row of numeric tickers under the header, or a remark.
    let labelled = || {
        after_header && names::meaning(first).is_some_and(|name| name.meaning == Meaning::Symbol)
    };
    let remark = first.starts_with("# ") || first.starts_with("//");
    if !remark && numbers > 0 && 2 * numbers >= line.filled() && !labelled() {
        return Kind::Data;
    }
    let is_filler = |cell: &String| {
        number::parse(cell.as_bytes(), Decimal::Point) == Cell::Missing
            || cell.chars().all(|c| "-=:+_ ".contains(c))
    };
    if line.cells.iter().all(is_filler) {
        return Kind::Filler;
    }
    let prices = names::prices_named(&line.cells);
    let has_data =
        date_place(line).is_some() || (numbers > 0 && prices <= numbers.max(1) && !labelled());
    if has_data && !remark { Kind::Data } else { Kind::Text(prices) }
}

impl Table {
    /// Enough rows that no later table can be the one that is meant.
    pub fn is_beyond_doubt(&self) -> bool {
        (self.prices_named > 0 && self.rows.len() >= 20)
            || (self.width > 2 && self.rows.len() >= 48)
    }

    pub fn header_line(&self) -> Option<&SampleRow> {
        self.header.map(|index| &self.above[index])
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row.cell(column)).filter(|cell| !cell.is_empty())
    }

    /// Whether over half of a column's filled cells pass the test.
    pub fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let (mut passed, total) = (0, self.column(column).count());
        for (seen, cell) in self.column(column).enumerate() {
            passed += usize::from(test(cell));
            if 2 * passed > total || 2 * (seen + 1 - passed) >= total {
                break;
            }
        }
        2 * passed > total
    }

    pub fn holds_numbers(&self, column: usize) -> bool {
        let is_number = |cell: &str| number::is_number(cell.as_bytes());
        let is_missing =
            |cell: &str| number::parse(cell.as_bytes(), Decimal::Point) == Cell::Missing;
        self.column(column).any(is_number)
            && self.mostly(column, |cell| is_number(cell) || is_missing(cell))
    }

    /// How well the delimiter explains the text; more is better.
    pub fn merit(&self) -> impl Ord + use<> {
        let typed = |cell: &&String| {
            // Left uncut, `2024-01-02,14.07` would pass for a date and a time.
            let is_when = || self.width > 1 && (is_written_date(cell) || is_written_time(cell));
            number::is_number(cell.as_bytes()) || is_when()
        };
        let rows = &self.rows[..self.rows.len().min(16)];
        let understood: usize =
            rows.iter().flat_map(|row| &row.cells).filter(typed).map(String::len).sum();
        let total: usize = rows.iter().flat_map(|row| &row.cells).map(String::len).sum();
        let widths_agree = self.header_line().is_none_or(|header| header.cells.len() == self.width);
        (self.prices_named, 8 * understood / total.max(1), widths_agree, self.width)
    }

    fn new(hints: CellHints, above: Vec<(SampleRow, usize)>, mut rows: Vec<SampleRow>) -> Self {
        let mut widths: Vec<usize> = rows.iter().map(|row| row.cells.len()).collect();
        widths.sort_unstable();
        let width =
            widths.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or(0, |run| run[0]);
        let fits = |line: &SampleRow, prices: usize| {
            let cells = line.cells.len();
            match prices {
                0 => cells == width && line.filled() + 1 >= width,
                1 => cells + 2 >= width,
                _ => true,
            }
        };
        let header = (0..above.len())
            .filter(|&index| fits(&above[index].0, above[index].1))
            .max_by_key(|&index| (above[index].1, above[index].0.filled()));
        let prices_named = header.map_or(0, |index| above[index].1);
        if header.is_none() {
            // Notes such as `Rows,250` directly above the data.
            let belongs = |row: &SampleRow| {
                row.cells.len() == width
                    || number::is_number(row.cell(0).as_bytes())
                    || is_written_date(row.cell(0))
            };
            rows.drain(..rows.iter().position(belongs).unwrap_or(0));
        }
        let above = above.into_iter().map(|(line, _)| line).collect();
        Self { hints, above, header, rows, prices_named, width }
    }
}

/// The table that the lines are most likely there for.
pub fn find(lines: Vec<SampleRow>, hints: CellHints) -> Option<Table> {
    let mut sections: Vec<(Vec<_>, Vec<SampleRow>)> = Vec::new();
    let mut above: Vec<(SampleRow, usize)> = Vec::new();
    for line in lines {
        match classify(&line, above.iter().any(|(_, prices)| *prices > 0)) {
            Kind::Text(prices) => above.push((line, prices)),
            Kind::Filler => {}
            Kind::Data => {
                match sections.last_mut() {
                    Some((header, rows)) if continues(header, rows, &above, &line) => {
                        rows.push(line)
                    }
                    _ => sections.push((std::mem::take(&mut above), vec![line])),
                }
                above.clear();
            }
        }
    }
    let tables: Vec<Table> =
        sections.into_iter().map(|(above, rows)| Table::new(hints, above, rows)).collect();
    let most_prices = tables.iter().map(|table| table.prices_named).max()?;
    let dated = |table: &Table| table.rows.iter().take(3).filter_map(date_place).count();
    let is_first_part = |table: &Table| {
        most_prices > 0
            && table.prices_named == most_prices
            && (table.rows.len() >= 20 || dated(table) == 3)
    };
    let weight =
        |table: &Table| table.rows.len() * (1 + table.prices_named).pow(2) * (1 + dated(table));
    let heaviest = || (0..tables.len()).rev().max_by_key(|&index| weight(&tables[index]));
    let chosen = tables.iter().position(is_first_part).or_else(heaviest)?;
    tables.into_iter().nth(chosen)
}

/// Whether `row` belongs to the table so far, given the text that stands between them.
fn continues(
    header: &[(SampleRow, usize)],
    rows: &[SampleRow],
    between: &[(SampleRow, usize)],
    row: &SampleRow,
) -> bool {
    let is_repeat =
        |line: &SampleRow| header.iter().any(|(earlier, _)| earlier.cells == line.cells);
    let mut fresh = between.iter().filter(|(line, _)| !is_repeat(line)).peekable();
    if fresh.peek().is_none() {
        return true;
    }
    let shape = |line: &SampleRow| {
        (line.cells.len(), date_place(line), number::is_number(line.cell(0).as_bytes()))
    };
    fresh.all(|(_, prices)| *prices == 0)
        && rows.last().is_some_and(|last| shape(last) == shape(row))
}
