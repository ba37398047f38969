//! What can be wrong with an input's text, columns and cells.
//!
//! A field named `column` holds a column as messages cite it: `column 5 (Close)`.

use super::{Code, Coded};
use crate::data::{Price, printable, quoted};

/// Why the rows cannot be read as the command needs them.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ReadingError {
    // Finding the rows in a text.
    #[error("there are no rows of prices after --skip-lines {0}")]
    NoRowsAfterSkip(u64),
    #[error("there is a header but no rows: found 0 bars")]
    OnlyHeader,
    #[error(
        "found no rows of prices; the text starts {}. If there is a table, try --delimiter or \
         --skip-lines",
        quoted(.start)
    )]
    NoTable { start: String },
    #[error(
        "a quote is opened and never closed; close or remove it. The line starts {}",
        quoted(.start)
    )]
    UnclosedQuote { start: String },
    #[error(
        "the record is longer than the limit of 1 MiB; is this a table with line ends? The line \
         starts {}",
        quoted(.start)
    )]
    RecordTooLong { start: String },
    #[error(
        "a quote opens here and closes only {lines} lines on, around what look like rows of prices; \
         remove the stray quotes"
    )]
    StrayQuotes { lines: u64 },
    #[error(
        "more than the limit of 2,000,000 blank lines in a row start here; is this the right input?"
    )]
    EndlessBlankLines,
    #[error(
        "found no rows of prices before the limit of {mebibytes} MiB; if they start later, cut off \
         what comes before them"
    )]
    NoRowsInHead { mebibytes: usize },
    #[error(
        "{column}: {} is not UTF-8, as the start of the input was; name its encoding, as in \
         --encoding gbk or --encoding windows-1252",
        quoted(.cell)
    )]
    EncodingChanges { column: String, cell: String },
    #[error("the record has more than the limit of 65,536 columns; is the table on its side?")]
    TooManyColumns,
    #[error("cannot write a temporary copy ({0}); set TMPDIR")]
    TemporaryCopy(String),
    #[error("the record cannot be read: {0}")]
    Malformed(String),

    // Giving the columns their roles.
    #[error(
        "cannot tell which columns hold the prices among {}; name them, as in --columns \
         close=NAME or --columns open=2,high=3,low=4,close=5",
        list_columns(.names)
    )]
    PricesNotNamed { names: Vec<String> },
    #[error(
        "there is no header, and the values ({}) do not show which are the prices; give each one's \
         place, counted from 1, with --columns date=N,open=N,high=N,low=N,close=N, or for single \
         prices date=N,close=N",
        list_columns(.cells)
    )]
    PricesNotInOrder { cells: Vec<String> },
    #[error(
        "some columns behave as a bar, but neither names nor values tell the open from the close; \
         pass --columns {roles} if that is right, and else correct it"
    )]
    PricesTied { roles: RoleColumns },
    #[error("{flag}: there is no column {}; {}", quoted(.wanted), known_columns(.names))]
    UnknownColumn { flag: &'static str, wanted: String, names: Vec<String> },
    #[error(
        "{column} holds returns or changes, not prices; give a column of prices with --columns \
         close=NAME, or compound the returns into an index first. If it is a spread, pass --returns diff"
    )]
    HoldsReturns { column: String },
    #[error(
        "{column} starts another table, with other dates than the first; read one table at a time, \
         as with --columns {roles}"
    )]
    TablesSideBySide { column: String, roles: RoleColumns },
    #[error(transparent)]
    AbsentPrices(#[from] AbsentPrices),
    #[error(
        "--adjust needs an adjusted close and there is none; name it with --columns \
         adj-close=NAME"
    )]
    NoAdjustedClose,
    #[error(
        "{column} and {rival} could each be the {name}; choose with --columns {name}={position}",
        name = .price.name()
    )]
    RivalColumns { price: Price, column: String, position: usize, rival: String },
    #[error(
        "--keep would carry {columns} columns for each of {symbols} symbols, over the limit of \
         1,000,000 cells from one row; keep fewer"
    )]
    TooManyKeptCells { columns: usize, symbols: usize },

    // Dates.
    #[error(
        "{column}: {} is no whole date, with its year, of the form {format}{}; correct \
         --date-format, or pass --date-format label",
        quoted(.cell),
        .reason.as_ref().map_or(String::new(), |reason| format!(" ({})", printable(reason)))
    )]
    DatesDoNotFit { column: String, cell: String, format: String, reason: Option<String> },
    #[error(
        "{found} starts here, but the rows before it had only {assumed}, which several zones share, \
         and were given no offset; pass --input-timezone {zone}"
    )]
    ZoneShownLate { assumed: &'static str, found: &'static str, zone: &'static str },
    #[error(
        "two-digit years such as {} cover a century or more; export them with four digits",
        quoted(.example)
    )]
    YearsCoverCentury { example: String },
    #[error(
        "dates such as {} can be read two ways, which put the rows in different orders; pass \
         --date-format {first} or --date-format {second}",
        quoted(.example)
    )]
    DateOrdersDisagree { example: String, first: &'static str, second: &'static str },
    #[error(
        "{column}: {} is a {found} date, but the rows before it were read as {assumed}; if all \
         are {found}, pass --date-format {found}",
        quoted(.cell)
    )]
    DateOrderChanges { column: String, cell: String, assumed: &'static str, found: &'static str },

    // Doubts that a flag cannot live with.
    #[error(
        "{flag} needs to know whether days or months come first, and the dates hold both ways; \
         pass --date-format dmy or --date-format mdy"
    )]
    DateOrderNeeded { flag: &'static str },
    #[error(
        "{flag} needs dates and none were recognized; name them with --columns date=NAME and \
         --date-format"
    )]
    DatesNeeded { flag: &'static str },
    #[error(
        "{flag} needs the size of the prices, and a price such as 1,234 could be about one or \
         about a thousand here; pass --decimal , or --decimal ."
    )]
    DecimalMarkNeeded { flag: &'static str },

    // One row.
    #[error(
        "a different header starts here ({}); keep each table in a file of its own, and join \
         them with --concat",
        quoted(.row)
    )]
    AnotherHeader { row: String },
    #[error(
        "the row ends before {column}: {}; is the file cut short? Mend or remove the row",
        quoted(.row)
    )]
    RowEndsEarly { column: String, row: String },
    #[error(
        "the row has {cells} cells for {columns} columns, so its prices may have shifted: {}; \
         quote numbers that hold the delimiter, or set --delimiter",
        quoted(.row)
    )]
    ShiftedPrices { cells: usize, columns: usize, row: String },
    #[error(
        "{column}: {} leaves it open whether a price such as 1,234 or 1.234 is about one or about a \
         thousand, and the start of the input did not settle that; pass --decimal , or --decimal .",
        quoted(.cell)
    )]
    DecimalMarkOpen { column: String, cell: String },
    #[error("{column}: {} is not a number; {fix}", quoted(.cell))]
    NotANumber { column: String, cell: String, fix: NumberFix },
    #[error(
        "{column} is empty, so the row belongs to no symbol; fill it in, choose another \
         column with --columns symbol=NAME, or read one series with --columns symbol=none"
    )]
    EmptySymbol { column: String },
}

