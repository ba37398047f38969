//! Where a value stands among the last N.

use std::collections::VecDeque;

use super::order_statistics::CountedSet;

/// The largest number that counts as equal to `value`. Equal windows summed in another order
/// differ in their last digits.
pub fn tie_limit(value: f64) -> f64 {
    value * (1.0 + 1e-12)
}

#[derive(Default)]
pub struct Rank {
    sorted: CountedSet,
    oldest_first: VecDeque<f64>,
}

impl Rank {
    /// The percentage of the last `length` values, this one included, that are at most this one.
    pub fn push(&mut self, value: f64, length: usize) -> f64 {
        self.sorted.insert(value);
        self.oldest_first.push_back(value);
        if self.oldest_first.len() > length
            && let Some(expired) = self.oldest_first.pop_front()
        {
            self.sorted.remove(expired);
        }
        if self.oldest_first.len() < length {
            return f64::NAN;
        }
        100.0 * self.sorted.count_up_to(tie_limit(value)) as f64 / length as f64
    }
}
