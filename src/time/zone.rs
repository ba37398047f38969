//! Time zones by name, and the clock of one.
//!
//! The zone database is compiled in, so every machine gives the same result.

use std::ops::Range;

use jiff::tz::{self, AmbiguousOffset, Offset, TimeZone};

use crate::data::Timestamp;

/// Abbreviations stand for several zones, or for one half of the year. These are what is mostly
/// meant by each.
const ABBREVIATIONS: [(&str, &str); 9] = [
    ("et est edt eastern nyse", "America/New_York"),
    ("ct cst cdt central", "America/Chicago"),
    ("pt pst pdt pacific", "America/Los_Angeles"),
    ("bst", "Europe/London"),
    ("cest", "Europe/Berlin"),
    ("ist mumbai india", "Asia/Kolkata"),
    ("jst", "Asia/Tokyo"),
    ("hkt", "Asia/Hong_Kong"),
    ("aest aedt", "Australia/Sydney"),
];

/// The zone with this IANA name, in any case, or a fixed offset such as `+02:00` or `GMT+2`. The error
/// is the name of the zone that was probably meant.
pub fn zone_named(name: &str) -> Result<TimeZone, Option<String>> {
    if let Ok(zone) = TimeZone::get(name) {
        return Ok(zone);
    }
    if let Some(offset) = fixed_offset(name) {
        return Ok(TimeZone::fixed(offset));
    }
    Err(nearest_name(&name.to_lowercase().replace(' ', "_")))
}

/// `GMT+3` is three hours east of Greenwich, as people mean it. IANA's `Etc/GMT+3` is west.
fn fixed_offset(name: &str) -> Option<Offset> {
    let name = name.to_uppercase().replace(' ', "");
    let mut offset = name.trim_start_matches("UTC").trim_start_matches("GMT").to_owned();
    if !offset.starts_with(['+', '-']) {
        return None;
    }
    if offset[1..].split(':').next()?.len() == 1 {
        offset.insert(1, '0');
    }
    let zone = jiff::fmt::temporal::DateTimeParser::new().parse_time_zone(offset).ok()?;
    zone.to_fixed_offset().ok()
}

/// For a zone that is named like a market's clock but never changes its own: the zone that does.
pub fn zone_with_summer_time(zone: &TimeZone) -> Option<&'static str> {
    match zone.iana_name()? {
        "EST" => Some("America/New_York"),
        "MST" => Some("America/Denver"),
        _ => None,
    }
}

/// The zone that an abbreviation mostly stands for.
pub fn usual_zone(abbreviation: &str) -> Option<&'static str> {
    let wanted = abbreviation.to_lowercase();
    let found = ABBREVIATIONS.iter().find(|(words, _)| words.split(' ').any(|word| word == wanted));
    found.map(|&(_, name)| name)
}

fn nearest_name(wanted: &str) -> Option<String> {
    /// A name that is less like the wanted one than this is no help.
    const LEAST_LIKENESS: f64 = 0.6;
    /// The city counts most, since the region is what people get wrong.
    const CITY_WEIGHT: f64 = 0.8;
    if let Some(name) = usual_zone(wanted) {
        return Some(name.to_owned());
    }
    let wanted_city = wanted.rsplit('/').next()?;
    let mut best = (LEAST_LIKENESS, None);
    for name in tz::db().available().filter(|name| !name.as_str().contains("GMT")) {
        let lower = name.as_str().to_lowercase();
        let city = lower.rsplit('/').next()?;
        let likeness = CITY_WEIGHT * strsim::normalized_damerau_levenshtein(wanted_city, city)
            + (1.0 - CITY_WEIGHT) * strsim::normalized_damerau_levenshtein(wanted, &lower);
        if likeness > best.0 {
            best = (likeness, Some(name.as_str().to_owned()));
        }
    }
    best.1
}

/// What a time with no offset means on a zone's clock.
pub enum BareTime {
    Once(Timestamp),
    /// The clock showed it twice, when it went back.
    Twice {
        first: Timestamp,
        second: Timestamp,
    },
    /// The clock skipped it, when it went forward.
    Skipped,
}

/// A zone that remembers its latest offset, which holds for months of rows at a time.
#[derive(Clone, Debug)]
pub struct ZoneClock {
    zone: TimeZone,
    /// The UTC seconds for which `minutes` holds.
    valid: Range<i64>,
    minutes: i16,
}

