//! The stable name of each kind of message, and how grave it is.
//!
//! A code stands for one thing that a user would allow, deny or act on, so several messages may
//! share it. Scripts depend on the names. Each has a row in `docs/bad-data.md`.

use serde::{Serialize, Serializer};

/// How grave a message is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Code {
            $($code,)*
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
    Cash = "cash", Note;
    Merged = "merged", Note;
    ColumnsLeftOut = "columns-left-out", Note;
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
    FewPrices = "few-prices", Warning;
    FewSharedDays = "few-shared-days", Warning;
    FutureDate = "future-date", Warning;
    Gaps = "gaps", Warning;
    Hole = "hole", Warning;
    IntradayForecast = "intraday-forecast", Warning;
    Lag = "lag", Warning;
    MissingPrice = "missing-price", Warning;
    Nights = "nights", Warning;
    NoDate = "no-date", Warning;
    NoRange = "no-range", Warning;
    OneBar = "one-bar", Warning;
    NotPrices = "not-prices", Warning;
    OrderAssumed = "order-assumed", Warning;
    OutsideRange = "outside-range", Warning;
    RepeatedTime = "repeated-time", Warning;
    SessionClock = "session-clock", Warning;
    SkippedTime = "skipped-time", Warning;
    SparseDates = "sparse-dates", Warning;
    Spike = "spike", Warning;
    Split = "split", Warning;
    StaleBars = "stale-bars", Warning;
    Stopped = "stopped", Warning;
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

    BadDates = "bad-dates", Error;
    CannotJoin = "cannot-join", Error;
    Damaged = "damaged", Error;
    DecimalMark = "decimal-mark", Error;
    Empty = "empty", Error;
    Io = "io", Error;
    Limit = "limit", Error;
    Malformed = "malformed", Error;
    NoColumn = "no-column", Error;
    NoPrices = "no-prices", Error;
    NoTable = "no-table", Error;
    NotANumber = "not-a-number", Error;
    TooOld = "too-old", Error;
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

impl Serialize for Level {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl Serialize for Code {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_docs_list_each_code_once_under_its_level() {
        let page = std::fs::read_to_string("docs/bad-data.md").unwrap();
        let mut listed = Vec::new();
        let mut level = None;
        for line in page.lines() {
            if line.starts_with("| Note | Meaning") {
                level = Some("note");
            } else if line.starts_with("| Warning | Meaning") {
                level = Some("warning");
            } else if line.starts_with("| Error | Meaning") {
                level = Some("error");
            } else if line.is_empty() {
                level = None;
            } else if let (Some(level), Some(name)) = (level, line.split('`').nth(1)) {
                listed.push((name, level));
            }
        }
        let mut known: Vec<_> =
            Code::ALL.iter().map(|code| (code.name(), code.level().name())).collect();
        listed.sort();
        known.sort();
        assert_eq!(listed, known);
    }
}
