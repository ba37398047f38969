//! The kinds of bad bar, and the warning that each gets.

use std::fmt;

use super::{Code, Coded, Details, Evidence, NamedPlace};
use crate::data::{Timestamp, counted};

/// Something wrong with a row that does not end the reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum DataIssue {
    Missing,
    NotPositive,
    Negative,
    HighBelowLow,
    NoDate,
    /// A line of words alone: a footer if no bar follows it.
    Prose,
    /// A time in the hour that a change of clocks skips.
    SkippedTime,
    OutsideRange,
    Repeated,
    Disorder,
    /// A gap near a simple ratio, as a split leaves.
    Jump,
    /// The same on a day that is left out, which only a figure in price still feels.
    ExcludedJump,
    CurrencyChanges,
    /// Weeks with no bar, where there should be many.
    Hole,
    /// A dividend or split that only the adjusted close allows for.
    Unadjusted,
    Flat,
    /// A price far outside the bars around it.
    Spike,
    /// A run of bars whose prices do not change.
    Stale,
    /// A run of bars that move, but only between one and the next.
    Rangeless,
    CopiedOpens,
    /// A run of bars at a series' first price.
    FilledBackwards,
    Constant,
    Accruing,
    /// A run of bars that move by less than their tick.
    Rounded,
    /// A last resampled bar that the data does not fill.
    Unfinished,
}

/// How an issue is counted in words: "3 *bars* *with a missing price*".
pub(super) struct Wording {
    pub noun: &'static str,
    pub what: &'static str,
}

impl DataIssue {
    /// Whether `--strict` refuses it. The others are suspicions, which only warn.
    pub fn fails_strict(self) -> bool {
        self <= Self::Repeated
    }

    /// Its kind of message.
    pub fn code(self) -> Code {
        match self {
            Self::Missing => Code::MissingPrice,
            Self::NotPositive | Self::Negative | Self::HighBelowLow => Code::BadPrice,
            Self::NoDate | Self::Prose => Code::NoDate,
            Self::SkippedTime => Code::SkippedTime,
            Self::OutsideRange => Code::OutsideRange,
            Self::Repeated => Code::RepeatedTime,
            Self::Disorder => Code::Disorder,
            Self::Jump | Self::ExcludedJump => Code::Split,
            Self::CurrencyChanges => Code::Currency,
            Self::Hole => Code::Hole,
            Self::Unadjusted => Code::Unadjusted,
            Self::Flat | Self::Rangeless => Code::NoRange,
            Self::Spike => Code::Spike,
            Self::Stale | Self::FilledBackwards => Code::StaleBars,
            Self::Constant | Self::Accruing => Code::NoMovement,
            Self::Rounded => Code::Rounding,
            Self::CopiedOpens => Code::CopiedOpens,
            Self::Unfinished => Code::Unfinished,
        }
    }

    /// The words that count it.
    pub(super) fn wording(self) -> Wording {
        let (noun, what) = match self {
            Self::Missing => ("bar", "with a missing price"),
            Self::NotPositive => ("bar", "with a zero or infinite price"),
            Self::Negative => ("bar", "with a negative price"),
            Self::HighBelowLow => ("bar", "with the high below the low"),
            Self::NoDate => ("row", "with no valid date"),
            Self::Prose => ("line", "of text among the rows"),
            Self::OutsideRange => ("bar", "with the open or close outside the high and low"),
            Self::Repeated => ("row", "with a repeated timestamp"),
            Self::Disorder => ("step", "out of date order"),
            Self::Jump => ("jump", "between bars"),
            Self::ExcludedJump => ("jump", "on an excluded day"),
            Self::CurrencyChanges => ("change", "of currency"),
            Self::Hole => ("hole", "in the dates"),
            Self::Flat => ("bar", "with no range (high = low)"),
            Self::SkippedTime => ("bar", "at a time that a change of clocks skips"),
            Self::Unadjusted => {
                ("jump", "from a dividend or split that the adjusted close leaves out")
            }
            Self::Spike => ("price", "far outside the bars before and after"),
            Self::Stale => ("run", "of stale bars"),
            Self::Rangeless => ("run", "of bars with no range"),
            Self::CopiedOpens => ("run", "of bars whose open is their close"),
            Self::FilledBackwards => ("run", "of bars at the first price"),
            Self::Constant => ("price", "that never moves"),
            Self::Accruing => ("run", "of small rises with no fall"),
            Self::Rounded => ("run", "of coarsely rounded prices"),
            Self::Unfinished => ("last bar", "that the data does not fill"),
        };
        Wording { noun, what }
    }

    /// "3 bars with a missing price".
    pub fn summary(self, count: u64) -> String {
        let Wording { noun, what } = self.wording();
        format!("{} {what}", counted(count, noun))
    }
}

