//! Named columns of cells, as every format takes them.

use std::borrow::Cow;

use super::number::Digits;
use crate::data::{DateShape, TextColumn, Timestamp};

pub enum Cells<'a> {
    /// The same text in every row.
    Same(&'a str),
    Text(Cow<'a, TextColumn>),
    /// Text in which what reads as a number is one, as in a kept column.
    Typed(Cow<'a, TextColumn>),
    Dates(&'a [Timestamp], DateShape),
    /// NaN is an empty cell.
    Numbers(Cow<'a, [f64]>, Digits),
}

impl Cells<'_> {
    pub fn of_text<T: AsRef<str>>(cells: impl IntoIterator<Item = T>) -> Self {
        Self::Text(Cow::Owned(cells.into_iter().collect()))
    }

    pub fn of_numbers(cells: impl IntoIterator<Item = f64>, digits: Digits) -> Self {
        Self::Numbers(cells.into_iter().collect(), digits)
    }

    pub fn text(&self, row: usize) -> String {
        match self {
            Self::Same(text) => (*text).to_owned(),
            Self::Text(column) | Self::Typed(column) => column.text(row).into_owned(),
            Self::Dates(stamps, shape) => shape.text(stamps[row]),
            Self::Numbers(numbers, digits) => digits.text(numbers[row]),
        }
    }
}

pub struct Sheet<'a> {
    pub columns: Vec<(Cow<'a, str>, Cells<'a>)>,
    pub rows: usize,
}

impl<'a> Sheet<'a> {
    pub fn new(rows: usize) -> Self {
        Self { columns: Vec::new(), rows }
    }

    pub fn push(&mut self, name: impl Into<Cow<'a, str>>, cells: Cells<'a>) {
        self.columns.push((name.into(), cells));
    }

    pub fn headings(&self) -> Vec<Heading> {
        let is_numeric = |cells: &Cells<'_>| match cells {
            Cells::Numbers(..) => true,
            Cells::Typed(column) => {
                self.rows > 0 && crate::input::number::is_number(column.get(self.rows - 1))
            }
            _ => false,
        };
        self.columns
            .iter()
            .map(|(name, cells)| Heading { name: name.to_string(), is_numeric: is_numeric(cells) })
            .collect()
    }

    pub fn row_text(&self, row: usize) -> Vec<String> {
        self.columns.iter().map(|(_, cells)| cells.text(row)).collect()
    }
}

#[derive(Clone)]
pub struct Heading {
    pub name: String,
    pub is_numeric: bool,
}
