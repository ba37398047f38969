//! Finds the clock on which a market's breaks end at one time of day.

use std::fmt;

use jiff::tz::TimeZone;

use super::breaks::Break;
use super::session::Session;
use super::zone::ZoneClock;
use crate::data::{DAY, Timestamp};

/// The share of breaks that must end at one time of day for it to be the opening.
pub const REGULAR_SHARE: f64 = 0.7;

/// The clocks that markets keep, each with the usual openings on it, in minutes after midnight.
/// Many zones share an offset, and an opening tells which is meant. The first that fits wins.
pub const MARKET_ZONES: [(&str, &[i64]); 12] = [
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

/// The commonest time at which breaks end on one clock.
#[derive(Clone, Copy)]
pub struct UsualOpening {
    /// `None` is the file's own clock.
    pub zone: Option<&'static str>,
    pub is_input_utc: bool,
    pub opens: i64,
    /// The share of the breaks that end then.
    pub share: f64,
}

impl UsualOpening {
    /// The fit on one clock. `lag` is the time from a bar's start to its timestamp.
    pub fn on(zone: Option<&'static str>, breaks: &[Break], lag: i64) -> Option<Self> {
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
    pub fn into_flags(self, session: Session) -> Option<DayFlags> {
        let session = Some(session).filter(|session| session.passes_midnight());
        let flags = DayFlags { is_input_utc: self.is_input_utc, zone: self.zone, session };
        (flags.zone.is_some() || flags.session.is_some()).then_some(flags)
    }
}

/// The clock on which the openings keep time best. A market's usual opening settles a tie, and
/// speaks against UTC, whose offset a market may leave at its next change of clocks.
pub fn best_fit(breaks: &[Break], clock: FileClock, lag: i64) -> Option<UsualOpening> {
    let mut best = UsualOpening::on(None, breaks, lag)?;
    let mut best_score = best.share + if clock == FileClock::Utc { 0.01 } else { 0.05 };
    for (zone, openings) in MARKET_ZONES {
        let fit = UsualOpening::on(Some(zone), breaks, lag)?;
        let score = fit.share + if openings.contains(&(fit.opens / 60)) { 0.02 } else { 0.0 };
        if clock != FileClock::Chosen && score > best_score {
            best = UsualOpening { is_input_utc: clock == FileClock::Unstated, ..fit };
            best_score = score;
        }
    }
    (best.share >= REGULAR_SHARE).then_some(best)
}

/// The clock of one of the [`MARKET_ZONES`].
pub fn zone_clock(name: &str) -> Option<ZoneClock> {
    TimeZone::get(name).ok().map(ZoneClock::new)
}

/// A time in seconds on that clock, or with none on its own.
pub fn on_clock(clock: &mut Option<ZoneClock>, time: Timestamp) -> i64 {
    clock.as_mut().map_or(time, |clock| clock.convert(time)).seconds
}
