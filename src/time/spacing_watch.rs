//! Works out from a series' dates how many of its bars make a year.

use super::day_lengths::DayLengths;
use super::interval::Interval;
use super::intraday::{IntradayGaps, apart};
use super::recent::RecentGaps;
use super::spacing::{
    Irregularity, SIX_DAY_YEAR, STOCK_SESSION, SharedDays, Spacing, TRADING_DAYS,
};
use super::strides::{Strides, YEAR_DAYS, name_of};
use super::trading_days::TradingDays;
use super::week::{SATURDAY, WeekStart, Weekdays};
use crate::data::{DAY, Timestamp, weekday_of_day};

const DAY_MS: i64 = DAY * 1000;
/// A change of clocks makes a day shorter, but not by this much.
const SHORTEST_DAY_MS: i64 = 22 * 3600 * 1000;

/// Tallies the gaps between a series' bars, in milliseconds.
#[derive(Clone, Default)]
pub struct SpacingWatch {
    /// The first bar's time, and the last one's time and trading day.
    first: Option<i64>,
    last: Option<(i64, i64)>,
    bars_by_weekday: [u32; 7],
    days_by_weekday: [u32; 7],
    /// As `bars_by_weekday`, with days that turn twelve hours from the first bar's time of day.
    /// Daily bars near midnight UTC change their date with the season, but not their day here.
    bars_by_shifted_weekday: [u32; 7],
    pub weekdays: Weekdays,
    strides: Strides,
    intraday: Option<Box<IntradayGaps>>,
    shared_days: Option<Box<SharedDays>>,
    recent: RecentGaps,
    day_lengths: DayLengths,
}

impl SpacingWatch {
    /// Takes the series' next times.
    pub fn observe(&mut self, times: &[Timestamp], days: TradingDays) {
        self.recent.observe(times);
        self.day_lengths.observe(times, days);
        for &time in times {
            if self.intraday.as_ref().is_some_and(|gaps| gaps.has_seen_enough())
                && self.is_intraday()
            {
                return;
            }
            self.observe_bar(time.instant_millis(), days.day_of(time));
        }
    }

    fn observe_bar(&mut self, time: i64, day: i64) {
        self.weekdays.add(day);
        let since_first = time - *self.first.get_or_insert(time);
        let shifted_day = (since_first + DAY_MS / 2).div_euclid(DAY_MS);
        count_on(&mut self.bars_by_shifted_weekday, shifted_day);
        count_on(&mut self.bars_by_weekday, day);
        let Some((time_before, day_before)) = self.last.replace((time, day)) else { return };
        let gap = time - time_before;
        if day_before < day {
            count_on(&mut self.days_by_weekday, day_before);
            self.strides.push(day - day_before);
            if let Some(gaps) = &mut self.intraday {
                gaps.end_day(gap);
            }
        } else if day_before == day {
            if gap > 0 {
                self.intraday.get_or_insert_default().add(gap);
            }
            if gap < SHORTEST_DAY_MS {
                let first = SharedDays { count: 0, first_day: day, last_day: day };
                let shared = self.shared_days.get_or_insert_with(|| Box::new(first));
                shared.count += 1;
                shared.last_day = day;
            }
        }
    }

    /// Whether most days have several bars.
    pub fn is_intraday(&self) -> bool {
        self.intraday.as_ref().is_some_and(|gaps| 2 * gaps.count > self.strides.count)
    }

    /// `None` if the bars are too few or keep no rhythm.
    pub fn spacing(&self) -> Option<Spacing> {
        if let Some(gaps) = self.intraday.as_ref().filter(|_| self.is_intraday()) {
            return self.intraday_spacing(gaps);
        }
        if self.strides.are_daily() {
            let (per_year, days) = self.days_a_year();
            // One special Saturday among a few weeks makes no six-day week.
            let least_days = if per_year == SIX_DAY_YEAR { 24 } else { 13 };
            return Some(Spacing {
                per_year,
                description: format!("daily, {days}"),
                is_evident: self.strides.count >= least_days,
                ..Spacing::default()
            });
        }
        let rhythm = self.strides.rhythm()?;
        Some(Spacing {
            per_year: rhythm.per_year,
            description: rhythm.description,
            is_evident: rhythm.count >= 3,
            ..Spacing::default()
        })
    }

