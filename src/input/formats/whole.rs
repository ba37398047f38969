//! A table that is read whole, before anything is known of its columns.

use crate::diagnostics::RowNames;
use crate::input::cells::delimiter::Delimiter;
use crate::input::typed::Grid;

/// The rows that are shown of each table in a file, to choose among them.
pub const PREVIEW_ROWS: usize = 128;

/// The cells of a text under one delimiter, of a sheet, of a JSON table or of a Parquet file.
#[derive(Default)]
pub struct WholeTable {
    /// The columns' names, where the format keeps them apart from the rows.
    pub names: Option<Vec<String>>,
    pub grid: Grid,
    pub delimiter: Delimiter,
    pub row_names: RowNames,
}

/// The first of the candidates that have the highest rating.
pub fn best<T, R: Ord>(rated: Vec<(T, R)>) -> Option<T> {
    // `max_by` gives the last of equals.
    rated.into_iter().rev().max_by(|a, b| a.1.cmp(&b.1)).map(|(candidate, _)| candidate)
}
