//! The hours of a trading session, such as `09:30-16:00`.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use crate::data::DAY;

const MINUTES_A_DAY: usize = 1440;

/// From an opening time up to, and not including, a closing time, in seconds after midnight.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Session {
    opens: i64,
    /// Above zero, and at most a day.
    length: i64,
}

impl Session {
    /// The session between two times of day. Equal times make one of 24 hours.
    pub fn between(opens: i64, closes: i64) -> Self {
        let length = (closes - opens - 1).rem_euclid(DAY) + 1;
        Self { opens: opens.rem_euclid(DAY), length }
    }

    /// Whether it opens on the day before the one on which it ends.
    pub fn passes_midnight(self) -> bool {
        self.opens + self.length > DAY
    }

    /// The opening, in seconds from the midnight that starts the day on which the session ends.
    pub fn opening(self) -> i64 {
        if self.passes_midnight() { self.opens - DAY } else { self.opens }
    }

    /// The closing, counted likewise.
    pub fn closing(self) -> i64 {
        self.opening() + self.length
    }

    /// Whether this time, in seconds on the market's clock, falls in the session.
    #[inline]
    pub fn holds(self, seconds: i64) -> bool {
        (seconds - self.opens).rem_euclid(DAY) < self.length
    }
}

impl FromStr for Session {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str = "expected an opening and a closing time, such as 09:30-16:00";
        let (opens, closes) = text.split_once(['-', '–']).ok_or(EXPECTED)?;
        let opens = time_of_day(opens).ok_or(EXPECTED)?;
        Ok(Self::between(opens, time_of_day(closes).ok_or(EXPECTED)?))
    }
}

/// `9:30`, `0930` or `09:30:15`, up to `24:00`, in seconds.
fn time_of_day(text: &str) -> Option<i64> {
    let text = text.trim();
    let parts: Vec<&str> = text.split(':').collect();
    let [hours, minutes, seconds] = match parts[..] {
        [compact] if compact.len() == 4 => [compact.get(..2)?, compact.get(2..)?, "00"],
        [hours, minutes] => [hours, minutes, "00"],
        [hours, minutes, seconds] => [hours, minutes, seconds],
        _ => return None,
    };
    let total = 3600 * number_below(hours, 25)?
        + 60 * number_below(minutes, 60)?
        + number_below(seconds, 60)?;
    (total <= DAY && minutes.len() == 2 && seconds.len() == 2).then_some(total)
}

fn number_below(digits: &str, limit: u8) -> Option<i64> {
    let number: u8 = digits.parse().ok()?;
    (number < limit && !digits.starts_with('+')).then_some(i64::from(number))
}

impl fmt::Display for Session {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let closes = self.closing();
        write!(out, "{}-{}", clock_text(self.opens), clock_text(closes))
    }
}

/// Seconds after midnight as `14:30`.
pub fn clock_text(seconds: i64) -> String {
    let text = format!("{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
    if seconds % 60 == 0 { text } else { format!("{text}:{:02}", seconds % 60) }
}

/// The minutes of the day in which some bar has started.
pub struct HoursSeen(Box<[bool; MINUTES_A_DAY]>);

impl Default for HoursSeen {
    fn default() -> Self {
        Self(Box::new([false; MINUTES_A_DAY]))
    }
}

impl HoursSeen {
    /// Notes a time, in seconds on the market's clock.
    pub fn add(&mut self, seconds: i64) {
        self.0[seconds.rem_euclid(DAY) as usize / 60] = true;
    }

    /// Whether some bar has started in a minute of these times.
    pub fn has_any(&self, seconds: Range<i64>) -> bool {
        seconds.step_by(60).any(|time| self.0[time.rem_euclid(DAY) as usize / 60])
    }

    /// The first and the last of them, in seconds after midnight, around the longest pause.
    pub fn first_and_last(&self) -> Option<(i64, i64)> {
        let minutes: Vec<usize> = (0..MINUTES_A_DAY).filter(|&minute| self.0[minute]).collect();
        let (mut first, mut last) = (*minutes.first()?, *minutes.last()?);
        let mut longest = first + MINUTES_A_DAY - last;
        for pair in minutes.windows(2) {
            if pair[1] - pair[0] > longest {
                longest = pair[1] - pair[0];
                (last, first) = (pair[0], pair[1]);
            }
        }
        Some((60 * first as i64, 60 * last as i64))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn only_a_session_that_ends_after_midnight_opens_the_day_before() {
        for (text, opening_hour) in [
            ("09:00-16:00", 9),
            ("18:00-17:00", -6),
            ("17:00-17:00", -7),
            ("18:00-00:00", 18),
            ("0000-2400", 0),
        ] {
            assert_eq!(text.parse::<Session>().unwrap().opening(), opening_hour * 3600, "{text}");
        }
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn what_parses_prints_as_itself(text in "[0-9:+é]{0,8}-[0-9:+é]{0,8}|[0-2][0-9]:[0-6]0-[0-2][0-9]:[0-6]0") {
            if let Ok(session) = text.parse::<Session>() {
                prop_assert_eq!(session.to_string().parse(), Ok(session));
            }
        }
    }
}
