//! Whether two forecasts' losses differ by more than chance.
//!
//! The test is that of Diebold and Mariano (1995), "Comparing Predictive Accuracy", with the
//! variance of Newey and West (1987). Which forecast is the best is known only at the end, so each
//! one's losses are kept: bar by bar at first, then summed over ever longer blocks.

/// Eight years of daily bars are kept one by one.
const MOST_BLOCKS: usize = 2048;
/// The two-sided 5% point of the standard normal.
const CRITICAL_VALUE: f64 = 1.96;
/// With fewer spans of its lag in a series, the variance comes out far too small.
const LEAST_LAG_SPANS: usize = 4;

/// One forecast's losses, in bounded memory.
#[derive(Clone)]
pub struct LossSeries {
    block_sums: Vec<f64>,
    /// The bars in each block but the last.
    block_length: usize,
    bars: usize,
    total: f64,
}

impl Default for LossSeries {
    fn default() -> Self {
        Self { block_sums: Vec::new(), block_length: 1, bars: 0, total: 0.0 }
    }
}

impl LossSeries {
    /// Takes the next bar's loss.
    pub fn push(&mut self, loss: f64) {
        if self.bars == MOST_BLOCKS * self.block_length {
            self.block_sums = self.block_sums.chunks(2).map(|pair| pair.iter().sum()).collect();
            self.block_length *= 2;
        }
        let is_block_open = self.bars < self.block_sums.len() * self.block_length;
        match self.block_sums.last_mut() {
            Some(sum) if is_block_open => *sum += loss,
            _ => self.block_sums.push(loss),
        }
        self.bars += 1;
        self.total += loss;
    }

    /// The mean loss.
    pub fn mean(&self) -> f64 {
        self.total / self.bars as f64
    }
}

/// Whether the mean losses of two forecasts, over the same bars, differ at the 5% level.
pub fn is_significant(one: &LossSeries, other: &LossSeries, horizon: usize) -> bool {
    // Outcomes overlap for a horizon, and Bartlett's weights must reach well past that.
    let lag = (2 * horizon).max((one.bars as f64).cbrt() as usize);
    if one.bars < LEAST_LAG_SPANS * lag {
        return false;
    }
    let mean_difference = one.mean() - other.mean();
    let mut deviations = Vec::new();
    for (block, (a, b)) in one.block_sums.iter().zip(&other.block_sums).enumerate() {
        let bars = one.block_length.min(one.bars - block * one.block_length);
        deviations.push(a - b - mean_difference * bars as f64);
    }
    let variance = variance_of_sum(&deviations, lag.div_ceil(one.block_length));
    (mean_difference * one.bars as f64).abs() > CRITICAL_VALUE * variance.max(0.0).sqrt()
}

/// The Newey-West variance of the sum of a series, given its deviations from its mean.
fn variance_of_sum(deviations: &[f64], lags: usize) -> f64 {
    let mut variance: f64 = deviations.iter().map(|deviation| deviation * deviation).sum();
    for lag in 1..=lags {
        let later = deviations.iter().skip(lag);
        let products: f64 = deviations.iter().zip(later).map(|(a, b)| a * b).sum();
        variance += 2.0 * (1.0 - lag as f64 / (lags + 1) as f64) * products;
    }
    variance
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    /// The percentage of trials that tell two forecasts apart, when the noise in their losses
    /// lasts for five bars and their means differ by `edge`.
    fn rejections(bars: usize, edge: f64) -> usize {
        const TRIALS: usize = 200;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut count = 0;
        for _ in 0..TRIALS {
            let noise: Vec<f64> = (0..bars).map(|_| random.random_range(-1.0..1.0)).collect();
            let (mut one, mut other) = (LossSeries::default(), LossSeries::default());
            for overlapping in noise.windows(5) {
                one.push(edge + overlapping.iter().sum::<f64>());
                other.push(0.0);
            }
            count += usize::from(is_significant(&one, &other, 5));
        }
        100 * count / TRIALS
    }

    #[test]
    fn equal_forecasts_are_rarely_told_apart_and_unequal_ones_usually() {
        for bars in [1000, 9000] {
            let standard_error = 5.0 / (3.0 * bars as f64).sqrt();
            assert!((2..=11).contains(&rejections(bars, 0.0)), "{bars} bars");
            assert!(rejections(bars, 4.0 * standard_error) >= 94, "{bars} bars");
        }
    }
}
