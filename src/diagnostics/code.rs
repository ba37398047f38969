//! The stable name of each kind of message, and how grave it is.
//!
//! A code stands for one thing that a user would allow, deny or act on, so several messages may
//! share it. Scripts depend on the names. Each has a row in `docs/bad-data.md`.

use serde::Serialize;

/// How grave a message is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    /// It only informs.
    Note,
    /// It casts doubt on a printed figure.
    Warning,
    /// Its input gives no figure.
    Error,
}

macro_rules! codes {
    ($($code:ident = $name:literal, $level:ident;)*) => {
        /// A kind of message.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
        pub enum Code {
            $(#[serde(rename = $name)] $code,)*
        }

        impl Code {
            /// Every code.
            pub const ALL: &[Self] = &[$(Self::$code,)*];

            /// What is printed, and what `--allow` and `--deny` take.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$code => $name,)*
                }
            }

            /// Its usual level. A message that ends its input is an error, whatever its code.
            pub fn level(self) -> Level {
                match self {
                    $(Self::$code => Level::$level,)*
                }
            }
        }
    };
}

codes! {
    BlankDays = "blank-days", Note;
    Cash = "cash", Note;
    ColumnsLeftOut = "columns-left-out", Note;
    MergedDays = "merged-days", Note;
    OtherSheets = "other-sheets", Note;
    PricesInferred = "prices-inferred", Note;
    UnusedRows = "unused-rows", Note;
    YearChosen = "year-chosen", Note;

    BadPrice = "bad-price", Warning;
    ClosesOnly = "closes-only", Warning;
    ColumnOrder = "column-order", Warning;
    CopiedOpens = "copied-opens", Warning;
    Currency = "currency", Warning;
    DateGuessed = "date-guessed", Warning;
    DayBoundary = "day-boundary", Warning;
    Disorder = "disorder", Warning;
    EndsEarly = "ends-early", Warning;
    FewSharedDays = "few-shared-days", Warning;
    FewTrades = "few-trades", Warning;
    FutureDate = "future-date", Warning;
    Gaps = "gaps", Warning;
    Hole = "hole", Warning;
    IntradayForecast = "intraday-forecast", Warning;
    LeadLag = "lead-lag", Warning;
    MissingPrice = "missing-price", Warning;
    Nights = "nights", Warning;
    NoDate = "no-date", Warning;
    NoMovement = "no-movement", Warning;
    NoRange = "no-range", Warning;
    NotPrices = "not-prices", Warning;
    OneBarRisk = "one-bar-risk", Warning;
    OrderAssumed = "order-assumed", Warning;
    OutsideRange = "outside-range", Warning;
    PartsApart = "parts-apart", Warning;
    RepeatedTime = "repeated-time", Warning;
    Rounding = "rounding", Warning;
    SessionClock = "session-clock", Warning;
    SkippedTime = "skipped-time", Warning;
    SparseDates = "sparse-dates", Warning;
    Spike = "spike", Warning;
    Split = "split", Warning;
    StaleBars = "stale-bars", Warning;
    SymbolReused = "symbol-reused", Warning;
    TooFewBars = "too-few-bars", Warning;
    TooFine = "too-fine", Warning;
    Unadjusted = "unadjusted", Warning;
    UnevenSpacing = "uneven-spacing", Warning;
    Unfinished = "unfinished", Warning;
    Units = "units", Warning;
    Unmatched = "unmatched", Warning;
    WrongYear = "wrong-year", Warning;
    Yield = "yield", Warning;
    Zone = "zone", Warning;

    BadDates = "bad-dates", Error;
    CannotJoin = "cannot-join", Error;
    Damaged = "damaged", Error;
    DecimalMark = "decimal-mark", Error;
    Empty = "empty", Error;
    Io = "io", Error;
    Limit = "limit", Error;
    Malformed = "malformed", Error;
    NoColumn = "no-column", Error;
    NoTable = "no-table", Error;
    NotANumber = "not-a-number", Error;
    TooOld = "too-old", Error;
    Unpriced = "unpriced", Error;
    Unsupported = "unsupported", Error;
    Usage = "usage", Error;
}

impl Level {
    /// What is printed.
    pub fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_docs_list_each_code_once_under_its_level() {
        let page = std::fs::read_to_string("docs/bad-data.md").unwrap();
        let mut listed = Vec::new();
        for table in page.split("\n\n").filter(|table| table.contains("| Meaning | Remedy |")) {
            let level = table.split_whitespace().nth(1).unwrap().to_lowercase();
            let names = table.lines().skip(2).map(|row| row.split('`').nth(1).unwrap());
            listed.extend(names.map(|name| format!("{level} {name}")));
        }
        let mut known: Vec<_> = Code::ALL
            .iter()
            .map(|code| format!("{} {}", code.level().name(), code.name()))
            .collect();
        listed.sort();
        known.sort();
        assert_eq!(listed, known);
    }
}