/// What the advice in an [`IssueWarning`] depends on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct IssueContext {
    pub is_live: bool,
    pub is_adjusted: bool,
    pub has_adjusted_close: bool,
    /// The missing prices are the blanks that a table of closes has on days with no trading.
    pub are_blanks_holidays: bool,
    /// Repeats of a timestamp whose prices differ.
    pub conflicts: u64,
}

/// All that was found of one kind of issue in one input.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub struct IssueWarning {
    pub issue: DataIssue,
    pub count: u64,
    /// The first place, its time, and what stood there.
    pub place: NamedPlace,
    pub time: Option<Timestamp>,
    pub evidence: Evidence,
    /// All that have it; empty if the input names no symbols.
    pub symbols: Vec<String>,
    pub context: IssueContext,
}

impl IssueWarning {
    fn is_of_holidays(&self) -> bool {
        self.issue == DataIssue::Missing && self.context.are_blanks_holidays
    }

    /// What was done with the rows.
    fn action(&self) -> &'static str {
        match self.issue {
            DataIssue::OutsideRange => "widened",
            DataIssue::Repeated if self.context.is_live => "skipped",
            DataIssue::Repeated => "found",
            issue if issue.fails_strict() => "skipped",
            _ => "found",
        }
    }

    fn write_advice(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let IssueContext { is_live, is_adjusted, has_adjusted_close, conflicts, .. } = self.context;
        out.write_str(match self.issue {
            DataIssue::Repeated if is_live => "; --live cannot take back a printed row",
            DataIssue::Repeated if conflicts > 0 => {
                return write!(out, ", {conflicts} with other prices; kept the last row of each");
            }
            DataIssue::Repeated => "; kept the last row of each",
            DataIssue::Disorder => "; sorted the rows",
            DataIssue::Missing if self.is_of_holidays() => {
                ", as on weekends, on holidays and before a series begins"
            }
            DataIssue::Negative => "; if prices can be below zero, pass --returns diff",
            DataIssue::Jump if is_adjusted => {
                "; if that is a split that the adjusted close lacks, --exclude the day"
            }
            DataIssue::Jump if has_adjusted_close => "; if that is a split, pass --adjust",
            DataIssue::Jump => "; if that is a split, --exclude the day",
            DataIssue::ExcludedJump => {
                "; if that is a split, --atr still averages ranges in the old prices: use adjusted \
                 prices, or remove the rows before it"
            }
            DataIssue::CurrencyChanges => {
                "; the change counts as a return, so convert the prices or --exclude the day"
            }
            DataIssue::FilledBackwards => {
                "; if they were filled in before a listing, remove them: they make volatility read \
                 low and later ranks high"
            }
            DataIssue::Constant | DataIssue::Accruing => {
                "; a price that is set and not traded has next to no volatility, whatever its risk"
            }
            DataIssue::Rounded if is_adjusted => {
                "; the adjusted close has too few digits, and --adjust makes its rounding count as \
                 movement"
            }
            DataIssue::Rounded => {
                "; the rounding counts as movement, so use prices with more digits, or --resample \
                 to longer bars"
            }
            DataIssue::Hole => {
                "; the move across it counts as one bar's, so fill it or --exclude the day after it"
            }
            DataIssue::Flat => "; range methods read low there, so consider --method ctc",
            DataIssue::Spike if self.evidence.is_spike_in_close() => {
                "; a bad tick or a flash crash, it swamps every window that holds it or the next \
                 bar: mend it or --exclude both days"
            }
            DataIssue::Spike => {
                "; a bad tick or a flash crash, it swamps every window that holds it: mend it or \
                 --exclude the day"
            }
            DataIssue::SkippedTime => {
                "; if the file is on another clock, name it with --input-timezone"
            }
            DataIssue::Unadjusted => "; it counts as a return unless you pass --adjust",
            DataIssue::Stale => {
                "; a halt or filled-in prices make volatility read low and sizes high"
            }
            DataIssue::Rangeless => "; range methods see no movement there, so use --method ctc",
            DataIssue::CopiedOpens => {
                "; if the opens were copied from the closes, use --method parkinson or ctc"
            }
            DataIssue::Unfinished => {
                "; it counts as a whole one, and --drop-unfinished leaves it out"
            }
            _ => "",
        })
    }
}

impl Coded for IssueWarning {
    fn code(&self) -> Code {
        if self.is_of_holidays() { Code::BlankDays } else { self.issue.code() }
    }

    fn details(&self) -> Details {
        Details {
            place: self.place.clone(),
            date: self.time.map(|time| time.to_string()),
            symbols: self.symbols.clone(),
            count: Some(self.count),
        }
    }
}

impl fmt::Display for IssueWarning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { issue, count, place, evidence, .. } = self;
        let first = if *count > 1 { "first at " } else { "" };
        write!(out, "{} {} ({first}{place}, {evidence})", self.action(), issue.summary(*count))?;
        self.write_advice(out)
    }
}
