//! The zone after a time of day: an offset, an abbreviation or an IANA name.

use std::ops::RangeInclusive;

use jiff::tz::{Offset, TimeZone};

use super::clock::split_digits;
use crate::data::{Timestamp, date_of_day};

/// Minutes east of UTC, for the abbreviations that mean one thing.
const ABBREVIATIONS: &[(&str, i16)] = &[
    ("z", 0),
    ("ut", 0),
    ("utc", 0),
    ("gmt", 0),
    ("wet", 0),
    ("west", 60),
    ("bst", 60),
    ("cet", 60),
    ("cest", 120),
    ("met", 60),
    ("mest", 120),
    ("mez", 60),
    ("mesz", 120),
    ("eet", 120),
    ("eest", 180),
    ("sast", 120),
    ("msk", 180),
    ("msd", 240),
    ("wib", 420),
    ("hkt", 480),
    ("sgt", 480),
    ("awst", 480),
    ("jst", 540),
    ("kst", 540),
    ("acst", 570),
    ("acdt", 630),
    ("aest", 600),
    ("aedt", 660),
    ("nzst", 720),
    ("nzdt", 780),
    ("brst", -120),
    ("brt", -180),
    ("ndt", -150),
    ("nst", -210),
    ("clst", -180),
    ("clt", -240),
    ("edt", -240),
    ("est", -300),
    ("mdt", -360),
    ("mst", -420),
    ("pdt", -420),
    ("pst", -480),
    ("akdt", -480),
    ("akst", -540),
    ("hdt", -540),
    ("hst", -600),
];

/// An abbreviation that several zones share, such as CST for Chicago and for China. It gets an
/// offset only if the file also has its partner, the same zone's name in the other season: CDT.
#[derive(Debug, PartialEq)]
pub struct SharedAbbreviation {
    pub name: &'static str,
    offset: i16,
    pub partner: &'static str,
    partner_offset: i16,
    /// The zone that uses both.
    pub zone: &'static str,
}

impl SharedAbbreviation {
    /// Whether a cell has the abbreviation.
    pub fn is_in(&self, cell: &[u8]) -> bool {
        has_word(cell, self.name)
    }

    /// Whether a cell has its partner.
    pub fn is_partner_in(&self, cell: &[u8]) -> bool {
        has_word(cell, self.partner)
    }
}

fn has_word(cell: &[u8], word: &str) -> bool {
    cell.split(|byte| !byte.is_ascii_alphabetic()).any(|own| own == word.as_bytes())
}

/// Every such abbreviation. IST is also India's, and AST Arabia's.
pub static SHARED_ABBREVIATIONS: [SharedAbbreviation; 4] = [
    SharedAbbreviation {
        name: "CST",
        offset: -360,
        partner: "CDT",
        partner_offset: -300,
        zone: "America/Chicago",
    },
    SharedAbbreviation {
        name: "AST",
        offset: -240,
        partner: "ADT",
        partner_offset: -180,
        zone: "America/Halifax",
    },
    SharedAbbreviation {
        name: "IST",
        offset: 120,
        partner: "IDT",
        partner_offset: 180,
        zone: "Asia/Jerusalem",
    },
    SharedAbbreviation {
        name: "IST",
        offset: 60,
        partner: "GMT",
        partner_offset: 0,
        zone: "Europe/Dublin",
    },
];

/// Why the abbreviation after a column's times may not give their true offset.
#[derive(Clone, Debug)]
pub enum ZoneDoubt {
    /// The word is unknown or shared by several zones, so this time got no offset.
    Unresolved { word: String, time: Timestamp },
    /// `EST` stands in summer too, as some vendors write it for New York's clock all year.
    WinterTimeInSummer,
}

impl ZoneDoubt {
    /// The abbreviation after the clock in a cell, if it has one.
    pub fn word_in(cell: &[u8]) -> Option<&str> {
        let (_, after_hour) = str::from_utf8(cell).ok()?.split_once(':')?;
        after_hour.split(|c: char| !c.is_ascii_alphabetic()).find(|word| {
            word.len() > 1
                && word.bytes().all(|byte| byte.is_ascii_uppercase())
                && !["AM", "PM"].contains(word)
        })
    }

    /// The doubt about a cell that was read as `time`, if there is one.
    pub fn of(cell: &[u8], time: Timestamp) -> Option<Self> {
        const SUMMER_MONTHS: RangeInclusive<i8> = 5..=9;
        let word = Self::word_in(cell)?;
        if time.offset.is_none() {
            return Some(Self::Unresolved { word: word.to_owned(), time });
        }
        let is_summer = SUMMER_MONTHS.contains(&date_of_day(time.day()).month());
        (word == "EST" && is_summer).then_some(Self::WinterTimeInSummer)
    }
}

