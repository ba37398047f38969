//! Simulated daily bars that behave as a stock's do: clustering, fat tails, leverage and gaps.

use rand::{RngExt, SeedableRng};
use rand_distr::{Gamma, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

const USUAL_VOLATILITY: f64 = 0.015;
const PERSISTENCE: f64 = 0.98;
/// The log volatility's daily shock, and the part of it that a fall brings.
const SHOCK: f64 = 0.05;
const LEVERAGE: f64 = 0.06;
const GAP_SHARE: f64 = 0.2;
const STEPS_A_BAR: usize = 24;

/// One series, with the truth behind it.
pub struct Market {
    /// Open, high, low and close.
    pub bars: Vec<[f64; 4]>,
    /// The variance that each bar was drawn with.
    pub variances: Vec<f64>,
}

impl Market {
    /// The same seed gives the same bars.
    pub fn new(seed: u64, length: usize) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        // Dividing a day's variance by this makes its return Student's t with 8 degrees of freedom.
        let calmness = Gamma::new(4.0, 1.0 / 3.0).unwrap();
        let mut market = Self { bars: Vec::new(), variances: Vec::new() };
        let mut log_price = 0.0;
        let mut log_level: f64 = 0.0;
        for _ in 0..length {
            let volatility = USUAL_VOLATILITY * log_level.exp();
            let today = volatility / f64::sqrt(random.sample(calmness));
            let bar = walk(&mut random, log_price, today);
            let surprise = (bar[3] - log_price) / volatility;
            let noise: f64 = random.sample(StandardNormal);
            log_level = PERSISTENCE * log_level + SHOCK * noise - LEVERAGE * surprise;
            log_price = bar[3];
            market.bars.push(bar.map(|log| 100.0 * log.exp()));
            market.variances.push(volatility * volatility);
        }
        market
    }

    /// The first `length` bars, with the named columns among "open,high,low,close".
    pub fn csv(&self, header: &str, length: usize) -> String {
        let mut text = format!("{header}\n");
        for bar in &self.bars[..length] {
            let named = ["open", "high", "low", "close"].into_iter().zip(bar);
            let cells: Vec<String> = named
                .filter(|(name, _)| header.contains(name))
                .map(|(_, price)| price.to_string())
                .collect();
            text += &(cells.join(",") + "\n");
        }
        text
    }

    /// The log return of a bar after the first.
    pub fn log_return(&self, bar: usize) -> f64 {
        (self.bars[bar][3] / self.bars[bar - 1][3]).ln()
    }

    /// The mean squared return of the `horizon` bars after `bar`.
    pub fn outcome(&self, bar: usize, horizon: usize) -> f64 {
        let squares = (bar + 1..=bar + horizon).map(|later| self.log_return(later).powi(2));
        squares.sum::<f64>() / horizon as f64
    }
}

/// One bar's log prices.
fn walk(random: &mut Xoshiro256PlusPlus, previous_close: f64, volatility: f64) -> [f64; 4] {
    let gap: f64 = random.sample(StandardNormal);
    let open = previous_close + volatility * GAP_SHARE.sqrt() * gap;
    let step = volatility * ((1.0 - GAP_SHARE) / STEPS_A_BAR as f64).sqrt();
    let [mut high, mut low, mut close] = [open; 3];
    for _ in 0..STEPS_A_BAR {
        close += step * random.sample::<f64, _>(StandardNormal);
        high = high.max(close);
        low = low.min(close);
    }
    [open, high, low, close]
}
