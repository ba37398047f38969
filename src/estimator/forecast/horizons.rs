//! The forecast's constants that depend on how far it looks ahead.
//!
//! They were fitted on 24 daily series of stocks, indices, funds, futures, currencies and crypto,
//! all pooled. Between two horizons they are interpolated in the log of the horizon.

/// The probabilities of [`ratio_quantiles`].
pub(crate) const RATIO_PROBABILITIES: [f64; 7] = [0.025, 0.05, 0.1, 0.5, 0.9, 0.95, 0.975];

/// The constants of one of the fitted horizons.
struct FittedHorizon {
    bars: f64,
    /// Weights for bars with a range: fast, medium, slow, long run, leverage.
    ranges: [f64; 5],
    /// The same for closes alone, whose last few say little.
    closes: [f64; 5],
    ratios: [f64; 7],
}

const FITS: [FittedHorizon; 5] = [
    FittedHorizon {
        bars: 1.0,
        ranges: [0.31, 0.43, 0.16, 0.07, 1.06],
        closes: [0.05, 0.51, 0.26, 0.11, 1.58],
        ratios: [0.02, 0.05, 0.10, 0.58, 1.58, 1.95, 2.35],
    },
    FittedHorizon {
        bars: 5.0,
        ranges: [0.21, 0.54, 0.15, 0.10, 0.88],
        closes: [0.02, 0.54, 0.25, 0.14, 1.32],
        ratios: [0.31, 0.38, 0.46, 0.82, 1.38, 1.63, 1.91],
    },
    FittedHorizon {
        bars: 21.0,
        ranges: [0.15, 0.55, 0.16, 0.16, 0.61],
        closes: [0.01, 0.51, 0.27, 0.19, 0.93],
        ratios: [0.49, 0.54, 0.60, 0.87, 1.31, 1.54, 1.80],
    },
    FittedHorizon {
        bars: 63.0,
        ranges: [0.13, 0.32, 0.35, 0.25, 0.31],
        closes: [0.02, 0.30, 0.41, 0.27, 0.50],
        ratios: [0.54, 0.58, 0.63, 0.86, 1.28, 1.48, 1.71],
    },
    FittedHorizon {
        bars: 252.0,
        ranges: [0.05, 0.13, 0.52, 0.37, 0.04],
        closes: [0.01, 0.13, 0.50, 0.40, 0.12],
        ratios: [0.54, 0.58, 0.63, 0.87, 1.33, 1.52, 1.76],
    },
];

/// A number of bars ahead, with the weights that go with it. Make it once: it takes logarithms.
#[derive(Clone, Debug)]
pub(crate) struct Horizon {
    pub bars: usize,
    /// For a series with highs and lows.
    ranges: Weights,
    /// For a series of closes.
    closes: Weights,
}

impl Horizon {
    /// The next `bars` bars, of which there is at least one.
    pub fn new(bars: usize) -> Self {
        let ranges = Weights::new(interpolate(bars as f64, |fit| fit.ranges));
        let closes = Weights::new(interpolate(bars as f64, |fit| fit.closes));
        Self { bars, ranges, closes }
    }

    /// The weights for a series that has ranges, or does not.
    #[inline(always)]
    pub(super) fn weights(&self, has_ranges: bool) -> Weights {
        if has_ranges { self.ranges } else { self.closes }
    }
}

/// How much each part of the model counts at one horizon.
#[derive(Clone, Copy, Debug)]
pub(super) struct Weights {
    pub fast: f64,
    pub medium: f64,
    pub slow: f64,
    pub long_run: f64,
    pub leverage: f64,
}

impl Weights {
    fn new([fast, medium, slow, long_run, leverage]: [f64; 5]) -> Self {
        Self { fast, medium, slow, long_run, leverage }
    }
}

/// How the volatility of the next `bars` has been spread, as a multiple of its forecast.
pub(crate) fn ratio_quantiles(bars: f64) -> [f64; 7] {
    interpolate(bars, |fit| fit.ratios)
}

/// Past the last horizon its constants hold.
fn interpolate<const N: usize>(bars: f64, constants: fn(&FittedHorizon) -> [f64; N]) -> [f64; N] {
    let next = FITS.partition_point(|fit| fit.bars <= bars).min(FITS.len() - 1);
    let (near, far) = (&FITS[next - 1], &FITS[next]);
    let share = ((bars / near.bars).ln() / (far.bars / near.bars).ln()).min(1.0);
    let (near, far) = (constants(near), constants(far));
    std::array::from_fn(|index| near[index] + share * (far[index] - near[index]))
}
