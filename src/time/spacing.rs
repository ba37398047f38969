//! How a series' bars are spaced, and so how many of them make a year.

use super::interval::Interval;
use super::intraday::Intraday;
use super::strides::YEAR_DAYS;
use super::timetable::{DAY_MS, Timetable};
use super::week::SATURDAY;
use crate::data::HOUR;

/// The days a year of a market that trades on weekdays.
pub const TRADING_DAYS: f64 = 252.0;
/// The days a year of a market that trades six days a week.
pub const SIX_DAY_YEAR: f64 = 302.0;
/// From 09:30 to 16:00, in seconds.
pub const STOCK_SESSION: i64 = 6 * 3600 + 1800;
/// The gaps that show a rhythm, and the days that show a week of seven or of six. One special
/// Saturday among a few weeks makes no six-day week.
const FEWEST_GAPS: u64 = 3;
const FEWEST_DAYS: u64 = 13;
const FEWEST_DAYS_OF_SIX: u64 = 24;

/// The rhythm that a series' bars keep.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Spacing {
    pub per_year: f64,
    /// As in "the bars are ...".
    pub description: String,
    /// There are bars enough to contradict a default.
    is_evident: bool,
    /// Another year that the data is too brief to rule out, and the market that has it.
    alternative: Option<Box<(f64, &'static str)>>,
    pub is_intraday: bool,
}

impl Spacing {
    /// `None` if the bars are too few or keep no rhythm.
    pub fn of(times: &Timetable) -> Option<Self> {
        if let Some(intraday) = times.intraday() {
            return intraday.is_regular().then(|| Self::within_days(times, intraday));
        }
        let (per_year, description, is_evident) = if times.strides.are_daily() {
            let (per_year, days) = days_a_year(times);
            let fewest = if per_year == SIX_DAY_YEAR { FEWEST_DAYS_OF_SIX } else { FEWEST_DAYS };
            (per_year, ["daily, ", days].concat(), times.strides.count() >= fewest)
        } else {
            let rhythm = times.strides.rhythm()?;
            (rhythm.per_year, rhythm.description, rhythm.count >= FEWEST_GAPS)
        };
        Some(Self { per_year, description, is_evident, ..Self::default() })
    }

    fn within_days(times: &Timetable, intraday: &Intraday) -> Self {
        let step = intraday.usual_gap();
        let bars_in = |millis: i64| (millis + step - 1) / step;
        let (all_day, nights) = (bars_in(DAY_MS), times.strides.count());
        let is_fragment = nights == 0 && intraday.is_fragment();
        let bars = if is_fragment || intraday.has_only_run_through_midnight() {
            all_day
        } else {
            // The day on which clocks go back has 25 hours.
            intraday.bars_a_session().min(all_day)
        };
        let (days, which) = days_a_year(times);
        let saw_no_weekend =
            times.weekdays.is_brief() && times.weekdays.days_elapsed() == nights as i64;
        let is_brief = nights == 0 || (bars == all_day && saw_no_weekend);
        let nonstop = all_day as f64 * YEAR_DAYS;
        let mut alternative = None;
        if is_fragment {
            alternative = Some((bars_in(STOCK_SESSION * 1000) as f64 * TRADING_DAYS, "a US stock"));
        } else if is_brief && bars as f64 * days < nonstop {
            alternative = Some((nonstop, "a market that never closes"));
        }
        let bars = mean_bars_unless(times, bars, step).unwrap_or(bars as f64);
        Self {
            per_year: (bars * days).round(),
            description: format!("{}, {bars} a session, {which}", apart(step)),
            alternative: alternative.map(Box::new),
            is_evident: intraday.gaps >= FEWEST_GAPS,
            is_intraday: true,
        }
    }

    /// Whether the bars plainly make another year than the default.
    pub fn contradicts_default(&self) -> bool {
        self.is_evident && !(0.8..1.15).contains(&(self.per_year / TRADING_DAYS))
    }

    /// To follow a sentence that gives `per_year`.
    pub fn doubt(&self) -> String {
        self.alternative.as_deref().map_or(String::new(), |(bars, market)| {
            format!(" (the data is too brief to be sure: {market} has {bars})")
        })
    }
}

/// "5m apart".
pub(super) fn apart(millis: i64) -> String {
    match millis % 1000 {
        0 => format!("{} apart", Interval::Seconds(millis / 1000)),
        _ => format!("{millis}ms apart"),
    }
}

fn days_a_year(times: &Timetable) -> (f64, &'static str) {
    let weekdays = &times.weekdays;
    let mut days = weekdays.days_a_week();
    if days == 6 && times.is_intraday() {
        days = weekdays.full_days_a_week().round() as usize;
    } else if days == 6 && times.has_clock() && times.strides.have_two_day_weekends() {
        // Daily bars near midnight UTC change their date with the season, and so touch six days.
        days = 5;
    }
    if days == 7 || (weekdays.is_brief() && weekdays.traded()[SATURDAY]) {
        (YEAR_DAYS, "every day of the week")
    } else if days == 6 {
        (SIX_DAY_YEAR, "six days a week")
    } else {
        (TRADING_DAYS, "on weekdays")
    }
}

/// Bars of several hours on another clock than the market's cut its sessions into two pieces in
/// summer and three in winter. No session is then the `usual` one, and the mean stands in.
fn mean_bars_unless(times: &Timetable, usual: i64, step: i64) -> Option<f64> {
    const SHORTEST_BAR: i64 = 2 * HOUR * 1000;
    /// Enough to reach into both seasons.
    const FEWEST_DAYS: f64 = 100.0;
    /// Half days alone move the mean by less.
    const LEAST_DIFFERENCE: f64 = 0.08;
    let weekdays = &times.weekdays;
    let (bars, days) = weekdays.bars_and_whole_days();
    let differs = (bars / days / usual as f64 - 1.0).abs() > LEAST_DIFFERENCE;
    let is_cut_in_two = weekdays.full_days_a_week() + 0.5 < weekdays.days_a_week() as f64;
    (step >= SHORTEST_BAR && days >= FEWEST_DAYS && differs && !is_cut_in_two)
        .then(|| (100.0 * bars / days).round() / 100.0)
}