impl Coded for ReadingError {
    fn code(&self) -> Code {
        match self {
            Self::OnlyHeader => Code::Empty,
            Self::NoRowsAfterSkip(_)
            | Self::NoTable { .. }
            | Self::NoRowsInHead { .. }
            | Self::TablesSideBySide { .. }
            | Self::AnotherHeader { .. } => Code::NoTable,
            Self::RecordTooLong { .. }
            | Self::EndlessBlankLines
            | Self::TooManyColumns
            | Self::TooManyKeptCells { .. } => Code::Limit,
            Self::UnclosedQuote { .. }
            | Self::StrayQuotes { .. }
            | Self::Malformed(_)
            | Self::RowEndsEarly { .. }
            | Self::ShiftedPrices { .. }
            | Self::EmptySymbol { .. } => Code::Malformed,
            Self::EncodingChanges { .. } => Code::Unsupported,
            Self::TemporaryCopy(_) => Code::Io,
            Self::PricesNotNamed { .. }
            | Self::PricesNotInOrder { .. }
            | Self::UnknownColumn { .. }
            | Self::HoldsReturns { .. }
            | Self::AbsentPrices(_)
            | Self::NoAdjustedClose
            | Self::RivalColumns { .. } => Code::NoColumn,
            Self::PricesTied { .. } => Code::ColumnOrder,
            Self::DatesDoNotFit { .. }
            | Self::ZoneShownLate { .. }
            | Self::YearsCoverCentury { .. }
            | Self::DateOrdersDisagree { .. }
            | Self::DateOrderChanges { .. }
            | Self::DateOrderNeeded { .. }
            | Self::DatesNeeded { .. } => Code::BadDates,
            Self::DecimalMarkNeeded { .. } | Self::DecimalMarkOpen { .. } => Code::DecimalMark,
            Self::NotANumber { .. } => Code::NotANumber,
        }
    }
}

