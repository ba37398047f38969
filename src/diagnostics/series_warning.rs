//! Warnings about the spacing of a series' bars and the days that they fall on.

use std::fmt;

use jiff::civil::Date;

use super::{Code, Coded, Details};
use crate::data::counted;
use crate::time::{DayFlags, Interval, SIX_DAY_YEAR, Session, Spacing};

/// A year's bars as `--trading-periods` would take them.
pub fn year_text(trading_periods: f64) -> String {
    ((trading_periods * 100.0).round() / 100.0).to_string()
}

/// The symbols that a warning is about: " for A, B, C and 3 more", or nothing for all of them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SymbolList {
    /// Empty if the input has only one symbol.
    pub(super) names: Vec<String>,
    others: usize,
}

impl SymbolList {
    /// `some` of an input's `total` symbols.
    pub fn new<'a>(some: impl ExactSizeIterator<Item = &'a str>, total: usize) -> Self {
        let others = total.saturating_sub(some.len());
        Self { names: some.filter(|_| total > 1).map(str::to_owned).collect(), others }
    }

    fn is_all(&self) -> bool {
        self.others == 0
    }
}

impl fmt::Display for SymbolList {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_all() { Ok(()) } else { write!(out, " for {}", first_few(&self.names)) }
    }
}

/// "A, B, C and 3 more".
pub(super) fn first_few(names: &[String]) -> String {
    const MOST_NAMED: usize = 3;
    match names.split_at(names.len().min(MOST_NAMED)) {
        (first, []) => first.join(", "),
        (first, rest) => format!("{} and {} more", first.join(", "), rest.len()),
    }
}

/// The dates say something that bears on the figures.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum SeriesWarning {
    #[error(
        "--trading-periods auto chose {}{symbols}: the bars are {}{}",
        year_text(.spacing.per_year), .spacing.description, .spacing.doubt()
    )]
    YearChosen { symbols: SymbolList, spacing: Spacing },
    #[error(
        "the bars{symbols} are {}, which makes {year} a year, not 252; pass --trading-periods \
         {}auto{}",
        .spacing.description,
        if .symbols.is_all() { year_text(.spacing.per_year) + " or " } else { String::new() },
        .spacing.doubt(),
        year = year_text(.spacing.per_year)
    )]
    DefaultYearIsWrong { symbols: SymbolList, spacing: Spacing },
    #[error(
        "the bars{symbols} are {usual}, yet a day comes twice in {} (first on {first}); \
         --resample 1d merges them",
        counted(*.count, "place")
    )]
    DayComesTwice { symbols: SymbolList, usual: String, count: u64, first: Date },
    #[error(
        "most bars{symbols} are {usual}, but the latest are {latest}; no one --trading-periods \
         fits both, so split the file or --resample it"
    )]
    SpacingChanged { symbols: SymbolList, usual: String, latest: String },
    #[error("--resample {interval} leaves the bars{symbols} {usual}; a month is 1mo")]
    ResampleTooFine { symbols: SymbolList, interval: Interval, usual: String },
    #[error(
        "the dates{symbols} hold about {density} bars a year, not {}: days are absent or the spacing \
         varies, and a move across them counts as one bar's; fill them in, or give \
         --trading-periods the number that fits",
        year_text(*.expected)
    )]
    SparseDates { symbols: SymbolList, density: f64, expected: f64 },
    #[error(
        "the last bar{symbols} is dated {date}, in the future, so --max-age proves nothing; \
         `rsvol check` shows how the dates are read"
    )]
    FutureDate { symbols: SymbolList, date: Date },
    #[error(
        "the bars{symbols} are {usual}, but the last row, {date}, falls within the bar before it \
         and counts as a whole one; --resample {interval} merges them"
    )]
    PartialLastRow { symbols: SymbolList, usual: String, date: Date, interval: Interval },
    #[error(
        "the sessions{symbols} last {} at the start and {} at the end, so no one --trading-periods \
         fits; keep the hours that they share with --session, or split the file",
        hours_text(*.before), hours_text(*.after)
    )]
    SessionChanged { symbols: SymbolList, before: i64, after: i64 },
    #[error(
        "the bars{symbols} come at irregular times, about {per_year} a year, not 252; pass \
         --trading-periods {per_year}, or make regular bars with --resample"
    )]
    IrregularTimes { symbols: SymbolList, per_year: f64 },
    #[error(
        "days end at midnight on the file's clock, which cuts the trading days{symbols} in two; \
         pass {flags}{}",
        if .flags.zone.is_none() { " (after --timezone, if the market keeps another clock)" } else { "" }
    )]
    MidnightCutsSession { symbols: SymbolList, flags: DayFlags },
    #[error(
        "the times are in UTC, and so is --session {0}; name the market's clock, as in --timezone \
         America/New_York, or confirm it with --timezone UTC"
    )]
    SessionOnUtc(Session),
    #[error(
        "the bars start from {first} to {last}, so --session {session} keeps only part of each day; \
         if their times are on another clock than the market's, name both, as in --input-timezone \
         UTC --timezone Asia/Tokyo"
    )]
    SessionShifted { session: Session, first: String, last: String },
    #[error(
        "--session {0} drops each day's last bar, and no bar has the opening's time; if the times \
         mark each bar's end, pass --bar-time end"
    )]
    SessionDropsLastBar(Session),
    #[error(
        "a night counts as one bar's return, and makes the windows{symbols} that hold one read \
         about {factor:.1} times as high; --skip-gaps leaves nights out"
    )]
    NightsSwampWindows { symbols: SymbolList, factor: f64 },
    #[error(
        "the bars hold {prices:.1} prices on average, so their highs and lows fall short and range \
         methods read low; use --method ctc or a longer --resample"
    )]
    FewPrices { prices: f64 },
    #[error("--realized {0} is shorter than the input's bars, so it sums their own returns")]
    RealizedTooFine(Interval),
    #[error(
        "the bars{symbols} are intraday, and the forecast knows nothing of the time of day; pass \
         --resample 1d"
    )]
    ForecastOfIntraday { symbols: SymbolList },
}

