//! Each symbol's own forecast on the days of a book, and its returns measured by that forecast.

use std::borrow::Cow;
use std::thread;

use super::relations::{DecayingWeights, Profile};
use crate::analysis::forecaster::Forecaster;
use crate::data::{Batch, Location, Price};
use crate::diagnostics::PortfolioError;
use crate::estimator::batch::BatchMoves;
use crate::estimator::forecast::Horizon;
use crate::estimator::moves::Uses;
use crate::input::side::EventCalendar;
use crate::series::{Aligned, DayBar, latest_rows};

/// One crash, or one bad tick, must not set a correlation for a year.
const LARGEST_SCORE: f64 = 4.0;

/// What is asked of the forecasts.
pub struct ForecastPlan<'a> {
    /// In days.
    pub horizons: &'a [usize],
    /// For how many of the last days figures are wanted, as far as there are any.
    pub told_days: usize,
    pub events: Option<&'a EventCalendar>,
    pub threads: usize,
}

struct SymbolForecasts {
    /// z on each day after the symbol's first forecast.
    scores: Vec<f64>,
    /// For each horizon, σ per day on the days that are told.
    deviations: Vec<Vec<f64>>,
}

/// The forecasts of aligned series.
pub struct Forecasts {
    /// In days.
    pub horizons: Vec<usize>,
    symbols: Vec<SymbolForecasts>,
    /// On how many of the last days every symbol has a z.
    pub(super) scored_days: usize,
    /// How many of those come before any symbol stops.
    pub(super) shared_days: usize,
    /// On how many of the last days the horizons are forecast.
    pub told_days: usize,
}

impl Forecasts {
    /// Runs each symbol's forecast over its merged bars.
    pub fn new(aligned: &Aligned, plan: &ForecastPlan<'_>) -> Result<Self, PortfolioError> {
        let places: Vec<usize> = (0..aligned.series.len()).collect();
        let forecast_some = |places: &[usize]| -> Vec<SymbolForecasts> {
            let mut worker = Worker::default();
            places.iter().map(|&series| worker.forecast(aligned, series, plan)).collect()
        };
        let symbols = thread::scope(|scope| {
            let mut parts = places.chunks(places.len().div_ceil(plan.threads));
            let own = parts.next().unwrap_or_default();
            let spawn =
                |part| thread::Builder::new().spawn_scoped(scope, move || forecast_some(part));
            let others: Vec<_> = parts.map(|part| (part, spawn(part))).collect();
            let mut symbols = forecast_some(own);
            for (part, other) in others {
                // A part that got no thread is done here.
                let done = other.ok().and_then(|other| other.join().ok());
                symbols.extend(done.unwrap_or_else(|| forecast_some(part)));
            }
            symbols
        });
        let unshared = aligned.days().len() - aligned.shared_days().len();
        if let Some(series) = symbols.iter().position(|symbol| symbol.scores.len() <= unshared) {
            return Err(PortfolioError::NoForecast(aligned.series[series].symbol.clone()));
        }
        let scored_days = symbols.iter().map(|symbol| symbol.scores.len()).min().unwrap_or(0);
        let (shared_days, told_days) = (scored_days - unshared, plan.told_days.min(scored_days));
        Ok(Self { horizons: plan.horizons.to_vec(), symbols, scored_days, shared_days, told_days })
    }

