//! What can be wrong with the rows as a series of bars.

use super::{Code, Coded, DataIssue, Details, Evidence, TimeStep};
use crate::time::Session;

/// The likely reason that most bars contradict their own high and low.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum RangeCause {
    #[error(
        "the close is probably adjusted for splits or dividends while the other prices are not, \
         or is the wrong column"
    )]
    Close,
    #[error("the open is probably the previous close, or the columns are mixed up")]
    Open,
    #[error("the high and low columns are probably wrong or mixed up")]
    HighAndLow,
}

/// The likely reason that many timestamps come twice with other prices.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum ConflictCause {
    #[error(
        "the file probably mixes several symbols or venues, or has its time of day in another \
         column. Name the column that tells them apart with --columns symbol=NAME or --columns \
         time=NAME, or keep one venue's rows. If the rows are trades, make bars of them with \
         --resample 1m"
    )]
    MixedRows,
    #[error(
        "the files probably hold different symbols, or are adjusted differently for splits or \
         dividends. Leave out --concat, or download the whole span again"
    )]
    JoinedFiles,
}

/// Why the rows make no series that can be trusted.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum SeriesError {
    #[error(
        "a {} {} ({evidence}); mend it, or run without --strict{}",
        .issue.wording().noun,
        .issue.wording().what,
        if *.issue == DataIssue::Negative { " or with --returns diff" } else { "" }
    )]
    Strict { issue: DataIssue, evidence: Evidence },
    #[error(
        "{count} of {rows} bars are at odds with their own high and low ({evidence}): {cause}. \
         Use --method ctc, which reads only closes, or name the right columns with --columns"
    )]
    MostlyOutsideRange { count: u64, rows: u64, evidence: Evidence, cause: RangeCause },
    #[error("{count} of {rows} rows repeat a timestamp ({evidence}) with other prices: {cause}")]
    ManyConflicts { count: u64, rows: u64, evidence: Evidence, cause: ConflictCause },
    #[error("the rows are out of order: {0}; pass --sort-input to sort the whole input in memory")]
    OutOfOrder(TimeStep),
    #[error("the rows are out of order: {0}; --live needs them oldest first")]
    OutOfOrderLive(TimeStep),
    #[error(
        "there are more than the limit of 1,000,000 symbols; is this the symbol column? Choose \
         it with --columns symbol=NAME, or pick some with --symbol"
    )]
    TooManySymbols,
    #[error(
        "--session {session} keeps no bar, since {}; give the session on the file's clock, or name \
         the market's with --timezone (and the file's with --input-timezone, if its times have no \
         offset)",
        if .first == .last { format!("all start at {first}") } else { format!("they start from {first} to {last}") }
    )]
    EmptySession { session: Session, first: String, last: String },
    #[error(
        "--trading-periods auto finds no regular spacing in the dates of {symbol}; give the \
         number of bars in a year, or --resample to 1d, 1w or 1mo"
    )]
    NoRegularSpacing { symbol: String },
}

impl Coded for SeriesError {
    fn code(&self) -> Code {
        match self {
            Self::Strict { issue, .. } => issue.code(),
            Self::MostlyOutsideRange { .. } => Code::OutsideRange,
            Self::ManyConflicts { .. } => Code::RepeatedTime,
            Self::OutOfOrder(_) | Self::OutOfOrderLive(_) => Code::Disorder,
            Self::TooManySymbols => Code::Limit,
            Self::EmptySession { .. } => Code::SessionClock,
            Self::NoRegularSpacing { .. } => Code::UnevenSpacing,
        }
    }

    fn details(&self) -> Details {
        let mut details = Details::default();
        match self {
            Self::MostlyOutsideRange { count, .. } | Self::ManyConflicts { count, .. } => {
                details.count = Some(*count);
            }
            Self::OutOfOrder(step) | Self::OutOfOrderLive(step) => {
                details.date = Some(step.after.to_string());
            }
            Self::NoRegularSpacing { symbol } => details.symbols.push(symbol.clone()),
            _ => {}
        }
        details
    }
}
