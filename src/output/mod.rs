//! Draws values as text, tables, charts and a report. It computes none.

pub mod chart;
pub mod destination;
pub mod document;
pub mod emphasis;
mod escape;
pub mod legend;
pub mod lines;
pub mod number;
#[cfg(feature = "parquet")]
mod parquet;
pub mod report;
mod row_writer;
pub mod sheet;
pub mod table;
