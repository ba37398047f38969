//! The vertical scale, with ticks at round values.

pub struct Scale {
    low: f64,
    high: f64,
    /// Each tick's value and label, lowest first.
    pub ticks: Vec<(f64, String)>,
}

/// The least of 1, 2 or 5 times a power of ten that is at least `size`.
pub fn round_step(size: f64) -> f64 {
    let power = 10f64.powf(size.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|digit| digit * power)
        .find(|step| *step >= size * 0.999)
        .unwrap_or(10.0 * power)
}

impl Scale {
    pub fn holding(values: impl Iterator<Item = f64>, steps: usize, unit: &str) -> Self {
        let (mut low, mut high) = values
            .fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        if low > high || (low == 0.0 && high == 0.0) {
            (low, high) = (0.0, 1.0);
        } else if high - low <= 1e-9 * high.abs() {
            (low, high) = (low - 0.05 * low.abs(), high + 0.05 * high.abs());
        }
        let step = round_step((high / steps as f64 - low / steps as f64).max(f64::MIN_POSITIVE));
        let (first, last) = ((low / step).floor(), (high / step).ceil());
        let decimals = (-step.log10().floor()).max(0.0) as usize;
        let label = |value: f64| match value.abs().max(step) {
            size if size >= 1e9 || decimals > 9 => format!("{value:.2e}{unit}"),
            _ => format!("{value:.decimals$}{unit}"),
        };
        let count = ((last - first) as usize).clamp(1, steps + 2);
        let ticks: Vec<_> = (0..=count)
            .map(|at| (first + at as f64) * step + 0.0)
            .map(|value| (value, label(value)))
            .collect();
        Self { low: ticks[0].0, high: ticks[count].0, ticks }
    }

    /// How far down from the top a value lies, from 0 to 1.
    pub fn depth(&self, value: f64) -> f64 {
        let depth = (self.high - value) / (self.high - self.low);
        if depth.is_nan() { 0.0 } else { depth.clamp(0.0, 1.0) }
    }

    pub fn widest_label(&self) -> usize {
        self.ticks.iter().map(|(_, label)| label.len()).max().unwrap_or(0)
    }
}
