//! Copies a grid with some of its cells changed.

use crate::diagnostics::InputError;
use crate::input::typed::{CellKind, Grid, GridRow};

/// The grid with a new kind and text in each cell for which `change` gives them.
pub fn rewritten(
    grid: &Grid,
    mut change: impl FnMut(GridRow<'_>, usize) -> Option<(CellKind, String)>,
) -> Result<Grid, InputError> {
    let mut copy = Grid::default();
    for row in grid.rows() {
        for column in 0..row.width {
            match change(row, column) {
                Some((kind, text)) => copy.push(kind, text.as_bytes()),
                None => copy.push(row.kind(column), row.cell(column)),
            }
        }
        copy.end_row(row.number)?;
    }
    Ok(copy)
}
