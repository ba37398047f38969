//! Where a series' latest volatility stands against its own past.

use super::rank::tie_limit;

#[derive(Clone, Debug)]
pub struct LatestSummary {
    pub latest: f64,
    pub low: f64,
    pub high: f64,
    /// As `--rank` gives it; `None` if the values are all alike.
    pub rank: Option<f64>,
    pub ranked_among: usize,
    pub has_full_year: bool,
    pub change: Option<f64>,
    pub change_over_period: Option<f64>,
}

impl LatestSummary {
    /// `values` run oldest first, and `bounds` are the last one's. `None` if it is empty.
    pub fn of(
        values: &[f64],
        (low, high): (f64, f64),
        period: usize,
        bars_a_year: usize,
    ) -> Option<Self> {
        let values = &values[values.partition_point(|value| value.is_nan())..];
        let latest = *values.last()?;
        let year = &values[values.len().saturating_sub(bars_a_year)..];
        let at_most = year.iter().filter(|&&value| value <= tie_limit(latest)).count();
        let varies = at_most < year.len() || year.iter().any(|&value| tie_limit(value) < latest);
        let change = |bars: usize| values.iter().rev().nth(bars).map(|earlier| latest - earlier);
        Some(Self {
            latest,
            low,
            high,
            rank: varies.then(|| 100.0 * at_most as f64 / year.len() as f64),
            ranked_among: year.len(),
            has_full_year: year.len() == bars_a_year,
            change: change(1),
            change_over_period: change(period).filter(|_| period > 1),
        })
    }
}
