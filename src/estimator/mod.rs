//! The mathematics: formulas, the window they share, and the registry that names them.

#[cfg(feature = "cli")]
pub(crate) mod batch;
pub(crate) mod decay;
pub(crate) mod forecast;
pub(crate) mod gaps;
pub(crate) mod logarithm;
pub(crate) mod moves;
pub(crate) mod range;
pub(crate) mod registry;
mod returns;
pub(crate) mod spec;
pub(crate) mod window;

use std::fmt::Debug;
use std::ops::Range;

use crate::Bar;
use moves::Moves;
use spec::{Settings, Spec};
use window::{Merge, Window};

/// A rolling volatility estimator.
pub trait Estimator {
    /// Takes the next bar and returns the annualized volatility in percent, or `None` while the
    /// window is still filling.
    fn update(&mut self, bar: Bar) -> Option<f64>;

    /// The number of the bar, counting from 1, that gives the first value.
    fn warm_up(&self) -> usize;

    /// Forgets every bar seen so far.
    fn reset(&mut self);
}

/// The state of one formula over one series.
pub(crate) trait Formula: Clone + Debug + Send + 'static {
    /// The state before any bar.
    fn new(settings: &Settings) -> Self;

    /// The per-bar variance once the window is full.
    fn push(&mut self, moves: Moves) -> Option<f64>;

    /// The same for each of `rows`, with NaN during the warm-up.
    #[inline(always)]
    fn push_rows(
        &mut self,
        rows: Range<usize>,
        moves_of: impl Fn(usize) -> Moves,
        results: &mut [f64],
    ) {
        for row in rows {
            results[row] = self.push(moves_of(row)).unwrap_or(f64::NAN);
        }
    }
}

/// A formula whose variance follows from one summary of its window.
pub(crate) trait WindowFormula: Clone + Debug + Send + 'static {
    type Summary: Merge + Debug + Send;

    fn new(settings: &Settings) -> Self;

    /// The summary of one bar.
    fn summary(&self, moves: Moves) -> Self::Summary;

    /// The per-bar variance of a full window.
    fn variance(&self, window: Self::Summary) -> f64;
}

/// A [`WindowFormula`] with its window.
#[derive(Clone, Debug)]
pub(crate) struct Windowed<F: WindowFormula> {
    window: Window<F::Summary>,
    formula: F,
}

impl<F: WindowFormula> Formula for Windowed<F> {
    fn new(settings: &Settings) -> Self {
        Self { window: Window::new(settings.period), formula: F::new(settings) }
    }

    #[inline(always)]
    fn push(&mut self, moves: Moves) -> Option<f64> {
        Some(self.formula.variance(self.window.push(self.formula.summary(moves))?))
    }

    #[inline(always)]
    fn push_rows(
        &mut self,
        rows: Range<usize>,
        moves_of: impl Fn(usize) -> Moves,
        results: &mut [f64],
    ) {
        let Self { window, formula } = self;
        let summary_of = |row| formula.summary(moves_of(row));
        window.push_rows(rows, summary_of, |summary| formula.variance(summary), results);
    }
}

/// Annualized percent. Rounding can leave a variance a hair under zero; a NaN passes through.
#[inline(always)]
pub(crate) fn annualize(variance: f64, trading_periods: f64) -> f64 {
    let variance = if variance <= 0.0 { 0.0 } else { variance };
    100.0 * (trading_periods * variance).sqrt()
}

/// Drives a formula one bar at a time; every public estimator wraps one.
#[derive(Clone, Debug)]
struct Rolling<F> {
    spec: &'static Spec,
    settings: Settings,
    formula: F,
    previous_close: Option<f64>,
}

impl<F: Formula> Rolling<F> {
    fn new(spec: &'static Spec, settings: Settings) -> Result<Self, crate::Error> {
        settings.validate(spec)?;
        Ok(Self { spec, settings, formula: F::new(&settings), previous_close: None })
    }
}

impl<F: Formula> Estimator for Rolling<F> {
    fn update(&mut self, bar: Bar) -> Option<f64> {
        let previous = self.previous_close.replace(bar.close());
        if previous.is_none() && self.spec.uses.previous_close() {
            return None;
        }
        let variance = self.formula.push(Moves::of(bar, previous.unwrap_or(bar.open())))?;
        Some(annualize(variance, self.settings.trading_periods))
    }

    fn warm_up(&self) -> usize {
        self.spec.warm_up(self.settings.period)
    }

    fn reset(&mut self) {
        self.formula = F::new(&self.settings);
        self.previous_close = None;
    }
}
