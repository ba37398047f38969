//! Where a value stands among the last N.

use std::collections::VecDeque;

use indexset::BTreeSet;

/// The largest number that counts as equal to `value`. Equal windows summed in another order
/// differ in their last digits.
pub fn tie_limit(value: f64) -> f64 {
    value * (1.0 + 1e-12)
}

pub struct Rank {
    /// A volatility is never negative, so its bits sort as it does. The count makes keys unique.
    sorted: BTreeSet<(u64, u64)>,
    oldest_first: VecDeque<(u64, u64)>,
    count: u64,
}

impl Default for Rank {
    fn default() -> Self {
        Self {
            sorted: BTreeSet::with_maximum_node_size(256),
            oldest_first: VecDeque::new(),
            count: 0,
        }
    }
}

impl Rank {
    /// The percentage of the last `length` values, this one included, that are at most this one.
    pub fn push(&mut self, value: f64, length: usize) -> f64 {
        self.count += 1;
        let key = (value.to_bits(), self.count);
        self.sorted.insert(key);
        self.oldest_first.push_back(key);
        if self.oldest_first.len() > length
            && let Some(expired) = self.oldest_first.pop_front()
        {
            self.sorted.remove(&expired);
        }
        if self.oldest_first.len() < length {
            return f64::NAN;
        }
        100.0 * self.sorted.rank(&(tie_limit(value).to_bits(), u64::MAX)) as f64 / length as f64
    }
}
