//! The binary, driven as a user drives it.

mod bad_input;
mod columns;
mod containers;
mod dates;
mod decisions;
mod dialects;
mod dirt;
mod docs;
mod doubts;
mod forecasts;
mod formats;
mod json;
mod late_rows;
mod long_inputs;
mod methods;
mod parquet;
mod pictures;
mod reading;
mod reports;
mod screening;
mod shaping;
mod spreadsheets;
mod statistics;
mod support;
mod symbols;
