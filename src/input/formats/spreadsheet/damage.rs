//! The error for a workbook that a reader gave up on.

use crate::diagnostics::{FormatError, InputError};

/// What an error calls the file.
pub const WHAT: &str = "workbook";

/// The error, with the reader's own reason.
pub fn damaged(cause: impl ToString) -> InputError {
    InputError::new(FormatError::damaged(WHAT, cause))
}
