//! Whether overnight gaps make a method that cannot see them read well below close-to-close.

use std::f64::consts::LN_2;

use super::{ColumnOptions, Volatility, VolatilityColumn};
use crate::data::{Batch, Price};
use crate::diagnostics::{MissedGaps, SymbolList};
use crate::estimator::decay::DecayingMean;
use crate::estimator::moves::Returns;
use crate::series::state_of;

/// Over fewer bars, close-to-close is too noisy to measure against.
const LEAST_BARS: usize = 60;
/// The percentage below close-to-close that is worth telling.
const LEAST_SHORTFALL: f64 = 12.0;
/// With a smaller share of the variance in gaps, something else is to blame.
const LEAST_GAP_SHARE: f64 = 0.15;

impl Volatility {
    /// Whether it leaves out the move between bars.
    pub fn misses_gaps(self) -> bool {
        self.method.is_some_and(|method| !method.spec().uses.previous_close())
    }
}

/// How far gaps make a volatility read below close-to-close in one series.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GapShortfall {
    pub volatility: Volatility,
    pub percent: f64,
}

/// What there is to say of the `affected` symbols, which are among `total`.
pub fn missed_gaps(affected: &[(&str, GapShortfall)], total: usize) -> Option<MissedGaps> {
    let percents = affected.iter().map(|(_, shortfall)| shortfall.percent.round() as u8);
    Some(MissedGaps {
        method: affected.first()?.1.volatility.method_name(),
        percents: percents.clone().min()?..=percents.max()?,
        symbols: SymbolList::new(affected.iter().map(|&(symbol, _)| symbol), total),
    })
}

/// Watches the first shown volatility that leaves out the move between bars.
pub struct GapWatch {
    column: VolatilityColumn,
    /// What the column holds for a volatility of 100%.
    whole: f64,
    returns: Returns,
    series: Vec<GapEffect>,
}

/// Means per bar, over about the last year of daily bars.
#[derive(Default)]
struct GapEffect {
    estimated_variance: DecayingMean<252>,
    squared_gap: DecayingMean<252>,
    squared_return: DecayingMean<252>,
    bars: usize,
    /// The middle of the last range, where only highs and lows are read.
    last_middle: Option<f64>,
}

impl GapWatch {
    /// `None` if every volatility counts gaps, or nothing would come of knowing.
    pub fn new(options: &ColumnOptions) -> Option<Self> {
        if !options.tells_of_gaps && options.flags_misled_by_gaps().is_empty() {
            return None;
        }
        let shown = VolatilityColumn::all(&options.shown_columns());
        let column = shown.into_iter().find(|column| column.volatility.misses_gaps())?;
        let whole = if options.units == Some(super::Units::Fraction) { 1.0 } else { 100.0 };
        Some(Self { column, whole, returns: options.returns, series: Vec::new() })
    }

    /// Takes computed rows. `year_of` gives a series' bars a year.
    pub fn observe(&mut self, batch: &Batch, year_of: impl Fn(usize) -> f64) {
        for (row, volatility) in batch.values[self.column.index].iter().enumerate() {
            let series = batch.series_of(row);
            let effect = state_of(&mut self.series, series);
            let variance = (volatility / self.whole).powi(2) / year_of(series);
            let (gap, whole_move) = effect.squares(batch, row, self.returns);
            if !(variance + whole_move).is_nan() {
                effect.estimated_variance.push(variance);
                effect.squared_gap.push(gap);
                effect.squared_return.push(whole_move);
                effect.bars += 1;
            }
        }
    }

    /// For each series, the shortfall if it is large and gaps are to blame.
    pub fn finish(self) -> Vec<Option<GapShortfall>> {
        let volatility = self.column.volatility;
        let percents = self.series.iter().map(GapEffect::shortfall);
        percents.map(|percent| Some(GapShortfall { volatility, percent: percent? })).collect()
    }
}

impl GapEffect {
    /// A bar's squared gap and squared return, or NaN for a series' first.
    fn squares(&mut self, batch: &Batch, row: usize, returns: Returns) -> (f64, f64) {
        let square = |start, end| returns.between(start, end).powi(2);
        if let (Some(&open), Some(&close)) =
            (batch[Price::Open].get(row), batch[Price::Close].get(row))
        {
            let previous_close = batch.previous_close[row];
            return (square(previous_close, open), square(previous_close, close));
        }
        // With no open, both are estimated. In Brownian motion the squared move from one range's
        // middle to the next is on average the squared gap, and 2 - 2 ln 2 of a session's variance.
        let (high, low) = (batch[Price::High][row], batch[Price::Low][row]);
        let middle = high.midpoint(low);
        let session = square(low, high) / (4.0 * LN_2);
        let step = self.last_middle.replace(middle).map_or(f64::NAN, |last| square(last, middle));
        let gap = step - (2.0 - 2.0 * LN_2) * session;
        (gap, gap + session)
    }

    fn shortfall(&self) -> Option<f64> {
        let ratio = (self.estimated_variance.mean() / self.squared_return.mean()).sqrt();
        let shortfall = 100.0 * (1.0 - ratio);
        let has_gaps = self.squared_gap.mean() >= LEAST_GAP_SHARE * self.squared_return.mean();
        (self.bars >= LEAST_BARS && has_gaps && shortfall >= LEAST_SHORTFALL).then_some(shortfall)
    }
}
