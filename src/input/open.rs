//! Opens an input, and hands it to the source for its format.

use std::path::Path;

use super::formats::container;
#[cfg(feature = "parquet")]
use super::formats::parquet::open as open_parquet;
use super::formats::signature::{Format, WorkbookFormat};
#[cfg(feature = "spreadsheet")]
use super::formats::spreadsheet::open as open_workbook;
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
        Format::Parquet => open_parquet(opened, options)?,
        Format::Xls => open_workbook(opened.into_file()?, WorkbookFormat::Xls, options)?,
        Format::Zip => {
            let file = opened.into_file()?;
            let Some(format) = container::workbook_format(&file)? else {
                return Err(refusal(ForeignFormat::NestedArchive));
            };
            open_workbook(file, format, options)?
        }
        Format::Gzip | Format::Zstd => return Err(refusal(ForeignFormat::NestedArchive)),
        Format::Foreign(foreign) => return Err(refusal(foreign)),
    };
    if let Some(container) = container {
        input.format.facts.insert(0, ("container", container.to_owned()));
    }
    Ok(input)
}

fn refusal(foreign: ForeignFormat) -> InputError {
    InputError::new(FormatError::Foreign(foreign))
}

#[cfg(not(feature = "parquet"))]
fn open_parquet(_: container::Opened, _: &ReadOptions) -> Result<OpenInput, InputError> {
    Err(InputError::new(FormatError::FeatureLeftOut { what: "a Parquet file", feature: "parquet" }))
}

#[cfg(not(feature = "spreadsheet"))]
fn open_workbook(
    _: std::fs::File,
    _: WorkbookFormat,
    _: &ReadOptions,
) -> Result<OpenInput, InputError> {
    let what = "an Excel or OpenDocument workbook";
    Err(InputError::new(FormatError::FeatureLeftOut { what, feature: "spreadsheet" }))
}
