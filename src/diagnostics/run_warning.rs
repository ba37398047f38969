//! Warnings that the flags do not suit the input, or are probably mistaken.

use std::ops::RangeInclusive;

use super::series_warning::first_few;
use super::{Code, Coded, Details, NamedPlace, SymbolList};
use crate::data::{counted, quoted};
use crate::time::usual_zone;

/// What most likely left an input with too few bars, worded as the fix.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum ShortfallCause {
    #[error("no usable row matches --symbol; `rsvol check` lists the symbols")]
    SymbolFilter,
    #[error("`rsvol check` shows why no row is usable")]
    NoUsableRow,
    #[error("`rsvol check` shows why; if only the closes are filled in, use --method ctc")]
    NoWholeBar,
    #[error("if each file holds one day, pass all the days' files with --concat")]
    OneDayEach,
    #[error("use a shorter --period or more data")]
    ShortHistory,
    #[error("a forecast needs that many whatever its period, so use more data")]
    ShortForForecast,
}

/// An input has too few bars for any value.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("too few bars: {column} needs {}, found {}; {cause}", counted(*.needed, "bar"), self.found())]
pub struct Shortfall {
    /// The column that needs the fewest bars.
    pub column: String,
    pub needed: u64,
    /// The bars of the longest series.
    pub most: u64,
    pub symbols: usize,
    pub cause: ShortfallCause,
}

impl Coded for Shortfall {
    fn code(&self) -> Code {
        Code::TooFewBars
    }
}

impl Shortfall {
    fn found(&self) -> String {
        if self.symbols > 1 {
            format!("at most {} for any of {} symbols", self.most, self.symbols)
        } else {
            self.most.to_string()
        }
    }
}

/// A method reads well below close-to-close because of gaps.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error(
    "{method} leaves out overnight gaps, and has lately read {}% below close-to-close{symbols}",
    match (.percents.start(), .percents.end()) {
        (least, most) if least == most => least.to_string(),
        (least, most) => format!("{least} to {most}"),
    }
)]
pub struct MissedGaps {
    pub method: &'static str,
    pub percents: RangeInclusive<u8>,
    pub symbols: SymbolList,
}

