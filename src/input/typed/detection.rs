//! Shows rows of typed cells to the detector.

use super::{Grid, HeaderPlace, header};
use crate::diagnostics::InputError;
use crate::input::cells::qualifiers::prices_named;
use crate::input::cells::row::{CellKind, RowCells};
use crate::input::detect::{self, Likeness};
use crate::input::overrides::Overrides;
use crate::input::schema::Schema;
use crate::input::table::{self, CellHints, HeadRows, SampleRow, Table};

/// The most rows that are searched for a table.
pub const SAMPLE_ROWS: usize = 1024;
/// The rows looked at first.
const FIRST_SAMPLE_ROWS: usize = 64;

/// The first rows of a table.
#[derive(Clone, Copy)]
pub struct TypedHead<'a> {
    pub header: &'a HeaderPlace,
    pub rows: &'a Grid,
    /// Gives the head's next rows after the one with this number, if the grid is only its start.
    pub rows_after: Option<&'a dyn Fn(u64) -> Option<Grid>>,
    /// Whether the head is the whole input.
    pub is_whole: bool,
}

impl<'a> TypedHead<'a> {
    /// A head that is all of a table.
    pub fn whole(header: &'a HeaderPlace, rows: &'a Grid) -> Self {
        Self { header, rows, rows_after: None, is_whole: true }
    }

    /// The table among the first `count` rows.
    fn table(&self, count: usize, overrides: &Overrides) -> Option<Table> {
        let hints = CellHints { has_typed_cells: true, ..CellHints::default() };
        let rows = self.rows.rows().filter(|row| row.number > overrides.skip_lines);
        let rows = rows.map(|row| SampleRow::of(row.number, &row, row.width));
        let rows: Vec<SampleRow> = rows.filter(|row| !row.cells.is_empty()).take(count).collect();
        match self.header {
            HeaderPlace::AmongRows => table::find(rows, hints),
            HeaderPlace::Names(_) if rows.is_empty() => None,
            HeaderPlace::Names(names) => Some(under_header(header::rows_of(names), rows, hints)),
        }
    }
}

/// What the detector made of a table.
pub struct Detection {
    pub schema: Result<Schema, InputError>,
    pub likeness: Likeness,
    /// How many of the sampled rows are the table's.
    pub rows: usize,
}

/// Detects the schema of a table; `None` if there are no rows of data.
pub fn detect(head: TypedHead<'_>, overrides: &Overrides) -> Option<Detection> {
    let examine = |table: &Table| {
        let schema = detect::detect(table, &head, overrides);
        let likeness = Likeness::of(table, schema.as_ref().ok(), overrides);
        Detection { schema, likeness, rows: table.rows.len() }
    };
    let first = head.table(FIRST_SAMPLE_ROWS, overrides).filter(Table::is_beyond_doubt);
    let found = first.as_ref().map(examine).filter(|found| found.likeness == Likeness::History);
    found.or_else(|| head.table(SAMPLE_ROWS, overrides).as_ref().map(examine))
}

impl HeadRows for TypedHead<'_> {
    fn scan(&self, first_row: u64, visit: &mut dyn FnMut(&dyn RowCells) -> bool) {
        let mut later;
        let mut grid = self.rows;
        while let Some(last) = grid.len().checked_sub(1) {
            if !grid.rows().filter(|row| row.number >= first_row).all(|row| visit(&row)) {
                return;
            }
            let last_row = grid.row(last).number;
            let Some(next) = self.rows_after.and_then(|read| read(last_row)) else { return };
            later = next;
            grid = &later;
        }
    }

    fn is_whole(&self) -> bool {
        self.is_whole
    }

    fn is_typed(&self, first_row: u64, column: usize, kind: CellKind) -> bool {
        let mut rows = self.rows.rows().filter(|row| row.number >= first_row);
        rows.all(|row| row.kind(column) == kind || !row.cell(column).iter().any(u8::is_ascii_digit))
    }
}

fn under_header(above: Vec<SampleRow>, rows: Vec<SampleRow>, hints: CellHints) -> Table {
    let widest = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let width = above.first().map_or(widest, |names| names.cells.len());
    let prices_named = above.first().map_or(0, |names| prices_named(&names.cells));
    let header = if above.is_empty() { None } else { Some(0) };
    Table { hints, above, header, rows, prices_named, width }
}
