//! Opens an input, and hands it to the reader for its format.

use std::path::Path;
use std::sync::Arc;

use super::formats::container;
#[cfg(feature = "parquet")]
use super::formats::parquet;
use super::formats::signature::Format;
#[cfg(feature = "spreadsheet")]
use super::formats::spreadsheet;
use super::formats::whole::WholeTable;
use super::formats::{json, text};
use super::source::{OpenInput, ReadOptions};
use crate::diagnostics::{ForeignFormat, FormatError, InputError};

/// Opens `path`, or standard input for `None`, and detects its schema.
pub fn open(path: Option<&Path>, options: &ReadOptions) -> Result<OpenInput, InputError> {
    let opened = container::open(path, &options.progress)?;
    let container = opened.container;
    let mut input = match opened.format {
        Format::Text => text::open(opened, options)?,
        Format::Json => json::open(opened, options)?,
        #[cfg(feature = "parquet")]
        Format::Parquet => parquet::open(opened, options)?,
        #[cfg(feature = "spreadsheet")]
        Format::Workbook(format) => spreadsheet::open(opened.into_file()?, format, options)?,
        other => return Err(refusal(other)),
    };
    if let Some(container) = container {
        input.format.facts.insert(0, ("container", container.to_owned()));
    }
    Ok(input)
}

/// Reads every cell of a table, and looks for no prices. Where a file has several sheets or tables,
/// or may be cut at several delimiters, the one whose start `rate` rates highest is read.
pub fn read_whole<R: Ord>(
    path: Option<&Path>,
    rate: impl Fn(&WholeTable) -> R,
) -> Result<WholeTable, InputError> {
    let opened = container::open(path, &Arc::default())?;
    match opened.format {
        Format::Text => text::read_whole(opened.bytes, rate),
        Format::Json => json::read_whole(opened, rate),
        #[cfg(feature = "parquet")]
        Format::Parquet => parquet::read_whole(opened),
        #[cfg(feature = "spreadsheet")]
        Format::Workbook(format) => spreadsheet::read_whole(opened.into_file()?, format, rate),
        other => Err(refusal(other)),
    }
}

fn refusal(format: Format) -> InputError {
    InputError::new(match format {
        Format::Foreign(foreign) => FormatError::Foreign(foreign),
        Format::Parquet => {
            FormatError::FeatureLeftOut { what: "a Parquet file", feature: "parquet" }
        }
        Format::Workbook(_) => {
            let what = "an Excel or OpenDocument workbook";
            FormatError::FeatureLeftOut { what, feature: "spreadsheet" }
        }
        _ => FormatError::Foreign(ForeignFormat::NestedArchive),
    })
}