/// What a cell says of its time's zone.
#[derive(Clone, Default)]
pub struct WrittenZone {
    /// Minutes east of UTC.
    offset: Option<i16>,
    named: Option<TimeZone>,
}

impl WrittenZone {
    /// Reads `Z`, `+01:00`, `GMT+0100 (CET)`, `EST`, `US/Eastern` or `+01:00[Europe/Paris]`; `None`
    /// if the text is no zone. One that is not known, like no text at all, gives no offset.
    pub fn parse(text: &str, shared: Option<&SharedAbbreviation>) -> Option<Self> {
        if text.is_empty() {
            return Some(Self::default());
        }
        let (text, remark) = text.split_once(['[', '(']).unwrap_or((text, ""));
        let text = text.trim();
        if is_region(text) {
            return Some(Self::named(text));
        }
        let named = Self::named(remark.split([']', ')']).next().unwrap_or_default()).named;
        let Some(sign) = text.find(['+', '-']) else {
            let offset = abbreviation(text, shared);
            let may_be_zone = text.len() <= 4 && text.bytes().all(|byte| byte.is_ascii_uppercase());
            return (offset.is_some() || may_be_zone).then_some(Self { offset, named });
        };
        let base = text[..sign].trim();
        if !base.is_empty() && abbreviation(base, None) != Some(0) {
            return None;
        }
        Some(Self { offset: Some(signed_offset(&text[sign..])?), named: None })
    }

    /// The zone with this IANA name, if there is one.
    pub fn named(name: &str) -> Self {
        let name = name.trim_start_matches('!');
        let named = if is_region(name) { TimeZone::get(name).ok() } else { None };
        Self { offset: None, named }
    }

    /// The time at which this zone's clocks showed `seconds` since 1970. A time that comes twice
    /// when clocks go back is the first, and one that they skip has the offset from before.
    pub fn timestamp(&self, seconds: i64, nanos: u32) -> Option<Timestamp> {
        let Some(zone) = &self.named else {
            return Some(Timestamp { seconds, nanos, offset: self.offset });
        };
        if let Some(stated) = self.offset {
            // `14:30Z[America/New_York]` is an instant, to be shown on that zone's clock.
            let instant = seconds - 60 * i64::from(stated);
            let offset = minutes(zone.to_offset(jiff::Timestamp::from_second(instant).ok()?));
            let seconds = instant + 60 * i64::from(offset);
            return Some(Timestamp { seconds, nanos, offset: Some(offset) });
        }
        let on_clock = Offset::UTC.to_datetime(jiff::Timestamp::from_second(seconds).ok()?);
        let instant = zone.to_timestamp(on_clock).ok()?.as_second();
        Some(Timestamp { seconds, nanos, offset: Some(((seconds - instant) / 60) as i16) })
    }
}

/// An offset in whole minutes.
pub fn minutes(offset: Offset) -> i16 {
    (offset.seconds() / 60) as i16
}

fn is_region(name: &str) -> bool {
    name.contains('/') && name.starts_with(char::is_alphabetic)
}

fn abbreviation(word: &str, shared: Option<&SharedAbbreviation>) -> Option<i16> {
    match shared {
        Some(shared) if word == shared.name => return Some(shared.offset),
        Some(shared) if word == shared.partner => return Some(shared.partner_offset),
        _ => {}
    }
    let &(_, offset) = ABBREVIATIONS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word))?;
    Some(offset)
}

/// `+1`, `-0500` or `+05:30`, and perhaps a word after it.
fn signed_offset(text: &str) -> Option<i16> {
    let (digits, mut rest) = split_digits(&text[1..]);
    let number: i16 = digits.parse().ok()?;
    let (hours, minutes) = match (digits.len(), rest.strip_prefix(':')) {
        (1 | 2, Some(after_colon)) => {
            let minutes;
            (minutes, rest) = split_digits(after_colon);
            (number, minutes.parse().ok()?)
        }
        (1 | 2, None) => (number, 0),
        (3 | 4, None) => (number / 100, number % 100),
        _ => return None,
    };
    if hours >= 24 || minutes >= 60 || !rest.trim().chars().all(char::is_alphabetic) {
        return None;
    }
    let size = hours * 60 + minutes;
    Some(if text.starts_with('-') { -size } else { size })
}
