//! Percentile rank: the percentage of some values that are at most a given one.

use std::collections::VecDeque;

use fearless_simd::{Level, dispatch};

use super::order_statistics::CountedSet;

/// Up to this length, comparing with every value of a window is faster than keeping it sorted.
const LONGEST_SCANNED: usize = 1024;

/// The rank of `value` among `values`, which include it.
pub fn percentile_rank<T: Copy + Into<f64>>(values: &[T], value: f64) -> f64 {
    percent(count_up_to(values, tie_limit(value)), values.len())
}

/// The largest number that counts as equal to `value`. Equal windows summed in another order
/// differ in their last digits.
fn tie_limit(value: f64) -> f64 {
    value * (1.0 + 1e-12)
}

fn count_up_to<T: Copy + Into<f64>>(values: &[T], limit: f64) -> usize {
    dispatch!(Level::new(), _simd => values.iter().filter(|&&value| value.into() <= limit).count())
}

fn percent(count: usize, length: usize) -> f64 {
    100.0 * count as f64 / length as f64
}

/// Ranks each value among the last so many.
#[derive(Clone)]
pub struct RollingRank {
    length: usize,
    window: RankWindow,
}

#[derive(Clone)]
enum RankWindow {
    /// Once it is full, each value overwrites the oldest.
    Scanned {
        values: Vec<f64>,
        oldest: usize,
    },
    Sorted {
        sorted: CountedSet,
        oldest_first: VecDeque<f64>,
    },
}

impl RollingRank {
    /// Among the last `length` values.
    pub fn new(length: usize) -> Self {
        let window = if length <= LONGEST_SCANNED {
            RankWindow::Scanned { values: Vec::new(), oldest: 0 }
        } else {
            RankWindow::Sorted { sorted: CountedSet::default(), oldest_first: VecDeque::new() }
        };
        Self { length, window }
    }

    /// Takes a value that is not NaN, and gives its rank; NaN until the window is full.
    #[inline]
    pub fn push(&mut self, value: f64) -> f64 {
        let length = self.length;
        match &mut self.window {
            RankWindow::Scanned { values, oldest } => {
                if values.len() < length {
                    values.push(value);
                    let is_full = values.len() == length;
                    return if is_full { percentile_rank(values, value) } else { f64::NAN };
                }
                // Count before writing: a vector load would have to wait for the write.
                let limit = tie_limit(value);
                let count = count_up_to(values, limit) + usize::from(value <= limit);
                let expired = std::mem::replace(&mut values[*oldest], value);
                *oldest = if *oldest + 1 == length { 0 } else { *oldest + 1 };
                percent(count - usize::from(expired <= limit), length)
            }
            RankWindow::Sorted { sorted, oldest_first } => {
                if oldest_first.len() == length
                    && let Some(expired) = oldest_first.pop_front()
                {
                    sorted.remove(expired);
                }
                sorted.insert(value);
                oldest_first.push_back(value);
                if oldest_first.len() < length {
                    return f64::NAN;
                }
                percent(sorted.count_up_to(tie_limit(value)), length)
            }
        }
    }
}
