//! What today's weights would have been told on each past day, and what then came.

use super::forecasts::Forecasts;
use super::relations::{MEMORIES, decay, dot, inverse_length};
use crate::series::Aligned;

/// The weighted sums of products of scores, for one memory. The forecasts change every day, so
/// unlike the latest figure a history needs the matrix, and costs symbols² a day.
struct Products {
    decay: f64,
    /// Each row's cells before the diagonal.
    rows: Vec<Vec<f64>>,
    squares: Vec<f64>,
}

impl Products {
    fn new(symbols: usize, memory: f64) -> Self {
        let rows = (0..symbols).map(|row| vec![0.0; row]).collect();
        Self { decay: decay(memory), rows, squares: vec![0.0; symbols] }
    }

    fn push(&mut self, scores: &[f64]) {
        for ((row, square), &own) in self.rows.iter_mut().zip(&mut self.squares).zip(scores) {
            *square = self.decay * *square + own * own;
            for (product, other) in row.iter_mut().zip(scores) {
                *product = self.decay * *product + own * other;
            }
        }
    }

    /// a'Ra, for this memory's correlations.
    fn variance(&self, exposures: &[f64]) -> f64 {
        let scales = self.squares.iter().map(|&squares| inverse_length(squares));
        let scaled: Vec<f64> = scales.zip(exposures).map(|(scale, own)| scale * own).collect();
        let mut variance = dot(exposures, exposures);
        for (row, own) in self.rows.iter().zip(&scaled) {
            variance += 2.0 * own * dot(row, &scaled[..row.len()]);
        }
        variance
    }
}

/// The book's standard deviation per day at one of the horizons, on the last `count` days.
pub fn past_deviations(
    forecasts: &Forecasts,
    horizon: usize,
    weights: &[f64],
    count: usize,
) -> Vec<f64> {
    let scores: Vec<_> = (0..weights.len()).map(|one| forecasts.scores(one, horizon)).collect();
    let mut memories = MEMORIES.map(|memory| Products::new(weights.len(), memory));
    let mut deviations = Vec::new();
    for day in 0..forecasts.scored_days {
        if day < forecasts.shared_days {
            let today: Vec<f64> = scores.iter().map(|scores| scores[day]).collect();
            for products in &mut memories {
                products.push(&today);
            }
        }
        let days_ago = forecasts.scored_days - 1 - day;
        if days_ago < count {
            let exposures = forecasts.exposures(weights, horizon, days_ago);
            let sum: f64 = memories.iter().map(|products| products.variance(&exposures)).sum();
            deviations.push(super::risk::deviation(sum / MEMORIES.len() as f64, &exposures));
        }
    }
    deviations
}

/// For each of the last `count` days but the first `span` of them, what the weights gained over
/// the `span` days that end on it, in percent of the capital.
pub fn past_returns(aligned: &Aligned, weights: &[f64], count: usize, span: usize) -> Vec<f64> {
    let days = &aligned.days()[aligned.days().len() - count..];
    let mut gains = vec![0.0; count.saturating_sub(span)];
    for (series, weight) in weights.iter().enumerate() {
        let closes = aligned.closes(series, days);
        for (day, gain) in gains.iter_mut().enumerate() {
            *gain += 100.0 * weight * (closes[day + span] / closes[day] - 1.0);
        }
    }
    gains
}
