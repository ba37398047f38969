//! Opens an input, and hands it to the source for its format.

use std::path::Path;

use super::source::{OpenInput, ReadOptions};
use super::{container, text};
use crate::diagnostics::InputError;

/// Opens `path`, or standard input for `None`, and detects its schema.
pub fn open(path: Option<&Path>, options: &ReadOptions) -> Result<OpenInput, InputError> {
    let opened = container::open(path, &options.progress)?;
    let container = opened.container;
    let mut input = text::open(opened, options)?;
    if let Some(container) = container {
        input.format.facts.insert(0, ("container", container.to_owned()));
    }
    Ok(input)
}
