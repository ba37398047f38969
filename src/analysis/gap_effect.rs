//! Whether overnight gaps make a method that cannot see them read well below close-to-close.

use std::f64::consts::LN_2;

use super::{ColumnOptions, Volatility, VolatilityColumn};
use crate::data::{Batch, Run};
use crate::diagnostics::{MissedGaps, SymbolList};
use crate::estimator::moves::Returns;
use crate::series::state_of;

/// Over fewer bars, close-to-close is too noisy to measure against.
const LEAST_BARS: usize = 60;
/// The percentage below close-to-close that is worth telling.
const LEAST_SHORTFALL: f64 = 12.0;
/// With a smaller share of the variance in gaps, something else is to blame.
const LEAST_GAP_SHARE: f64 = 0.15;
/// A bar's weight falls by this factor with each later one, so about a year of daily bars counts.
const DECAY: f64 = 252.0 / 253.0;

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
    runs: Vec<Run>,
}

/// Weighted sums over a series' bars.
#[derive(Clone, Copy, Default)]
struct GapEffect {
    estimated_variance: f64,
    squared_gap: f64,
    squared_return: f64,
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
        Some(Self { column, whole, returns: options.returns, series: Vec::new(), runs: Vec::new() })
    }

    /// Takes computed rows. `year_of` gives a series' bars a year.
    pub fn observe(&mut self, batch: &Batch, year_of: impl Fn(usize) -> f64) {
        batch.find_runs(&mut self.runs);
        let [opens, highs, lows, closes, _] = &batch.prices;
        for Run { series, rows } in &self.runs {
            let per_bar = (self.whole.powi(2) * year_of(*series)).recip();
            let volatilities = &batch.values[self.column.index][rows.clone()];
            let variances = volatilities.iter().map(|volatility| volatility.powi(2) * per_bar);
            // A copy stays in registers.
            let mut effect = *state_of(&mut self.series, *series);
            if opens.is_empty() || closes.is_empty() {
                for (row, variance) in rows.clone().zip(variances) {
                    effect.add_range(variance, highs[row], lows[row], self.returns);
                }
            } else {
                let [before, opens, closes] =
                    [&batch.previous_close, opens, closes].map(|prices| &prices[rows.clone()]);
                for (row, variance) in variances.enumerate() {
                    effect.add_bar(variance, [before[row], opens[row], closes[row]], self.returns);
                }
            }
            self.series[*series] = effect;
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
    /// Takes no logarithm, which would cost more than the estimator does. A squared change over the
    /// product of its ends is within 1% of the squared log return, for a move of up to a quarter.
    fn add_bar(&mut self, variance: f64, [before, open, close]: [f64; 3], returns: Returns) {
        let scale = match returns {
            Returns::Log => (before * close).recip(),
            Returns::Diff => returns.between(0.0, 1.0).powi(2),
        };
        self.add(variance, (open - before).powi(2) * scale, (close - before).powi(2) * scale);
    }

    /// With no open, gap and return are estimated. In Brownian motion the squared move from one range's
    /// middle to the next is on average the squared gap, and 2 - 2 ln 2 of a session's variance.
    fn add_range(&mut self, variance: f64, high: f64, low: f64, returns: Returns) {
        let square = |start, end| returns.between(start, end).powi(2);
        let middle = high.midpoint(low);
        let session = square(low, high) / (4.0 * LN_2);
        let step = self.last_middle.replace(middle).map_or(f64::NAN, |last| square(last, middle));
        let gap = step - (2.0 - 2.0 * LN_2) * session;
        self.add(variance, gap, gap + session);
    }

    /// A series' first bar has no return, and its warm-up no variance. Those are passed over.
    fn add(&mut self, variance: f64, squared_gap: f64, squared_return: f64) {
        if (variance + squared_return).is_finite() {
            self.estimated_variance = DECAY * self.estimated_variance + variance;
            self.squared_gap = DECAY * self.squared_gap + squared_gap;
            self.squared_return = DECAY * self.squared_return + squared_return;
            self.bars += 1;
        }
    }

    fn shortfall(&self) -> Option<f64> {
        let ratio = (self.estimated_variance / self.squared_return).sqrt();
        let shortfall = 100.0 * (1.0 - ratio);
        let has_gaps = self.squared_gap >= LEAST_GAP_SHARE * self.squared_return;
        (self.bars >= LEAST_BARS && has_gaps && shortfall >= LEAST_SHORTFALL).then_some(shortfall)
    }
}
