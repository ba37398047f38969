//! What can be wrong with a file as a file: its container or its format.

// A build without a format leaves some of what the formats share unused.
#![cfg_attr(not(all(feature = "parquet", feature = "spreadsheet")), allow(dead_code))]

use super::{Code, Coded};
use crate::data::printable;

/// Why a file cannot be opened, unpacked or decoded.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum FormatError {
    #[error("{0}")]
    Io(String),
    #[error("cannot open it: {0}")]
    CannotOpen(String),
    #[error("this is a folder; name the files in it, as in FOLDER/*.csv")]
    Folder,
    #[error("cannot write a temporary file ({0}); set TMPDIR")]
    TemporaryFile(String),
    #[error("the input is empty")]
    Empty,
    #[error("this is {0}")]
    Foreign(ForeignFormat),
    #[error(
        "this is {what}, and rsvol was built without the `{feature}` feature; build it with that \
         feature, or export the data as CSV"
    )]
    FeatureLeftOut { what: &'static str, feature: &'static str },
    #[error("the {what} is damaged or cut short ({}); fetch it again", printable(.cause))]
    Damaged { what: &'static str, cause: String },
    #[error(transparent)]
    PastLimit(#[from] FormatLimit),
    #[error(
        "the zip archive holds {count} files{}; unpack it, or pipe one in with unzip -p",
        .first.as_ref().map_or(String::new(), |name| format!(", such as {name}"))
    )]
    ZipMemberCount { count: usize, first: Option<String> },
    #[error("the zip archive holds several files of one name; unpack it, keeping each")]
    ZipRepeatsName,
    #[error("the zip archive is encrypted or not deflated; unpack it first")]
    ZipMethod,
    #[error(
        "the zstd data needs a window of {mib} MiB, which is over the limit of 2 GiB or the \
         memory at hand; unpack it first with zstd -d --long=31"
    )]
    ZstdWindow { mib: u64 },
    #[error(
        "the Parquet file uses something that cannot be read ({}); write it again with snappy or \
         zstd",
        printable(.0)
    )]
    ParquetFeature(String),
    #[error("the {0} holds no rows: found 0 bars")]
    NoRows(&'static str),
    #[error(transparent)]
    Json(#[from] JsonError),
    #[error(transparent)]
    Workbook(#[from] WorkbookError),
}

impl Coded for FormatError {
    fn code(&self) -> Code {
        match self {
            Self::Io(_) | Self::CannotOpen(_) | Self::Folder | Self::TemporaryFile(_) => Code::Io,
            Self::Empty | Self::NoRows(_) => Code::Empty,
            Self::Foreign(_)
            | Self::ZipMemberCount { .. }
            | Self::ZipRepeatsName
            | Self::ZipMethod
            | Self::ParquetFeature(_)
            | Self::FeatureLeftOut { .. } => Code::Unsupported,
            Self::Damaged { .. }
            | Self::Json(
                JsonError::Syntax(_)
                | JsonError::LineSyntax(_)
                | JsonError::CutShort
                | JsonError::UnevenLists { .. },
            ) => Code::Damaged,
            Self::PastLimit(_) | Self::ZstdWindow { .. } => Code::Limit,
            Self::Workbook(WorkbookError::DaysAndMonthsExchanged) => Code::BadDates,
            Self::Json(_) | Self::Workbook(_) => Code::NoTable,
        }
    }
}

impl FormatError {
    /// A file that a decoder gave up on, with the decoder's own reason.
    pub fn damaged(what: &'static str, cause: impl ToString) -> Self {
        const LONGEST_CAUSE: usize = 160;
        Self::Damaged { what, cause: cause.to_string().chars().take(LONGEST_CAUSE).collect() }
    }
}

/// A kind of file that is known and not read.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum ForeignFormat {
    #[error("an Arrow (Feather) file; export it as Parquet or CSV")]
    Arrow,
    #[error("an encrypted Parquet file; write it again without encryption")]
    EncryptedParquet,
    #[error("an Avro file; export it as Parquet or CSV")]
    Avro,
    #[error("a Python pickle; export it as Parquet or CSV")]
    Pickle,
    #[error("an SQLite database; export the table as CSV")]
    Sqlite,
    #[error("an HDF5 file; export it as Parquet or CSV")]
    Hdf5,
    #[error("a PDF document; download the data as CSV")]
    Pdf,
    #[error("a binary Excel workbook (xlsb); save it as xlsx")]
    Xlsb,
    #[error(
        "a worksheet of Excel 4 or its like; open it in a spreadsheet program and save it as xlsx"
    )]
    EarlyExcel,
    #[error(
        "a table in HTML or XML, as some sites send under the name .xls; open it in a spreadsheet \
         program and save it as xlsx or CSV"
    )]
    MarkupSheet,
    #[error("an office document, but no Excel or OpenDocument workbook; export its table as CSV")]
    OfficeDocument,
    #[error("a workbook with a password; save a copy without one")]
    EncryptedWorkbook,
    #[error("compressed with bzip2; pipe it through bzcat")]
    Bzip2,
    #[error("compressed with xz; pipe it through xzcat")]
    Xz,
    #[error("compressed with lz4; pipe it through lz4cat")]
    Lz4,
    #[error("a 7z archive; unpack it first")]
    SevenZip,
    #[error("a RAR archive; unpack it first")]
    Rar,
    #[error("a tar archive; unpack it first")]
    Tar,
    #[error("an archive within an archive; unpack it first")]
    NestedArchive,
    #[error("binary data, not a table of text")]
    Binary,
    #[error("an HTML page, not CSV; the download may have returned an error or login page")]
    Html,
    #[error("XML, not CSV; export the data as CSV")]
    Xml,
}

