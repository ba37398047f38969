//! Tells by their values whether columns behave as prices: highs and lows enclose, bars join, and
//! a price moves like a price.
//!
//! Every test but [`Findings::is_jumpy`] and the limit on a bar's height rests on differences, so it
//! holds for prices of any sign.

/// One column's numbers, oldest first. NaN stands for no number, and between two symbols.
pub type Values<'a> = &'a [f64];

/// What the values of a would-be open, high, low and close show.
#[derive(Clone, Copy, Debug, Default)]
pub struct Findings {
    /// The share of rows whose high and low enclose the other prices; 0 if there are none.
    pub enclosed: f64,
    /// The ranges are about as large as the moves from bar to bar, unlike those of a band.
    pub is_tight: bool,
    /// The inner prices roam the range. An average stays in its middle, and of several yields the
    /// same one stays on top.
    pub roams: bool,
    /// Some open differs from its close. Otherwise it does not matter which is which.
    pub has_bodies: bool,
    /// How much nearer bars open to the close before than they close to the open before, in
    /// standard deviations of chance. It is below zero if open and close are exchanged.
    pub joins: f64,
    /// The mean range and the mean gap between bars. True prices leave the least.
    pub slack: f64,
    /// The close scatters around one level, where a price wanders.
    pub is_noise: bool,
    /// The close changes by a large part of itself in most rows, as a volume does.
    pub is_jumpy: bool,
    /// The close changes its sign about every other row. A negative price stays so for a while.
    pub is_returns: bool,
}

/// The share of true bars that enclose, at least. Real files have some bad ones.
pub const MOSTLY_ENCLOSED: f64 = 0.8;
/// Adjusting leaves equal prices this far apart, as a share of their size.
const ROUNDING: f64 = 1e-9;
/// A high is at most this many times its low. Turnover and volume can enclose prices, but widely.
const TALLEST_BAR: f64 = 100.0;
/// A random walk's range is twice its move on average, and a thinly traded price's a few times.
const MOST_RANGE_PER_MOVE: f64 = 8.0;
/// Fewer rows than this show nothing about how values roam or change sign.
const FEWEST_ROWS: usize = 10;
/// A coin changes sides in half of its tosses. Values that do in this share are taken for one.
const COIN_LIKE_CHANGES: f64 = 0.25;
/// A coin also shows each side often: at least in this share.
const COIN_LIKE_MINORITY: f64 = 0.2;
/// Open and close lie equally far from the middle of the range. An average lies a third as far.
const LEAST_REACH: f64 = 0.5;
/// Few prices move by this much in most rows. A daily volume does.
const JUMP: f64 = 0.15;
/// How many rows ahead a price has clearly wandered off, at most.
const LONGEST_LAG: usize = 32;
/// The share of rows in which the move over that lag exceeds the next row's. It is a half for
/// noise, and over four fifths for a random walk.
const WANDERING_SHARE: f64 = 0.7;
/// The same for jumpy values, since volumes drift a little too.
const JUMPY_WANDERING_SHARE: f64 = 0.8;
/// Calm values are called noise only after this many comparisons.
const FEWEST_CALM_COMPARISONS: usize = 30;