    /// A symbol's z on the shared days. Past one day ahead it is the sum of two days', so that
    /// markets that close at different hours still move together.
    pub(super) fn scores(&self, symbol: usize, horizon: usize) -> Cow<'_, [f64]> {
        let scores = &self.symbols[symbol].scores;
        let scores = &scores[scores.len() - self.scored_days..][..self.shared_days];
        if horizon == 1 {
            return Cow::Borrowed(scores);
        }
        let sums = scores.iter().zip(&scores[1..]).map(|(before, score)| before + score);
        Cow::Owned([scores[0]].into_iter().chain(sums).collect())
    }

    /// A symbol's σ per day, as it was forecast for one of the horizons on a day that is told.
    pub fn deviation(&self, symbol: usize, horizon: usize, days_ago: usize) -> f64 {
        let place = self.horizons.iter().position(|&own| own == horizon).unwrap_or(0);
        let deviations = &self.symbols[symbol].deviations[place];
        deviations[deviations.len() - 1 - days_ago]
    }

    /// Some symbols on the last day, for R and the covariances at one of the horizons.
    pub fn profiles(&self, symbols: impl Iterator<Item = usize>, horizon: usize) -> Vec<Profile> {
        let decaying = DecayingWeights::new(self.shared_days);
        let profile = |symbol| Profile {
            direction: decaying.direction(&self.scores(symbol, horizon)),
            deviation: self.deviation(symbol, horizon, 0),
        };
        symbols.map(profile).collect()
    }

    /// a: each weight times its symbol's σ.
    pub(super) fn exposures(&self, weights: &[f64], horizon: usize, days_ago: usize) -> Vec<f64> {
        let weights = weights.iter().enumerate();
        weights.map(|(symbol, weight)| weight * self.deviation(symbol, horizon, days_ago)).collect()
    }
}

/// The buffers of one thread.
#[derive(Default)]
struct Worker {
    batch: Batch,
    moves: BatchMoves,
}

impl Worker {
    fn forecast(
        &mut self,
        aligned: &Aligned,
        series: usize,
        plan: &ForecastPlan<'_>,
    ) -> SymbolForecasts {
        let (bars, days) = (aligned.merged_bars(series), aligned.days());
        let own = &aligned.series[series];
        self.compute_moves(&bars);
        let moves_of = self.moves.reader(bars.len());
        let next_day = Horizon::new(1);
        let horizons: Vec<Horizon> = plan.horizons.iter().map(|&days| Horizon::new(days)).collect();
        let mut forecaster = Forecaster::new(plan.events, own.symbol.as_bytes());
        let mut scores = Vec::with_capacity(days.len());
        let mut deviations = vec![Vec::new(); horizons.len()];
        let (mut last_row, mut deviation_before) = (0, f64::NAN);
        for (day, row) in latest_rows(&bars, days).enumerate() {
            if !deviation_before.is_nan() {
                let change = if row > last_row { moves_of(row).log_return } else { 0.0 };
                let score = if change == 0.0 { 0.0 } else { change / deviation_before };
                scores.push(score.clamp(-LARGEST_SCORE, LARGEST_SCORE));
            }
            for new_row in last_row + 1..=row {
                let day = bars[new_row].day;
                if own.skips_before(day) {
                    forecaster.skip_to(day);
                }
                forecaster.push(day, moves_of(new_row));
            }
            last_row = row;
            deviation_before = forecaster.variance(&next_day).sqrt();
            if days.len() - day <= plan.told_days {
                for (horizon, deviations) in horizons.iter().zip(&mut deviations) {
                    deviations.push(forecaster.variance(horizon).sqrt());
                }
            }
        }
        SymbolForecasts { scores, deviations }
    }

    fn compute_moves(&mut self, bars: &[DayBar]) {
        let batch = &mut self.batch;
        batch.clear();
        batch.locations.resize(bars.len(), Location::default());
        batch[Price::Open].extend(bars.iter().map(|bar| bar.open));
        batch[Price::High].extend(bars.iter().map(|bar| bar.high));
        batch[Price::Low].extend(bars.iter().map(|bar| bar.low));
        batch[Price::Close].extend(bars.iter().map(|bar| bar.close));
        batch.previous_close.push(bars[0].close);
        batch.previous_close.extend(bars[..bars.len() - 1].iter().map(|bar| bar.close));
        self.moves.compute(batch, Uses::BAR_IF_ANY.and(Uses::LOG_RETURN), |_| 1.0);
    }
}
