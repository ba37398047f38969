//! Puts several symbols' series on the same days.
//!
//! Their days are those on which more than half of the symbols have a bar. A symbol's bars between
//! two such days merge into the later, and a symbol with no bar keeps its close. Weekly or monthly
//! bars go by their week or month, whichever of its days they are dated.

use super::config::Annualization;
use super::daily_bars::{DailyBars, DayBar};
use crate::data::{Timestamp, date_of_day};
use crate::diagnostics::{
    Message, PortfolioError, PortfolioWarning, SeriesWarning, SharedSpan, SymbolList,
};
use crate::estimator::moves::Returns;
use crate::time::{
    Interval, Spacing, TimeLimit, Timetable, TradingDays, UsualDays, WeekStart, Weekdays,
};

/// Fewer shared days say nothing of how two series move together.
const FEWEST_SHARED_DAYS: usize = 30;
/// With fewer, a correlation's standard error is above 0.06.
pub const AMPLE_SHARED_DAYS: usize = 250;
/// No exchange's holidays last longer than this many days as a rule.
const LONGEST_PAUSE: i64 = 7;
/// A market with another weekend and its own holidays still has a bar on this share of the days.
const LEAST_TRADED_SHARE: f64 = 0.7;

/// Several series with their days.
pub struct Aligned {
    pub series: Vec<DailyBars>,
    /// What one of their days stands for.
    pub interval: Interval,
    /// Their days, also those before the last of the series began.
    calendar: Vec<i64>,
    /// The place in the calendar from which every series has a close.
    start: usize,
    /// The series that end well before the latest, the earliest first.
    stopped: Vec<usize>,
    pub warnings: Vec<Message>,
}

/// Aligns series that each have a bar. `resampled` is their interval, if a flag has set it.
pub fn align(
    series: Vec<DailyBars>,
    resampled: Option<Interval>,
) -> Result<Aligned, PortfolioError> {
    refuse_repeats(&series)?;
    let intervals: Vec<Interval> = series.iter().map(DailyBars::interval).collect();
    let longest = intervals.iter().copied().chain(resampled).max_by_key(|one| one.seconds());
    let interval = longest.unwrap_or(Interval::Days(1));
    let calendar = majority_days(&series, interval);
    let latest_start = series.iter().map(|one| one.span().0).max().unwrap_or(0);
    let start = calendar.partition_point(|&day| day < latest_start);
    let stopped = stopped_series(&series, interval);
    let mut aligned = Aligned { series, interval, calendar, start, stopped, warnings: Vec::new() };

    let shared = aligned.shared_span();
    if shared.days < FEWEST_SHARED_DAYS {
        return Err(PortfolioError::TooFewSharedDays(shared));
    }
    if shared.days < AMPLE_SHARED_DAYS {
        aligned.warn(PortfolioWarning::FewSharedDays(shared));
    }
    if let Some(longer) = intervals.iter().position(|&own| own == interval)
        && resampled != longest
        && intervals.iter().any(|&own| own != interval)
    {
        let symbol = aligned.series[longer].symbol.clone();
        aligned.warn(PortfolioWarning::LongerBars { symbol, interval });
    }
    if aligned.series.iter().any(|one| one.is_intraday) {
        aligned.warn(PortfolioWarning::MergedIntoDays);
    }
    aligned.warn_of_missing_bars();
    Ok(aligned)
}

/// Refuses a symbol that two inputs have, since either could be meant.
pub fn refuse_repeats(series: &[DailyBars]) -> Result<(), PortfolioError> {
    let mut seen = foldhash::HashSet::default();
    let repeat = series.iter().find(|one| !seen.insert(&one.symbol));
    repeat.map_or(Ok(()), |one| Err(PortfolioError::SymbolTwice(one.symbol.clone())))
}

/// The first day of the `interval` that holds `day`.
fn bucket_of(day: i64, interval: Interval) -> i64 {
    if interval == Interval::Days(1) {
        return day;
    }
    interval.days_around(day, WeekStart::Monday).start
}

fn stopped_series(series: &[DailyBars], interval: Interval) -> Vec<usize> {
    let ends: Vec<i64> = series.iter().map(|one| bucket_of(one.span().1, interval)).collect();
    let latest = ends.iter().copied().max().unwrap_or(0);
    let mut stopped: Vec<_> =
        (0..ends.len()).filter(|&at| latest - ends[at] > LONGEST_PAUSE).collect();
    stopped.sort_by_key(|&at| ends[at]);
    stopped
}

/// The last day with a bar, of each interval in which more than half of the series have one.
fn majority_days(series: &[DailyBars], interval: Interval) -> Vec<i64> {
    let first = bucket_of(series.iter().map(|one| one.span().0).min().unwrap_or(0), interval);
    let last = series.iter().map(|one| one.span().1).max().unwrap_or(0);
    let mut tallies = vec![(0, first); (last - first + 1) as usize];
    for one in series {
        let mut counted = None;
        for bar in &one.bars {
            let bucket = bucket_of(bar.day, interval);
            let (count, last_day) = &mut tallies[(bucket - first) as usize];
            *count += usize::from(counted.replace(bucket) != Some(bucket));
            *last_day = bar.day.max(*last_day);
        }
    }
    let shared = tallies.into_iter().filter(|&(count, _)| 2 * count > series.len());
    shared.map(|(_, day)| day).collect()
}

impl Aligned {
    /// Their days, from the first on which every series has a close.
    pub fn days(&self) -> &[i64] {
        &self.calendar[self.start..]
    }

