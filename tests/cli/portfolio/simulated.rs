//! Simulated daily closes, of a known volatility and correlation.

use jiff::Span;
use jiff::civil::{Date, date};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

pub const DAILY_DEVIATION: f64 = 0.01;

pub struct Simulated {
    pub dates: Vec<Date>,
    pub closes: Vec<f64>,
}

impl Simulated {
    /// Series of weekdays, each two of which have this correlation. Only two may have a negative one.
    pub fn correlated<const N: usize>(seed: u64, days: usize, correlation: f64) -> [Self; N] {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let every_day = date(2015, 1, 5).series(Span::new().days(1));
        let weekdays = every_day.filter(|day| day.weekday().to_monday_one_offset() < 6);
        let dates: Vec<Date> = weekdays.take(days).collect();
        let market: Vec<f64> = (0..days).map(|_| random.sample(StandardNormal)).collect();
        std::array::from_fn(|number| {
            let sign = if number == 0 { correlation.signum() } else { 1.0 };
            let (shared, own) = (sign * correlation.abs().sqrt(), (1.0 - correlation.abs()).sqrt());
            let (mut closes, mut close) = (Vec::new(), 100.0);
            for shock in &market {
                let noise: f64 = random.sample(StandardNormal);
                close *= (DAILY_DEVIATION * (shared * shock + own * noise)).exp();
                closes.push(close);
            }
            Self { dates: dates.clone(), closes }
        })
    }

    pub fn on(&self, is_kept: impl Fn(Date) -> bool) -> Self {
        let bars = self.dates.iter().copied().zip(self.closes.iter().copied());
        let (dates, closes) = bars.filter(|&(date, _)| is_kept(date)).unzip();
        Self { dates, closes }
    }

    /// With a bar on each Saturday and Sunday too, at prices of their own.
    pub fn on_every_day(&self) -> Self {
        let mut all = Self { dates: vec![self.dates[0]], closes: vec![self.closes[0]] };
        for (&date, &close) in self.dates.iter().zip(&self.closes).skip(1) {
            let after_last = all.dates[all.dates.len() - 1].series(Span::new().days(1)).skip(1);
            for day in after_last.take_while(|&day| day <= date) {
                all.closes.push(close * (1.0 + 0.004 * f64::from((date - day).get_days())));
                all.dates.push(day);
            }
        }
        all
    }

    /// With each close changed by `change`, which is also given its place.
    pub fn changed(&self, change: impl Fn(usize, f64) -> f64) -> Self {
        let closes = self.closes.iter().enumerate().map(|(day, &close)| change(day, close));
        Self { dates: self.dates.clone(), closes: closes.collect() }
    }

    pub fn last_returns(&self, count: usize) -> Vec<f64> {
        let closes = &self.closes[self.closes.len() - count - 1..];
        closes.windows(2).map(|pair| (pair[1] / pair[0]).ln()).collect()
    }

    pub fn rows(&self, prefix: &str) -> String {
        let bars = self.dates.iter().zip(&self.closes);
        bars.map(|(date, close)| format!("{prefix}{date},{close}\n")).collect()
    }

    pub fn csv(&self) -> String {
        "date,close\n".to_owned() + &self.rows("")
    }
}
