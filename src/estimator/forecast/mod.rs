//! A forecast of close-to-close variance that needs no optimizer and does constant work per bar.
//!
//! ```text
//! variance = (scale · level + long-run variance) · leverage
//! ```
//!
//! The [`Level`] says how large bars have lately been. The [`Scale`] turns that into this series'
//! squared returns, and the [`Leverage`] raises or lowers the result after a fall or a rise. The
//! further ahead, the more [`Weights`] go to the slow averages and to the [`LongRun`].

pub(crate) mod horizons;
mod parts;

use super::decay::DecayingMean;
use super::range::garman_klass_term;
use super::{Formula, Moves, Settings};
use horizons::Weights;
use parts::{Level, Leverage, LongRun, Scale};

/// The returns behind the first forecast, whatever its horizon.
pub(crate) const FIRST_RETURNS: usize = 20;
/// A bad bar further back than this moves the forecast by a few percent at most.
pub(super) const LOOK_BACK: u64 = 500;
/// Before this many returns the level is too rough for the scale and leverage to learn from.
const RETURNS_BEFORE_LEARNING: usize = 5;
/// A bar this many times the recent size is taken for a bad tick, unless its close bears it out.
const LARGEST_BAR: f64 = 6.0;

#[derive(Clone, Debug)]
pub(super) struct Forecast {
    level: Level,
    scale: Scale,
    leverage: Leverage,
    /// The share of recent bars that have a range. Where few do, the series is one of closes.
    ranged_share: DecayingMean<10>,
    long_run: LongRun,
    returns: usize,
    range_weights: Weights,
    close_weights: Weights,
}

impl Formula for Forecast {
    fn new(settings: &Settings) -> Self {
        Self {
            level: Level::default(),
            scale: Scale::default(),
            leverage: Leverage::default(),
            ranged_share: DecayingMean::default(),
            long_run: LongRun::default(),
            returns: 0,
            range_weights: Weights::for_ranges(settings.period),
            close_weights: Weights::for_closes(settings.period),
        }
    }

    #[inline(always)]
    fn push(&mut self, moves: Moves) -> Option<f64> {
        let squared_return = moves.log_return * moves.log_return;
        self.ranged_share.push(f64::from(moves.range > 0.0));
        let has_ranges = self.ranged_share.mean() > 0.5;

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
        if self.returns < FIRST_RETURNS {
            return None;
        }

        let weights = if has_ranges { &self.range_weights } else { &self.close_weights };
        let variance =
            scale * self.level.weighted(weights) + weights.long_run * self.long_run.variance();
        Some(variance * (weights.leverage * self.leverage.effect()).exp())
    }
}

impl Forecast {
    /// What one bar says of the variance. Its gap counts half, since a gap is one noisy return
    /// and says less of the bars to come than the range does.
    #[inline(always)]
    fn bar_variance(&self, moves: Moves) -> f64 {
        let squared_return = moves.log_return * moves.log_return;
        if moves.range == 0.0 {
            return squared_return;
        }
        let variance = garman_klass_term(moves.range, moves.body) + 0.5 * moves.gap * moves.gap;
        if self.returns < FIRST_RETURNS {
            return variance;
        }
        let largest = LARGEST_BAR * self.level.recent_size();
        variance.min(squared_return.max(largest * largest))
    }
}
