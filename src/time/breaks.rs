//! Finds when a market really closes, and the flags that cut its days there and not at midnight.

use std::fmt;

use jiff::tz::TimeZone;

use super::session::Session;
use super::zone::ZoneClock;
use crate::data::{DAY, Timestamp, weekday_of_day};

const HOUR: i64 = 3600;
/// A pause this much longer than a bar is a break, not a lull in trading.
const LEAST_BREAK: i64 = 15 * 60;
/// Over a year of days, so that both changes of clocks are seen.
const MOST_BREAKS: usize = 400;
/// The share of breaks that must end at one time of day for it to be the opening.
const REGULAR_SHARE: f64 = 0.7;

/// The clocks that markets keep, each with the usual openings on it, in minutes after midnight.
/// Many zones share an offset, and an opening tells which is meant. The first that fits wins.
const MARKET_ZONES: [(&str, &[i64]); 12] = [
    ("America/New_York", &[240, 420, 480, 570, 1020, 1080, 1200]),
    ("Australia/Sydney", &[590, 600, 1030]),
    ("Asia/Tokyo", &[525, 540, 1020]),
    ("Pacific/Auckland", &[600]),
    ("Asia/Hong_Kong", &[555, 570]),
    ("Asia/Singapore", &[540]),
    ("Asia/Kolkata", &[540, 555]),
    ("Europe/London", &[60, 480]),
    ("Europe/Berlin", &[480, 540]),
    ("Europe/Athens", &[]),
    ("Europe/Moscow", &[600]),
    ("America/Sao_Paulo", &[540, 600]),
];

/// What is known of the clock that a series' times are on.
#[derive(Clone, Copy, PartialEq)]
pub enum FileClock {
    /// The times have no offset: the market's own clock, or perhaps UTC.
    Unstated,
    Utc,
    /// They have other offsets.
    Local,
    /// `--timezone` or `--input-timezone` has named it.
    Chosen,
}

/// The flags that give a file its true trading days.
#[derive(Clone, Debug, PartialEq)]
pub struct DayFlags {
    pub is_input_utc: bool,
    pub zone: Option<&'static str>,
    pub session: Option<Session>,
}

impl fmt::Display for DayFlags {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut flags = Vec::new();
        if self.is_input_utc {
            flags.push("--input-timezone UTC".to_owned());
        }
        if let Some(zone) = self.zone {
            flags.push(format!("--timezone {zone}"));
        }
        if let Some(session) = self.session {
            flags.push(format!("--session {session}"));
        }
        out.write_str(&flags.join(" "))
    }
}

/// The bars on either side of a pause.
#[derive(Clone, Copy)]
struct Break {
    last: Timestamp,
    next: Timestamp,
}

impl Break {
    fn seconds(self) -> i64 {
        self.next.instant().0 - self.last.instant().0
    }
}

/// Keeps each day's longest break in one series.
pub struct BreakWatch {
    bar_length: i64,
    last: Option<Timestamp>,
    breaks: Vec<Break>,
    midnights: u32,
    /// The midnights that trading went on through.
    open_midnights: u32,
}

impl BreakWatch {
    /// For bars of this many seconds, which is 0 for trades.
    pub fn new(bar_length: i64) -> Self {
        Self { bar_length, last: None, breaks: Vec::new(), midnights: 0, open_midnights: 0 }
    }

