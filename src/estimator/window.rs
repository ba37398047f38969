//! A sliding window that never subtracts, so it keeps no trace of a value that has left it.

use std::ops::Range;

/// A summary of consecutive values that can be joined to the summary of the next ones.
pub(crate) trait Merge: Copy + Default {
    /// The summary of these values followed by `later`.
    fn merge(self, later: Self) -> Self;
}

/// A sum.
impl Merge for f64 {
    #[inline(always)]
    fn merge(self, later: Self) -> Self {
        self + later
    }
}

/// Two sums side by side.
impl Merge for [f64; 2] {
    #[inline(always)]
    fn merge(self, later: Self) -> Self {
        std::array::from_fn(|index| self[index] + later[index])
    }
}

/// Count, mean and squared deviations, merged by the pairwise update of Chan, Golub and LeVeque.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    count: f64,
    mean: f64,
    /// The sum of squared deviations from the mean.
    pub squares: f64,
}

impl Moments {
    /// The moments of a single value.
    #[inline(always)]
    pub fn of(value: f64) -> Self {
        Self { count: 1.0, mean: value, squares: 0.0 }
    }
}

impl Merge for Moments {
    #[inline(always)]
    fn merge(self, later: Self) -> Self {
        let count = self.count + later.count;
        let (step, weight) = (later.mean - self.mean, later.count / count);
        Self {
            count,
            mean: self.mean + step * weight,
            squares: self.squares + (later.squares + step * step * (self.count * weight)),
        }
    }
}

/// The summary of the last `period` values, at a cost per value that does not depend on `period`.
///
/// Values arrive in blocks of `period`. When a block is complete, each slot is replaced by the
/// summary from that slot to the block's end. Any later window is one such suffix merged with the
/// running summary of the next block, whose values overwrite the suffixes that have expired.
#[derive(Clone, Debug)]
pub(crate) struct Window<A> {
    slots: Vec<A>,
    period: usize,
    next: usize,
    newer: A,
}

impl<A: Merge> Window<A> {
    /// Allocates nothing yet: memory follows the data, not the period.
    pub fn new(period: usize) -> Self {
        Self { slots: Vec::new(), period, next: 0, newer: A::default() }
    }

    /// Takes the next value, and gives the summary once there are `period` of them.
    #[inline(always)]
    pub fn push(&mut self, value: A) -> Option<A> {
        let newer = if self.next == 0 { value } else { self.newer.merge(value) };
        self.newer = newer;
        match self.slots.get_mut(self.next) {
            Some(slot) => *slot = value,
            None => self.add_slot(value),
        }
        self.next += 1;
        if self.next < self.period {
            return self.slots.get(self.next).map(|older| older.merge(newer));
        }
        self.next = 0;
        turn_into_suffixes(&mut self.slots);
        Some(newer)
    }

    /// [`Self::push`] for the value of each of `rows`, with the `result_of` each summary or NaN.
    /// Whole blocks take a loop with no branches, which gives the same bits.
    #[inline(always)]
    pub fn push_rows(
        &mut self,
        mut rows: Range<usize>,
        value_of: impl Fn(usize) -> A,
        result_of: impl Fn(A) -> f64,
        results: &mut [f64],
    ) {
        while let Some(first) = rows.next() {
            if self.next > 0 || rows.len() < self.period || self.slots.len() < self.period {
                results[first] = self.push(value_of(first)).map_or(f64::NAN, &result_of);
                continue;
            }
            let slots = &mut self.slots[..self.period];
            let block = &mut results[first..][..slots.len()];
            let mut newer = value_of(first);
            slots[0] = newer;
            for next in 1..slots.len() {
                block[next - 1] = result_of(slots[next].merge(newer));
                slots[next] = value_of(first + next);
                newer = newer.merge(slots[next]);
            }
            block[slots.len() - 1] = result_of(newer);
            turn_into_suffixes(slots);
            rows.start = first + self.period;
        }
    }

    /// Doubles the room as a `Vec` would, but never past the period.
    #[cold]
    fn add_slot(&mut self, value: A) {
        let length = self.slots.len();
        if length == self.slots.capacity() {
            self.slots.reserve_exact(length.max(3).min(self.period - length));
        }
        self.slots.push(value);
    }
}

#[inline(always)]
fn turn_into_suffixes<A: Merge>(slots: &mut [A]) {
    let Some((last, earlier)) = slots.split_last_mut() else { return };
    let mut suffix = *last;
    for slot in earlier.iter_mut().rev() {
        suffix = slot.merge(suffix);
        *slot = suffix;
    }
}
