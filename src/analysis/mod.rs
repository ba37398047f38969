//! From bars to figures: volatility columns, what is derived from them, cones and screens.

mod compute;
pub mod cone;
mod confidence;
pub mod latest_summary;
mod options;
mod order_statistics;
mod rank;
pub mod screen;
pub mod simulate;

pub use compute::Analysis;
pub use options::{Column, ColumnOptions, Implied, Measure};
