//! Finds when a market really closes, and the flags that cut its days there and not at midnight.

use super::openings::{
    Break, DayFlags, FileClock, Fit, MARKET_ZONES, REGULAR_SHARE, best_fit, on_clock, zone_clock,
};
use super::session::Session;
use super::week::{SATURDAY, SUNDAY};
use crate::data::{DAY, HOUR, Timestamp, weekday_of_day};

/// A pause this much longer than a bar is a break, not a lull in trading.
const LEAST_BREAK: i64 = 15 * 60;
/// Over a year of days, so that both changes of clocks are seen.
const MOST_BREAKS: usize = 400;

/// One day's longest breaks.
struct DayBreaks {
    longest: Break,
    second: Option<Break>,
}

impl DayBreaks {
    fn add(&mut self, mut pause: Break) {
        if pause.seconds() > self.longest.seconds() {
            std::mem::swap(&mut self.longest, &mut pause);
        }
        if self.second.is_none_or(|second| pause.seconds() > second.seconds()) {
            self.second = Some(pause);
        }
    }
}

/// Keeps each day's two longest breaks in one series.
pub struct BreakWatch {
    bar_length: i64,
    last: Option<Timestamp>,
    days: Vec<DayBreaks>,
    midnights: u32,
    /// The midnights that trading went on through.
    open_midnights: u32,
}

impl BreakWatch {
    /// For bars of this many seconds, which is 0 for trades.
    pub fn new(bar_length: i64) -> Self {
        Self { bar_length, last: None, days: Vec::new(), midnights: 0, open_midnights: 0 }
    }

    /// Takes the series' next times.
    pub fn observe(&mut self, times: &[Timestamp]) {
        const MOST_MIDNIGHTS: u32 = 2 * MOST_BREAKS as u32;
        for &next in times {
            if self.days.len() >= MOST_BREAKS || self.midnights >= MOST_MIDNIGHTS {
                return;
            }
            let Some(last) = self.last.replace(next) else { continue };
            let pause = Break { last, next };
            let is_break = self.is_daily() || pause.seconds() >= self.bar_length + LEAST_BREAK;
            if last.day() != next.day() {
                self.midnights += 1;
                self.open_midnights += u32::from(!is_break);
            }
            if is_break {
                self.add(pause);
            }
        }
    }

    fn is_daily(&self) -> bool {
        self.bar_length >= 22 * HOUR
    }

    fn add(&mut self, pause: Break) {
        let is_daily = self.is_daily();
        match self.days.last_mut() {
            Some(day) if !is_daily && day.longest.last.day() == pause.last.day() => day.add(pause),
            _ => self.days.push(DayBreaks { longest: pause, second: None }),
        }
    }

    /// Each day's longest break.
    fn breaks(&self) -> Vec<Break> {
        self.days.iter().map(|day| day.longest).collect()
    }

    /// The flags that fit, if midnight cuts the series' trading days in two. `lag` is the time
    /// from a bar's start to its timestamp.
    pub fn flags(&self, clock: FileClock, lag: i64) -> Option<DayFlags> {
        if self.is_daily() {
            return self.flags_for_daily_bars(clock);
        }
        let is_open_at_midnight =
            self.open_midnights >= 2 && 10 * self.open_midnights >= self.midnights;
        let closes_daily = 2 * self.days.len() >= self.midnights as usize;
        // Trading that resumes earlier and ends by midnight belongs to the same day.
        let evening = if is_open_at_midnight { 15 * HOUR } else { 21 * HOUR };
        if closes_daily && let Some(flags) = self.flags_for_night_session(evening, clock, lag) {
            return Some(flags);
        }
        if !is_open_at_midnight {
            return None;
        }
        let breaks = self.breaks();
        let weekends: Vec<Break> =
            breaks.iter().copied().filter(|pause| pause.is_weekend()).collect();
        if closes_daily && let Some(fit) = best_fit(&breaks, clock, lag) {
            // A session from the morning on would be dated a day late, so a zone serves better.
            if clock == FileClock::Utc
                && fit.zone.is_none()
                && fit.opens < 12 * HOUR
                && let Some(zone) = Self::zone_closed_at_midnight(&breaks)
            {
                return Some(DayFlags { is_input_utc: false, zone: Some(zone), session: None });
            }
            return fit.into_flags(self.session(&breaks, &fit, lag));
        }
        // A month of days has four weekends. Fewer long pauses are outages.
        if 12 * weekends.len() < self.midnights as usize {
            return None;
        }
        let own = Fit::on(None, &weekends, lag)?;
        let ends_in_morning =
            weekends.iter().filter(|pause| pause.last.second_of_day() < 12 * HOUR);
        if own.opens < 12 * HOUR && 2 * ends_in_morning.count() <= weekends.len() {
            return None;
        }
        let fit = best_fit(&weekends, clock, lag)?;
        fit.into_flags(Session::between(fit.opens, fit.opens))
    }