/// A flag that does less, or something else, than the user probably meant.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum RunWarning {
    #[error("{column} stays empty{symbols}: it needs {needed} bars, found {found}")]
    ColumnStaysEmpty { column: String, symbols: SymbolList, needed: u64, found: u64 },
    #[error(
        "where there are closes alone, the figures come from {0} and not from highs and lows; \
         name a --method to confirm it"
    )]
    ClosesOnly(String),
    #[error("{} has several files, and each is computed apart; pass --concat", quoted(.0))]
    PartsApart(String),
    #[error("no row falls between --from and --to and past its warm-up")]
    NoRowShown,
    #[error("found no bars of {0}")]
    SymbolsNotFound(String),
    #[error("no bar falls on {}", first_few(.entries))]
    DaysUnmatched { entries: Vec<String>, place: Option<NamedPlace> },
    #[error("there are no prices for {}, so those rows are not used", first_few(.entries))]
    RowsUnused { entries: Vec<String>, place: Option<NamedPlace> },
    #[error(
        "--events has no row for {}, so no news is expected there; if some is due, check the \
         symbol's spelling. Only a row with no symbol is for all",
        first_few(.0)
    )]
    NoEvents(Vec<String>),
    #[error(
        "--implied-file has no quote for {}; check the symbol's spelling, or drop the file's column of \
         symbols so that it serves all",
        first_few(.0)
    )]
    NoQuotes(Vec<String>),
    #[error("--implied-file has no quote in the week up to the last bar of {}; update it", first_few(.0))]
    NoLatestQuote(Vec<String>),
    #[error("--implied-file has no quote a whole --horizon before the last bar of {}, so it is not scored", first_few(.0))]
    QuotesNotScored(Vec<String>),
    #[error(
        "this zone has no summer time, so it is an hour off {meant} from March to November; name \
         that zone, or write a fixed offset as in UTC-5"
    )]
    ZoneHasNoSummerTime { meant: &'static str },
    #[error(
        "the times say {word}, which was not resolved, so they were taken to be on the clock of \
         --timezone; name their own zone with --input-timezone {}",
        usual_zone(.word).unwrap_or("ZONE")
    )]
    ZoneWordDropped { word: String },
    #[error(
        "the times say EST in summer too, and were converted as UTC-5; if they are on New York's \
         clock, that puts them an hour late, so leave out --timezone"
    )]
    WinterTimeInSummer,
    #[error("it is in percent, so this is {0}% a year")]
    FlagIsPercent(f64),
    #[error(
        "this takes the worst {percent}% of outcomes, which reach into the gains; for the usual \
         {percent}% figure write {flag} {rest}",
        rest = ((100.0 - .percent) * 1e6).round() / 1e6
    )]
    TailIsConfidence { flag: &'static str, percent: f64 },
    #[error(
        "it is in percent, so this takes the worst {percent}% of outcomes; the usual levels are \
         {flag} 1, 2.5 and 5"
    )]
    TailIsPercent { flag: &'static str, percent: f64 },
    #[error(
        "it covers the next bar alone, though the forecast beside it looks further; add --horizon \
         with the bars that you mean"
    )]
    OneBarRisk,
    #[error(
        "implied volatility is read in percent, and is mostly under a twentieth of the computed \
         one; multiply fractions by 100"
    )]
    ImpliedIsPercent,
    #[error(
        "{gaps}, so the risk behind {} is too low; use -m forecast, which counts them",
        .flags.join(" and ")
    )]
    RiskMissesGaps { gaps: MissedGaps, flags: Vec<&'static str> },
    #[error("the test of {column} takes {number} for {}%", 100.0 * .number)]
    TestIsFraction { column: String, number: f64 },
}

impl Coded for RunWarning {
    fn code(&self) -> Code {
        match self {
            Self::ColumnStaysEmpty { .. } => Code::TooFewBars,
            Self::NoRowShown | Self::SymbolsNotFound(_) | Self::DaysUnmatched { .. } => {
                Code::Unmatched
            }
            Self::NoEvents(_)
            | Self::NoQuotes(_)
            | Self::NoLatestQuote(_)
            | Self::QuotesNotScored(_) => Code::Unmatched,
            Self::RowsUnused { .. } => Code::UnusedRows,
            Self::ClosesOnly(_) => Code::ClosesOnly,
            Self::PartsApart(_) => Code::PartsApart,
            Self::RiskMissesGaps { .. } => Code::Gaps,
            Self::ZoneHasNoSummerTime { .. }
            | Self::ZoneWordDropped { .. }
            | Self::WinterTimeInSummer => Code::Zone,
            Self::FlagIsPercent(_)
            | Self::TailIsConfidence { .. }
            | Self::TailIsPercent { .. }
            | Self::ImpliedIsPercent
            | Self::TestIsFraction { .. } => Code::Units,
            Self::OneBarRisk => Code::OneBarRisk,
        }
    }

    fn details(&self) -> Details {
        let mut details = Details::default();
        match self {
            Self::ColumnStaysEmpty { symbols, .. }
            | Self::RiskMissesGaps { gaps: MissedGaps { symbols, .. }, .. } => {
                details.symbols.clone_from(&symbols.names)
            }
            Self::NoEvents(symbols)
            | Self::NoQuotes(symbols)
            | Self::NoLatestQuote(symbols)
            | Self::QuotesNotScored(symbols) => details.symbols.clone_from(symbols),
            Self::DaysUnmatched { entries, place } | Self::RowsUnused { entries, place } => {
                details.count = Some(entries.len() as u64);
                details.place = place.clone().unwrap_or_default();
            }
            _ => {}
        }
        details
    }
}
