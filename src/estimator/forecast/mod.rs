//! A forecast of close-to-close variance that needs no optimizer and does constant work per bar.
//!
//! ```text
//! variance = (scale · level + long-run variance) · leverage
//! ```
//!
//! The [`VarianceLevel`] says how large bars have lately been. The [`ReturnScale`] turns that into this series'
//! squared returns, and the [`Leverage`] raises or lowers the result after a fall or a rise. The
//! further ahead, the more weight goes to the slow averages and to the [`LongRun`].
//!
//! The [`Model`] knows no horizon, so one serves them all: its [`Projection`] is weighted for each.

pub(crate) mod horizons;
mod parts;

use super::decay::DecayingMean;
use super::range::garman_klass_term;
use super::{Formula, Moves, Settings};
pub(crate) use horizons::Horizon;
use horizons::Weights;
use parts::{Leverage, LongRun, ReturnScale, VarianceLevel};

/// The returns behind the first forecast, whatever its horizon.
pub(crate) const FIRST_RETURNS: usize = 20;
/// A bad bar further back than this moves the forecast by a few percent at most.
pub(super) const LOOK_BACK: u64 = 500;
/// Before this many returns the level is too rough for the scale and leverage to learn from.
const RETURNS_BEFORE_LEARNING: usize = 5;
/// A bar this many times the recent size is taken for a bad tick, unless its close bears it out.
const LARGEST_BAR: f64 = 6.0;

/// The model at one horizon, as the library offers it.
#[derive(Clone, Debug)]
pub(super) struct Forecast {
    model: Model,
    horizon: Horizon,
}

impl Formula for Forecast {
    fn new(settings: &Settings) -> Self {
        Self { model: Model::default(), horizon: Horizon::new(settings.period) }
    }

    fn push(&mut self, moves: Moves) -> Option<f64> {
        self.model.push(moves);
        self.model.is_warm().then(|| self.model.projection().variance(&self.horizon))
    }
}

/// All that the forecast remembers of one series.
#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    level: VarianceLevel,
    scale: ReturnScale,
    leverage: Leverage,
    /// The share of recent bars that have a range. Where few do, the series is one of closes.
    ranged_share: DecayingMean<10>,
    long_run: LongRun,
    returns: usize,
}

impl Model {
    /// Takes the next bar that has a close before it.
    #[inline(always)]
    pub fn push(&mut self, moves: Moves) {
        let squared_return = moves.log_return * moves.log_return;
        self.ranged_share.push(f64::from(moves.range > 0.0));
        let has_ranges = self.has_ranges();

        let level_before = self.level.mean();
        if self.returns >= RETURNS_BEFORE_LEARNING && level_before > 0.0 {
            let ratio = squared_return / level_before;
            self.leverage.learn(ratio / self.scale.value(has_ranges));
            self.scale.learn(ratio);
        }
        self.level.push(self.bar_variance(moves));
        let scale = self.scale.value(has_ranges);
        self.leverage.push(moves.log_return, scale * self.level.mean());
        self.long_run.push(squared_return);
        self.returns += 1;
    }

    /// Whether there have been bars enough for a forecast.
    #[inline(always)]
    pub fn is_warm(&self) -> bool {
        self.returns >= FIRST_RETURNS
    }

    /// What the bars so far say of those to come.
    #[inline(always)]
    pub fn projection(&self) -> Projection {
        let has_ranges = self.has_ranges();
        Projection {
            has_ranges,
            scale: if self.is_warm() { self.scale.value(has_ranges) } else { f64::NAN },
            levels: self.level.variances(),
            long_run: self.long_run.variance(),
            leverage: self.leverage.effect(),
        }
    }

    #[inline(always)]
    fn has_ranges(&self) -> bool {
        self.ranged_share.mean() > 0.5
    }

    /// What one bar says of the variance. Its gap counts half, since a gap is one noisy return
    /// and says less of the bars to come than the range does.
    #[inline(always)]
    fn bar_variance(&self, moves: Moves) -> f64 {
        let squared_return = moves.log_return * moves.log_return;
        if moves.range == 0.0 {
            return squared_return;
        }
        let variance = garman_klass_term(moves.range, moves.body) + 0.5 * moves.gap * moves.gap;
        let largest = LARGEST_BAR * self.level.recent_size();
        if variance <= largest * largest || !self.is_warm() {
            return variance;
        }
        variance.min(squared_return.max(largest * largest))
    }
}

/// The parts of the forecast at one bar, before they are weighted for a horizon.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Projection {
    has_ranges: bool,
    scale: f64,
    levels: [f64; 3],
    long_run: f64,
    leverage: f64,
}

impl Projection {
    /// The variance per bar to expect over `horizon`; NaN until the model is warm.
    #[inline(always)]
    pub fn variance(&self, horizon: &Horizon) -> f64 {
        self.weighted(horizon.weights(self.has_ranges))
    }

    /// The same for many. The weights are chosen once for each stretch, so that it is vectorized.
    #[inline(always)]
    pub fn variances(projections: &[Self], horizon: &Horizon, variances: &mut Vec<f64>) {
        variances.clear();
        for stretch in projections.chunk_by(|a, b| a.has_ranges == b.has_ranges) {
            let weights = horizon.weights(stretch[0].has_ranges);
            variances.extend(stretch.iter().map(|projection| projection.weighted(weights)));
        }
    }

    #[inline(always)]
    fn weighted(&self, weights: Weights) -> f64 {
        let [fast, medium, slow] = self.levels;
        let level = weights.fast * fast + weights.medium * medium + weights.slow * slow;
        let variance = self.scale * level + weights.long_run * self.long_run;
        variance * small_exp(weights.leverage * self.leverage)
    }
}

/// e^x for x within ±1.6, to a few units in the last place: its Padé approximant of order 8.
/// Unlike a call to the system's `exp`, this can be vectorized.
#[inline(always)]
fn small_exp(x: f64) -> f64 {
    let z = x * x;
    let even = 518_918_400.0 + z * (60_540_480.0 + z * (831_600.0 + z * (2520.0 + z)));
    let odd = x * (259_459_200.0 + z * (8_648_640.0 + z * (55_440.0 + z * 72.0)));
    (even + odd) / (even - odd)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_exp_agrees_with_the_standard_library() {
        for x in (-1600..=1600).map(|step| f64::from(step) / 1000.0) {
            assert!((small_exp(x) / x.exp() - 1.0).abs() < 8.0 * f64::EPSILON, "exp({x})");
        }
    }
}
