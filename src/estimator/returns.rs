//! Estimators that read only closes.

use std::f64::consts::FRAC_PI_2;

use super::window::{Moments, Window};
use super::{Formula, Moves, Settings, WindowFormula};

/// The sample variance of log returns.
#[derive(Clone, Debug)]
pub(super) struct CloseToClose {
    weight: f64,
}

impl WindowFormula for CloseToClose {
    type Summary = Moments;

    fn new(settings: &Settings) -> Self {
        Self { weight: 1.0 / (settings.period - 1) as f64 }
    }

    #[inline(always)]
    fn summary(&self, moves: Moves) -> Moments {
        Moments::of(moves.log_return)
    }

    #[inline(always)]
    fn variance(&self, returns: Moments) -> f64 {
        returns.squares * self.weight
    }
}

/// Squared log returns around the cost of carry, in place of their own mean.
#[derive(Clone, Debug)]
pub(super) struct RiskNeutral {
    weight: f64,
    carry_per_bar: f64,
}

impl WindowFormula for RiskNeutral {
    type Summary = f64;

    fn new(settings: &Settings) -> Self {
        Self {
            weight: 1.0 / (settings.period - 1) as f64,
            carry_per_bar: settings.carry / 100.0 / settings.trading_periods,
        }
    }

    #[inline(always)]
    fn summary(&self, moves: Moves) -> f64 {
        let excess = moves.log_return - self.carry_per_bar;
        excess * excess
    }

    #[inline(always)]
    fn variance(&self, squares: f64) -> f64 {
        squares * self.weight
    }
}

/// The population variance of simple returns.
#[derive(Clone, Debug)]
pub(super) struct Tulip {
    weight: f64,
}

impl WindowFormula for Tulip {
    type Summary = Moments;

    fn new(settings: &Settings) -> Self {
        Self { weight: 1.0 / settings.period as f64 }
    }

    #[inline(always)]
    fn summary(&self, moves: Moves) -> Moments {
        Moments::of(moves.simple_return)
    }

    #[inline(always)]
    fn variance(&self, Moments { squares, .. }: Moments) -> f64 {
        // Unlike a log return, a simple one can overflow, and infinity less itself is NaN.
        if squares.is_nan() { f64::INFINITY } else { squares * self.weight }
    }
}

/// J.P. Morgan and Reuters (1996), "RiskMetrics Technical Document", fourth edition. It starts
/// from the plain mean of the first period.
#[derive(Clone, Debug)]
pub(super) struct Ewma {
    variance: f64,
    lambda: f64,
    period: usize,
    seen: usize,
}

impl Formula for Ewma {
    fn new(settings: &Settings) -> Self {
        Self { variance: 0.0, lambda: settings.lambda, period: settings.period, seen: 0 }
    }

    #[inline(always)]
    fn push(&mut self, moves: Moves) -> Option<f64> {
        let square = moves.log_return * moves.log_return;
        if self.seen < self.period {
            self.seen += 1;
            self.variance += square / self.period as f64;
        } else {
            self.variance = self.lambda * self.variance + (1.0 - self.lambda) * square;
        }
        (self.seen == self.period).then_some(self.variance)
    }
}

/// Barndorff-Nielsen and Shephard (2004), "Power and Bipower Variation with Stochastic Volatility
/// and Jumps".
#[derive(Clone, Debug)]
pub(super) struct Bipower {
    pairs: Window<f64>,
    weight: f64,
    previous_size: Option<f64>,
}

impl Formula for Bipower {
    fn new(settings: &Settings) -> Self {
        let pairs = settings.period - 1;
        // A standard normal's mean absolute value, squared, is 2/π.
        Self { pairs: Window::new(pairs), weight: FRAC_PI_2 / pairs as f64, previous_size: None }
    }

    #[inline(always)]
    fn push(&mut self, moves: Moves) -> Option<f64> {
        let size = moves.log_return.abs();
        let previous = self.previous_size.replace(size)?;
        Some(self.pairs.push(size * previous)? * self.weight)
    }
}
