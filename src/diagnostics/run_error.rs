//! Why a command cannot finish with an input that is sound in itself.

use jiff::civil::Date;

use super::{Code, Coded, Details, Shortfall};
use crate::data::{DAY, counted};
use crate::time::Interval;

/// What two files must have alike to be joined.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum JoinDifference {
    #[error("having dates")]
    Dates,
    #[error("naming symbols")]
    Symbols,
    #[error("the columns kept")]
    KeptColumns,
    #[error("stating a time zone")]
    Zone,
    #[error("the prices they hold")]
    Prices,
}

/// An input that does not suit the command or its other inputs.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum RunError {
    #[error(transparent)]
    TooFewBars(Shortfall),
    #[error("{column} is too large to compute; check the prices here and the flags' values")]
    Overflow { column: String },
    #[error(
        "this needs more memory than rsvol can have here{}. Hold less: print CSV instead of a \
         table, sort the input beforehand, --resample it, or ask for fewer symbols, methods or \
         periods",
        .limit_mib.map(|mib| format!(", where the limit is {mib} MiB")).unwrap_or_default()
    )]
    OutOfMemory { limit_mib: Option<u64> },
    #[error("no bar is left to show; check --symbol, --from and --to")]
    NothingToShow,
    #[error("no file or row matches --symbol")]
    NoSymbolMatches,
    #[error("the folder holds no files, but for those whose names start with . or _")]
    EmptyFolder,
    #[error("the path gives the date, but {cell} is no time of day; write it as 09:30:00")]
    NoTimeOfDay { cell: String },
    #[error("--concat cannot join it to {first}: they differ in {difference}")]
    CannotJoin { first: String, difference: JoinDifference },
    #[error(
        "it has {}, unlike the files before it; run it apart, or use screen",
        if *.has_dates { "dates" } else { "no dates" }
    )]
    UnlikeDates { has_dates: bool },
    #[error(
        "{symbol} is stale: its last bar, {date}, is {} old, past --max-age {max_age}; update \
         the file",
        age_text(*.age_seconds)
    )]
    Stale { symbol: String, date: String, age_seconds: i64, max_age: Interval },
    #[error(
        "{flag} needs daily bars, and those of {symbol} are {}",
        if *.is_intraday { "shorter; add --resample 1d" } else { "longer" }
    )]
    NotDaily { flag: &'static str, symbol: String, is_intraday: bool },
    #[error(
        "{symbol} has no trading day after its last bar, {date}, up to --until {until}; name a \
         later date"
    )]
    NotAhead { symbol: String, date: String, until: Date },
    #[error("the --output file was not written, since an input failed")]
    OutputWithheld,
    #[error(
        "that is {lines} lines or more, and a chart tells at most {most} apart; pick fewer with \
         --symbol, --method or --period, or use `rsvol report`"
    )]
    TooManyLines { lines: usize, most: usize },
    #[error("the price leaves the range of numbers at bar {bar}; lower --drift, --vol or --bars")]
    SimulationOverflows { bar: u64 },
}

impl Coded for RunError {
    fn code(&self) -> Code {
        match self {
            Self::TooFewBars(_) => Code::TooFewBars,
            Self::Overflow { .. }
            | Self::OutOfMemory { .. }
            | Self::TooManyLines { .. }
            | Self::SimulationOverflows { .. } => Code::Limit,
            Self::NothingToShow | Self::NoSymbolMatches => Code::Unmatched,
            Self::CannotJoin { .. } | Self::UnlikeDates { .. } => Code::CannotJoin,
            Self::Stale { .. } => Code::TooOld,
            Self::OutputWithheld => Code::Io,
            Self::EmptyFolder => Code::Empty,
            Self::NoTimeOfDay { .. } | Self::NotDaily { .. } | Self::NotAhead { .. } => {
                Code::BadDates
            }
        }
    }

    fn details(&self) -> Details {
        let (Self::Stale { symbol, date, .. } | Self::NotAhead { symbol, date, .. }) = self else {
            return Details::default();
        };
        Details { date: Some(date.clone()), symbols: vec![symbol.clone()], ..Details::default() }
    }
}

fn age_text(seconds: i64) -> String {
    if seconds < 2 * DAY {
        counted(seconds as u64 / 60, "minute")
    } else {
        counted((seconds / DAY) as u64, "day")
    }
}
