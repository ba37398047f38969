//! What spreadsheets, JSON and Parquet share: cells that have types of their own.
//!
//! Such cells are spelled as text and keep their kind, and then go through the same detection and
//! the same record reader as CSV.

mod detection;
mod grid;
mod header;
mod reader;

pub use super::cells::row::CellKind;
pub use detection::{Detection, Likeness, SAMPLE_ROWS, TypedHead, detect};
pub use grid::{Grid, GridRow, MAX_CELLS, MAX_TEXT_BYTES};
pub use header::{NESTING, short_names, tuple_parts};
pub use reader::{GridReader, InMemory};
