//! Several series together: their correlations, and the risk of a book of them.
//!
//! ```text
//! z = each return over its symbol's one-day forecast of the day before, held within ±4;
//!     past one day ahead, the sum of two days' z
//! R = the mean of two correlation matrices of z about zero, whose weights decay
//! a = weight · that symbol's σ, forecast for the horizon
//! variance per day = a'Ra
//! ```
//!
//! Nothing is fitted, and R is a valid matrix whatever the data.

mod book;
mod briefing;
mod forecasts;
mod history;
mod lag;
mod relations;
mod risk;

pub use book::{Book, Positions, symbols_held};
pub use briefing::Briefing;
pub use forecasts::Forecasts;
pub use lag::clearest_lag;
pub use relations::{Relatable, correlation_matrix};

use super::tail;
use crate::series::Aligned;

/// A book with all that its figures rest on.
pub struct Portfolio {
    pub aligned: Aligned,
    pub book: Book,
    pub forecasts: Forecasts,
    pub trading_periods: f64,
    pub levels: Levels,
}

/// The percentages of the worst outcomes that the value at risk and the shortfall are about.
#[derive(Clone, Copy)]
pub struct Levels {
    pub value_at_risk: f64,
    pub shortfall: f64,
}

impl Levels {
    /// The levels that flags give, where 99 means 1. The defaults are those of the Basel rules.
    pub fn new(value_at_risk: Option<f64>, shortfall: Option<f64>) -> Self {
        Self {
            value_at_risk: value_at_risk.map_or(1.0, Self::tail),
            shortfall: shortfall.map_or(2.5, Self::tail),
        }
    }

    /// The lesser of a percentage and its rest, rounded so that 99.9 gives just 0.1.
    pub fn tail(percent: f64) -> f64 {
        percent.min(((100.0 - percent) * 1e9).round().max(1.0) / 1e9)
    }
}

/// A volatility in percent a year, and two losses over a horizon in percent of the capital.
#[derive(Clone, Copy)]
pub struct RiskFigures {
    pub volatility: f64,
    pub value_at_risk: f64,
    pub shortfall: f64,
}

/// A position, or the whole book, on the last day.
#[derive(Clone)]
pub struct RiskRow {
    pub symbol: String,
    pub weight: f64,
    /// In percent of the book's variance.
    pub share: f64,
    /// A position's own volatility, and its losses if it were held alone.
    pub figures: RiskFigures,
}

/// What today's weights would have been told at one horizon, and what then came.
pub struct Record {
    /// For each day that is told.
    pub told: Vec<RiskFigures>,
    /// The percent return over the horizon after each of those days, as far as it is known.
    pub outcomes: Vec<f64>,
}

impl Record {
    /// The told days after which the loss was past the value at risk.
    pub fn exceedances(&self) -> Vec<usize> {
        let days = 0..self.outcomes.len();
        days.filter(|&day| -self.outcomes[day] > self.told[day].value_at_risk).collect()
    }
}

impl Portfolio {
    /// A row for each position, then one for the book.
    pub fn latest(&self, horizon: usize) -> Vec<RiskRow> {
        let (weights, figures) = (&self.book.weights, self.figures(horizon));
        let risk = risk::latest_risk(&self.forecasts, horizon, weights);
        let mut rows = Vec::new();
        for (place, series) in self.aligned.series.iter().enumerate() {
            let (weight, own) = (weights[place], self.forecasts.deviation(place, horizon, 0));
            rows.push(RiskRow {
                symbol: series.symbol.clone(),
                weight,
                share: 100.0 * risk.shares[place],
                figures: RiskFigures {
                    volatility: figures(own).volatility,
                    ..figures(weight.abs() * own)
                },
            });
        }
        let (weight, figures) = (self.book.net_weight, figures(risk.deviation));
        rows.push(RiskRow { symbol: "(portfolio)".to_owned(), weight, share: 100.0, figures });
        rows
    }

    /// What today's weights gained on each day but the first, in percent.
    pub fn returns(&self) -> Vec<f64> {
        history::past_returns(&self.aligned, &self.book.weights, self.aligned.days().len(), 1)
    }

    /// The record of the last of the days that are told.
    pub fn record(&self, horizon: usize, most_days: usize) -> Record {
        let (weights, days) = (&self.book.weights, most_days.min(self.forecasts.told_days));
        let deviations = history::past_deviations(&self.forecasts, horizon, weights, days);
        Record {
            told: deviations.into_iter().map(self.figures(horizon)).collect(),
            outcomes: history::past_returns(&self.aligned, weights, days, horizon),
        }
    }

    /// What gives the figures of a standard deviation per day.
    fn figures(&self, horizon: usize) -> impl Fn(f64) -> RiskFigures {
        let (year, days) = (100.0 * self.trading_periods.sqrt(), 100.0 * (horizon as f64).sqrt());
        let quantile = tail::quantile(self.levels.value_at_risk / 100.0);
        let tail_mean = tail::tail_mean(self.levels.shortfall / 100.0);
        move |deviation| RiskFigures {
            volatility: year * deviation,
            value_at_risk: -quantile * days * deviation,
            shortfall: -tail_mean * days * deviation,
        }
    }
}