/// Tests the open, high, low and close. A price that is absent is an empty slice.
pub fn verify([open, high, low, close]: [Values<'_>; 4]) -> Findings {
    let inner = if close.is_empty() { open } else { close };
    let other_inner = if open.is_empty() { inner } else { open };
    let whole = [other_inner, high, low, inner];
    let bars: Vec<[f64; 4]> = whole_bars(whole).collect();
    let range = mean(bars.iter().map(|[_, high, low, _]| high - low));
    let moves = mean(steps(inner, inner).map(f64::abs));
    let gap = mean(steps(close, open).map(f64::abs));
    let is_jumpy = is_jumpy(close);
    let has_bodies = bars.iter().any(|[open, .., close]| open != close);
    Findings {
        enclosed: share_enclosed(whole),
        is_tight: range <= MOST_RANGE_PER_MOVE * moves,
        roams: roams(&bars, has_bodies),
        has_bodies,
        joins: joins(open, close),
        slack: range + gap,
        is_noise: is_noise(close, is_jumpy),
        is_jumpy,
        is_returns: flips_like_coin(close.iter().copied()) == Some(true),
    }
}

/// The share of the rows with all four prices that make a bar.
pub fn share_enclosed(prices: [Values<'_>; 4]) -> f64 {
    share(whole_bars(prices).map(encloses))
}

fn whole_bars([open, high, low, close]: [Values<'_>; 4]) -> impl Iterator<Item = [f64; 4]> {
    let rows = open.iter().zip(high).zip(low).zip(close);
    let bars = rows.map(|(((&open, &high), &low), &close)| [open, high, low, close]);
    bars.filter(|bar| bar.iter().all(|price| price.is_finite()))
}

/// Whether the high and the low enclose the open and the close, and lie within reason.
pub fn encloses([open, high, low, close]: [f64; 4]) -> bool {
    let noise = ROUNDING * high.abs();
    [open, close].iter().all(|price| (low - noise..=high + noise).contains(price))
        && (low <= 0.0 || high <= TALLEST_BAR * low)
}

fn roams(bars: &[[f64; 4]], has_bodies: bool) -> bool {
    let from_middle = |bar: &[f64; 4], price: usize| bar[price] - (bar[1] + bar[2]) / 2.0;
    let [open, close] = [0, 3].map(|at| mean(bars.iter().map(|bar| from_middle(bar, at).abs())));
    let reach_alike = bars.len() < FEWEST_ROWS || open.min(close) >= LEAST_REACH * open.max(close);
    let lead = |bar: &[f64; 4]| if has_bodies { bar[3] - bar[0] } else { from_middle(bar, 3) };
    reach_alike && flips_like_coin(bars.iter().map(lead)) != Some(false)
}

/// Each pair of bars casts a vote from -1 to 1, so that no outlier decides.
fn joins(open: Values<'_>, close: Values<'_>) -> f64 {
    let mut sum = 0.0;
    let mut squares = 0.0;
    for (opens, closes) in open.windows(2).zip(close.windows(2)) {
        let gap = (opens[1] - closes[0]).abs();
        let gap_if_exchanged = (closes[1] - opens[0]).abs();
        let vote = (gap_if_exchanged - gap) / (gap_if_exchanged + gap);
        if vote.is_finite() && gap_if_exchanged + gap > ROUNDING * opens[1].abs() {
            sum += vote;
            squares += vote * vote;
        }
    }
    if squares > 0.0 { sum / squares.sqrt() } else { 0.0 }
}

fn is_jumpy(values: Values<'_>) -> bool {
    let ratios = values.windows(2).map(|pair| pair[1] / pair[0]).filter(|ratio| ratio.is_finite());
    !values.iter().any(|&value| value < 0.0)
        && share(ratios.map(|ratio| (ratio - 1.0).abs() > JUMP)) > 0.5
}

fn is_noise(values: Values<'_>, is_jumpy: bool) -> bool {
    let lag = (values.len() / 4).clamp(1, LONGEST_LAG);
    let mut comparisons = 0;
    let mut further = 0;
    for window in values.windows(lag + 1) {
        let lead = (window[lag] - window[0]).abs() - (window[1] - window[0]).abs();
        comparisons += usize::from(lead.abs() > 0.0);
        further += usize::from(lead > 0.0);
    }
    let (fewest, usual_share) = if is_jumpy {
        (FEWEST_ROWS, JUMPY_WANDERING_SHARE)
    } else {
        (FEWEST_CALM_COMPARISONS, WANDERING_SHARE)
    };
    // Allows for chance: this is two standard deviations of a share near a half.
    let margin = 1.0 / (comparisons as f64).sqrt();
    comparisons >= fewest && (further as f64 / comparisons as f64) < usual_share - margin
}

/// Whether the signs of the values that have one are like tosses of a coin; `None` if too few do.
fn flips_like_coin(values: impl Iterator<Item = f64>) -> Option<bool> {
    let signs: Vec<bool> = values.filter(|value| value.abs() > 0.0).map(|it| it > 0.0).collect();
    let changes = share(signs.windows(2).map(|pair| pair[0] != pair[1]));
    let positive = share(signs.iter().copied());
    let is_even = positive.min(1.0 - positive) >= COIN_LIKE_MINORITY;
    (signs.len() >= FEWEST_ROWS).then_some(changes >= COIN_LIKE_CHANGES && is_even)
}

/// Each row's value in `to`, less the value in `from` of the row before.
fn steps<'a>(from: Values<'a>, to: Values<'a>) -> impl Iterator<Item = f64> {
    from.iter().zip(to.iter().skip(1)).map(|(from, to)| to - from).filter(|step| step.is_finite())
}

/// The share of the tests that pass; 0 if there are none.
pub fn share(tests: impl Iterator<Item = bool>) -> f64 {
    mean(tests.map(f64::from))
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0_u32), |(sum, count), value| (sum + value, count + 1));
    sum / f64::from(count.max(1))
}

#[cfg(test)]
mod tests;
