//! Doubts about how an input's columns were understood.

use super::reading_error::{RoleColumns, list_columns};
use super::{Code, Coded, Details};
use crate::data::quoted;

/// A reading that was chosen without proof.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ReadingWarning {
    #[error(
        "the rows seem to run newest first ({sign}), but with no whole dates they are computed \
         in file order; reverse them, or describe the dates with --date-format"
    )]
    SeemsNewestFirst { sign: NewestFirstSign },
    #[error(
        "the dates hold both day first and month first, so they are printed as typed; \
         --date-format dmy or mdy settles it{}",
        if *.affects_year { ", and whether the bars are daily or monthly" } else { "" }
    )]
    DateOrderUndecided { affects_year: bool },
    #[error(
        "{column} holds no dates that are understood, so the rows are taken to run oldest first; \
         describe them with --date-format"
    )]
    DatesNotUnderstood { column: String },
    #[error(
        "the two-digit years were read as {} ones ({}); if they are Western, give a pattern with \
         %y to --date-format",
        .0.name(),
        .0.example()
    )]
    EraInferred(Era),
    #[error(
        "no names are known for the prices; by how their values behave they were read as --columns \
         {roles}"
    )]
    PricesInferred { roles: RoleColumns },
    #[error(
        "neither names nor values tell the open from the close, so the usual order was assumed; \
         pass --columns {roles} if that is right, or else --columns {exchanged}"
    )]
    PricesAssumed { roles: RoleColumns, exchanged: RoleColumns },
    #[error(
        "the prices were read by their names, but their values behave as --columns {roles}; pass \
         that if the header is wrong"
    )]
    NamesContradicted { roles: RoleColumns },
    #[error(
        "{column} was read as closes, but it scatters as a volume or a ratio does, and does not move \
         like a price; name the prices with --columns close=NAME, or confirm it with --columns \
         close={position}"
    )]
    NotLikePrices { column: String, position: usize },
    #[error(
        "left out the numbers under {}, going by the names; --columns close=NAME reads one as closes",
        list_columns(.names)
    )]
    ColumnsLeftOut { names: Vec<String> },
    #[error(
        "{column} is named as a yield or an interest rate, so this is the volatility of its relative \
         changes; for changes in points, pass --returns diff"
    )]
    NamedAsYield { column: String },
    #[error(
        "{} has two values in {column}, {} and {}, so it may cover two securities; --columns \
         symbol={position} keeps them apart",
        quoted(.symbol),
        quoted(.first),
        quoted(.second)
    )]
    SymbolReused { symbol: String, column: String, position: usize, first: String, second: String },
}

impl ReadingWarning {
    /// Whether the values speak against the reading, which `--strict` does not allow.
    pub fn fails_strict(&self) -> bool {
        matches!(self, Self::NamesContradicted { .. } | Self::NotLikePrices { .. })
    }
}

impl Coded for ReadingWarning {
    fn code(&self) -> Code {
        match self {
            Self::SeemsNewestFirst { .. } | Self::DatesNotUnderstood { .. } => Code::OrderAssumed,
            Self::DateOrderUndecided { .. } | Self::EraInferred(_) => Code::DateGuessed,
            Self::PricesInferred { .. } => Code::PricesInferred,
            Self::PricesAssumed { .. } | Self::NamesContradicted { .. } => Code::ColumnOrder,
            Self::NotLikePrices { .. } => Code::NotPrices,
            Self::ColumnsLeftOut { .. } => Code::ColumnsLeftOut,
            Self::NamedAsYield { .. } => Code::Yield,
            Self::SymbolReused { .. } => Code::SymbolReused,
        }
    }

    fn details(&self) -> Details {
        let Self::SymbolReused { symbol, .. } = self else { return Details::default() };
        Details { symbols: vec![symbol.clone()], ..Details::default() }
    }
}

/// Why rows that no dates put in order seem to run newest first.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum NewestFirstSign {
    #[error("the labels count back")]
    LabelsCountBack,
    #[error("each bar closes near the open of the row above")]
    BarsJoinBackwards,
}

/// A count of years other than the Western one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Era {
    Taiwanese,
    Buddhist,
}

impl Era {
    /// The adjective for its years.
    pub fn name(self) -> &'static str {
        match self {
            Self::Taiwanese => "Taiwanese",
            Self::Buddhist => "Buddhist",
        }
    }

    fn example(self) -> &'static str {
        match self {
            Self::Taiwanese => "99 is 2010",
            Self::Buddhist => "67 is 2024",
        }
    }
}
