//! Draws values as text, tables, charts and a report. It computes none.

pub mod chart;
pub mod destination;
pub mod emphasis;
mod escape;
pub mod legend;
pub mod lines;
pub mod number;
pub mod report;
mod row_writer;
pub mod sheet;
pub mod table;