    /// Takes the series' next times.
    pub fn observe(&mut self, times: &[Timestamp]) {
        const MOST_MIDNIGHTS: u32 = 2 * MOST_BREAKS as u32;
        for &next in times {
            if self.breaks.len() >= MOST_BREAKS || self.midnights >= MOST_MIDNIGHTS {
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
        match self.breaks.last_mut() {
            Some(known) if !is_daily && known.last.day() == pause.last.day() => {
                if pause.seconds() > known.seconds() {
                    *known = pause;
                }
            }
            _ => self.breaks.push(pause),
        }
    }

    /// The flags that fit, if midnight cuts the series' trading days in two. `lag` is the time
    /// from a bar's start to its timestamp.
    pub fn flags(&self, clock: FileClock, lag: i64) -> Option<DayFlags> {
        if self.is_daily() {
            return self.flags_for_daily_bars(clock);
        }
        if self.open_midnights < 2 || 10 * self.open_midnights < self.midnights {
            return None;
        }
        let weekends: Vec<Break> =
            self.breaks.iter().copied().filter(|pause| pause.seconds() > 30 * HOUR).collect();
        let closes_daily = 2 * self.breaks.len() >= self.midnights as usize;
        if closes_daily && let Some(fit) = best_fit(&self.breaks, clock, lag) {
            // A session from the morning on would be dated a day late, so a zone serves better.
            if clock == FileClock::Utc
                && fit.zone.is_none()
                && fit.opens < 12 * HOUR
                && let Some(zone) = self.zone_closed_at_midnight()
            {
                return Some(DayFlags { is_input_utc: false, zone: Some(zone), session: None });
            }
            return fit.into_flags(self.session(&fit, lag));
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

    /// The first of the markets' zones in which every break holds a midnight.
    fn zone_closed_at_midnight(&self) -> Option<&'static str> {
        for (zone, _) in MARKET_ZONES {
            let mut clock = zone_clock(zone)?;
            let mut day = |time| clock.convert(time).day();
            if self.breaks.iter().all(|pause| day(pause.last) < day(pause.next)) {
                return Some(zone);
            }
        }
        None
    }

    /// From the opening to the latest that any day has closed.
    fn session(&self, fit: &Fit, lag: i64) -> Session {
        let mut clock = fit.zone.and_then(zone_clock);
        let mut longest = 1;
        for pause in &self.breaks {
            let last = on_clock(&mut clock, pause.last) - lag;
            longest = longest.max((last - fit.opens).rem_euclid(DAY) + self.bar_length.max(1));
        }
        let length = longest.cast_unsigned().next_multiple_of(300).cast_signed();
        Session::between(fit.opens, fit.opens + length.min(DAY))
    }

    /// A Monday bar of a market east of Greenwich can fall on Sunday in UTC.
    fn flags_for_daily_bars(&self, clock: FileClock) -> Option<DayFlags> {
        const SATURDAY: usize = 5;
        const SUNDAY: usize = 6;
        let on = |weekday| {
            self.breaks.iter().filter(|pause| weekday_of_day(pause.next.day()) == weekday).count()
        };
        if clock != FileClock::Utc || on(SATURDAY) > 0 || 30 * on(SUNDAY) <= self.breaks.len() {
            return None;
        }
        // Bars at one market's midnight are likelier than bars at another's opening.
        let mut opening_zone = None;
        let mut midnight_zone = None;
        for (zone, openings) in MARKET_ZONES {
            let fit = Fit::on(Some(zone), &self.breaks, 0)?;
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

/// The commonest time at which breaks end on one clock.
#[derive(Clone, Copy)]
struct Fit {
    /// `None` is the file's own clock.
    zone: Option<&'static str>,
    is_input_utc: bool,
    opens: i64,
    /// The share of the breaks that end then.
    share: f64,
}

impl Fit {
    fn on(zone: Option<&'static str>, breaks: &[Break], lag: i64) -> Option<Self> {
        let mut clock = zone.and_then(zone_clock);
        let mut openings = Vec::new();
        for pause in breaks {
            // A first trade comes a little after the opening.
            let opening = on_clock(&mut clock, pause.next) - lag;
            openings.push(opening.rem_euclid(DAY) / 300 * 300);
        }
        openings.sort_unstable();
        let commonest = openings.chunk_by(|a, b| a == b).max_by_key(|same| same.len())?;
        let share = commonest.len() as f64 / breaks.len() as f64;
        Some(Self { zone, is_input_utc: false, opens: commonest[0], share })
    }

    /// `None` if days that end at midnight already hold this session.
    fn into_flags(self, session: Session) -> Option<DayFlags> {
        let session = Some(session).filter(|session| session.passes_midnight());
        let flags = DayFlags { is_input_utc: self.is_input_utc, zone: self.zone, session };
        (flags.zone.is_some() || flags.session.is_some()).then_some(flags)
    }
}

/// The clock on which the openings keep time best. A market's usual opening settles a tie, and
/// speaks against UTC, whose offset a market may leave at its next change of clocks.
fn best_fit(breaks: &[Break], clock: FileClock, lag: i64) -> Option<Fit> {
    let mut best = Fit::on(None, breaks, lag)?;
    let mut best_score = best.share + if clock == FileClock::Utc { 0.01 } else { 0.05 };
    for (zone, openings) in MARKET_ZONES {
        let fit = Fit::on(Some(zone), breaks, lag)?;
        let score = fit.share + if openings.contains(&(fit.opens / 60)) { 0.02 } else { 0.0 };
        if clock != FileClock::Chosen && score > best_score {
            best = Fit { is_input_utc: clock == FileClock::Unstated, ..fit };
            best_score = score;
        }
    }
    (best.share >= REGULAR_SHARE).then_some(best)
}

fn zone_clock(name: &str) -> Option<ZoneClock> {
    TimeZone::get(name).ok().map(ZoneClock::new)
}

fn on_clock(clock: &mut Option<ZoneClock>, time: Timestamp) -> i64 {
    clock.as_mut().map_or(time, |clock| clock.convert(time)).seconds
}
