//! Scores each volatility as a forecast of the bars that followed it.
//!
//! The loss is QLIKE, ln f + y/f, which ranks forecasts rightly although y is only a noisy sign of
//! the true variance: Patton (2011), "Volatility Forecast Comparison Using Imperfect Volatility
//! Proxies".

use std::collections::VecDeque;
use std::ops::Range;

use super::significance::{LossSeries, is_significant};
use super::{Accumulator, Column, ColumnRole, Volatility, VolatilityColumn};
use crate::data::Batch;
use crate::estimator::window::Window;
use crate::series::SeriesSummary;
use crate::time::TradingDays;

/// A forecast variance counts as at least this share of the series' mean squared return. A zero
/// would make its loss infinite.
const FLOOR_SHARE: f64 = 1e-4;

/// How a figure stands against the best.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Best,
    /// The data cannot tell it from the best.
    Tie,
    Worse,
}

impl Verdict {
    /// As it is printed.
    pub fn name(self) -> &'static str {
        match self {
            Self::Best => "best",
            Self::Tie => "tie",
            Self::Worse => "worse",
        }
    }
}

/// How well one volatility has predicted.
#[derive(Clone, Debug)]
pub struct Score {
    pub volatility: Volatility,
    /// The mean loss, less the best one's.
    pub loss: f64,
    /// The percentage by which it has read high; NaN if the price never moved.
    pub bias: f64,
    pub verdict: Verdict,
}

/// What one series' comparison came to.
pub struct Ranking {
    /// Best first; empty if no bar could be scored.
    pub scores: Vec<Score>,
    /// The bars that were compared over, scored or not.
    pub bars: u64,
}

#[derive(Clone)]
struct Contender {
    column: VolatilityColumn,
    /// Its variances whose horizon is not over, oldest first.
    open_forecasts: VecDeque<f64>,
    forecast_sum: f64,
    losses: LossSeries,
}

/// Scores the volatilities of one series, all on the same bars.
#[derive(Clone)]
pub struct Comparison {
    candidates: Vec<Contender>,
    /// The place of the annualized returns among a batch's `values`.
    returns: usize,
    horizon: usize,
    bars: u64,
    /// From the first bar at which every candidate has a value.
    scorable_bars: usize,
    recent_squares: Window<f64>,
    square_sum: f64,
    outcome_sum: f64,
}

impl Comparison {
    /// Compares every volatility among `columns`, which must include the returns.
    pub fn new(columns: &[Column], horizon: usize) -> Self {
        let candidates = VolatilityColumn::all(columns).into_iter().map(|column| Contender {
            column,
            open_forecasts: VecDeque::new(),
            forecast_sum: 0.0,
            losses: LossSeries::default(),
        });
        Self {
            candidates: candidates.collect(),
            returns: ColumnRole::Return.find(columns).expect("the returns are computed"),
            horizon,
            bars: 0,
            scorable_bars: 0,
            recent_squares: Window::new(horizon),
            square_sum: 0.0,
            outcome_sum: 0.0,
        }
    }

    fn push(&mut self, batch: &Batch, row: usize) {
        self.bars += 1;
        if self.scorable_bars > 0 {
            let square = batch.values[self.returns][row].powi(2);
            self.square_sum += square;
            if let Some(squares) = self.recent_squares.push(square) {
                self.score_oldest(squares / self.horizon as f64);
            }
        } else if self.candidates.iter().any(|one| batch.values[one.column.index][row].is_nan()) {
            return;
        }
        self.scorable_bars += 1;
        for candidate in &mut self.candidates {
            candidate.open_forecasts.push_back(batch.values[candidate.column.index][row].powi(2));
        }
    }

    /// Scores the forecasts whose horizon has just ended with this mean squared return.
    fn score_oldest(&mut self, outcome: f64) {
        let mean_square = self.square_sum / self.scorable_bars as f64;
        self.outcome_sum += outcome;
        for candidate in &mut self.candidates {
            let Some(forecast) = candidate.open_forecasts.pop_front() else { continue };
            candidate.forecast_sum += forecast;
            let floored = forecast.max(FLOOR_SHARE * mean_square);
            // Until the price has moved there is nothing to get right or wrong.
            let loss = if mean_square > 0.0 { floored.ln() + outcome / floored } else { 0.0 };
            candidate.losses.push(loss);
        }
    }

    fn bias(&self, candidate: &Contender) -> f64 {
        if self.outcome_sum == 0.0 {
            return f64::NAN;
        }
        100.0 * ((candidate.forecast_sum / self.outcome_sum).sqrt() - 1.0)
    }
}

impl Accumulator for Comparison {
    type Summary = Ranking;

    fn add(&mut self, batch: &Batch, rows: Range<usize>, _: TradingDays) {
        for row in rows {
            self.push(batch, row);
        }
    }

    fn finish(mut self, _: &SeriesSummary) -> Ranking {
        let mut scores = Vec::new();
        if self.scorable_bars <= self.horizon {
            return Ranking { scores, bars: self.bars };
        }
        self.candidates.sort_by(|a, b| a.losses.mean().total_cmp(&b.losses.mean()));
        let best = &self.candidates[0].losses;
        for candidate in &self.candidates {
            let verdict = if scores.is_empty() {
                Verdict::Best
            } else if is_significant(&candidate.losses, best, self.horizon) {
                Verdict::Worse
            } else {
                Verdict::Tie
            };
            scores.push(Score {
                volatility: candidate.column.volatility,
                loss: candidate.losses.mean() - best.mean(),
                bias: self.bias(candidate),
                verdict,
            });
        }
        Ranking { scores, bars: self.bars }
    }
}
