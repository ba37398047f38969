//! How messages and flags refer to a column.

use crate::diagnostics::{InputError, ReadingError};
use crate::input::cells::names;

/// A column of this name as a message cites it.
pub fn cite_column(column: usize, name: &str) -> String {
    let position = column + 1;
    if name.is_empty() {
        format!("column {position}")
    } else {
        format!("column {position} ({name})")
    }
}

/// The column that `flag` refers to: by its exact name, its position from 1, or a like name.
pub fn find_column(
    names: &[String],
    wanted: &str,
    flag: &'static str,
) -> Result<usize, InputError> {
    if let Some(column) = names.iter().position(|name| name == wanted) {
        return Ok(column);
    }
    if let Ok(position) = wanted.parse::<usize>()
        && (1..=names.len()).contains(&position)
    {
        return Ok(position - 1);
    }
    let key = names::key(wanted);
    if !key.is_empty()
        && let Some(column) = names.iter().position(|name| names::key(name) == key)
    {
        return Ok(column);
    }
    let problem =
        ReadingError::UnknownColumn { flag, wanted: wanted.to_owned(), names: names.to_vec() };
    Err(InputError::new(problem))
}
