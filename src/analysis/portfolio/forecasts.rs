//! Each symbol's own forecast on the days of a book, and its returns measured by that forecast.

use std::borrow::Cow;
use std::thread;

use fearless_simd::{Level, dispatch};

use super::relations::{DecayingWeights, Relatable};
use crate::analysis::forecaster::Forecaster;
use crate::data::{Batch, Location, Price};
use crate::diagnostics::PortfolioError;
use crate::estimator::batch::BatchMoves;
use crate::estimator::forecast::{Horizon, Projection};
use crate::estimator::moves::Uses;
use crate::input::side::EventCalendar;
use crate::series::{Aligned, DailyBars, DayBar, latest_rows};

/// One crash, or one bad tick, must not set a correlation for a year.
const LARGEST_SCORE: f64 = 4.0;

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
    /// Runs each symbol's forecast over its merged bars. The `horizons` are forecast on at most
    /// the last `told_days`.
    pub fn new(
        aligned: &Aligned,
        horizons: &[usize],
        told_days: usize,
        events: Option<&EventCalendar>,
        threads: usize,
    ) -> Result<Self, PortfolioError> {
        let told_days = told_days.min(aligned.days_with_enough_history());
        let places: Vec<usize> = (0..aligned.series.len()).collect();
        let forecast_some = |places: &[usize]| -> Vec<SymbolForecasts> {
            let mut worker = Worker { horizons, told_days, events, ..Worker::default() };
            places.iter().map(|&series| worker.forecast(aligned, series)).collect()
        };
        let symbols = thread::scope(|scope| {
            let mut parts = places.chunks(places.len().div_ceil(threads));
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
        let (shared_days, told_days) = (scored_days - unshared, told_days.min(scored_days));
        Ok(Self { horizons: horizons.to_vec(), symbols, scored_days, shared_days, told_days })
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
    pub fn profiles(&self, symbols: impl Iterator<Item = usize>, horizon: usize) -> Vec<Relatable> {
        let decaying = DecayingWeights::new(self.shared_days);
        let profile = |symbol| Relatable {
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

/// What one thread is to do, and its buffers.
#[derive(Default)]
struct Worker<'a> {
    horizons: &'a [usize],
    told_days: usize,
    events: Option<&'a EventCalendar>,
    batch: Batch,
    moves: BatchMoves,
    projections: Vec<Projection>,
}

impl Worker<'_> {
    fn forecast(&mut self, aligned: &Aligned, series: usize) -> SymbolForecasts {
        let bars = aligned.merged_bars(series);
        let rows: Vec<usize> = latest_rows(&bars, aligned.days()).collect();
        let told_rows = &rows[rows.len() - self.told_days..];
        let (next_day, told) = self.variances(&aligned.series[series], &bars, told_rows[0]);
        // The first move of a price that has stood still gets the largest score.
        let score = |(change, variance): (&f64, &f64)| {
            (change / variance.max(f64::MIN_POSITIVE).sqrt()).clamp(-LARGEST_SCORE, LARGEST_SCORE)
        };
        let after_each_bar: Vec<f64> =
            self.moves.log_return[1..].iter().zip(&next_day).map(score).collect();
        let warm = &rows[rows.partition_point(|&row| next_day[row].is_nan())..];
        let on_day = |pair: &[usize]| if pair[0] < pair[1] { after_each_bar[pair[0]] } else { 0.0 };
        let on_told_days = |variances: Vec<f64>| {
            told_rows.iter().map(|row| variances[row - told_rows[0]].sqrt()).collect()
        };
        SymbolForecasts {
            scores: warm.windows(2).map(on_day).collect(),
            deviations: told.into_iter().map(on_told_days).collect(),
        }
    }

    /// The next day's variance after each bar, and each horizon's from the bar `first_told` on.
    fn variances(
        &mut self,
        series: &DailyBars,
        bars: &[DayBar],
        first_told: usize,
    ) -> (Vec<f64>, Vec<Vec<f64>>) {
        self.compute_moves(bars);
        let moves_of = self.moves.reader(bars.len());
        let one_day = Horizon::new(1);
        let horizons: Vec<Horizon> = self.horizons.iter().map(|&days| Horizon::new(days)).collect();
        let mut forecaster = Forecaster::new(self.events, series.symbol.as_bytes());
        let (mut next_day, mut told) = (Vec::new(), vec![Vec::new(); horizons.len()]);
        self.projections.clear();
        for (row, bar) in bars.iter().enumerate() {
            if series.skips_before(bar.day) {
                forecaster.skip_to(bar.day);
            }
            if row > 0 {
                forecaster.push(bar.day, moves_of(row));
            }
            match self.events {
                Some(_) => next_day.push(forecaster.variance(&one_day)),
                None => self.projections.push(forecaster.projection()),
            }
            if row >= first_told {
                for (horizon, variances) in horizons.iter().zip(&mut told) {
                    variances.push(forecaster.variance(horizon));
                }
            }
        }
        // With no events, a loop of their own gives these several times faster.
        if self.events.is_none() {
            dispatch!(Level::new(), _simd => Projection::variances(&self.projections, &one_day, &mut next_day));
        }
        (next_day, told)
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
