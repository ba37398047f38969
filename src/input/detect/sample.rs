//! The first rows of an input as text, which is all that detection sees of any format.

use crate::diagnostics::InputError;
use crate::input::cell::bare;

/// The most cells that a row may have.
pub const MAX_COLUMNS: usize = 65_536;

/// What the format says about how its cells were cut.
#[derive(Clone, Copy, Debug, Default)]
pub struct CellHints {
    /// The columns are aligned with spaces, so an empty cell shifts those after it.
    pub is_aligned: bool,
    /// Every space ends a cell, also one inside a name.
    pub is_cut_at_every_space: bool,
    /// The delimiter is one that goes with a decimal comma.
    pub suggests_decimal_comma: bool,
    /// The format has numbers of its own, so its cells' decimal mark is known to be a point.
    pub has_typed_numbers: bool,
}

/// The rows of an input's head, for when the sample leaves a doubt.
pub trait HeadRows {
    /// Visits the rows from the one numbered `first_row` on, until `visit` returns false.
    /// Errors wait for the real reading.
    fn scan(&self, first_row: u64, visit: &mut dyn FnMut(&csv::ByteRecord) -> bool);

    /// Whether the head is the whole input.
    fn is_whole(&self) -> bool;
}

/// A record that is not blank.
#[derive(Clone, Debug)]
pub struct SampleRow {
    /// Its number in the input, from 1.
    pub number: u64,
    /// The number after it; a record of text may span several lines.
    pub next: u64,
    /// Trimmed, without the empty ones at the end.
    pub cells: Vec<String>,
}

impl SampleRow {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

pub fn cells_of(record: &csv::ByteRecord) -> Vec<String> {
    let clean = |cell| {
        let text = String::from_utf8_lossy(bare(cell));
        text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}').to_owned()
    };
    let mut cells: Vec<String> = record.iter().map(clean).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

pub fn too_many_columns(line: u64) -> InputError {
    InputError::at(
        line,
        "the record has more than the limit of 65,536 columns; is the table on its side?",
    )
}
