//! What a single cell may hold, and how it is read. Nothing here knows of tables or formats.

pub mod date;
pub mod delimiter;
pub mod json_path;
pub mod names;
pub mod number;
pub mod qualifiers;
pub(super) mod row;
pub mod vocabulary;