    /// A market with a night session breaks twice a day. Its trading day starts in the evening, even
    /// where the morning's break is the longer one. No night opens before the time of day `evening`.
    fn flags_for_night_session(
        &self,
        evening: i64,
        clock: FileClock,
        lag: i64,
    ) -> Option<DayFlags> {
        let mut all = self.breaks();
        all.extend(self.days.iter().filter_map(|day| day.second));
        all.retain(|pause| pause.seconds() >= self.bar_length + 2 * LEAST_BREAK);
        let weekends: Vec<Break> = all.iter().copied().filter(|pause| pause.is_weekend()).collect();
        let monday = best_fit(&weekends, clock, lag)?;
        let is_own_clock = monday.zone.is_some() || clock != FileClock::Utc;
        if !is_own_clock || !(6 * HOUR..12 * HOUR).contains(&monday.opens) {
            return None;
        }
        let mut zone = monday.zone.and_then(zone_clock);
        all.retain(|pause| (on_clock(&mut zone, pause.next) - lag).rem_euclid(DAY) >= evening);
        let night = Fit::on(monday.zone, &all, lag)?;
        if night.share < REGULAR_SHARE || 2 * all.len() < self.days.len() {
            return None;
        }
        let fit = Fit { opens: night.opens, ..monday };
        fit.into_flags(self.session(&all, &fit, lag))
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

    /// From the opening to the latest that any day has closed.
    fn session(&self, breaks: &[Break], fit: &Fit, lag: i64) -> Session {
        let mut clock = fit.zone.and_then(zone_clock);
        let mut longest = 1;
        for pause in breaks {
            let last = on_clock(&mut clock, pause.last) - lag;
            longest = longest.max((last - fit.opens).rem_euclid(DAY) + self.bar_length.max(1));
        }
        let length = longest.cast_unsigned().next_multiple_of(300).cast_signed();
        Session::between(fit.opens, fit.opens + length.min(DAY))
    }

    /// A Monday bar of a market east of Greenwich can fall on Sunday in UTC.
    fn flags_for_daily_bars(&self, clock: FileClock) -> Option<DayFlags> {
        let breaks = self.breaks();
        let on = |weekday| {
            breaks.iter().filter(|pause| weekday_of_day(pause.next.day()) == weekday).count()
        };
        if clock != FileClock::Utc || on(SATURDAY) > 0 || 30 * on(SUNDAY) <= self.days.len() {
            return None;
        }
        // Bars at one market's midnight are likelier than bars at another's opening.
        let mut opening_zone = None;
        let mut midnight_zone = None;
        for (zone, openings) in MARKET_ZONES {
            let fit = Fit::on(Some(zone), &breaks, 0)?;
            if fit.share <= 0.9 {
                continue;
            }
            if fit.opens == 0 {
                midnight_zone.get_or_insert(zone);
            } else if fit.opens < 12 * HOUR && openings.contains(&(fit.opens / 60)) {
                opening_zone.get_or_insert(zone);
            }
        }
        let zone = midnight_zone.or(opening_zone)?;
        Some(DayFlags { is_input_utc: false, zone: Some(zone), session: None })
    }
}