    /// What is amiss with the bars, given their `spacing`.
    pub fn irregularities(&self, spacing: Option<&Spacing>) -> Vec<Irregularity> {
        if let Some(latest) = self.usual_gap().and_then(|usual| self.latest_unless(usual)) {
            return vec![Irregularity::LatestDiffer(latest)];
        }
        if spacing.is_some_and(|spacing| spacing.per_year == TRADING_DAYS)
            && self.recent.skip_no_day()
        {
            return vec![Irregularity::LatestDiffer("daily, every day of the week".to_owned())];
        }
        let mut found = Vec::new();
        if self.is_intraday() {
            if spacing.is_none() {
                found.extend(self.irregular_bars_a_year().map(Irregularity::NoRhythm));
            } else if let Some((before, after)) = self.day_lengths.change() {
                let step = self.usual_gap().unwrap_or(0) / 1000;
                found.push(Irregularity::SessionChanged {
                    before: before + step,
                    after: after + step,
                });
            }
            return found;
        }
        if spacing.is_some()
            && let Some(shared) = &self.shared_days
        {
            found.push(Irregularity::SharedDays(**shared));
        }
        found.extend(spacing.and_then(|spacing| self.partial_last_row(spacing)));
        let expected = spacing.map_or(TRADING_DAYS, |spacing| spacing.per_year);
        if let Some(density) = self.strides.density()
            && density < 0.7 * expected
        {
            found.push(Irregularity::Sparse(density));
        }
        found
    }

    pub fn usual_gap(&self) -> Option<i64> {
        if self.is_intraday() {
            self.intraday.as_ref()?.step()
        } else if self.strides.are_daily() {
            Some(DAY_MS)
        } else {
            Some(self.strides.rhythm()?.usual_days * DAY_MS)
        }
    }

    /// The name that nearly all the latest gaps have, unless a gap of `usual` has it too.
    fn latest_unless(&self, usual: i64) -> Option<String> {
        let latest = self.recent.prevailing(name_of_gap)?;
        (name_of_gap(usual).as_ref() != Some(&latest)).then_some(latest)
    }

    /// Some sources end weekly or monthly bars with a row for the latest day alone.
    fn partial_last_row(&self, spacing: &Spacing) -> Option<Irregularity> {
        let interval = match spacing.per_year {
            52.0 => Interval::Weeks(1),
            12.0 => Interval::Months(1),
            _ => return None,
        };
        let (_, day) = self.last?;
        let before = interval.days_around(day - self.strides.latest, WeekStart::Monday);
        before.contains(&day).then_some(Irregularity::PartialLastRow { day, interval })
    }

    fn irregular_bars_a_year(&self) -> Option<f64> {
        let gaps = self.intraday.as_ref().filter(|gaps| gaps.count >= 10)?;
        let elapsed_years = (self.last?.0 - self.first?) as f64 / (YEAR_DAYS * DAY_MS as f64);
        let bars = (gaps.count + self.strides.count) as f64 / elapsed_years;
        let unit = 10f64.powf(bars.log10().floor() - 1.0).max(1.0);
        Some((bars / unit).round() * unit)
    }

    fn days_a_year(&self) -> (f64, &'static str) {
        let trades = trading_weekdays(self.bars_by_weekday);
        let mut count = trades.iter().filter(|&&trades| trades).count();
        if count == 6 && self.is_intraday() {
            count = self.full_days_a_week().round() as usize;
        } else if count == 6 {
            let shifted = trading_weekdays(self.bars_by_shifted_weekday);
            count = count.min(shifted.iter().filter(|&&trades| trades).count());
        }
        if count == 7 || (self.strides.days < 6 && trades[SATURDAY]) {
            (YEAR_DAYS, "every day of the week")
        } else if count == 6 {
            (SIX_DAY_YEAR, "six days a week")
        } else {
            (TRADING_DAYS, "on weekdays")
        }
    }