impl ZoneClock {
    /// The clock of `zone`.
    pub fn new(zone: TimeZone) -> Self {
        Self { zone, valid: 0..0, minutes: 0 }
    }

    /// The same instant on this clock. A time with no offset is taken as UTC.
    #[inline]
    pub fn convert(&mut self, time: Timestamp) -> Timestamp {
        let (utc, nanos) = time.instant();
        if !self.valid.contains(&utc) {
            self.look_up(utc);
        }
        Timestamp { seconds: utc + 60 * i64::from(self.minutes), nanos, offset: Some(self.minutes) }
    }

    /// Gives a time that this clock showed its offset.
    #[inline]
    pub fn interpret(&mut self, time: Timestamp) -> BareTime {
        // No change of clocks has moved them by more than a day.
        const NEAR_CHANGE: i64 = 2 * 86_400;
        if self.valid.start + NEAR_CHANGE <= time.seconds
            && time.seconds < self.valid.end - NEAR_CHANGE
        {
            return BareTime::Once(Timestamp { offset: Some(self.minutes), ..time });
        }
        self.interpret_near_change(time)
    }

    fn interpret_near_change(&mut self, time: Timestamp) -> BareTime {
        if !self.valid.contains(&time.seconds) {
            self.look_up(time.seconds);
        }
        let shown = Offset::UTC.to_datetime(instant(time.seconds));
        let with = |offset| Timestamp { offset: Some(whole_minutes(offset)), ..time };
        match self.zone.to_ambiguous_timestamp(shown).offset() {
            AmbiguousOffset::Unambiguous { offset } => BareTime::Once(with(offset)),
            AmbiguousOffset::Fold { before, after } => {
                BareTime::Twice { first: with(before), second: with(after) }
            }
            AmbiguousOffset::Gap { .. } => BareTime::Skipped,
        }
    }

    fn look_up(&mut self, utc: i64) {
        const NEVER: i64 = i64::MAX / 2;
        let since = self.zone.preceding(instant(utc + 1)).next();
        let until = self.zone.following(instant(utc)).next();
        self.valid = since.map_or(-NEVER, |change| change.timestamp().as_second())
            ..until.map_or(NEVER, |change| change.timestamp().as_second());
        self.minutes = whole_minutes(self.zone.to_offset(instant(utc)));
    }
}

fn instant(seconds: i64) -> jiff::Timestamp {
    jiff::Timestamp::from_second(seconds).unwrap_or(jiff::Timestamp::MAX)
}

/// Only the local mean times of the 1800s had seconds.
fn whole_minutes(offset: Offset) -> i16 {
    (offset.seconds() / 60) as i16
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn a_wrong_name_gets_the_zone_that_was_meant() {
        for (typed, meant) in [
            ("America/NewYork", "America/New_York"),
            ("new york", "America/New_York"),
            ("Asia/Sydney", "Australia/Sydney"),
            ("Europe/Londn", "Europe/London"),
            ("CDT", "America/Chicago"),
        ] {
            assert_eq!(zone_named(typed).unwrap_err().as_deref(), Some(meant));
        }
        assert_eq!(zone_named("qqqqqqqq").unwrap_err(), None);
    }

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn the_remembered_offset_is_the_zone_s_own(
            name in prop::sample::select(&["America/New_York", "Australia/Lord_Howe", "Africa/Cairo"][..]),
            start in 0..2_000_000_000i64,
        ) {
            let zone = TimeZone::get(name).unwrap();
            let (mut forth, mut back) = (ZoneClock::new(zone.clone()), ZoneClock::new(zone.clone()));
            for utc in (start..).step_by(1800 * 7).take(3000) {
                let local = forth.convert(Timestamp::at(utc));
                prop_assert_eq!(local.seconds - utc, i64::from(zone.to_offset(instant(utc)).seconds()));
                let is_recovered = match back.interpret(Timestamp::at(local.seconds)) {
                    BareTime::Once(time) => time == local,
                    BareTime::Twice { first, second } => first == local || second == local,
                    BareTime::Skipped => false,
                };
                prop_assert!(is_recovered, "{}", local);
            }
        }
    }
}
