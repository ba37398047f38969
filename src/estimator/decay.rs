//! Averages in which old values fade.

/// A mean whose weights fall by `MEMORY / (MEMORY + 1)` with each value. It is divided by the sum
/// of its weights, so it is unbiased from the first value on.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DecayingMean<const MEMORY: u32> {
    mean: f64,
    weight: f64,
    /// One over the weight, which spares a division once the weight has stopped growing.
    share: f64,
}

impl<const MEMORY: u32> DecayingMean<MEMORY> {
    const DECAY: f64 = MEMORY as f64 / (MEMORY + 1) as f64;

    /// Takes the next value.
    #[inline(always)]
    pub fn push(&mut self, value: f64) {
        let weight = Self::DECAY * self.weight + 1.0;
        if weight > self.weight {
            (self.weight, self.share) = (weight, weight.recip());
        }
        self.mean += (value - self.mean) * self.share;
    }

    /// Zero before the first value.
    #[inline(always)]
    pub fn mean(&self) -> f64 {
        self.mean
    }
}

/// How many bars it takes a weight that falls by `decay` a bar to stop mattering. An unadjusted
/// split is some thousand times a usual squared return, and then still adds under 2%.
pub(crate) fn bars_to_fade(decay: f64) -> u64 {
    const FADED: f64 = 1e-4;
    (FADED.ln() / decay.ln()).ceil() as u64
}
