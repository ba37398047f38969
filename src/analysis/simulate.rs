//! Simulated bars from geometric Brownian motion, with the path's true highs and lows.

use jiff::ToSpan;
use jiff::civil::Date;
use rand::{RngExt, SeedableRng};
use rand_distr::{Exp1, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::data::{DAY, Timestamp, day_of_date};
use crate::time::{Interval, STOCK_SESSION, TRADING_DAYS};

/// A Monday.
const FIRST_DATE: Date = Date::constant(2000, 1, 3);
const SESSION_OPENS: i64 = 9 * 3600 + 1800;
/// More than the years of a date can hold, and few enough to multiply without overflow.
const MOST_BARS: u64 = 1 << 38;
const FIRST_PRICE: f64 = 100.0;
/// A step's high and low are drawn apart, which is exact unless both are the bar's. With this
/// many steps that is too rare to measure.
const STEPS_A_BAR: usize = 12;

/// When the bars fall: weekdays from 2000, and intraday from 09:30 to 16:00.
#[derive(Clone, Copy)]
pub struct Schedule(pub Interval);

impl Schedule {
    fn bars_a_session(self) -> u64 {
        match self.0 {
            Interval::Seconds(step) => STOCK_SESSION.cast_unsigned().div_ceil(step.cast_unsigned()),
            _ => 1,
        }
    }

    /// How many of these bars make a year.
    pub fn bars_a_year(self) -> f64 {
        match self.0 {
            Interval::Seconds(_) => self.bars_a_session() as f64 * TRADING_DAYS,
            Interval::Days(count) => TRADING_DAYS / count as f64,
            Interval::Weeks(count) => 52.0 / count as f64,
            Interval::Months(count) => 12.0 / count as f64,
        }
    }

    /// The time of a bar, counted from 0; `None` past the last year that a date can have.
    pub fn stamp(self, bar: u64) -> Option<Timestamp> {
        if bar >= MOST_BARS {
            return None;
        }
        let bar = bar.cast_signed();
        let per_session = self.bars_a_session().cast_signed();
        let (day, second) = match self.0 {
            Interval::Seconds(step) => {
                (weekday(bar / per_session), SESSION_OPENS + bar % per_session * step)
            }
            Interval::Days(count) => (weekday(bar * count), 0),
            Interval::Weeks(count) => (weekday(bar * count * 5 + 4), 0),
            Interval::Months(count) => {
                let month =
                    FIRST_DATE.checked_add(0.months().try_months(bar * count).ok()?).ok()?;
                (day_of_date(month.last_of_month()), 0)
            }
        };
        let seconds = day.checked_mul(DAY)?.checked_add(second)?;
        Timestamp::SECONDS.contains(&seconds).then(|| Timestamp::at(seconds))
    }
}

/// The day that is so many weekdays after the first.
fn weekday(count: i64) -> i64 {
    day_of_date(FIRST_DATE) + count / 5 * 7 + count % 5
}

/// All in percent: volatility and log drift a year, and the share of both that falls overnight.
#[derive(Clone, Copy)]
pub struct Market {
    pub volatility: f64,
    pub drift: f64,
    pub overnight_share: f64,
    pub bars_a_year: f64,
    pub schedule: Schedule,
}

/// One symbol's endless bars, as open, high, low and close.
pub struct Walk {
    market: Market,
    random: Xoshiro256PlusPlus,
    log_price: f64,
    bars: u64,
}

impl Walk {
    /// Walks that share no random numbers. The first ones are the same however many are taken.
    pub fn independent(market: Market, seed: u64) -> impl Iterator<Item = Self> {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        std::iter::repeat_with(move || {
            random.jump();
            Self { market, random: random.clone(), log_price: 0.0, bars: 0 }
        })
    }

    /// Moves on by `years` and returns the move and its variance.
    fn step(&mut self, years: f64) -> (f64, f64) {
        let variance = (self.market.volatility / 100.0).powi(2) * years;
        let noise: f64 = self.random.sample(StandardNormal);
        let change = self.market.drift / 100.0 * years + variance.sqrt() * noise;
        self.log_price += change;
        (change, variance)
    }

    /// How far a Brownian bridge's extreme lies from the middle of its two ends.
    fn reach(&mut self, change: f64, variance: f64) -> f64 {
        0.5 * (change * change + 2.0 * variance * self.random.sample::<f64, _>(Exp1)).sqrt()
    }

    /// The next bar's open, high, low and close.
    pub fn next_bar(&mut self) -> [f64; 4] {
        let bar_years = 1.0 / self.market.bars_a_year;
        let overnight = self.market.overnight_share / 100.0;
        let per_session = self.market.schedule.bars_a_session();
        if self.bars > 0 && self.bars.is_multiple_of(per_session) {
            self.step(bar_years * per_session as f64 * overnight);
        }
        self.bars += 1;
        let open = self.log_price;
        let mut high = open;
        let mut low = open;
        for _ in 0..STEPS_A_BAR {
            let (change, variance) = self.step(bar_years * (1.0 - overnight) / STEPS_A_BAR as f64);
            let up = self.reach(change, variance);
            let down = self.reach(change, variance);
            let middle = self.log_price - change / 2.0;
            high = high.max(middle + up).max(self.log_price);
            low = low.min(middle - down).min(self.log_price);
        }
        [open, high, low, self.log_price].map(|log| FIRST_PRICE * log.exp())
    }
}