/// The way out, where a cell should hold a number and does not.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum NumberFix {
    #[error("the decimal mark was taken to be a point; mend the cell, or pass --decimal ,")]
    DecimalComma,
    #[error("the decimal mark was taken to be a comma; mend the cell, or pass --decimal .")]
    DecimalPoint,
    #[error("mend or empty the cell, or choose another column with --columns {}=NAME", .0.name())]
    OtherPriceColumn(Price),
    #[error("mend or empty the cell, or choose another column with --implied or --keep")]
    OtherKeptColumn,
}

/// Prices that a flag needs and the input lacks.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub struct AbsentPrices {
    /// At least one.
    pub prices: Vec<Price>,
    pub needed_by: String,
    pub symbol: Option<String>,
    /// The header's names; empty if there is no header.
    pub names: Vec<String>,
    pub has_close: bool,
    pub has_range: bool,
    /// The rows are single prices within a day.
    pub are_trades: bool,
}

impl std::fmt::Display for AbsentPrices {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let prices: Vec<&str> = self.prices.iter().map(|price| price.name()).collect();
        write!(out, "there is no {} column", prices.join(" or "))?;
        if let Some(symbol) = &self.symbol {
            write!(out, " for {}", quoted(symbol))?;
        }
        if !self.names.is_empty() {
            write!(out, " among {}", list_columns(&self.names))?;
        }
        write!(out, ", which {} needs; ", self.needed_by)?;
        if self.are_trades {
            out.write_str("make bars of these single prices, as with --resample 1m, or ")?;
        }
        if self.has_close {
            out.write_str(
                "compute only --method ctc, which needs just closes (as do ewma and forecast), or ",
            )?;
        } else if self.has_range {
            out.write_str("compute only --method parkinson, or ")?;
        }
        write!(out, "name it with --columns {}=NAME", prices[0])
    }
}

/// The first few names or cells, each in quotes.
pub fn list_columns(cells: &[String]) -> String {
    const MOST: usize = 12;
    let shown: Vec<String> = cells.iter().take(MOST).map(quoted).collect();
    shown.join(", ") + if cells.len() > MOST { ", ..." } else { "" }
}

fn known_columns(names: &[String]) -> String {
    if names.iter().all(String::is_empty) {
        format!("there is no header, so give a position from 1 to {}", names.len())
    } else {
        format!("the columns are {}", list_columns(names))
    }
}

/// Each role's name and its column, counted from 0. It prints as the value of `--columns`.
#[derive(Clone, Debug, PartialEq)]
pub struct RoleColumns(pub Vec<(&'static str, usize)>);

impl std::fmt::Display for RoleColumns {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let pairs = self.0.iter().map(|(role, column)| format!("{role}={}", column + 1));
        out.write_str(&Vec::from_iter(pairs).join(","))
    }
}
