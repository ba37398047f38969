//! From bars to figures: the computed columns, and what the commands make of a whole series.

mod columns;
pub mod compare;
mod compute;
pub mod cone;
mod confidence;
mod events;
mod facts;
pub mod forecaster;
pub mod gap_effect;
mod history;
pub mod implied_scale;
pub mod left_out;
mod needs;
mod options;
mod order_statistics;
pub mod outlook;
pub mod overview;
pub mod portfolio;
mod prediction;
mod quantile;
mod rank;
pub mod screen;
mod significance;
pub mod simulate;
pub mod tail;
pub mod track;

use std::ops::Range;

pub use columns::spread::Implied;
pub use columns::{Column, ColumnRole, IntervalColumns, Panel, Unit, Volatility, VolatilityColumn};
pub use compute::Analysis;
pub use confidence::ConfidenceModel;
pub use facts::{FromDates, SeriesFacts};
pub use options::{ColumnOptions, MOST_COLUMNS, RiskHorizon, Supporting, Units};

use crate::data::Batch;
use crate::series::SeriesSummary;
use crate::time::TradingDays;

/// Keeps what a command needs of one series' computed rows, so that the rows can go.
pub trait Accumulator: Clone {
    /// What the series comes to.
    type Summary: Send;

    /// Takes the series' next rows, of which there is at least one. Their times fall in `days`.
    fn add(&mut self, batch: &Batch, rows: Range<usize>, days: TradingDays);

    /// Sums up a series that has had some rows.
    fn finish(self, series: &SeriesSummary) -> Self::Summary;
}
