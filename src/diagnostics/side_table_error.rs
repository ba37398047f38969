//! What can be wrong with a table beside the prices, such as a calendar.

use super::{Code, Coded};
use crate::data::quoted;

/// Why a side table cannot be read.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum SideTableError {
    #[error("the table is past the limit of 25,000,000 cells or 256 MiB; keep only what is needed")]
    TooLarge,
    #[error("{} in {column} is not a number", quoted(.cell))]
    NotNumber { column: String, cell: String },
    #[error(
        "no number shows whether the point in {} marks decimals or thousands; write it with no \
         thousands mark, or with another number of decimals",
        quoted(.0)
    )]
    DecimalMarkOpen(String),
    #[error("{} is not a date like the others; write it as in 2024-01-31", quoted(.0))]
    NotDate(String),
    #[error(
        "no date shows whether the day or the month of {} comes first; write the year first, as \
         in 2024-01-31",
        quoted(.0)
    )]
    DateOrderOpen(String),
    #[error("{} is not a date, or a symbol and a date, as in AAPL,2024-01-31", quoted(.0))]
    NotEntry(String),
    #[error(
        "{} does not say when on that day; write before, after or a time such as 16:05, or leave \
         it out",
        quoted(.0)
    )]
    NotWhen(String),
    #[error("both {first} and {second} hold dates; name the one that is meant `date`")]
    SeveralDates { first: String, second: String },
    #[error(
        "found no one column of dates and one of implied volatility; name them `date` and `iv`"
    )]
    NoQuotes,
    #[error("this date has a second, different quote; keep one for each symbol and date")]
    SecondQuote,
}

impl Coded for SideTableError {
    fn code(&self) -> Code {
        match self {
            Self::TooLarge => Code::Limit,
            Self::DecimalMarkOpen(_) => Code::DecimalMark,
            Self::NotNumber { .. } => Code::NotANumber,
            Self::NotDate(_) | Self::DateOrderOpen(_) | Self::NotEntry(_) | Self::NotWhen(_) => {
                Code::BadDates
            }
            Self::SeveralDates { .. } | Self::NoQuotes => Code::NoColumn,
            Self::SecondQuote => Code::RepeatedTime,
        }
    }
}
