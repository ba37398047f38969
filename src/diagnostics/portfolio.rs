//! What is wrong with a file of holdings, or with series that are set side by side.

use jiff::civil::Date;

use super::series_warning::first_few;
use super::{Code, Coded, Details};
use crate::data::{counted, quoted};
use crate::time::Interval;

/// The days that lie within every series.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error(
    "the symbols share only {}: {} starts on {first} and {} ends on {last}",
    counted(*.days as u64, .step), .symbols[0], .symbols[1]
)]
pub struct SharedSpan {
    pub days: usize,
    /// What one of them is called.
    pub step: &'static str,
    /// The one that starts last, and the one that stops first, which may be the same.
    pub symbols: [String; 2],
    pub first: Date,
    pub last: Date,
}

impl SharedSpan {
    fn limiting_symbols(&self) -> Vec<String> {
        let mut symbols = self.symbols.to_vec();
        symbols.dedup();
        symbols
    }
}

/// Why a book or a matrix cannot be given. A figure for part of a book is worse than none.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum PortfolioError {
    #[error(
        "found no column of {0}; name it with --holdings-columns, as in symbol=Ticker,value=3. \
         The size is a weight, a value or a quantity"
    )]
    NoColumn(&'static str),
    #[error("--holdings-columns: there is no column {}", quoted(.0))]
    NoSuchColumn(String),
    #[error(
        "{} could each be the size of a holding; choose one, as in --holdings-columns {example}",
        .columns.join(" and ")
    )]
    SeveralSizes { columns: Vec<String>, example: String },
    #[error("this holding has no {0}; fill it in, or remove the row")]
    EmptyCell(&'static str),
    #[error("{} is not {expected}; mend the cell", quoted(.cell))]
    BadCell { cell: String, expected: &'static str },
    #[error("the row has more cells than the header; put a number that has a comma in quotes")]
    ExtraCell,
    #[error("no figure is given for the book, since an input failed")]
    InputFailed,
    #[error("nothing is held: there is no row, only cash, or sizes that cancel out")]
    NothingHeld,
    #[error(
        "found no prices of {} to use; add a file of that name or with that symbol, or mend the row",
        first_few(.0)
    )]
    NoPrices(Vec<String>),
    #[error("{0} is in more than one input; leave one out, or join them with --concat")]
    SymbolTwice(String),
    #[error("{0}, and 30 are needed; leave out the shortest, or add history")]
    TooFewSharedDays(SharedSpan),
    #[error("{0} has too few bars for a forecast; leave it out, or give it a longer history")]
    NoForecast(String),
    #[error("--against: found no prices of {}", quoted(.0))]
    NoBenchmark(String),
    #[error("--until leaves no trading day after the last one, {0}; give a later date")]
    NotAhead(Date),
    #[error("--until counts days, and these bars are longer; use --horizon")]
    UntilNeedsDays,
    #[error(
        "this takes at most {0} symbols; pick fewer. The latest `rsvol portfolio` and `rsvol \
         correlation --against` take any number"
    )]
    TooManySymbols(usize),
}

impl Coded for PortfolioError {
    fn code(&self) -> Code {
        match self {
            Self::NoColumn(_) | Self::NoSuchColumn(_) | Self::SeveralSizes { .. } => Code::NoColumn,
            Self::EmptyCell(_) | Self::BadCell { .. } | Self::ExtraCell => Code::Malformed,
            Self::NothingHeld => Code::Empty,
            Self::NoPrices(_) | Self::NoBenchmark(_) | Self::InputFailed => Code::Unpriced,
            Self::NotAhead(_) => Code::Unmatched,
            Self::UntilNeedsDays => Code::BadDates,
            Self::SymbolTwice(_) => Code::CannotJoin,
            Self::TooFewSharedDays(_) => Code::FewSharedDays,
            Self::NoForecast(_) => Code::TooFewBars,
            Self::TooManySymbols(_) => Code::Limit,
        }
    }

