//! Finds a series whose trading days midnight cuts in two, and the flags that cut them rightly.

use super::breaks::{Break, Breaks};
use super::intraday::SHORTEST_DAY;
use super::openings::{
    DayFlags, FileClock, MARKET_ZONES, REGULAR_SHARE, UsualOpening, best_fit, on_clock, zone_clock,
};
use super::session::Session;
use super::timetable::Timetable;
use super::trading_days::TradingDays;
use super::week::{SATURDAY, SUNDAY};
use crate::data::{DAY, HOUR, weekday_of_day};

const NOON: i64 = 12 * HOUR;

/// The flags that fit a timetable that has kept its breaks, if midnight cuts its `days` in two.
/// `is_clock_chosen` says whether `--timezone` is given.
pub fn flags_for_days(
    times: &Timetable,
    days: TradingDays,
    is_clock_chosen: bool,
) -> Option<DayFlags> {
    let (breaks, bar_length) = (times.breaks.as_deref()?, times.bar_length()?);
    let (first, _) = times.span()?;
    let clock = match first.offset {
        _ if is_clock_chosen => FileClock::Chosen,
        None => FileClock::Unstated,
        Some(0) if breaks.longest.iter().all(|pause| pause.next.offset == Some(0)) => {
            FileClock::Utc
        }
        Some(_) => FileClock::Local,
    };
    let lag = if days.has_end_times() { bar_length } else { 0 };
    let market = MarketBreaks { breaks, bar_length, clock, lag };
    if bar_length * 1000 >= SHORTEST_DAY {
        return market.flags_for_daily_bars();
    }
    // Trading at one midnight in ten is a habit, and a break on every second day a daily close.
    let is_open_at_midnight =
        breaks.open_midnights >= 2 && 10 * breaks.open_midnights >= breaks.midnights;
    let closes_daily = 2 * breaks.longest.len() >= breaks.midnights;
    // Trading that resumes earlier and ends by midnight belongs to the same day.
    let evening = if is_open_at_midnight { 15 * HOUR } else { 21 * HOUR };
    let has_weekends = times.weekdays.days_a_week() < 7;
    if closes_daily
        && has_weekends
        && let Some(flags) = market.flags_for_night_session(evening)
    {
        return Some(flags);
    }
    if !is_open_at_midnight {
        return None;
    }
    if closes_daily && let Some(fit) = best_fit(&breaks.longest, clock, lag) {
        return market.flags_for_daily_close(fit);
    }
    if has_weekends { market.flags_for_weekly_close() } else { None }
}

/// One series' breaks, and how its times are written.
struct MarketBreaks<'a> {
    breaks: &'a Breaks,
    bar_length: i64,
    clock: FileClock,
    /// From a bar's start to its timestamp.
    lag: i64,
}

