//! From a file or a pipe to batches of rows.
//!
//! [`open`] tells the format and gives a [`Source`] with its [`schema::Schema`]. Every format
//! shares the detection of column roles, the [`plan::ReadPlan`] and the record reader.

// A build without a format leaves some of what the formats share unused.
#![cfg_attr(not(all(feature = "parquet", feature = "spreadsheet")), allow(dead_code))]

mod cell;
mod container;
pub mod date;
mod detect;
mod format;
mod json;
pub mod kept_columns;
pub mod number;
mod open;
pub mod overrides;
mod panics;
#[cfg(feature = "parquet")]
mod parquet;
pub mod plan;
mod record_reader;
pub mod schema;
mod source;
#[cfg(feature = "spreadsheet")]
mod spreadsheet;
mod text;
mod typed;

pub use json::JsonPath;
pub use open::open;
pub use source::{
    Chunk, Chunks, Decoder, FormatDescription, HeadSize, OpenInput, ReadOptions, Source,
    StoredChunks,
};
pub use text::Delimiter;
