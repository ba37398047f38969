//! Tells kept columns of numbers from kept columns of text, each as a whole.

use crate::data::{TextColumn, is_plain_number};
use crate::input::cells::number::is_missing_cell;

/// Which of a batch's text columns have held something other than numbers.
#[derive(Clone, Debug, Default)]
pub struct KeptTexts {
    has_text: Vec<bool>,
}

impl KeptTexts {
    /// Takes the next rows of every column.
    pub fn observe(&mut self, columns: &[TextColumn], rows: usize) {
        self.has_text.resize(columns.len().max(self.has_text.len()), false);
        for (column, has_text) in columns.iter().zip(&mut self.has_text) {
            if !*has_text && !column.is_blank() {
                let mut cells = (0..rows).map(|row| column.get(row));
                *has_text = cells.any(|cell| !is_plain_number(cell) && !is_missing_cell(cell));
            }
        }
    }

    /// What holds for the rows of both.
    pub fn join(&self, other: &Self) -> Self {
        let columns = 0..self.has_text.len().max(other.has_text.len());
        Self {
            has_text: columns
                .map(|index| !self.is_numeric(index) || !other.is_numeric(index))
                .collect(),
        }
    }

    /// Whether every cell of this column has been a number or missing.
    pub fn is_numeric(&self, column: usize) -> bool {
        self.has_text.get(column) != Some(&true)
    }
}