    /// Five sessions that midnight cuts in two fall on six dates, and still fill only five.
    fn full_days_a_week(&self) -> f64 {
        let mut days = self.days_by_weekday;
        if let Some((_, last_day)) = self.last {
            count_on(&mut days, last_day);
        }
        let means = self.bars_by_weekday.iter().zip(days);
        let means = means.map(|(&bars, days)| f64::from(bars) / f64::from(days.max(1)));
        means.clone().sum::<f64>() / means.fold(1.0, f64::max)
    }

    fn intraday_spacing(&self, gaps: &IntradayGaps) -> Option<Spacing> {
        let step = gaps.step()?;
        let all_day = (DAY_MS + step - 1) / step;
        let is_fragment = self.strides.count == 0 && gaps.is_fragment();
        let bars = if is_fragment || gaps.has_only_run_through_midnight() {
            all_day
        } else {
            // The day on which clocks go back has 25 hours.
            gaps.bars_a_session(step).min(all_day)
        };
        let (days, which) = self.days_a_year();
        let saw_no_weekend =
            self.strides.days < 6 && self.strides.days == self.strides.count as i64;
        let is_brief = self.strides.count == 0 || (bars == all_day && saw_no_weekend);
        let nonstop = all_day as f64 * YEAR_DAYS;
        let mut alternative = None;
        if is_fragment {
            let stock_bars = (STOCK_SESSION * 1000 + step - 1) / step;
            alternative = Some((stock_bars as f64 * TRADING_DAYS, "a US stock"));
        } else if is_brief && bars as f64 * days < nonstop {
            alternative = Some((nonstop, "a market that never closes"));
        }
        let bars = self.mean_bars_unless(bars, step).unwrap_or(bars as f64);
        Some(Spacing {
            per_year: (bars * days).round(),
            description: format!("{}, {bars} a session, {which}", apart(step)),
            alternative,
            is_evident: gaps.count >= 3,
            is_intraday: true,
        })
    }

    /// Bars of several hours on another clock than the market's cut its sessions into two pieces in
    /// summer and three in winter. No session is then the usual one, and the mean stands in.
    fn mean_bars_unless(&self, usual: i64, step: i64) -> Option<f64> {
        let mut days = 0.0;
        for (count, trades) in
            self.days_by_weekday.iter().zip(trading_weekdays(self.bars_by_weekday))
        {
            if trades {
                days += f64::from(*count);
            }
        }
        let mean = self.bars_by_weekday.iter().map(|&bars| f64::from(bars)).sum::<f64>() / days;
        let differs = (mean / usual as f64 - 1.0).abs() > 0.08;
        let is_cut_in_two = self.full_days_a_week() + 0.5 < trading_count(self.bars_by_weekday);
        (step >= 2 * 3600 * 1000 && days >= 100.0 && differs && !is_cut_in_two)
            .then(|| (100.0 * mean).round() / 100.0)
    }
}

fn count_on(by_weekday: &mut [u32; 7], day: i64) {
    let count = &mut by_weekday[weekday_of_day(day)];
    *count = count.saturating_add(1);
}

/// A few hours on Sunday evening do not make Sunday a trading day.
fn trading_weekdays(bars_by_weekday: [u32; 7]) -> [bool; 7] {
    let busiest = u64::from(bars_by_weekday.into_iter().max().unwrap_or(0));
    bars_by_weekday.map(|bars| 5 * u64::from(bars) >= 2 * busiest)
}

fn trading_count(bars_by_weekday: [u32; 7]) -> f64 {
    trading_weekdays(bars_by_weekday).into_iter().filter(|&trades| trades).count() as f64
}

fn name_of_gap(millis: i64) -> Option<String> {
    if millis < SHORTEST_DAY_MS {
        return Some(apart(millis));
    }
    name_of((millis + DAY_MS / 2) / DAY_MS).map(str::to_owned)
}
