//! Finds the rows and the header of a table among titles and notes, in any format.
//!
//! [`find()`] takes the first rows of an input and gives a [`Table`], and [`Header::read`] names its
//! columns. Nothing here gives a column a role.

mod date_words;
mod find;
mod header;
mod sample;
mod sections;

pub use date_words::{YEARS, holds_whole_numbers, words_of_date};
pub use find::{Merit, Table, find};
pub use header::{Header, cite_column, counts_columns, find_column};
pub use sample::{HeadRows, MAX_COLUMNS, SampleRow, cells_of, has_repeats, too_many_columns};
pub use sections::{is_data, is_rule};
