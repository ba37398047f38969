//! A side table's rows and cells, and where each stands in its file.

use std::ops::Range;
use std::path::Path;

use super::layout::{SideLayout, cell_text};
use crate::data::{Location, Place};
use crate::diagnostics::{FormatError, FormatLimit, InputError, Origin, SideTableError};
use crate::input::cells::delimiter::Delimiter;
use crate::input::open::read_whole;
use crate::input::table::cite_column;
use crate::input::typed::{Grid, GridRow};

/// A table in memory. Its rows and columns count from 0, and it may have no rows.
pub struct SideTable {
    origin: Origin,
    grid: Grid,
    /// The table's rows among those of the grid.
    rows: Vec<usize>,
    /// The grid's rows from the first of those to the last.
    span: Range<usize>,
    /// Empty if there is no header.
    names: Vec<String>,
    width: usize,
    pub(super) delimiter: Delimiter,
}

impl SideTable {
    /// Reads a file of any format, or stdin for `-`. `sought` are the lists of names that [`Self::named`] will be
    /// asked for, which tell the header from the titles.
    pub fn read(path: &Path, sought: &[&str]) -> anyhow::Result<Self> {
        let path = Some(path).filter(|path| path.as_os_str() != "-");
        let mut origin = Origin::new([&*path.map_or("stdin".into(), Path::to_string_lossy)]);
        let whole = read_whole(path, |preview| SideLayout::of(preview, sought).fit)
            .map_err(|error| origin.error(reword_limit(error)))?;
        let SideLayout { names, rows: span, .. } = SideLayout::of(&whole, sought);
        origin.set_row_names(0, whole.row_names);
        let grid = whole.grid;
        let rows: Vec<usize> =
            span.clone().filter(|&index| !is_blank_or_header(grid.row(index), &names)).collect();
        let width = rows.iter().map(|&index| grid.row(index).width).fold(names.len(), usize::max);
        Ok(Self { origin, grid, rows, span, names, width, delimiter: whole.delimiter })
    }

    /// The file, which names places and words errors.
    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Whether the columns have names.
    pub fn has_header(&self) -> bool {
        !self.names.is_empty()
    }

    /// A column's name; empty if it has none.
    pub fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", String::as_str)
    }

    /// A column as messages cite it.
    pub fn cite(&self, column: usize) -> String {
        cite_column(column, self.name(column))
    }

    /// A cell's text, trimmed; empty past the end of its row.
    pub fn text(&self, row: usize, column: usize) -> &str {
        cell_text(self.row(row), column)
    }

    /// Where a cell stands in the file.
    pub fn place(&self, row: usize, column: usize) -> Place {
        Place { location: Location::of_row(self.row(row).number), column: Some(column) }
    }

    /// The text and place of a line of one cell directly above the rows.
    pub fn lone_cell_above(&self) -> Option<(&str, Place)> {
        let above = self.grid.row(self.span.start.checked_sub(1)?);
        let is_lone = above.width == 1 && above.number + 1 == self.row(0).number;
        is_lone.then(|| (cell_text(above, 0), Location::of_row(above.number).into()))
    }

    pub(super) fn row(&self, row: usize) -> GridRow<'_> {
        self.grid.row(self.rows[row])
    }

    /// The rows that were taken for footnotes and, where there is no header, for titles.
    pub(super) fn outer_rows(&self) -> impl Iterator<Item = GridRow<'_>> {
        let titles = if self.has_header() { 0..0 } else { 0..self.span.start };
        titles.chain(self.span.end..self.grid.len()).map(|index| self.grid.row(index))
    }
}

/// Files that were joined end to end repeat their header.
fn is_blank_or_header(row: GridRow<'_>, names: &[String]) -> bool {
    let cells = || (0..row.width).map(|column| cell_text(row, column));
    cells().all(str::is_empty) || cells().eq(names)
}

/// The formats advise a long input to stream, which a side table cannot.
fn reword_limit(error: InputError) -> InputError {
    let is_too_large = [FormatLimit::Cells, FormatLimit::CellText, FormatLimit::JsonBytes]
        .into_iter()
        .any(|limit| error == InputError::new(FormatError::PastLimit(limit)));
    if is_too_large { InputError::new(SideTableError::TooLarge) } else { error }
}
