//! Whether two forecasts' losses differ by more than chance.
//!
//! The test is that of Diebold and Mariano (1995), "Comparing Predictive Accuracy", with the
//! variance of Newey and West (1987) and the critical values of Kiefer and Vogelsang (2005), "A New
//! Asymptotic Theory for Heteroskedasticity-Autocorrelation Robust Tests". Which forecast is the
//! best is known only at the end, so each one's losses are kept: bar by bar at first, then summed
//! over ever longer blocks.

/// Eight years of daily bars are kept one by one.
const MOST_BLOCKS: usize = 2048;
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
    /// Takes the next bars' losses.
    pub fn extend(&mut self, losses: &[f64]) {
        self.total += sum_of(losses);
        while self.bars + losses.len() > MOST_BLOCKS * self.block_length {
            self.block_sums = self.block_sums.chunks(2).map(|pair| pair.iter().sum()).collect();
            self.block_length *= 2;
        }
        let room = self.block_sums.len() * self.block_length - self.bars;
        let (first, rest) = losses.split_at(room.min(losses.len()));
        if let Some(open_block) = self.block_sums.last_mut() {
            *open_block += first.iter().sum::<f64>();
        }
        if self.block_length == 1 {
            self.block_sums.extend_from_slice(rest);
        } else {
            let blocks = rest.chunks(self.block_length);
            self.block_sums.extend(blocks.map(|block| block.iter().sum::<f64>()));
        }
        self.bars += losses.len();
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
    let expected = mean_difference * one.block_length as f64;
    let blocks = one.block_sums.iter().zip(&other.block_sums);
    let mut deviations: Vec<f64> = blocks.map(|(a, b)| a - b - expected).collect();
    let unfilled = deviations.len() * one.block_length - one.bars;
    if let Some(last) = deviations.last_mut() {
        *last += mean_difference * unfilled as f64;
    }
    let bandwidth = lag.div_ceil(one.block_length) + 1;
    let limit = critical_value(bandwidth as f64 / deviations.len() as f64);
    (mean_difference * one.bars as f64).abs()
        > limit * variance_of_sum(&deviations, bandwidth).sqrt()
}

/// The two-sided 5% point for Bartlett's weights that reach over this share of the series. The
/// normal 1.96 would be too small, since a variance from long lags is both low and noisy.
fn critical_value(share: f64) -> f64 {
    1.96 + share * (2.9694 + share * (0.4160 - 0.5324 * share))
}

/// The Newey-West variance of the sum of a series, given its deviations from its mean.
///
/// Two values `lag` apart share `bandwidth - lag` windows, which is Bartlett's weight. So the
/// squared sums of all windows that touch the series give it in one pass, whatever the bandwidth.
fn variance_of_sum(deviations: &[f64], bandwidth: usize) -> f64 {
    let (mut window, mut squares) = (0.0, 0.0);
    let mut slide = |change: f64| {
        window += change;
        squares += window * window;
    };
    let edge = bandwidth.min(deviations.len());
    for &entering in &deviations[..edge] {
        slide(entering);
    }
    for (entering, leaving) in deviations[edge..].iter().zip(deviations) {
        slide(entering - leaving);
    }
    for leaving in &deviations[deviations.len() - edge..] {
        slide(-leaving);
    }
    squares / bandwidth as f64
}

/// A sum in several lanes, so that no addition waits for the one before.
pub fn sum_of(values: &[f64]) -> f64 {
    let (groups, rest) = values.as_chunks::<8>();
    let mut lanes = [0.0; 8];
    for group in groups {
        lanes = std::array::from_fn(|lane| lanes[lane] + group[lane]);
    }
    lanes.iter().chain(rest).sum()
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    /// The percentage of trials that tell two forecasts apart, when the noise in their losses
    /// lasts for five bars and their means differ by `edge`.
    fn rejections(bars: usize, horizon: usize, edge: f64) -> usize {
        const TRIALS: usize = 400;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut count = 0;
        for _ in 0..TRIALS {
            let noise: Vec<f64> = (0..bars).map(|_| random.random_range(-1.0..1.0)).collect();
            let losses: Vec<f64> =
                noise.windows(5).map(|five| edge + five.iter().sum::<f64>()).collect();
            let (mut one, mut other) = (LossSeries::default(), LossSeries::default());
            one.extend(&losses);
            other.extend(&vec![0.0; losses.len()]);
            count += usize::from(is_significant(&one, &other, horizon));
        }
        100 * count / TRIALS
    }

    #[test]
    fn equal_forecasts_are_rarely_told_apart_and_unequal_ones_usually() {
        for (bars, horizon) in [(210, 21), (1000, 5), (2500, 5)] {
            assert!((3..=8).contains(&rejections(bars, horizon, 0.0)), "{bars} bars");
            let standard_error = 5.0 / (3.0 * bars as f64).sqrt();
            assert!(rejections(bars, horizon, 4.5 * standard_error) >= 94, "{bars} bars");
        }
    }

    #[test]
    fn the_variance_is_bartlett_s_weighted_sum_of_products() {
        let series = [0.5, -1.25, 2.0, 0.25, -3.0, 1.0, 0.5];
        let products =
            |lag: usize| series.iter().zip(&series[lag..]).map(|(a, b)| a * b).sum::<f64>();
        let expected = products(0) + 2.0 * (products(1) * 2.0 / 3.0 + products(2) / 3.0);
        assert!((variance_of_sum(&series, 3) - expected).abs() < 1e-12);
    }

    #[test]
    fn blocks_do_not_depend_on_how_the_losses_arrive() {
        let losses: Vec<f64> = (0..9001).map(f64::from).collect();
        let mut series = LossSeries::default();
        for piece in losses.chunks(251) {
            series.extend(piece);
        }
        let expected: Vec<f64> = losses.chunks(8).map(|block| block.iter().sum()).collect();
        assert_eq!(series.block_sums, expected);
    }
}
