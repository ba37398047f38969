//! The vertical scale, with ticks at round values.

/// A value is drawn at most this many heights off the scale, which keeps coordinates small.
const FURTHEST_OFF: f64 = 100.0;
/// Values closer than this share of their size are one value.
const ALIKE: f64 = 1e-9;
/// The share of a lone value that the scale shows on either side of it.
const ROOM_AROUND_ONE: f64 = 0.05;
/// A label that would take more digits than this is written with an exponent.
const MOST_DIGITS: i32 = 9;

/// A range of values from one round number to another.
pub struct Scale {
    low: f64,
    high: f64,
    /// Lowest first.
    pub ticks: Vec<ScaleTick>,
}

/// A round value on the scale.
pub struct ScaleTick {
    pub value: f64,
    pub label: String,
}

/// The least of 1, 2 or 5 times a power of ten that is at least `size`.
pub fn round_step(size: f64) -> f64 {
    let power = 10f64.powf(size.log10().floor());
    let mut steps = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power);
    steps.find(|step| *step >= size * (1.0 - ALIKE)).unwrap_or(10.0 * power)
}

impl Scale {
    /// A scale of about `steps` steps that holds `values`. `suffix` follows each label.
    pub fn holding(values: impl Iterator<Item = f64>, steps: usize, suffix: &str) -> Self {
        let (low, high) = range_of(values);
        let step = round_step((high / steps as f64 - low / steps as f64).max(f64::MIN_POSITIVE));
        let first = (low / step).floor();
        let count = (((high / step).ceil() - first) as usize).clamp(1, steps + 2);
        let mut ticks = Vec::new();
        for index in 0..=count {
            // Adding zero takes the sign off a negative zero.
            let value = (first + index as f64) * step + 0.0;
            ticks.push(ScaleTick { value, label: label(value, step) + suffix });
        }
        Self { low: ticks[0].value, high: ticks[count].value, ticks }
    }

    /// A scale from the lowest of `values` to the highest, with no ticks.
    pub fn tight(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = range_of(values);
        Self { low, high, ticks: Vec::new() }
    }

    /// How far down from the top a value lies: from 0 to 1 if it is on the scale.
    pub fn depth(&self, value: f64) -> f64 {
        let depth = (self.high - value) / (self.high - self.low);
        if depth.is_nan() { 0.0 } else { depth.clamp(-FURTHEST_OFF, FURTHEST_OFF) }
    }

    /// In characters.
    pub fn widest_label(&self) -> usize {
        self.ticks.iter().map(|tick| tick.label.len()).max().unwrap_or(0)
    }
}

/// The lowest and the highest value, moved apart if they are alike or there are none.
fn range_of(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let mut low = f64::MAX;
    let mut high = f64::MIN;
    for value in values {
        low = low.min(value);
        high = high.max(value);
    }
    if low > high || (low == 0.0 && high == 0.0) {
        (0.0, 1.0)
    } else if high - low <= ALIKE * high.abs() {
        (low - ROOM_AROUND_ONE * low.abs(), high + ROOM_AROUND_ONE * high.abs())
    } else {
        (low, high)
    }
}

/// With as many decimals as tell one step from the next.
fn label(value: f64, step: f64) -> String {
    let decimals = (-step.log10().floor()).max(0.0) as usize;
    if value.abs().max(step) >= 10f64.powi(MOST_DIGITS) || decimals > MOST_DIGITS as usize {
        format!("{value:.2e}")
    } else {
        format!("{value:.decimals$}")
    }
}
