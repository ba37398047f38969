//! What the forecast keeps track of: level, scale, long run and leverage.

use super::FIRST_RETURNS;
use crate::estimator::decay::DecayingMean;

/// How large bars have been over the last few, the last ten and the last hundred.
///
/// It averages their sizes and squares the result, so that one wild bar weighs less than it would
/// in an average of variances.
#[derive(Clone, Debug, Default)]
pub(super) struct VarianceLevel {
    fast: DecayingMean<1>,
    medium: DecayingMean<10>,
    slow: DecayingMean<100>,
}

impl VarianceLevel {
    /// Takes one bar's variance.
    #[inline(always)]
    pub fn push(&mut self, variance: f64) {
        let size = variance.max(0.0).sqrt();
        self.fast.push(size);
        self.medium.push(size);
        self.slow.push(size);
    }

    /// The usual size of a bar of late, as a log return.
    #[inline(always)]
    pub fn recent_size(&self) -> f64 {
        self.medium.mean()
    }

    /// The fast, the medium and the slow variance.
    #[inline(always)]
    pub fn variances(&self) -> [f64; 3] {
        let (fast, medium, slow) = (self.fast.mean(), self.medium.mean(), self.slow.mean());
        [fast * fast, medium * medium, slow * slow]
    }

    /// Their plain mean, which the scale and the leverage learn against.
    #[inline(always)]
    pub fn mean(&self) -> f64 {
        let [fast, medium, slow] = self.variances();
        (fast + medium + slow) * (1.0 / 3.0)
    }
}

/// The mean ratio of a squared return to the level before it. It makes up for all that the level
/// leaves out in this market: half the gaps, fat tails, and ranges cut short by thin trading.
#[derive(Clone, Debug)]
pub(super) struct ReturnScale {
    ratios: f64,
    /// What is left of the weight of the usual ratio, which a series starts from.
    prior_weight: f64,
    weight: f64,
}

impl Default for ReturnScale {
    fn default() -> Self {
        Self { ratios: 0.0, prior_weight: Self::PRIOR_BARS, weight: Self::PRIOR_BARS }
    }
}

impl ReturnScale {
    /// The usual ratio in daily bars.
    const PRIOR_FOR_RANGES: f64 = 1.35;
    /// The squared mean size of returns falls further short of their variance.
    const PRIOR_FOR_CLOSES: f64 = 1.8;
    /// The ratios are noisy, so a series needs this many to count as much as the usual one.
    const PRIOR_BARS: f64 = 100.0;
    /// A memory of two years: the ratio changes only as the market's workings do.
    const DECAY: f64 = 500.0 / 501.0;
    /// One crash must not set the scale for those two years.
    const LARGEST_RATIO: f64 = 50.0;

    /// Takes a squared return over the level before it.
    #[inline(always)]
    pub fn learn(&mut self, ratio: f64) {
        self.ratios = Self::DECAY * self.ratios + ratio.min(Self::LARGEST_RATIO);
        self.weight = Self::DECAY * self.weight + 1.0;
        self.prior_weight = faded(Self::DECAY * self.prior_weight);
    }

    /// What to multiply the level by.
    #[inline(always)]
    pub fn value(&self, has_ranges: bool) -> f64 {
        let prior = if has_ranges { Self::PRIOR_FOR_RANGES } else { Self::PRIOR_FOR_CLOSES };
        (self.ratios + self.prior_weight * prior) / self.weight
    }
}

/// Zero for a weight too small to matter, since arithmetic on subnormal numbers is slow.
#[inline(always)]
fn faded(weight: f64) -> f64 {
    if weight < f64::EPSILON { 0.0 } else { weight }
}

/// The mean squared return so far, which volatility drifts back to.
#[derive(Clone, Debug, Default)]
pub(super) struct LongRun {
    variance: f64,
    count: f64,
    /// The variance one return ago, so that a bad close does not excuse the way back from it.
    yardstick: f64,
    /// Of the first squared returns, the two largest and the sum of the others.
    early_largest: [f64; 2],
    early_others: f64,
}

impl LongRun {
    /// About 14 standard deviations. An unadjusted split must not raise the forecast for good.
    const LARGEST_RATIO: f64 = 200.0;

    /// Takes the next squared return.
    #[inline(always)]
    pub fn push(&mut self, mut squared_return: f64) {
        if self.count < FIRST_RETURNS as f64 {
            return self.push_early(squared_return);
        }
        if self.yardstick > 0.0 {
            squared_return = squared_return.min(Self::LARGEST_RATIO * self.yardstick);
        }
        self.yardstick = self.variance;
        self.add(squared_return);
    }

    /// The first returns have no past, so their two largest are measured against the others.
    fn push_early(&mut self, squared_return: f64) {
        self.add(squared_return);
        let [first, second] = self.early_largest;
        self.early_largest = [first.max(squared_return), second.max(first.min(squared_return))];
        self.early_others += second.min(squared_return);
        if self.count < FIRST_RETURNS as f64 {
            return;
        }
        self.yardstick = self.variance;
        let usual = self.early_others / (self.count - 2.0);
        if usual > 0.0 && self.early_largest[0] > Self::LARGEST_RATIO * usual {
            let [first, second] =
                self.early_largest.map(|large| large.min(Self::LARGEST_RATIO * usual));
            self.variance = (self.early_others + first + second) / self.count;
            self.yardstick = usual;
        }
    }

    #[inline(always)]
    fn add(&mut self, squared_return: f64) {
        self.count += 1.0;
        self.variance += (squared_return - self.variance) * self.count.recip();
    }

    /// Per bar.
    #[inline(always)]
    pub fn variance(&self) -> f64 {
        self.variance
    }
}

/// How the direction of recent returns bears on the next one's size. Stocks grow wilder after a
/// fall and some commodities after a rise, so each series learns its own slope, by least squares.
#[derive(Clone, Debug, Default)]
pub(super) struct Leverage {
    /// The last few returns, in standard deviations.
    trend: DecayingMean<3>,
    products: f64,
    squares: f64,
}

impl Leverage {
    /// Holds the slope near zero for the first year or so.
    const RIDGE: f64 = 50.0;
    /// One crash must not set the slope.
    const LARGEST_SURPRISE: f64 = 20.0;

    /// Takes a squared return over the variance expected of it.
    #[inline(always)]
    pub fn learn(&mut self, surprise: f64) {
        let trend = self.trend.mean();
        self.products += trend * (surprise.min(Self::LARGEST_SURPRISE) - 1.0);
        self.squares += trend * trend;
    }

    /// Takes a return, and the variance that goes with it.
    #[inline(always)]
    pub fn push(&mut self, log_return: f64, variance: f64) {
        self.trend.push(if variance > 0.0 { log_return / variance.sqrt() } else { 0.0 });
    }

    /// The log of the factor on the next bar's variance. It is bounded, since the straight line
    /// was fitted to ordinary days.
    #[inline(always)]
    pub fn effect(&self) -> f64 {
        let slope = self.products / (Self::RIDGE + self.squares);
        (slope * self.trend.mean()).clamp(-1.0, 1.0)
    }
}
