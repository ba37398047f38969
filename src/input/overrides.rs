//! What the user has said about an input, which detection then does not question.

use encoding_rs::Encoding;

use super::cells::date::DateStyle;
use super::cells::delimiter::Delimiter;
use super::cells::json_path::JsonPath;
use super::cells::number::Decimal;
use crate::data::Price;

/// What a column can be used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Date,
    Time,
    Symbol,
    Price(Price),
}

impl Role {
    /// Every role, in the order that `check` lists them.
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Date, Self::Time, Self::Symbol].into_iter().chain(Price::ALL.map(Self::Price))
    }

    /// The name that `--columns` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Date => "date",
            Self::Time => "time",
            Self::Symbol => "symbol",
            Self::Price(price) => price.name(),
        }
    }
}

/// The flags that describe an input, and the day on which it is read.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    /// Each role's column, by name or by position from 1.
    pub columns: Vec<(Role, String)>,
    pub delimiter: Option<Delimiter>,
    pub decimal: Option<Decimal>,
    pub encoding: Option<&'static Encoding>,
    pub date_format: Option<DateStyle>,
    pub skip_lines: u64,
    /// The symbols that `--symbol` asks for.
    pub symbols: Vec<String>,
    /// A workbook's sheet, by name or by position from 1.
    pub sheet: Option<String>,
    pub json_path: Option<JsonPath>,
    /// Prices may be zero or negative, as under `--returns diff`.
    pub takes_any_sign: bool,
    /// Today, in days since 1970. It settles the century of a short year.
    pub today: i64,
}
