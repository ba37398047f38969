//! A source of rows for each kind of file, and the signatures that tell them apart.

pub(super) mod container;
pub(super) mod json;
mod panics;
#[cfg(feature = "parquet")]
pub(super) mod parquet;
mod rewrite;
pub(super) mod signature;
#[cfg(feature = "spreadsheet")]
pub(super) mod spreadsheet;
pub(super) mod text;
pub(super) mod whole;