    /// What one of them is called.
    pub fn step(&self) -> &'static str {
        if self.interval == Interval::Days(1) { "day" } else { "bar" }
    }

    /// How many of them make a year. What their dates say of that joins the warnings.
    pub fn days_a_year(&mut self, year: Annualization) -> f64 {
        let mut times = Timetable::default();
        times.observe(&Timestamp::of_days(self.days()), TradingDays::default());
        let (spacing, symbols) = (Spacing::of(&times), SymbolList::default());
        let days = year.trading_periods(spacing.as_ref());
        let warning = match (year, spacing) {
            (Annualization::Auto, Some(spacing)) => SeriesWarning::YearChosen { symbols, spacing },
            (Annualization::Unstated, Some(spacing)) if spacing.contradicts_default() => {
                SeriesWarning::DefaultYearIsWrong { symbols, spacing }
            }
            _ => return days,
        };
        self.warnings.push(Message::new(warning));
        days
    }

    /// Adds to the warnings.
    pub fn warn(&mut self, warning: PortfolioWarning) {
        self.warnings.push(Message::new(warning));
    }

    /// The last of their days.
    pub fn last_day(&self) -> i64 {
        self.calendar[self.calendar.len() - 1]
    }

    /// How many of the last days have as many before them as a figure needs.
    pub fn days_with_enough_history(&self) -> usize {
        self.days().len() + 1 - FEWEST_SHARED_DAYS
    }

    /// How many of their days are to come, up to and including `until`. Holidays count.
    pub fn days_until(&self, until: i64) -> Result<usize, PortfolioError> {
        let mut weekdays = Weekdays::default();
        for &day in self.days() {
            weekdays.add(day);
        }
        match UsualDays::of(&weekdays).count(self.last_day(), until) {
            _ if self.interval != Interval::Days(1) => Err(PortfolioError::UntilNeedsDays),
            0 => Err(PortfolioError::NotAhead(date_of_day(self.last_day()))),
            count => Ok(count),
        }
    }

    /// A series' closes on some of their days.
    pub fn closes(&self, series: usize, days: &[i64]) -> Vec<f64> {
        let bars = &self.series[series].bars;
        latest_rows(bars, days).map(|row| bars[row].close).collect()
    }

    /// A series' log returns on the last `count` of the shared days, which leaves out the first.
    pub fn returns(&self, series: usize, count: usize) -> Vec<f64> {
        let shared = self.shared_days();
        let closes = self.closes(series, &shared[shared.len() - count - 1..]);
        closes.windows(2).map(|pair| Returns::Log.between(pair[0], pair[1])).collect()
    }

    /// A series' bars, merged into their days. Those before the first such day are kept too.
    pub fn merged_bars(&self, series: usize) -> Vec<DayBar> {
        let bars = &self.series[series].bars;
        let first_bucket = bucket_of(self.calendar[0], self.interval);
        let mut merged: Vec<DayBar> = Vec::with_capacity(bars.len());
        let mut next = 0;
        for &bar in &bars[..self.series[series].count_until(self.last_day())] {
            while self.calendar[next] < bar.day {
                next += 1;
            }
            let is_early = bar.day < first_bucket;
            let day =
                if is_early { bucket_of(bar.day, self.interval) } else { self.calendar[next] };
            match merged.last_mut() {
                Some(last) if last.day == day => *last = last.merged_with(DayBar { day, ..bar }),
                _ => merged.push(DayBar { day, ..bar }),
            }
        }
        merged
    }

    /// The days that relations are measured over: all of them, unless a series has stopped.
    pub fn shared_days(&self) -> &[i64] {
        let end = self.stopped.first().map_or(i64::MAX, |&series| self.series[series].span().1);
        let days = self.days();
        &days[..days.partition_point(|&day| bucket_of(day, self.interval) <= end)]
    }

    /// How many those are, and which series set their ends.
    pub fn shared_span(&self) -> SharedSpan {
        let starter = self.series.iter().max_by_key(|one| one.span().0).unwrap_or(&self.series[0]);
        let stopper = self.stopped.first().map_or(starter, |&series| &self.series[series]);
        SharedSpan {
            days: self.shared_days().len(),
            step: self.step(),
            symbols: [starter, stopper].map(|one| one.symbol.clone()),
            first: date_of_day(starter.span().0),
            last: date_of_day(stopper.span().1),
        }
    }

    fn warn_of_missing_bars(&mut self) {
        if let Some(&first) = self.stopped.first() {
            let symbols = self.stopped.iter().map(|&at| self.series[at].symbol.clone()).collect();
            let last = date_of_day(self.series[first].span().1);
            self.warn(PortfolioWarning::Stopped { symbols, last });
        }
        let shared = self.shared_days();
        let recent = &shared[shared.len().saturating_sub(AMPLE_SHARED_DAYS)..];
        let mut thin = Vec::new();
        for one in &self.series {
            let bars = one.count_until(recent[recent.len() - 1]) - one.count_until(recent[0] - 1);
            if (bars as f64) < LEAST_TRADED_SHARE * recent.len() as f64 {
                thin.push(one.symbol.clone());
            }
        }
        if !thin.is_empty() {
            self.warn(PortfolioWarning::SeldomTraded(thin));
        }
    }
}

/// How many of `days` come before the limit of `--from`, if there is one.
pub fn count_before(days: &[i64], from: Option<TimeLimit>) -> usize {
    from.map_or(0, |from| days.partition_point(|&day| day < Timestamp::from(from).day()))
}

/// For each of `days`, the place of the latest bar on or before it. The first day has one.
pub fn latest_rows(bars: &[DayBar], days: &[i64]) -> impl Iterator<Item = usize> {
    let mut count = bars.partition_point(|bar| Some(&bar.day) <= days.first());
    days.iter().map(move |&day| {
        while bars.get(count).is_some_and(|bar| bar.day <= day) {
            count += 1;
        }
        count - 1
    })
}
