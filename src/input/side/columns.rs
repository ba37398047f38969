//! Finds a side table's columns, by their names or by what they hold.

use super::layout::{rank_in, strip_percent};
use super::table::SideTable;
use crate::input::cells::date::{DateStyle, is_written_date, is_written_time};
use crate::input::cells::names;
use crate::input::cells::number::{is_missing_cell, is_number};
use crate::input::cells::vocabulary::Meaning;

/// The rows by which a column's content is judged.
const ROWS_JUDGED: usize = 1000;

/// Names for symbols that tables of prices do not use.
const MORE_SYMBOL_NAMES: &str = "symbols tickers underlying underlyingsymbol actsymbol";
/// Columns of words that are no symbols.
const OTHER_WORD_NAMES: &str = "event events eventname type kind category description note notes \
    comment comments reason title holiday source status country currency exchange when session fx";

impl SideTable {
    /// The columns with one of these names, in the order of the names. The list is spelled as in
    /// the vocabulary: keys in lower case, with spaces between them.
    pub fn named(&self, list: &str) -> Vec<usize> {
        self.ranked(|name| rank_in(list, name))
    }

    /// The columns whose names have this meaning in the vocabulary, best first.
    pub fn meaning(&self, meaning: Meaning) -> Vec<usize> {
        self.ranked(|name| {
            names::look_up(name).filter(|known| known.meaning == meaning).map(|known| known.rank)
        })
    }

    fn ranked(&self, rank_of: impl Fn(&str) -> Option<usize>) -> Vec<usize> {
        let columns = 0..self.width();
        let mut ranked: Vec<(usize, usize)> =
            columns.filter_map(|column| Some((rank_of(self.name(column))?, column))).collect();
        ranked.sort_unstable();
        ranked.into_iter().map(|(_, column)| column).collect()
    }

    /// The column named for symbols, or else the first of words whose name does not rule that out.
    pub fn symbol_column(&self) -> Option<usize> {
        let mut named =
            self.meaning(Meaning::Symbol).into_iter().chain(self.named(MORE_SYMBOL_NAMES));
        if let Some(column) = named.next() {
            return Some(column);
        }
        let dates = self.date_columns();
        let others = self.named(OTHER_WORD_NAMES);
        (0..self.width()).filter(|at| !dates.contains(at) && !others.contains(at)).find(|&column| {
            // A ticker may be all digits, so the first column is also known by its place.
            let stands_before_date = self.width() == 2 && dates == [1] && !self.name(0).is_empty();
            if column == 0 && (!self.has_header() || stands_before_date) {
                return self.width() > 1;
            }
            self.mostly(column, |cell| {
                // A name after the date, such as a holiday's, is no symbol.
                let is_remark = column > 0 && cell.contains(' ');
                !is_number(strip_percent(cell)) && !is_written_time(cell) && !is_remark
            })
        })
    }

    /// The one column of dates, or of several the one that is named `date` or the like.
    pub fn date_column(&self) -> Option<usize> {
        let dates = self.date_columns();
        let named = self.meaning(Meaning::Date);
        match dates[..] {
            [] => named.first().copied(),
            [only] => Some(only),
            _ => named.into_iter().find(|column| dates.contains(column)),
        }
    }

    /// Bare numbers count as dates under a name that says so. With no name they must be `yyyymmdd`,
    /// or times since 1970 in the first column, since they may as well be tickers or amounts.
    pub(super) fn date_columns(&self) -> Vec<usize> {
        let holds_dates = |&column: &usize| {
            let name = self.name(column);
            let is_named = names::mentions_time(name);
            self.mostly(column, is_written_date)
                || match DateStyle::of_numbers(&self.first_cells(column), is_named) {
                    Some(_) if is_named => true,
                    Some(DateStyle::Calendar(_)) if name.is_empty() => {
                        self.mostly(column, |cell| cell.len() >= "yyyymmdd".len())
                    }
                    Some(DateStyle::Epoch(_)) => name.is_empty() && column == 0,
                    _ => false,
                }
        };
        (0..self.width()).filter(holds_dates).collect()
    }

    /// The columns that mostly hold numbers, other than those of the dates and the symbols.
    pub fn number_columns(&self) -> Vec<usize> {
        let taken = [self.date_column(), self.symbol_column()];
        let free = (0..self.width()).filter(|&column| !taken.contains(&Some(column)));
        free.filter(|&column| self.mostly(column, |cell| is_number(strip_percent(cell)))).collect()
    }

    /// Whether a column has values, and at least half of them pass the test.
    pub(super) fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let cells = self.first_cells(column);
        !cells.is_empty() && 2 * cells.iter().filter(|cell| test(cell)).count() >= cells.len()
    }

    fn first_cells(&self, column: usize) -> Vec<&str> {
        let cells = (0..self.len().min(ROWS_JUDGED)).map(|row| self.text(row, column));
        cells.filter(|cell| !cell.is_empty() && !is_missing_cell(cell)).collect()
    }
}
