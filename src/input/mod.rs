//! From bytes to batches of rows: open, decompress, decode, detect the layout, read by it.

pub mod carry;
pub mod chunks;
mod container;
pub mod date;
mod detect;
mod encoding;
pub mod framing;
mod general;
pub mod layout;
pub mod number;
pub mod overrides;
pub mod parser;
pub mod plan;
mod shortcut;
mod source;

pub use source::{Head, Source};
