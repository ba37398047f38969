//! What a single cell may hold, and how it is read. Nothing here knows of tables or formats.

pub mod date;
pub mod number;
pub(super) mod row;
