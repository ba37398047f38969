//! Scores each volatility as a forecast of the bars that followed it.
//!
//! The loss is QLIKE, ln f + y/f, which ranks forecasts rightly although y is only a noisy sign of
//! the true variance: Patton (2011), "Volatility Forecast Comparison Using Imperfect Volatility
//! Proxies".

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::significance::{LossSeries, is_significant, sum_of};
use super::{Accumulator, Column, ColumnRole, Volatility, VolatilityColumn};
use crate::data::Batch;
use crate::estimator::logarithm::ln;
use crate::estimator::window::Window;
use crate::series::SeriesSummary;
use crate::time::TradingDays;

/// A forecast variance counts as at least this share of the series' mean squared return. A zero
/// would make its loss infinite.
const FLOOR_SHARE: f64 = 1e-4;
/// Bars are scored once this many are ready, so that each volatility's go through one vector loop.
const LEAST_SCORED_AT_ONCE: usize = 64;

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
    /// `None` for implied volatility.
    pub volatility: Option<Volatility>,
    /// The mean loss, less the best one's.
    pub loss: f64,
    /// The percentage by which it has read high; NaN if the price never moved.
    pub bias: f64,
    pub verdict: Verdict,
}

impl Score {
    /// As in `yz` or `implied`.
    pub fn method_name(&self) -> &'static str {
        self.volatility.map_or("implied", Volatility::method_name)
    }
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
    volatility: Option<Volatility>,
    /// Its place among a batch's `values`.
    index: usize,
    /// Its variances that have not been scored, oldest first.
    open_forecasts: Vec<f64>,
    forecast_sum: f64,
    losses: LossSeries,
}

impl Contender {
    fn new(volatility: Option<Volatility>, index: usize) -> Self {
        let (open_forecasts, forecast_sum, losses) = Default::default();
        Self { volatility, index, open_forecasts, forecast_sum, losses }
    }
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
    /// For each of the oldest open forecasts whose horizon is over: the mean squared return that
    /// came, and the least variance that the forecast counts as.
    outcomes: Vec<f64>,
    floors: Vec<f64>,
    /// The same without implied volatility, for as long as that has not been scored on any bar.
    without_implied: Option<Box<Self>>,
}

impl Comparison {
    /// Compares every volatility among `columns`, which must include the returns.
    pub fn new(columns: &[Column], horizon: usize) -> Self {
        let own = VolatilityColumn::all(columns).into_iter();
        let candidates = own.map(|column| Contender::new(Some(column.volatility), column.index));
        let mut comparison = Self::among(candidates.collect(), columns, horizon);
        if let Some(index) = ColumnRole::Implied.find(columns) {
            comparison.without_implied = Some(Box::new(comparison.clone()));
            comparison.candidates.push(Contender::new(None, index));
        }
        comparison
    }

    fn among(candidates: Vec<Contender>, columns: &[Column], horizon: usize) -> Self {
        Self {
            candidates,
            returns: ColumnRole::Return.find(columns).expect("the returns are computed"),
            horizon,
            bars: 0,
            scorable_bars: 0,
            recent_squares: Window::new(horizon),
            square_sum: 0.0,
            outcome_sum: 0.0,
            outcomes: Vec::new(),
            floors: Vec::new(),
            without_implied: None,
        }
    }

    /// Takes the squared return of a bar after the first that is scorable.
    fn observe(&mut self, square: f64) {
        self.square_sum += square;
        if let Some(squares) = self.recent_squares.push(square) {
            self.outcomes.push(squares / self.horizon as f64);
            self.floors.push(FLOOR_SHARE * self.square_sum / self.scorable_bars as f64);
        }
    }

    /// Scores the forecasts whose horizon is over.
    fn score(&mut self) {
        self.drop_unquoted();
        if !self.outcomes.is_empty() {
            self.without_implied = None;
        }
        let (outcomes, floors) = (&self.outcomes, &self.floors);
        self.outcome_sum += sum_of(outcomes);
        for candidate in &mut self.candidates {
            let due = &mut candidate.open_forecasts[..outcomes.len()];
            candidate.forecast_sum += sum_of(due);
            dispatch!(Level::new(), _simd => turn_into_losses(due, outcomes, floors));
            candidate.losses.extend(due);
            candidate.open_forecasts.drain(..outcomes.len());
        }
        self.outcomes.clear();
        self.floors.clear();
    }

    /// Takes the bars with no implied volatility out of those that are due, for every candidate.
    fn drop_unquoted(&mut self) {
        let Some(implied) = self.candidates.last().filter(|last| last.volatility.is_none()) else {
            return;
        };
        let quotes = implied.open_forecasts[..self.outcomes.len()].to_vec();
        let forecasts = self.candidates.iter_mut().map(|candidate| &mut candidate.open_forecasts);
        for values in forecasts.chain([&mut self.outcomes, &mut self.floors]) {
            let mut quotes = quotes.iter();
            values.retain(|_| quotes.next().is_none_or(|quote| !quote.is_nan()));
        }
    }

    fn add_rows(&mut self, batch: &Batch, rows: Range<usize>) {
        if let Some(fallback) = &mut self.without_implied {
            fallback.add_rows(batch, rows.clone());
        }
        self.bars += rows.len() as u64;
        let mut first = rows.start;
        if self.scorable_bars == 0 {
            let has_all = |&row: &usize| {
                self.candidates.iter().all(|one| !batch.values[one.index][row].is_nan())
            };
            let Some(row) = rows.clone().find(has_all) else { return };
            first = row;
        }
        for size in &batch.values[self.returns][first..rows.end] {
            if self.scorable_bars > 0 {
                self.observe(size * size);
            }
            self.scorable_bars += 1;
        }
        for candidate in &mut self.candidates {
            let volatilities = &batch.values[candidate.index][first..rows.end];
            candidate.open_forecasts.extend(volatilities.iter().map(|value| value * value));
        }
        if self.outcomes.len() >= LEAST_SCORED_AT_ONCE.max(self.horizon) {
            self.score();
        }
    }

    fn ranking(mut self) -> Ranking {
        self.score();
        if let Some(fallback) = self.without_implied {
            return fallback.ranking();
        }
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
                volatility: candidate.volatility,
                loss: candidate.losses.mean() - best.mean(),
                bias: self.bias(candidate),
                verdict,
            });
        }
        Ranking { scores, bars: self.bars }
    }

    fn bias(&self, candidate: &Contender) -> f64 {
        if self.outcome_sum == 0.0 {
            return f64::NAN;
        }
        100.0 * ((candidate.forecast_sum / self.outcome_sum).sqrt() - 1.0)
    }
}

#[inline(always)]
fn turn_into_losses(forecasts: &mut [f64], outcomes: &[f64], floors: &[f64]) {
    for ((forecast, &outcome), &floor) in forecasts.iter_mut().zip(outcomes).zip(floors) {
        let floored = if *forecast > floor { *forecast } else { floor };
        let loss = ln(floored) + outcome / floored;
        // Until the price has moved there is nothing to get right or wrong.
        *forecast = if floor > 0.0 { loss } else { 0.0 };
    }
}

impl Accumulator for Comparison {
    type Summary = Ranking;

    fn add(&mut self, batch: &Batch, rows: Range<usize>, _: TradingDays) {
        self.add_rows(batch, rows);
    }

    fn finish(self, _: &SeriesSummary) -> Ranking {
        self.ranking()
    }
}
