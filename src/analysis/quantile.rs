//! One quantile of all the ratios that a series has shown so far, in constant time and memory.
//!
//! The ratios are counted in a histogram whose bins are narrowest near zero and reach to infinity.
//! A cursor stays on the bin that holds the quantile, and moves a step or none with each ratio.

/// A bin is 0.016 wide at a ratio of 1, and 0.06 wide at 3.
const BINS: usize = 512;

/// A series' own quantile, blended with a prior one that it starts from.
#[derive(Clone)]
pub struct RunningQuantile {
    probability: f64,
    prior: f64,
    /// The values that the prior counts for.
    prior_weight: f64,
    /// Empty until the first value.
    counts: Vec<u32>,
    total: u64,
    cursor: usize,
    /// The values in the bins before the cursor.
    below: u64,
}

impl RunningQuantile {
    /// The quantile at `probability`, which is `prior` until there are values.
    pub fn new(probability: f64, prior: f64, prior_weight: f64) -> Self {
        // A series says little of a tail until a value or two should have fallen in it.
        let prior_weight = prior_weight.max(1.0 / probability.min(1.0 - probability));
        Self { probability, prior, prior_weight, counts: Vec::new(), total: 0, cursor: 0, below: 0 }
    }

    /// Takes a value that is not NaN.
    pub fn push(&mut self, value: f64) {
        if self.total == u64::from(u32::MAX) {
            return;
        }
        self.counts.resize(BINS, 0);
        let bin = (position_of(value) as usize).min(BINS - 1);
        self.counts[bin] += 1;
        self.total += 1;
        self.below += u64::from(bin < self.cursor);

        let wanted = self.probability * self.total as f64;
        while self.cursor > 0 && self.below as f64 >= wanted {
            self.cursor -= 1;
            self.below -= u64::from(self.counts[self.cursor]);
        }
        while ((self.below + u64::from(self.counts[self.cursor])) as f64) < wanted {
            self.below += u64::from(self.counts[self.cursor]);
            self.cursor += 1;
        }
    }

    /// The blend of the prior and the values so far.
    pub fn quantile(&self) -> f64 {
        if self.total == 0 {
            return self.prior;
        }
        let total = self.total as f64;
        let in_bin = f64::from(self.counts[self.cursor].max(1));
        let share_of_bin = (self.probability * total - self.below as f64) / in_bin;
        let own = value_at(self.cursor as f64 + share_of_bin);
        self.prior + (own - self.prior) * total / (total + self.prior_weight)
    }
}

/// Squeezes the number line into 0 to `BINS`.
fn position_of(value: f64) -> f64 {
    let squeezed = (1.0 - 1.0 / (1.0 + value.abs())).copysign(value);
    (squeezed + 1.0) * (BINS / 2) as f64
}

/// The inverse of [`position_of`], held short of infinity.
fn value_at(position: f64) -> f64 {
    let squeezed = position.clamp(0.5, BINS as f64 - 0.5) / (BINS / 2) as f64 - 1.0;
    squeezed / (1.0 - squeezed.abs())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn is_within_a_bin_of_the_sorted_values_quantile(
            mut values in prop::collection::vec(-3.0..3.0f64, 1..2000),
            probability in 0.001..0.999f64,
        ) {
            let mut running = RunningQuantile::new(probability, 7.0, 1000.0);
            for &value in &values {
                running.push(value);
            }
            values.sort_by(f64::total_cmp);
            let count = values.len() as f64;
            let own = values[(probability * count).ceil() as usize - 1];
            let blend = (count * own + 1000.0 * 7.0) / (count + 1000.0);
            prop_assert!((running.quantile() - blend).abs() <= 0.065 * count / (count + 1000.0));
        }
    }
}