/// A bound on what has to be held in memory at once.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum FormatLimit {
    #[error("there are more than the limit of 25,000,000 cells; use CSV, JSON Lines or Parquet")]
    Cells,
    #[error("the cells hold more than the limit of 256 MiB of text; use CSV or JSON Lines")]
    CellText,
    #[error("there are more than the limit of 65,536 columns; is the table on its side?")]
    Columns,
    #[error("the JSON is longer than the limit of 256 MiB; JSON Lines may have any length")]
    JsonBytes,
    #[error("the JSON is nested deeper than the limit of 64 levels")]
    JsonDepth,
    #[error("a JSON list or object has more than the limit of 8,000,000 entries; use JSON Lines")]
    JsonEntries,
    #[error("the line is longer than the limit of 1 MiB")]
    JsonLineBytes,
    #[error("the workbook unpacks to more than the limit of {mib} MiB; save the sheet as CSV")]
    WorkbookBytes { mib: u64 },
    #[error("the workbook is past the limit on its {0}; save the sheet as CSV")]
    WorkbookPart(&'static str),
    #[error(
        "a Parquet {0} claims more than the limit of 256 MiB; if the file is not damaged, write \
         it again with smaller row groups"
    )]
    ParquetPart(&'static str),
}

/// Why JSON gives no table.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum JsonError {
    #[error("the JSON is not valid: {0}")]
    Syntax(String),
    #[error("the line is not valid JSON from byte {0} on; mend or remove it")]
    LineSyntax(usize),
    #[error("the JSON is cut short; fetch it again")]
    CutShort,
    #[error("the JSON holds no prices, but a message: \"{}\"", printable(.0))]
    Reply(String),
    #[error(
        "found no table of prices in the JSON, which starts {0}; if there is one, point at it \
         with --json-path"
    )]
    NoTable(String),
    #[error(
        "the JSON holds several tables of prices: {}; choose one, as in --json-path '{}'{}",
        list(.paths),
        printable(&.paths[0]),
        .all.as_ref().map_or(String::new(), |all| {
            format!(", or read them all with --json-path '{}'", printable(all))
        })
    )]
    SeveralTables { paths: Vec<String>, all: Option<String> },
    #[error("--json-path: there is no {step} in {}, which holds {holds}", printable(.parent))]
    NoSuchPath { step: String, parent: String, holds: String },
    #[error("--json-path: the path leads to a row in none of the lines")]
    NoLineHasPath,
    #[error(
        "the lists {} and {} differ in length, so their values cannot be paired",
        printable(.first),
        printable(.second)
    )]
    UnevenLists { first: String, second: String },
}

/// Why a workbook gives no table.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum WorkbookError {
    #[error("--sheet: there is no sheet {wanted}; the sheets are {}", list(.sheets))]
    NoSuchSheet { wanted: String, sheets: Vec<String> },
    #[error(
        "found no rows of prices in {} {}",
        if .sheets.len() == 1 { "sheet" } else { "the sheets" },
        list(.sheets)
    )]
    NoPrices { sheets: Vec<String> },
    #[error(
        "this date is text, while those whose day is 12 or less are date cells that run out of \
         order: the spreadsheet has exchanged their days and months. Read the file that it was \
         made from"
    )]
    DaysAndMonthsExchanged,
}

/// Something that the user may want to know of a file that was read.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum FormatNote {
    #[error("read sheet {read}; {} may also hold prices, and --sheet picks one", list(.others))]
    OtherSheets { read: String, others: Vec<String> },
    #[error(
        "no table names a price, so the dated numbers at {} were taken for closes; --json-path \
         says which are meant",
        printable(.0)
    )]
    UnnamedSeries(String),
}

impl Coded for FormatNote {
    fn code(&self) -> Code {
        match self {
            Self::OtherSheets { .. } => Code::OtherSheets,
            Self::UnnamedSeries(_) => Code::PricesInferred,
        }
    }
}

/// The first few names, with commas between them.
fn list(names: &[String]) -> String {
    const MOST_LISTED: usize = 8;
    let listed = names[..names.len().min(MOST_LISTED)].join(", ");
    let more = if names.len() > MOST_LISTED { ", ..." } else { "" };
    format!("{}{more}", printable(&listed))
}