    fn details(&self) -> Details {
        let symbols = match self {
            Self::NoPrices(symbols) => symbols.clone(),
            Self::SymbolTwice(symbol) | Self::NoForecast(symbol) => vec![symbol.clone()],
            Self::TooFewSharedDays(shared) => shared.limiting_symbols(),
            _ => Vec::new(),
        };
        Details { symbols, ..Details::default() }
    }
}

/// What bears on the figures of a book or a matrix.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum PortfolioWarning {
    #[error("taken for cash, which has no risk: {}", first_few(.0))]
    Cash(Vec<String>),
    #[error(
        "the weights' sizes add to {0:.1}% of the capital, and are not rescaled; write them as 0.6 \
         or as 60%, or name their column value or quantity"
    )]
    OddWeights(f64),
    #[error("{0} is taken for money; if it counts shares, give --holdings-columns quantity=COL")]
    SizeAssumed(String),
    #[error(
        "the holdings are in {}, and none of those is converted, so the risk of the rates is left \
         out; name each rate in a column fx, as in EURUSD or 1/USDJPY",
        first_few(.0)
    )]
    Currencies(Vec<String>),
    #[error(
        "{0} comes under several dates, and its rows are added up as lots; if they are the book on \
         different days, keep only the latest"
    )]
    SeveralDates(String),
    #[error("{0}, so the correlations are rough")]
    FewSharedDays(SharedSpan),
    #[error("{0}, so the window is shorter than was asked for")]
    ShortWindow(SharedSpan),
    #[error(
        "the bars of {} stop more than a week before the others', so those prices are stale and \
         all correlations end on {last}; update the prices, or give --to {last}",
        first_few(.symbols)
    )]
    Stopped { symbols: Vec<String>, last: Date },
    #[error(
        "many of the latest days have no bar of {}, which blurs the figures; try --resample 1w",
        first_few(.0)
    )]
    SeldomTraded(Vec<String>),
    #[error(
        "the bars of {symbol} are {interval} long, so all are merged as by --resample {interval}"
    )]
    LongerBars { symbol: String, interval: Interval },
    #[error("the bars are merged into days, which --period, --horizon and --trading-periods count")]
    MergedIntoDays,
    #[error("{} never moved, so 0 stands for each correlation", first_few(.0))]
    Still(Vec<String>),
    #[error(
        "{follower} follows {leader} of the bar before ({correlation:.2}), so their correlation \
         is understated; {}",
        if *.is_daily {
            "where markets close at different hours, use --resample 1w"
        } else {
            "check that the files date their bars alike, or use daily bars and --resample 1w"
        }
    )]
    Lag { leader: String, follower: String, correlation: f64, is_daily: bool },
}

impl Coded for PortfolioWarning {
    fn code(&self) -> Code {
        match self {
            Self::Cash(_) => Code::Cash,
            Self::OddWeights(_) | Self::SizeAssumed(_) => Code::Units,
            Self::SeveralDates(_) => Code::RepeatedTime,
            Self::Currencies(_) => Code::Currency,
            Self::FewSharedDays(_) | Self::ShortWindow(_) => Code::FewSharedDays,
            Self::Stopped { .. } => Code::EndsEarly,
            Self::SeldomTraded(_) => Code::SparseDates,
            Self::LongerBars { .. } => Code::UnevenSpacing,
            Self::MergedIntoDays => Code::MergedDays,
            Self::Still(_) => Code::StaleBars,
            Self::Lag { .. } => Code::LeadLag,
        }
    }

    fn details(&self) -> Details {
        let symbols = match self {
            Self::Stopped { symbols, .. } | Self::SeldomTraded(symbols) | Self::Still(symbols) => {
                symbols.clone()
            }
            Self::FewSharedDays(shared) | Self::ShortWindow(shared) => shared.limiting_symbols(),
            Self::LongerBars { symbol, .. } => vec![symbol.clone()],
            Self::Lag { leader, follower, .. } => vec![follower.clone(), leader.clone()],
            _ => Vec::new(),
        };
        Details { symbols, ..Details::default() }
    }
}
