//! The volatility cone: how each window's values have been spread, and where the latest stands.

use super::rank::tie_limit;
use crate::Method;

pub const DEFAULT_PERIODS: [usize; 6] = [10, 20, 40, 60, 120, 250];

/// The names and probabilities of [`Slice::quantiles`].
pub const QUANTILES: [(&str, f64); 7] = [
    ("min", 0.0),
    ("p10", 0.1),
    ("p25", 0.25),
    ("median", 0.5),
    ("p75", 0.75),
    ("p90", 0.9),
    ("max", 1.0),
];

/// One method over one period.
#[derive(Clone, Debug)]
pub struct Slice {
    pub method: Method,
    pub period: usize,
    pub count: usize,
    pub quantiles: [f64; 7],
    pub latest: f64,
    /// The percentage of values that are at most the latest.
    pub rank: f64,
}

impl Slice {
    /// `None` if all of `values`, which run oldest first, are empty.
    pub fn of(method: Method, period: usize, values: impl Iterator<Item = f64>) -> Option<Self> {
        let mut values: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
        let latest = *values.last()?;
        values.sort_unstable_by(f64::total_cmp);
        let quantiles = QUANTILES.map(|(_, probability)| {
            let place = probability * (values.len() - 1) as f64;
            let (below, above) = (values[place.floor() as usize], values[place.ceil() as usize]);
            below + (above - below) * place.fract()
        });
        let at_most = values.partition_point(|&value| value <= tie_limit(latest));
        Some(Self {
            method,
            period,
            count: values.len(),
            quantiles,
            latest,
            rank: 100.0 * at_most as f64 / values.len() as f64,
        })
    }
}
