//! The first rows of an input as text, which is all that detection sees of any format.

use std::borrow::Cow;

use csv::StringRecord;
use foldhash::HashSet;

use crate::data::Location;
use crate::diagnostics::{InputError, ReadingError};
use crate::input::cells::row::{CellKind, RowCells, bare};

/// The most cells that a row may have.
pub const MAX_COLUMNS: usize = 65_536;

/// What the format says about how its cells were cut.
#[derive(Clone, Copy, Debug, Default)]
pub struct CellHints {
    /// The columns are aligned with spaces, so an empty cell shifts those after it.
    pub is_aligned: bool,
    /// Every space ends a cell, also one inside a name.
    pub is_cut_at_every_space: bool,
    /// The delimiter is a comma, which goes with a decimal point.
    pub is_cut_at_commas: bool,
    /// The delimiter is one that goes with a decimal comma.
    pub suggests_decimal_comma: bool,
    /// The format has numbers and dates of its own.
    pub has_typed_cells: bool,
}

/// The rows of an input's head, for when the sample leaves a doubt.
pub trait HeadRows {
    /// Visits the rows from the one numbered `first_row` on, until `visit` returns false.
    /// Errors wait for the real reading.
    fn scan(&self, first_row: u64, visit: &mut dyn FnMut(&dyn RowCells) -> bool);

    /// Whether the head is the whole input.
    fn is_whole(&self) -> bool;

    /// Whether the format gives this kind to every cell of a column that has a digit.
    fn is_typed(&self, _first_row: u64, _column: usize, _kind: CellKind) -> bool {
        false
    }
}

/// The rows of data in an input's head.
#[derive(Clone, Copy)]
pub struct Head<'a> {
    rows: &'a dyn HeadRows,
    first_row: u64,
}

impl<'a> Head<'a> {
    /// The rows from the one numbered `first_row` on.
    pub fn new(rows: &'a dyn HeadRows, first_row: u64) -> Self {
        Self { rows, first_row }
    }

    /// Whether the head is the whole input.
    pub fn is_whole(self) -> bool {
        self.rows.is_whole()
    }

    /// Visits each row in turn, until `visit` returns false.
    pub fn scan(self, mut visit: impl FnMut(&dyn RowCells) -> bool) {
        self.rows.scan(self.first_row, &mut visit);
    }

    /// Whether the format gives this kind to every cell of a column that has a digit.
    pub fn is_typed(self, column: usize, kind: CellKind) -> bool {
        self.rows.is_typed(self.first_row, column, kind)
    }

    /// Up to `count` rows, for their cells alone: they are not numbered.
    pub fn first_rows(self, count: usize, width: usize) -> Vec<SampleRow> {
        let mut rows = Vec::new();
        self.scan(|row| {
            rows.push(SampleRow::of(0, row, width));
            rows.len() < count
        });
        rows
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
}

impl SampleRow {
    /// The first `width` cells of a row that takes up one number.
    pub fn of(number: u64, row: &dyn RowCells, width: usize) -> Self {
        let cells = cells_of((0..width).map(|column| row.bytes(column)));
        Self { number, next: number + 1, cells }
    }

    /// A cell's text; empty past the end of the row.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default()
    }

    /// A copy of each cell.
    pub fn texts(&self) -> Vec<String> {
        self.cells.iter().map(str::to_owned).collect()
    }

    /// Where a message places the row.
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

/// Whether some cell comes twice.
pub fn has_repeats<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let mut seen = HashSet::default();
    for cell in cells {
        if !seen.insert(cell) {
            return true;
        }
    }
    false
}

/// The error for a row of more than [`MAX_COLUMNS`] cells.
pub fn too_many_columns(row: u64) -> InputError {
    InputError::at(Location::of_row(row), ReadingError::TooManyColumns)
}
