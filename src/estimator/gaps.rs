//! Estimators that add the move from the previous close to the open.

use super::range::{GarmanKlassSimple, RogersSatchell, Term};
use super::window::{Merge, Moments};
use super::{Moves, Settings, WindowFormula};

/// Yang and Zhang (2000), "Drift-Independent Volatility Estimation Based on High, Low, Open, and
/// Close Prices".
#[derive(Clone, Debug)]
pub(super) struct YangZhang {
    gap_weight: f64,
    body_weight: f64,
    range_weight: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct YangZhangSums {
    gaps: Moments,
    bodies: Moments,
    rogers_satchell: f64,
}

impl Merge for YangZhangSums {
    #[inline(always)]
    fn merge(self, later: Self) -> Self {
        Self {
            gaps: self.gaps.merge(later.gaps),
            bodies: self.bodies.merge(later.bodies),
            rogers_satchell: self.rogers_satchell + later.rogers_satchell,
        }
    }
}

/// The share of the open-to-close variance that makes Yang-Zhang's own variance least.
pub(crate) fn yang_zhang_k(n: f64) -> f64 {
    0.34 / (1.34 + (n + 1.0) / (n - 1.0))
}

/// One bar's part of Yang-Zhang over a long window with no drift.
pub(super) fn yang_zhang_term(moves: Moves) -> f64 {
    let k = yang_zhang_k(f64::MAX);
    SquaredGap::of(moves) + k * moves.body * moves.body + (1.0 - k) * RogersSatchell::of(moves)
}

impl WindowFormula for YangZhang {
    type Summary = YangZhangSums;

    fn new(settings: &Settings) -> Self {
        let n = settings.period as f64;
        let k = yang_zhang_k(n);
        Self {
            gap_weight: 1.0 / (n - 1.0),
            body_weight: k / (n - 1.0),
            range_weight: (1.0 - k) / n,
        }
    }

    #[inline(always)]
    fn summary(&self, moves: Moves) -> YangZhangSums {
        YangZhangSums {
            gaps: Moments::of(moves.gap),
            bodies: Moments::of(moves.body),
            rogers_satchell: RogersSatchell::of(moves),
        }
    }

    #[inline(always)]
    fn variance(&self, sums: YangZhangSums) -> f64 {
        self.gap_weight * sums.gaps.squares
            + self.body_weight * sums.bodies.squares
            + self.range_weight * sums.rogers_satchell
    }
}

/// Garman and Klass (1980) with the squared gap added.
#[derive(Clone, Debug)]
pub(super) struct GarmanKlassYangZhang;

impl Term for GarmanKlassYangZhang {
    #[inline(always)]
    fn of(moves: Moves) -> f64 {
        SquaredGap::of(moves) + GarmanKlassSimple::of(moves)
    }
}

/// The variance that falls between bars.
#[derive(Clone, Debug)]
pub(crate) struct SquaredGap;

impl Term for SquaredGap {
    #[inline(always)]
    fn of(moves: Moves) -> f64 {
        moves.gap * moves.gap
    }
}