impl Coded for SeriesWarning {
    fn code(&self) -> Code {
        match self {
            Self::YearChosen { .. } => Code::YearChosen,
            Self::DefaultYearIsWrong { .. } => Code::WrongYear,
            Self::DayComesTwice { .. } => Code::RepeatedTime,
            Self::SpacingChanged { .. }
            | Self::SessionChanged { .. }
            | Self::IrregularTimes { .. } => Code::UnevenSpacing,
            Self::ResampleTooFine { .. } | Self::RealizedTooFine(_) => Code::TooFine,
            Self::SparseDates { .. } => Code::SparseDates,
            Self::FutureDate { .. } => Code::FutureDate,
            Self::PartialLastRow { .. } => Code::Unfinished,
            Self::MidnightCutsSession { .. } => Code::DayBoundary,
            Self::SessionOnUtc(_) | Self::SessionShifted { .. } | Self::SessionDropsLastBar(_) => {
                Code::SessionClock
            }
            Self::NightsSwampWindows { .. } => Code::Nights,
            Self::FewPrices { .. } => Code::FewTrades,
            Self::ForecastOfIntraday { .. } => Code::IntradayForecast,
        }
    }

    fn details(&self) -> Details {
        let (symbols, date, count) = match self {
            Self::DayComesTwice { symbols, first, count, .. } => {
                (symbols, Some(first), Some(*count))
            }
            Self::FutureDate { symbols, date } | Self::PartialLastRow { symbols, date, .. } => {
                (symbols, Some(date), None)
            }
            Self::YearChosen { symbols, .. }
            | Self::DefaultYearIsWrong { symbols, .. }
            | Self::SpacingChanged { symbols, .. }
            | Self::ResampleTooFine { symbols, .. }
            | Self::SparseDates { symbols, .. }
            | Self::SessionChanged { symbols, .. }
            | Self::IrregularTimes { symbols, .. }
            | Self::MidnightCutsSession { symbols, .. }
            | Self::NightsSwampWindows { symbols, .. }
            | Self::ForecastOfIntraday { symbols } => (symbols, None, None),
            _ => return Details::default(),
        };
        let (symbols, date) = (symbols.names.clone(), date.map(Date::to_string));
        Details { symbols, date, count, ..Details::default() }
    }
}

impl SeriesWarning {
    /// Whether days that are cut in the wrong place can be all that is behind it.
    pub fn may_follow_from_cut_days(&self) -> bool {
        match self {
            Self::DefaultYearIsWrong { spacing, .. } => spacing.per_year == SIX_DAY_YEAR,
            Self::SessionChanged { .. } => true,
            _ => false,
        }
    }
}

/// "6.5 hours".
fn hours_text(seconds: i64) -> String {
    format!("{} hours", (seconds as f64 / 360.0).round() / 10.0)
}
