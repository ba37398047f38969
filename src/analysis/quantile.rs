//! Quantiles of all the ratios that a series has shown so far, in constant time and memory.
//!
//! The ratios are counted in a histogram whose bins are narrowest near zero and reach to infinity.
//! Each quantile has a cursor, which walks to the bin that holds it only when it is asked for.

/// A bin is 0.016 wide at a ratio of 1, and 0.06 wide at 3.
const BINS: usize = 512;

/// `N` of a series' own quantiles, each blended with a prior one that it starts from.
#[derive(Clone)]
pub struct RunningQuantiles<const N: usize> {
    /// Empty until the first value.
    counts: Vec<u32>,
    total: u32,
    cursors: [Cursor; N],
}

#[derive(Clone)]
struct Cursor {
    probability: f64,
    prior: f64,
    /// The values that the prior counts for.
    prior_weight: f64,
    bin: usize,
    /// The values in the bins before that one.
    below: u32,
}

impl<const N: usize> RunningQuantiles<N> {
    /// The quantiles at `probabilities`, which are the `priors` until there are values.
    pub fn new(probabilities: [f64; N], priors: [f64; N], prior_weight: f64) -> Self {
        let cursors = std::array::from_fn(|index| {
            let probability = probabilities[index];
            // A series says little of a tail until a value or two should have fallen in it.
            let prior_weight = prior_weight.max(1.0 / probability.min(1.0 - probability));
            Cursor { probability, prior: priors[index], prior_weight, bin: 0, below: 0 }
        });
        Self { counts: Vec::new(), total: 0, cursors }
    }

    /// Takes a value.
    #[inline(always)]
    pub fn push(&mut self, Bin(bin): Bin) {
        match self.total {
            0 => self.counts = vec![0; BINS],
            u32::MAX => return,
            _ => {}
        }
        let bin = usize::from(bin);
        self.counts[bin] += 1;
        self.total += 1;
        for cursor in &mut self.cursors {
            cursor.below += u32::from(bin < cursor.bin);
        }
    }

    /// The blends of the priors and the values so far.
    pub fn quantiles(&mut self) -> [f64; N] {
        self.cursors.each_mut().map(|cursor| cursor.quantile(&self.counts, self.total.into()))
    }
}

impl Cursor {
    fn quantile(&mut self, counts: &[u32], total: f64) -> f64 {
        if counts.is_empty() {
            return self.prior;
        }
        let wanted = self.probability * total;
        while self.bin > 0 && f64::from(self.below) >= wanted {
            self.bin -= 1;
            self.below -= counts[self.bin];
        }
        while f64::from(self.below + counts[self.bin]) < wanted {
            self.below += counts[self.bin];
            self.bin += 1;
        }
        let share_of_bin = (wanted - f64::from(self.below)) / f64::from(counts[self.bin].max(1));
        let own = value_at(self.bin as f64 + share_of_bin);
        self.prior + (own - self.prior) * total / (total + self.prior_weight)
    }
}

/// The bin of a value.
#[derive(Clone, Copy)]
pub struct Bin(u16);

impl Bin {
    /// That of `above / below`, where `below` is positive. The number line is squeezed into -1 to 1
    /// by x / (1 + |x|), and cut evenly.
    #[inline(always)]
    pub fn of_ratio(above: f64, below: f64) -> Self {
        let squeezed = above / (below + above.abs());
        Self((((squeezed + 1.0) * (BINS / 2) as f64) as u16).min(BINS as u16 - 1))
    }
}

/// The value at a position from 0 to `BINS`, held short of infinity.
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
            let mut running = RunningQuantiles::new([probability], [7.0], 1000.0);
            for &value in &values {
                running.push(Bin::of_ratio(value, 1.0));
            }
            values.sort_by(f64::total_cmp);
            let count = values.len() as f64;
            let own = values[(probability * count).ceil() as usize - 1];
            let blend = (count * own + 1000.0 * 7.0) / (count + 1000.0);
            prop_assert!((running.quantiles()[0] - blend).abs() <= 0.065 * count / (count + 1000.0));
        }
    }
}
