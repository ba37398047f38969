//! From a file or a pipe to batches of rows.
//!
//! [`open()`] tells the format and gives a [`Source`] with its [`schema::Schema`]. Every format
//! shares the detection of column roles, the [`plan::ReadPlan`] and the record reader.

// A build without a format leaves some of what the formats share unused.
#![cfg_attr(not(all(feature = "parquet", feature = "spreadsheet")), allow(dead_code))]

pub mod cells;
mod detect;
mod formats;
pub mod holdings;
pub mod kept_columns;
mod open;
pub mod overrides;
pub mod plan;
mod record_reader;
pub mod schema;
pub mod side;
mod source;
mod table;
mod typed;

pub use cells::delimiter::Delimiter;
pub use cells::json_path::JsonPath;
pub use open::open;
pub use source::{
    Chunk, Chunks, Decoder, FormatDescription, HeadSize, OpenInput, ReadOptions, Source,
    StoredChunks,
};
