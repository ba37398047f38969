//! A table of sampled rows, and the choice of one among titles, notes and other small tables.

use super::sample::{SampleRow, has_repeats};
use super::sections::{self, Section};
use crate::data::Place;
use crate::input::cells::date::{is_written_date, is_written_time};
use crate::input::cells::delimiter::Delimiter;
use crate::input::cells::names;
use crate::input::cells::number::{is_missing_cell, is_number};
use crate::input::cells::qualifiers::prices_named;
use crate::input::cells::vocabulary::Meaning;

/// A run of data rows and the lines of text directly above it.
#[derive(Clone, Debug)]
pub struct Table {
    pub delimiter: Delimiter,
    pub above: Vec<SampleRow>,
    /// Which of the lines above names the columns.
    pub header: Option<usize>,
    /// The format says that the line under the names is a second level of them, such as tickers.
    pub has_two_levels: bool,
    /// At least one.
    pub rows: Vec<SampleRow>,
    /// How many different prices the header names.
    pub prices_named: usize,
    /// The most common number of cells in a row.
    pub width: usize,
}

/// How well a delimiter explains a text. More is better, and earlier fields count first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Merit {
    prices_named: usize,
    /// The eighths of the text that are numbers, dates and times.
    understood: usize,
    header_fits_rows: bool,
    width: usize,
}

/// So many rows under the names of prices are no side table.
const ROWS_OF_A_MAIN_TABLE: usize = 20;
/// The same under any names, if the rows have more cells than a key and a value.
const ROWS_OF_AN_UNNAMED_TABLE: usize = 48;
/// A column is known for what it is once so many more of its cells pass a test than fail it.
const DECISIVE_LEAD: usize = 32;
/// The rows by which a delimiter is judged.
const ROWS_OF_MERIT: usize = 16;
/// A header with no name over its dates is taken to go on past the rows only beyond this width,
/// which a bar and its volume fill.
const WIDTH_OF_A_BAR: usize = 6;

/// The table that the rows are most likely there for.
pub fn find(lines: Vec<SampleRow>, delimiter: Delimiter) -> Option<Table> {
    let mut tables: Vec<Table> =
        sections::split(lines).into_iter().map(|section| Table::new(section, delimiter)).collect();
    let most_prices = tables.iter().map(|table| table.prices_named).max()?;
    // Of several tables of prices, the first is read, and the reader meets the others.
    let first_of_prices = tables.iter().position(|table| {
        most_prices > 0
            && table.prices_named == most_prices
            && (table.rows.len() >= ROWS_OF_A_MAIN_TABLE || table.dated_among_first_three() == 3)
    });
    match first_of_prices {
        Some(index) => Some(tables.swap_remove(index)),
        None => tables.into_iter().rev().max_by_key(Table::weight),
    }
}

impl Table {
    fn new(Section { mut above, mut rows }: Section, delimiter: Delimiter) -> Self {
        let width = most_common_width(&rows);
        let (mut header, prices_named) = find_header(&above, width).unzip();
        if header.is_none() && starts_with_numeric_names(&rows, width) {
            header = Some(above.len());
            above.push(rows.remove(0));
        }
        if header.is_none() {
            // Drops notes such as `Rows,250` directly above the data.
            let first_row = rows.iter().position(|row| {
                row.cells.len() == width || is_number(row.cell(0)) || is_written_date(row.cell(0))
            });
            rows.drain(..first_row.unwrap_or(0));
        }
        let prices_named = prices_named.unwrap_or(0);
        Self { delimiter, above, header, has_two_levels: false, rows, prices_named, width }
    }

    /// Enough rows that no later table can be the one that is meant.
    pub fn is_beyond_doubt(&self) -> bool {
        (self.prices_named > 0 && self.rows.len() >= ROWS_OF_A_MAIN_TABLE)
            || (self.width > 2 && self.rows.len() >= ROWS_OF_AN_UNNAMED_TABLE)
    }

    pub fn header_line(&self) -> Option<&SampleRow> {
        self.header.map(|index| &self.above[index])
    }

    /// Where a message places a column: in the header, or else in the first row.
    pub fn place_of(&self, column: usize) -> Place {
        let location = self.header_line().unwrap_or(&self.rows[0]).location();
        Place { location, column: Some(column) }
    }

