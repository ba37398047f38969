//! The ways in which some of a series' bars may not keep the spacing of the rest.

use super::interval::Interval;
use super::intraday::{SHORTEST_DAY, SharedDays};
use super::spacing::{Spacing, TRADING_DAYS, apart};
use super::strides::{YEAR_DAYS, name_of};
use super::timetable::{DAY_MS, LATEST_GAPS, Timetable};
use super::week::WeekStart;

/// Holidays take up to a tenth of a year's days. With less than this share left, some are absent.
const LEAST_DENSITY: f64 = 0.85;
/// The longest closures, at the lunar new year, take fewer trading days than this.
const FEWEST_ABSENT: f64 = 12.0;

/// Something amiss with a series' dates.
#[derive(Clone, Debug, PartialEq)]
pub enum Irregularity {
    /// The latest bars have this other spacing.
    LatestDiffer(String),
    /// Among daily or longer bars, some share a day with the one before.
    SharedDays(SharedDays),
    /// The last row falls in the same week or month as the bar before it.
    PartialLastRow { day: i64, interval: Interval },
    /// The seconds that the earliest and the latest sessions last.
    SessionChanged { before: i64, after: i64 },
    /// The dates hold only this many bars a year.
    Sparse(f64),
    /// Intraday bars keep no rhythm, and come about this many times a year.
    NoRhythm(f64),
}

impl Irregularity {
    /// What is amiss with the bars, given their `spacing`.
    pub fn all_of(times: &Timetable, spacing: Option<&Spacing>) -> Vec<Self> {
        if let Some(latest) = spacing.and_then(|spacing| latest_spacing_unless(times, spacing)) {
            return vec![Self::LatestDiffer(latest)];
        }
        let mut found = Vec::new();
        if let Some(intraday) = times.intraday() {
            if spacing.is_none() {
                found.extend(irregular_bars_a_year(times, intraday.gaps).map(Self::NoRhythm));
            } else if let Some((before, after)) = intraday.session_change()
                // A market that trades every day has no sessions, only quieter hours.
                && times.weekdays.days_a_week() < 7
            {
                found.push(Self::SessionChanged { before, after });
            }
            return found;
        }
        if let Some(spacing) = spacing {
            let shared = times.within_days.as_ref().map(|days| days.shared_days);
            found.extend(shared.filter(|shared| shared.count > 0).map(Self::SharedDays));
            found.extend(partial_last_row(times, spacing));
        }
        let expected = spacing.map_or(TRADING_DAYS, |spacing| spacing.per_year);
        if let Some((bars, years)) = times.strides.bars_and_years()
            && bars < LEAST_DENSITY * expected * years
            && bars + FEWEST_ABSENT <= expected * years
        {
            found.push(Self::Sparse((bars / years).round()));
        }
        found
    }
}

/// The spacing that nearly all the latest bars have, unless it is the `usual` one.
fn latest_spacing_unless(times: &Timetable, usual: &Spacing) -> Option<String> {
    /// Weekends and a holiday may take four of the gaps.
    const PREVAILING: usize = LATEST_GAPS - 4;
    let mut gaps = times.latest_gaps.map(|gap| nominal_gap(gap as i64));
    if usual.per_year == TRADING_DAYS && gaps.iter().all(|&gap| gap == DAY_MS) {
        return Some("daily, every day of the week".to_owned());
    }
    gaps.sort_unstable();
    let latest = gaps.chunk_by(|a, b| a == b).find(|same| same.len() >= PREVAILING)?[0];
    if latest <= 0 || latest == nominal_gap(times.usual_gap()?) {
        return None;
    }
    if latest < SHORTEST_DAY {
        return Some(apart(latest));
    }
    name_of(latest / DAY_MS).map(|(name, _)| name.to_owned())
}

/// One length for all the gaps that have one name, such as "monthly".
fn nominal_gap(millis: i64) -> i64 {
    if millis < SHORTEST_DAY {
        return millis;
    }
    let days = (millis + DAY_MS / 2) / DAY_MS;
    DAY_MS * name_of(days).map_or(days, |(_, least_days)| least_days)
}

/// Some sources end weekly or monthly bars with a row for the latest day alone.
fn partial_last_row(times: &Timetable, spacing: &Spacing) -> Option<Irregularity> {
    let interval = match spacing.per_year {
        52.0 => Interval::Weeks(1),
        12.0 => Interval::Months(1),
        _ => return None,
    };
    let day = times.last_day()?;
    let before = interval.days_around(day - times.strides.latest(), WeekStart::Monday);
    before.contains(&day).then_some(Irregularity::PartialLastRow { day, interval })
}

/// To two digits, once there are enough `gaps` within days to tell.
fn irregular_bars_a_year(times: &Timetable, gaps: u64) -> Option<f64> {
    const FEWEST_GAPS: u64 = 10;
    let (first, last) = times.span().filter(|_| gaps >= FEWEST_GAPS)?;
    let years =
        (last.instant_millis() - first.instant_millis()) as f64 / (YEAR_DAYS * DAY_MS as f64);
    let bars = (gaps + times.strides.count()) as f64 / years;
    let unit = 10f64.powf(bars.log10().floor() - 1.0).max(1.0);
    Some((bars / unit).round() * unit)
}
