//! What spreadsheets, JSON and Parquet share: cells that have types of their own.
//!
//! Such cells are spelled as text that can be read only one way, and then go through the same
//! detection and the same record reader as CSV.

mod detection;
mod grid;
mod header;
mod in_memory;
mod likeness;
mod price_order;
mod reader;

pub use detection::{Detection, SAMPLE_ROWS, TypedHead, detect};
pub use grid::{CellKind, Grid, GridRow, MAX_CELLS, MAX_TEXT_BYTES};
pub use header::{HeaderPlace, NESTING, short_names, tuple_parts};
pub use in_memory::InMemory;
pub use likeness::Likeness;
pub use reader::GridReader;
