//! Works out from a series' dates how many of its bars make a year.

use super::interval::Interval;
use super::recent::Recent;
use super::strides::{Strides, YEAR_DAYS, name_of};
use crate::data::{DAY, Timestamp, weekday_of_day};

pub const TRADING_DAYS: f64 = 252.0;
const DAY_MS: i64 = DAY * 1000;
/// A hole this much longer than a bar is a break in the session, not a lull in trading.
const BREAK_MS: i64 = 15 * 60 * 1000;
/// From 09:30 to 16:00, in seconds.
pub const STOCK_SESSION: i64 = 6 * 3600 + 1800;
/// Less than this is only a piece of a session, and says nothing of its length.
const SHORTEST_SESSION_MS: i64 = 3 * 3600 * 1000;
/// A change of clocks makes a day shorter, but not by this much.
const SHORTEST_DAY_MS: i64 = 22 * 3600 * 1000;
const MOST_SESSIONS: usize = 400;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Spacing {
    pub per_year: f64,
    /// As in "the bars are ...".
    pub description: String,
    /// There are bars enough to contradict a default.
    pub is_evident: bool,
    /// Another year that the data is too brief to rule out, and the market that has it.
    alternative: Option<(f64, &'static str)>,
    pub is_intraday: bool,
    /// The spacing of the latest bars, where it is plainly another.
    pub latest: Option<String>,
    /// Among daily or longer bars: how many share a day with the one before, and the first such day.
    pub crowded_days: Option<(u64, i64)>,
}

impl Spacing {
    /// Whether the bars plainly make another year than the default.
    pub fn contradicts_default(&self) -> bool {
        self.is_evident && !(0.8..1.25).contains(&(self.per_year / TRADING_DAYS))
    }

    /// To follow a sentence that gives `per_year`.
    pub fn doubt(&self) -> String {
        self.alternative.map_or(String::new(), |(bars, market)| {
            format!(" (the data is too brief to be sure: {market} has {bars})")
        })
    }
}

fn apart(millis: i64) -> String {
    match millis % 1000 {
        0 => format!("{} apart", Interval::Seconds(millis / 1000)),
        _ => format!("{millis}ms apart"),
    }
}

#[derive(Clone, Copy, Default)]
struct Session {
    span: i64,
    in_breaks: i64,
    breaks: i64,
}

/// Tallies the gaps between a series' bars, in milliseconds of its own clock.
#[derive(Clone, Default)]
pub struct Calendar {
    last: Option<(i64, i64)>,
    bars_by_weekday: [u64; 7],
    days_by_weekday: [u64; 7],
    strides: Strides,
    unbroken_nights: u64,
    gaps_within_days: u64,
    /// Some of those gaps, each with its count, and the least of all.
    steps: Vec<(i64, u64)>,
    least_step: Option<i64>,
    /// By how much the gaps that are no breaks exceed the least, and their count.
    lulls: (i64, i64),
    session: Session,
    sessions: Vec<Session>,
    crowded_days: Option<(u64, i64)>,
    recent: Recent,
}

impl Calendar {
    pub fn observe(&mut self, stamps: &[Timestamp]) {
        self.recent.observe(stamps);
        for stamp in stamps {
            if self.sessions.len() >= MOST_SESSIONS && self.is_intraday() {
                return;
            }
            let (time, day) = (stamp.millis(), stamp.day());
            self.bars_by_weekday[weekday_of_day(day)] += 1;
            match self.last.replace((time, day)) {
                Some((before, same)) if same == day => {
                    if time > before {
                        self.step(time - before);
                    }
                    if time - before < SHORTEST_DAY_MS {
                        self.crowded_days.get_or_insert((0, day)).0 += 1;
                    }
                }
                Some((before, other)) if other < day => {
                    self.days_by_weekday[weekday_of_day(other)] += 1;
                    self.change_day(time - before, day - other);
                }
                _ => {}
            }
        }
    }

    fn step(&mut self, gap: i64) {
        self.gaps_within_days += 1;
        match self.steps.iter().position(|&(step, _)| step == gap) {
            Some(known) => self.steps[known].1 += 1,
            None if self.steps.len() < 32 => self.steps.push((gap, 1)),
            None => {}
        }
        let least = *self.least_step.insert(self.least_step.map_or(gap, |least| least.min(gap)));
        self.session.span += gap;
        // The thinner the trading, the longer a hole must be to count.
        let (excess, (sum, count)) = (gap - least, self.lulls);
        if excess >= BREAK_MS && excess >= BREAK_MS + 10 * sum / count.max(1) {
            self.session.in_breaks += gap;
            self.session.breaks += 1;
        } else {
            self.lulls = (sum + excess, count + 1);
        }
    }

    fn change_day(&mut self, gap: i64, days: i64) {
        self.strides.push(days);
        if let Some(least) = self.least_step {
            self.unbroken_nights += u64::from(gap < least + BREAK_MS);
            let session = std::mem::take(&mut self.session);
            self.sessions.extend((self.sessions.len() < MOST_SESSIONS).then_some(session));
        }
    }

    pub fn is_intraday(&self) -> bool {
        2 * self.gaps_within_days > self.strides.count
    }

    /// `None` if the bars are too few or keep no rhythm.
    pub fn spacing(&self) -> Option<Spacing> {
        if self.is_intraday() {
            return self.intraday();
        }
        Some(Spacing { crowded_days: self.crowded_days, ..self.daily_or_longer()? })
    }

    /// The bars that a year of daily or longer bars has really held.
    pub fn density(&self) -> Option<f64> {
        self.strides.density().filter(|_| !self.is_intraday())
    }

    /// The name that nearly all the latest gaps have, unless a gap of `usual` has it too.
    fn latest_unless(&self, usual: i64) -> Option<String> {
        let name = |gap: i64| match gap < SHORTEST_DAY_MS {
            true => Some(apart(gap)),
            false => name_of((gap + DAY_MS / 2) / DAY_MS).map(str::to_owned),
        };
        self.recent.prevailing(name).filter(|latest| Some(latest) != name(usual).as_ref())
    }

    fn daily_or_longer(&self) -> Option<Spacing> {
        if self.strides.are_daily() {
            let (per_year, days) = self.days_a_year();
            return Some(Spacing {
                per_year,
                description: format!("daily, {days}"),
                is_evident: self.strides.count >= 13,
                latest: self.latest_unless(DAY_MS),
                ..Spacing::default()
            });
        }
        let rhythm = self.strides.rhythm()?;
        Some(Spacing {
            per_year: rhythm.per_year,
            description: rhythm.description,
            is_evident: rhythm.count >= 3,
            latest: self.latest_unless(rhythm.usual_days * DAY_MS),
            ..Spacing::default()
        })
    }

    /// A few hours on Sunday evening do not make Sunday a trading day.
    fn trading_weekdays(&self) -> [bool; 7] {
        let busiest = self.bars_by_weekday.iter().max().copied().unwrap_or(0);
        self.bars_by_weekday.map(|bars| 5 * bars >= 2 * busiest)
    }

    fn days_a_year(&self) -> (f64, &'static str) {
        const SATURDAY: usize = 5;
        let trades = self.trading_weekdays();
        match trades.iter().filter(|&&trades| trades).count() {
            count if count == 7 || (self.strides.days < 6 && trades[SATURDAY]) => {
                (YEAR_DAYS, "every day of the week")
            }
            6 => (302.0, "six days a week"),
            _ => (TRADING_DAYS, "on weekdays"),
        }
    }

    fn intraday(&self) -> Option<Spacing> {
        let &(commonest, count) = self.steps.iter().max_by_key(|&&(step, count)| (count, -step))?;
        let least = self.least_step?;
        let on_grid = least >= 1000 && self.steps.iter().all(|(step, _)| step % least == 0);
        let step =
            if 3 * count > self.gaps_within_days { commonest } else { on_grid.then_some(least)? };
        let is_fragment = self.strides.count == 0 && self.session.span < SHORTEST_SESSION_MS;
        let round_the_clock = is_fragment || (self.sessions.len() < 2 && self.unbroken_nights > 0);
        let all_day = (DAY_MS + step - 1) / step;
        let bars = if round_the_clock { all_day } else { self.bars_a_session(step) };
        let (days, which) = self.days_a_year();
        let saw_no_weekend =
            self.strides.days < 6 && self.strides.days == self.strides.count as i64;
        let is_brief = self.strides.count == 0 || (bars == all_day && saw_no_weekend);
        let nonstop = all_day as f64 * YEAR_DAYS;
        let alternative = if is_fragment {
            let stock_bars = (STOCK_SESSION * 1000 + step - 1) / step;
            Some((stock_bars as f64 * TRADING_DAYS, "a US stock"))
        } else {
            (is_brief && bars as f64 * days < nonstop)
                .then_some((nonstop, "a market that never closes"))
        };
        let bars = self.mean_bars_unless(bars, step).unwrap_or(bars as f64);
        Some(Spacing {
            per_year: (bars * days).round(),
            description: format!("{}, {bars} a session, {which}", apart(step)),
            alternative,
            is_evident: self.gaps_within_days >= 3,
            is_intraday: true,
            latest: self.latest_unless(step),
            crowded_days: None,
        })
    }

    /// Bars of several hours on another clock than the market's cut its sessions into two pieces in
    /// summer and three in winter. No session is then the usual one, and the mean stands in.
    fn mean_bars_unless(&self, usual: i64, step: i64) -> Option<f64> {
        let trading = self.days_by_weekday.iter().zip(self.trading_weekdays());
        let days: u64 = trading.filter_map(|(days, trades)| trades.then_some(days)).sum();
        let mean = self.bars_by_weekday.iter().sum::<u64>() as f64 / days as f64;
        let differs = (mean / usual as f64 - 1.0).abs() > 0.08;
        (step >= 2 * 3600 * 1000 && days >= 100 && differs).then(|| (100.0 * mean).round() / 100.0)
    }

    /// Half days and late first trades shorten a session, and the odd day runs long, so the usual
    /// one is sought between the median and the 80th percentile. Lulls count as bars; breaks do not.
    fn bars_a_session(&self, step: i64) -> i64 {
        let percentile = |values: &mut Vec<i64>, percent: usize| {
            values.sort_unstable();
            values[((values.len() - 1) * percent).div_ceil(100)]
        };
        let sessions = || self.sessions.iter().chain([&self.session]);
        let mut spans = sessions().map(|session| session.span).collect();
        let usual = percentile(&mut spans, 50)..=percentile(&mut spans, 80);
        let bars = |session: &Session| {
            (session.span - session.in_breaks + step - 1) / step + session.breaks + 1
        };
        percentile(
            &mut sessions().filter(|session| usual.contains(&session.span)).map(bars).collect(),
            90,
        )
    }
}
