//! Named columns of cells, as every format takes them.

use std::borrow::Cow;

use super::legend::Legend;
use super::number::Digits;
use crate::data::{DateShape, TextColumn, Timestamp};
use crate::input::cells::number::is_number;

/// The cells of one column.
pub enum Cells<'a> {
    /// The same text in every row.
    Same(&'a str),
    Text(Cow<'a, TextColumn>),
    /// Text from the input, which JSON gives as numbers if the whole column `is_numeric`.
    Kept {
        cells: Cow<'a, TextColumn>,
        is_numeric: bool,
    },
    Dates(&'a [Timestamp], DateShape),
    /// NaN is an empty cell.
    Numbers(Cow<'a, [f64]>, Digits),
}

impl Cells<'_> {
    /// A column that owns its text.
    pub fn of_text<T: AsRef<str>>(cells: impl IntoIterator<Item = T>) -> Self {
        Self::Text(Cow::Owned(cells.into_iter().collect()))
    }

    /// A column that owns its numbers.
    pub fn of_numbers(cells: impl IntoIterator<Item = f64>, digits: Digits) -> Self {
        Self::Numbers(cells.into_iter().collect(), digits)
    }

    /// One cell, as it is printed before escaping.
    pub fn text(&self, row: usize) -> String {
        match self {
            Self::Same(text) => (*text).to_owned(),
            Self::Text(cells) | Self::Kept { cells, .. } => cells.text(row).into_owned(),
            Self::Dates(times, shape) => shape.text(times[row]),
            Self::Numbers(numbers, digits) => digits.text(numbers[row]),
        }
    }
}

/// Some rows of output, column by column.
pub struct Sheet<'a> {
    pub columns: Vec<(Cow<'a, str>, Cells<'a>)>,
    pub rows: usize,
    /// It goes under a table on a terminal.
    pub legend: Legend,
    pub emphasis: Emphasis,
}

/// What a table sets off.
#[derive(Clone, Copy, PartialEq)]
pub enum Emphasis {
    None,
    /// The last of each so many rows is a total.
    TotalEvery(usize),
    /// The cells after the first column are correlations, to be shaded in colour.
    Shades,
}

impl<'a> Sheet<'a> {
    /// A sheet of this many rows, with no column yet.
    pub fn new(rows: usize) -> Self {
        Self { columns: Vec::new(), rows, legend: Legend::default(), emphasis: Emphasis::None }
    }

    /// Adds a column on the right.
    pub fn push(&mut self, name: impl Into<Cow<'a, str>>, cells: Cells<'a>) {
        self.columns.push((name.into(), cells));
    }

    /// Says what the column that was added last is, and its unit.
    pub fn explain(&mut self, about: &str) {
        if let Some((name, _)) = self.columns.last() {
            self.legend.add(name, about);
        }
    }

    /// Each column's name and alignment.
    pub fn headings(&self) -> Vec<Heading> {
        let mut headings = Vec::new();
        for (name, cells) in &self.columns {
            let is_numeric = match cells {
                Cells::Numbers(..) => true,
                Cells::Kept { cells, .. } => self.rows > 0 && is_number(cells.get(self.rows - 1)),
                _ => false,
            };
            headings.push(Heading { name: name.to_string(), is_numeric });
        }
        headings
    }

    /// One row's cells.
    pub fn row_text(&self, row: usize) -> Vec<String> {
        self.columns.iter().map(|(_, cells)| cells.text(row)).collect()
    }
}

/// What stands above a column.
#[derive(Clone)]
pub struct Heading {
    pub name: String,
    /// It is aligned to the right.
    pub is_numeric: bool,
}