impl MarketBreaks<'_> {
    fn flags_for_daily_close(&self, fit: UsualOpening) -> Option<DayFlags> {
        let breaks = &self.breaks.longest;
        // A session from the morning on would be dated a day late, so a zone serves better.
        if self.clock == FileClock::Utc
            && fit.zone.is_none()
            && fit.opens < NOON
            && let Some(zone) = zone_closed_at_midnight(breaks)
        {
            return Some(DayFlags { is_input_utc: false, zone: Some(zone), session: None });
        }
        fit.into_flags(self.session(breaks, &fit))
    }

    /// A market that closes only for the weekend turns its days at the hour that its week opens.
    fn flags_for_weekly_close(&self) -> Option<DayFlags> {
        /// With fewer long pauses than one in so many days, they are outages and not weekends.
        const MOST_DAYS_APART: usize = 12;
        let weekends = weekends_among(&self.breaks.longest);
        if MOST_DAYS_APART * weekends.len() < self.breaks.midnights {
            return None;
        }
        let own = UsualOpening::on(None, &weekends, self.lag)?;
        let ends_in_morning = weekends.iter().filter(|pause| pause.last.second_of_day() < NOON);
        if own.opens < NOON && 2 * ends_in_morning.count() <= weekends.len() {
            return None;
        }
        let fit = best_fit(&weekends, self.clock, self.lag)?;
        fit.into_flags(Session::between(fit.opens, fit.opens))
    }

    /// A market with a night session breaks twice a day. Its trading day starts in the evening, even
    /// where the morning's break is the longer one. No night opens before the time of day `evening`.
    fn flags_for_night_session(&self, evening: i64) -> Option<DayFlags> {
        const LEAST_PAUSE: i64 = HOUR / 2;
        let mut all = [&self.breaks.longest[..], &self.breaks.second_longest].concat();
        all.retain(|pause| pause.seconds() >= self.bar_length + LEAST_PAUSE);
        let monday = best_fit(&weekends_among(&all), self.clock, self.lag)?;
        let is_own_clock = monday.zone.is_some() || self.clock != FileClock::Utc;
        if !is_own_clock || !(6 * HOUR..NOON).contains(&monday.opens) {
            return None;
        }
        let mut zone = monday.zone.and_then(zone_clock);
        all.retain(|pause| (on_clock(&mut zone, pause.next) - self.lag).rem_euclid(DAY) >= evening);
        let night = UsualOpening::on(monday.zone, &all, self.lag)?;
        if night.share < REGULAR_SHARE || 2 * all.len() < self.breaks.longest.len() {
            return None;
        }
        let fit = UsualOpening { opens: night.opens, ..monday };
        fit.into_flags(self.session(&all, &fit))
    }

    /// From the opening to the latest that any day has closed, rounded up to five minutes.
    fn session(&self, breaks: &[Break], fit: &UsualOpening) -> Session {
        let mut clock = fit.zone.and_then(zone_clock);
        let mut longest = 1;
        for pause in breaks {
            let last = on_clock(&mut clock, pause.last) - self.lag;
            longest = longest.max((last - fit.opens).rem_euclid(DAY) + self.bar_length.max(1));
        }
        let length = longest.cast_unsigned().next_multiple_of(300).cast_signed();
        Session::between(fit.opens, fit.opens + length.min(DAY))
    }

    /// A Monday bar of a market east of Greenwich can fall on Sunday in UTC.
    fn flags_for_daily_bars(&self) -> Option<DayFlags> {
        /// With fewer Sundays than one in so many bars, they are strays.
        const MOST_BARS_APART: usize = 30;
        /// Daily bars are all stamped alike, so nearly all must fit the zone.
        const LEAST_SHARE: f64 = 0.9;
        let breaks = &self.breaks.longest;
        let on = |weekday| {
            breaks.iter().filter(|pause| weekday_of_day(pause.next.day()) == weekday).count()
        };
        if self.clock != FileClock::Utc
            || on(SATURDAY) > 0
            || MOST_BARS_APART * on(SUNDAY) <= breaks.len()
        {
            return None;
        }
        // Bars at one market's midnight are likelier than bars at another's opening.
        let mut opening_zone = None;
        let mut midnight_zone = None;
        for (zone, openings) in MARKET_ZONES {
            let fit = UsualOpening::on(Some(zone), breaks, 0)?;
            if fit.share <= LEAST_SHARE {
                continue;
            }
            if fit.opens == 0 {
                midnight_zone.get_or_insert(zone);
            } else if fit.opens < NOON && openings.contains(&(fit.opens / 60)) {
                opening_zone.get_or_insert(zone);
            }
        }
        let zone = midnight_zone.or(opening_zone)?;
        Some(DayFlags { is_input_utc: false, zone: Some(zone), session: None })
    }
}

fn weekends_among(breaks: &[Break]) -> Vec<Break> {
    breaks.iter().copied().filter(|pause| pause.is_weekend()).collect()
}

/// The first of the markets' zones in which every break holds a midnight.
fn zone_closed_at_midnight(breaks: &[Break]) -> Option<&'static str> {
    for (zone, _) in MARKET_ZONES {
        let mut clock = zone_clock(zone)?;
        let mut day = |time| clock.convert(time).day();
        if breaks.iter().all(|pause| day(pause.last) < day(pause.next)) {
            return Some(zone);
        }
    }
    None
}
