//! Opens an input, and hands it to the source for its format.

use std::path::Path;

use super::container::{self, ZipContents};
use super::format::Format;
use super::source::{OpenInput, ReadOptions};
use super::{json, text};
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
            let format = match container::zip_contents(&file)? {
                ZipContents::Xlsx => WorkbookFormat::Xlsx,
                ZipContents::Ods => WorkbookFormat::Ods,
                ZipContents::Files => return Err(refusal(ForeignFormat::NestedArchive)),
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

/// The formats that a workbook can have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WorkbookFormat {
    Xlsx,
    Xls,
    Ods,
}

#[cfg(feature = "spreadsheet")]
impl WorkbookFormat {
    /// The format's usual extension.
    pub fn name(self) -> &'static str {
        match self {
            Self::Xlsx => "xlsx",
            Self::Xls => "xls",
            Self::Ods => "ods",
        }
    }
}

fn refusal(foreign: ForeignFormat) -> InputError {
    InputError::new(FormatError::Foreign(foreign))
}

#[cfg(feature = "parquet")]
use super::parquet::open as open_parquet;
#[cfg(feature = "spreadsheet")]
use super::spreadsheet::open as open_workbook;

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
