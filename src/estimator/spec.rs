//! What the registry records about a method, and the settings that a method is run with.

use super::decay::bars_to_fade;
use super::forecast::{FIRST_RETURNS, LOOK_BACK};
use super::moves::{Moves, Uses};
use crate::Error;

/// The longest window.
pub(crate) const MAX_PERIOD: usize = 10_000_000;
/// The RiskMetrics decay for daily returns.
pub(crate) const DEFAULT_LAMBDA: f64 = 0.94;

/// A method's row in the registry.
#[derive(Debug)]
pub(crate) struct Spec {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub uses: Uses,
    pub least_period: usize,
    pub memory: Memory,
    /// `None` for the forecast, which estimates nothing that has happened.
    pub sampling: Option<Sampling>,
    pub title: &'static str,
    /// One line for `--help` on when to choose it.
    pub advice: &'static str,
}

impl Spec {
    /// The number of the bar that gives the first value.
    pub fn warm_up(&self, period: usize) -> usize {
        let first_bars = if self.memory == Memory::WholeSeries { FIRST_RETURNS } else { period };
        first_bars + usize::from(self.uses.previous_close())
    }

    /// How many of the last bars a value rests on.
    pub fn look_back(&self, settings: &Settings) -> u64 {
        let warm_up = self.warm_up(settings.period) as u64;
        match self.memory {
            Memory::Window => warm_up,
            Memory::Fading => warm_up + bars_to_fade(settings.lambda),
            Memory::WholeSeries => LOOK_BACK,
        }
    }
}

/// Which bars a method's value depends on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Memory {
    Window,
    /// All of them, with weights that fall by lambda a bar.
    Fading,
    WholeSeries,
}

/// One bar's part of an estimate of the variance.
pub(crate) type BarTerm = fn(Moves) -> f64;

/// How an estimate scatters around the truth.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Sampling {
    /// A mean of terms, each worth `efficiency` squared returns under Brownian motion.
    Range {
        term: BarTerm,
        efficiency: f64,
    },
    /// The same, where the term adds the squared gap to a range term of this efficiency.
    WithGaps {
        term: BarTerm,
        efficiency: f64,
    },
    /// As `WithGaps`, with a share of the squared body mixed into the range term.
    YangZhang {
        term: BarTerm,
        efficiency: f64,
    },
    /// A sum of squares with `period - lost` degrees of freedom, divided by `period - discount`.
    Squares {
        lost: u8,
        discount: u8,
    },
    Exponential,
    Bipower,
}

/// What a formula is run with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub period: usize,
    pub trading_periods: f64,
    /// Interest rate less dividend yield, in percent a year.
    pub carry: f64,
    pub lambda: f64,
}

impl Settings {
    /// With no carry and the usual lambda.
    pub fn new(period: usize, trading_periods: f64) -> Self {
        Self { period, trading_periods, carry: 0.0, lambda: DEFAULT_LAMBDA }
    }

    /// Fails if a setting is out of the method's range.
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
