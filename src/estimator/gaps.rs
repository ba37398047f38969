//! Estimators that add the move from the previous close to the open.

use super::range::{GarmanKlassSimple, RogersSatchell, Term};
use super::window::{Moments, Window};
use super::{Formula, Moves, Settings};

#[derive(Clone, Debug)]
pub(super) struct YangZhang {
    /// Gaps, bodies, and the sum of Rogers-Satchell terms.
    window: Window<((Moments, Moments), f64)>,
    weights: [f64; 3],
}

/// The share of the open-to-close variance that makes Yang-Zhang's own variance least.
pub(crate) fn yang_zhang_k(n: f64) -> f64 {
    0.34 / (1.34 + (n + 1.0) / (n - 1.0))
}

impl Formula for YangZhang {
    fn new(settings: &Settings) -> Self {
        let n = settings.period as f64;
        let k = yang_zhang_k(n);
        let weights = [1.0 / (n - 1.0), k / (n - 1.0), (1.0 - k) / n];
        Self { window: Window::new(settings.period), weights }
    }

    #[inline(always)]
    fn push(&mut self, moves: Moves) -> Option<f64> {
        let moments = (Moments::of(moves.gap), Moments::of(moves.body));
        let ((gaps, bodies), ranges) = self.window.push((moments, RogersSatchell::of(moves)))?;
        let [gap, body, range] = self.weights;
        Some(gap * gaps.squares + body * bodies.squares + range * ranges)
    }
}

#[derive(Clone, Debug)]
pub(super) struct GarmanKlassYangZhang;

impl Term for GarmanKlassYangZhang {
    #[inline(always)]
    fn of(moves: Moves) -> f64 {
        SquaredGap::of(moves) + GarmanKlassSimple::of(moves)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct SquaredGap;

impl Term for SquaredGap {
    #[inline(always)]
    fn of(moves: Moves) -> f64 {
        moves.gap * moves.gap
    }
}

/// Not a variance: the percentage of squared movement that falls between bars.
#[derive(Clone, Debug)]
pub(crate) struct OvernightShare(Window<(f64, f64)>);

impl Formula for OvernightShare {
    fn new(settings: &Settings) -> Self {
        Self(Window::new(settings.period))
    }

    #[inline(always)]
    fn push(&mut self, moves: Moves) -> Option<f64> {
        let (gaps, bodies) = self.0.push((SquaredGap::of(moves), moves.body * moves.body))?;
        (gaps + bodies > 0.0).then(|| 100.0 * gaps / (gaps + bodies))
    }
}
