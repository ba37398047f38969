//! Whether news comes before a day's close or after it.

use jiff::tz::TimeZone;

use crate::data::{HOUR, Timestamp, date_of_day};
use crate::input::cells::date::{DateStyle, Order, may_be_time};
use crate::input::cells::names;
use crate::input::cells::number::{is_missing_cell, is_number};
use crate::input::cells::vocabulary::is_listed;
use crate::time::{Session, ZoneClock};

/// The close of a market whose `--session` is not given: New York's.
const USUAL_CLOSE: i64 = 16 * HOUR;

/// News during the session moves that day's bar, as news before it does.
const BEFORE_WORDS: &str = "before bmo bto am pre morning open premarket preopen beforemarket \
    beforeopen beforetheopen beforemarketopen beforemarketopens beforethemarketopens beforehours \
    beforebell beforethebell beforeclose during dmh dmt duringmarket duringmarkethours intraday \
    vorborslich 盘前 盤前";
const AFTER_WORDS: &str = "after amc pm post evening postmarket postclose aftermarket afterclose \
    aftertheclose aftermarketclose aftermarketcloses afterthemarketcloses afterhours ah afterbell \
    afterthebell nachborslich 盘后 盤後";
const UNKNOWN_WORDS: &str =
    "unknown unspecified unconfirmed notsupplied notspecified notavailable tns tas tba tbd allday";

/// Which bar a day's news moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    /// That day's.
    Before,
    /// The next trading day's.
    After,
}

/// What a calendar says of the time of its news.
#[derive(Clone, Copy)]
pub(super) enum Timing<'a> {
    Unknown,
    Said(When),
    Clock(&'a str),
}

impl<'a> Timing<'a> {
    /// `None` if the text is not understood.
    pub fn parse(text: &'a str) -> Option<Self> {
        let key = names::key(text);
        // Nasdaq writes `time-after-hours`.
        let word = key.strip_prefix("time").unwrap_or(&key);
        if is_missing_cell(text) || is_listed(UNKNOWN_WORDS, word) {
            Some(Self::Unknown)
        } else if is_listed(BEFORE_WORDS, word) {
            Some(Self::Said(When::Before))
        } else if is_listed(AFTER_WORDS, word) {
            Some(Self::Said(When::After))
        } else {
            (may_be_time(text) && !is_number(text)).then_some(Self::Clock(text))
        }
    }
}

/// The market's zone and hours, by which a time of day is before the close or after it.
#[derive(Clone, Default)]
pub struct MarketHours {
    pub zone: Option<TimeZone>,
    pub session: Option<Session>,
}

impl MarketHours {
    /// A time of day that states its offset, on the market's clock. Any other is on it already.
    pub(super) fn convert(&self, time: Timestamp) -> Timestamp {
        match &self.zone {
            Some(zone) if time.second_of_day() != 0 && time.offset.is_some() => {
                ZoneClock::new(zone.clone()).convert(time)
            }
            _ => time,
        }
    }

    /// The market's date of the news, and which bar it moves. Midnight stands for no time at all.
    pub(super) fn settle(&self, mut time: Timestamp, timing: Timing<'_>) -> (i64, Option<When>) {
        if let Timing::Clock(clock) = timing {
            let date = date_of_day(time.day()).to_string();
            let style = DateStyle::calendar(Order::Ymd);
            time = style.parse(date.as_bytes(), Some(clock.as_bytes())).unwrap_or(time);
        }
        let has_clock = time.second_of_day() != 0;
        time = self.convert(time);
        let close = self.session.map_or(USUAL_CLOSE, Session::closing);
        let when = match timing {
            Timing::Said(when) => Some(when),
            _ if !has_clock => None,
            _ if time.second_of_day() >= close => Some(When::After),
            _ => Some(When::Before),
        };
        (time.day(), when)
    }
}
