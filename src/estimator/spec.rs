//! What the registry records about a method, and the settings that a method is run with.

use super::moves::Uses;
use crate::Error;

pub(crate) const MAX_PERIOD: usize = 10_000_000;
/// The RiskMetrics decay for daily returns.
pub(crate) const DEFAULT_LAMBDA: f64 = 0.94;

#[derive(Debug)]
pub(crate) struct Spec {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub uses: Uses,
    pub least_period: usize,
    pub sampling: Sampling,
    pub title: &'static str,
    /// One line for `--help` on when to choose it.
    pub advice: &'static str,
}

impl Spec {
    pub fn warm_up(&self, period: usize) -> usize {
        period + usize::from(self.uses.previous_close())
    }
}

/// How an estimate scatters around the truth under Brownian motion.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sampling {
    /// Each bar is worth this many squared returns.
    Efficiency(f64),
    /// A sum of squares with `period - lost` degrees of freedom, divided by `period - discount`.
    Squares {
        lost: u8,
        discount: u8,
    },
    /// Squared gaps added to a range term of this efficiency.
    WithGaps(f64),
    YangZhang,
    Exponential,
    Bipower,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub period: usize,
    pub trading_periods: f64,
    /// Interest rate less dividend yield, in percent a year.
    pub carry: f64,
    pub lambda: f64,
}

impl Settings {
    pub fn new(period: usize, trading_periods: f64) -> Self {
        Self { period, trading_periods, carry: 0.0, lambda: DEFAULT_LAMBDA }
    }

    pub fn validate(&self, spec: &Spec) -> Result<(), Error> {
        let Self { period, trading_periods, carry, lambda } = *self;
        let Spec { name, least_period, .. } = *spec;
        let problem = if !(least_period..=MAX_PERIOD).contains(&period) {
            format!("{name} needs a period from {least_period} to {MAX_PERIOD}, not {period}")
        } else if !(trading_periods > 0.0 && trading_periods.is_finite()) {
            format!("the trading periods in a year must be positive, not {trading_periods}")
        } else if !(lambda > 0.0 && lambda < 1.0) {
            format!("lambda must lie between 0 and 1, not {lambda}")
        } else if !carry.is_finite() {
            "the rate and the dividend yield must be finite".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::InvalidSetting(problem))
    }
}
