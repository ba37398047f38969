//! The one pipeline that every command takes its bars from.
//!
//! [`inputs`] goes through a command's files. For each, [`input_run`] chooses how its rows are put
//! in order, and [`driver`] takes them through the series and column stages to a [`sink`]. Both
//! loops run on the [`scheduler`].

mod column_stage;
mod config;
mod dates_first;
mod driver;
mod files;
mod input_run;
mod inputs;
mod join;
mod last_rows;
mod outcome;
mod path_columns;
mod reader;
mod replay;
mod run_warnings;
mod scan;
mod scheduler;
mod sink;
mod stream;
mod supply;
#[cfg(test)]
mod tests;
mod zone_warning;

pub use config::{RowFilter, RunConfig};
pub use files::Input;
pub use inputs::{collect, print};
pub use last_rows::{KeptRows, LastRows};
pub use outcome::{Dates, Outcome, OutputSchema};
pub use sink::{Collector, Printer, Renderer};
