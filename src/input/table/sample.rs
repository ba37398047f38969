//! The first rows of an input as text, which is all that detection sees of any format.

use std::borrow::Cow;
use std::hash::Hash;

use csv::StringRecord;
use foldhash::HashSet;

use crate::data::Location;
use crate::diagnostics::{InputError, ReadingError};
use crate::input::cells::row::{CellKind, RowCells, bare};

/// The most cells that a row may have.
pub const MAX_COLUMNS: usize = 65_536;

/// The rows of an input's head, for when the sample leaves a doubt.
pub trait HeadRows {
    /// The rows from the one with this number on, with at least their first `width` cells. They end
    /// at a fault, which waits for the real reading.
    fn rows_from(&self, number: u64, width: usize) -> Box<dyn Iterator<Item = SampleRow> + '_>;

    /// Whether the head is the whole input.
    fn is_whole(&self) -> bool;

    /// Whether the format gives this kind to every cell of a column that has a digit.
    fn is_typed(&self, _first_row: u64, _column: usize, _kind: CellKind) -> bool {
        false
    }
}

impl RowCells for SampleRow {
    fn bytes(&self, column: usize) -> &[u8] {
        self.cell(column).as_bytes()
    }
}

/// A record that is not blank.
#[derive(Clone, Debug)]
pub struct SampleRow {
    /// Its number in the input, from 1.
    pub number: u64,
    /// The number after it; a record of text may span several lines.
    pub next: u64,
    /// Trimmed, without the empty ones at the end.
    pub cells: StringRecord,
    /// What the format says that each cell is; empty for text.
    pub kinds: Vec<CellKind>,
}

impl SampleRow {
    /// A row of text that takes up one number.
    pub fn new(number: u64, cells: StringRecord) -> Self {
        Self { number, next: number + 1, cells, kinds: Vec::new() }
    }

    /// A cell's text; empty past the end of the row.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default()
    }

    pub fn texts(&self) -> Vec<String> {
        self.cells.iter().map(str::to_owned).collect()
    }

    pub fn location(&self) -> Location {
        Location::of_row(self.number)
    }

    /// How many cells are not empty.
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

/// A record's cells as a [`SampleRow`] holds them.
pub fn cells_of<'a>(record: impl IntoIterator<Item = &'a [u8]>) -> StringRecord {
    // Room for a usual row of prices.
    let mut cells = StringRecord::with_capacity(128, 16);
    let mut width = 0;
    for cell in record {
        let cell = bare(cell);
        let text = str::from_utf8(cell).map_or_else(|_| String::from_utf8_lossy(cell), Cow::from);
        let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        cells.push_field(text);
        if !text.is_empty() {
            width = cells.len();
        }
    }
    cells.truncate(width);
    cells
}

pub fn has_repeats<T: Eq + Hash>(items: impl IntoIterator<Item = T>) -> bool {
    let mut seen = HashSet::default();
    !items.into_iter().all(|item| seen.insert(item))
}

pub fn too_many_columns(row: u64) -> InputError {
    InputError::at(Location::of_row(row), ReadingError::TooManyColumns)
}