    /// A column's cells, without the empty ones.
    pub fn column(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row.cell(column)).filter(|cell| !cell.is_empty())
    }

    /// Whether most of a column's filled cells pass the test, or its first ones clearly do.
    pub fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let (mut passed, mut failed) = (0, 0);
        for passes in self.column(column).map(test) {
            passed += usize::from(passes);
            failed += usize::from(!passes);
            if passed >= failed + DECISIVE_LEAD || (passed == 0 && failed > self.rows.len() / 2) {
                break;
            }
        }
        passed > failed
    }

    /// Whether a column has some numbers, and little else but missing values.
    pub fn holds_numbers(&self, column: usize) -> bool {
        self.column(column).any(is_number)
            && self.mostly(column, |cell| is_number(cell) || is_missing_cell(cell))
    }

    /// Whether most of a column's filled cells are no numbers.
    pub fn holds_words(&self, column: usize) -> bool {
        self.mostly(column, |cell| !is_number(cell))
    }

    /// Whether a column numbers the rows one by one, up or down.
    pub fn counts_rows(&self, column: usize) -> bool {
        let numbers = || self.column(column).filter_map(|cell| cell.parse::<f64>().ok());
        let steps_by = |step| numbers().zip(numbers().skip(1)).all(|(a, b)| b - a == step);
        numbers().nth(2).is_some() && (steps_by(1.0) || steps_by(-1.0))
    }

    pub fn merit(&self) -> Merit {
        let mut understood = 0;
        let mut total = 0;
        for cell in self.rows.iter().take(ROWS_OF_MERIT).flat_map(|row| &row.cells) {
            total += cell.len();
            // Dates count only in rows that were cut: whole, `2024-01-02,14.07` would pass for one.
            let is_cut = self.width > 1;
            if is_number(cell) || (is_cut && (is_written_date(cell) || is_written_time(cell))) {
                understood += cell.len();
            }
        }
        let header = self.header_line().map(|line| &line.cells);
        let header_fits_rows = header.is_none_or(|cells| cells.len() == self.width);
        // A price that is named only by a loose word does not count, as in `Date,Gold Price` cut at
        // its space.
        let mut known = header.into_iter().flatten().filter_map(names::look_up);
        let has_loose_word = self.delimiter == Delimiter::EVERY_SPACE
            && !header_fits_rows
            && known.any(|name| name.ranks_with("price"));
        let named_width = header.map_or(0, |cells| cells.len());
        let is_named_by_chance = self.prices_named == 1
            && (has_loose_word
                || !(0..self.width.max(named_width)).any(|column| self.holds_numbers(column)));
        Merit {
            prices_named: if is_named_by_chance { 0 } else { self.prices_named },
            understood: 8 * understood / total.max(1),
            header_fits_rows,
            width: self.width,
        }
    }

    fn dated_among_first_three(&self) -> usize {
        self.rows.iter().take(3).filter_map(sections::first_date_column).count()
    }

    /// How much speaks for this table over others: its rows, its names and its dates.
    fn weight(&self) -> usize {
        self.rows.len() * (1 + self.prices_named).pow(2) * (1 + self.dated_among_first_three())
    }
}

/// Whether the first row is a header whose names are codes, as in `Date,600000,000001`: it has a
/// word or nothing where the other rows have dates, and no number with a sign or a fraction.
fn starts_with_numeric_names(rows: &[SampleRow], width: usize) -> bool {
    let [first, second, ..] = rows else { return false };
    let label = first.cell(0);
    let is_code = |cell: &str| cell.bytes().all(|it| it.is_ascii_alphanumeric());
    first.cells.len() == width
        && (is_written_date(second.cell(0))
            || matches!(names::meaning(label), Some(Meaning::Date | Meaning::Time)))
        && !label.contains(|c: char| c.is_ascii_digit())
        && first.cells.iter().all(|cell| is_code(cell) || !is_number(cell))
}

fn most_common_width(rows: &[SampleRow]) -> usize {
    let mut widths: Vec<usize> = rows.iter().map(|row| row.cells.len()).collect();
    widths.sort_unstable();
    let longest_run = widths.chunk_by(|a, b| a == b).max_by_key(|run| run.len());
    longest_run.map_or(0, |run| run[0])
}

/// The line that names the most prices, and how many. The fewer, the closer its width must fit.
fn find_header(above: &[SampleRow], width: usize) -> Option<(usize, usize)> {
    let lines = above.iter().map(|line| prices_named(&line.cells)).enumerate();
    let fitting = lines.filter(|&(index, prices)| match prices {
        0 => spans_rows(&above[index], width) && above[index].filled() + 1 >= width,
        1 => above[index].cells.len() + 2 >= width,
        _ => true,
    });
    fitting.max_by_key(|&(index, prices)| {
        let line = &above[index];
        let names_dates = prices == 0 && names::meaning(line.cell(0)) == Some(Meaning::Date);
        // `Currency,EUR,EUR` says something of each column, and names none.
        let repeats = has_repeats(line.cells.iter().filter(|cell| !cell.is_empty()));
        let has_names = prices > 0 || names_dates || !repeats;
        (prices, !annotates(line), line.filled(), has_names, names_dates)
    })
}

/// Whether a line has only marks of footnotes or units after its label, as `Notes,(a),[2],*` does.
fn annotates(line: &SampleRow) -> bool {
    let mut cells = line.cells.iter().skip(1).filter(|cell| !cell.is_empty()).peekable();
    cells.peek().is_some() && cells.all(|cell| cell.starts_with(['(', '[', '*', '†']))
}

/// A header may go on past the rows, over securities that have no prices yet.
fn spans_rows(line: &SampleRow, width: usize) -> bool {
    let first = line.cell(0);
    let starts_over_dates = names::meaning(first) == Some(Meaning::Date)
        || (first.is_empty() && width > WIDTH_OF_A_BAR);
    line.cells.len() == width || (line.cells.len() > width && width > 1 && starts_over_dates)
}
