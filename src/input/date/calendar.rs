//! Dates written as year, month and day, in any order and with any separators.

use jiff::civil::Date;

use super::clock::{self, split_digits};
use super::words;
use crate::data::{DAY, Timestamp, day_of_date};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Ymd,
    Dmy,
    Mdy,
}

impl Order {
    pub const ALL: [Self; 3] = [Self::Ymd, Self::Dmy, Self::Mdy];

    pub fn name(self) -> &'static str {
        ["ymd", "dmy", "mdy"][self as usize]
    }

    /// Puts three parts in the order year, month, day.
    fn arrange<T>(self, [a, b, c]: [T; 3]) -> [T; 3] {
        match self {
            Self::Ymd => [a, b, c],
            Self::Dmy => [c, b, a],
            Self::Mdy => [c, a, b],
        }
    }
}

/// The last year up to `latest_year` that ends in these two digits.
pub fn full_year(short: i16, latest_year: i16) -> i16 {
    latest_year - (latest_year - short).rem_euclid(100)
}

/// Seconds since 1970 at the start of a date, if there is such a date.
#[inline]
pub fn midnight(year: i16, month: i8, day: i8) -> Option<i64> {
    let seconds = day_of_date(Date::new(year, month, day).ok()?) * DAY;
    Timestamp::SECONDS.contains(&seconds).then_some(seconds)
}

pub fn parse(text: &str, order: Order, latest_year: i16) -> Option<Timestamp> {
    if let Some((year_before, text)) = words::era(text) {
        let (year, rest) = split_digits(text);
        let year = year_before + i16::from(year.parse::<u8>().ok()?);
        return parse(&format!("{year}{rest}"), order, latest_year);
    }
    let (digits, rest) = split_digits(text);
    let (day, rest) = match digits.len() {
        6 | 8 => (
            compact(digits, order, latest_year)?,
            rest.strip_prefix(".0").filter(|rest| rest.is_empty()).unwrap_or(rest),
        ),
        10 => {
            return Some(Timestamp::at(
                compact(&digits[..8], order, latest_year)? + hours(&text[8..])?,
            ));
        }
        12 | 14 | 17 => (compact(&digits[..8], order, latest_year)?, &text[8..]),
        _ => match spelled(text, order, latest_year) {
            None => return with_early_clock(text, order, latest_year),
            date => date?,
        },
    };
    let rest = skip_fillers(rest);
    if rest.is_empty() {
        return Some(Timestamp::at(day));
    }
    let time = rest.strip_prefix(['T', 't', 'D']).unwrap_or(rest);
    // A short number after a date is no time: `2024-01-02 5`.
    let long_enough = time.len() >= 4 || rest.starts_with('T');
    let hour_alone = time.len() == 2;
    let time = if hour_alone { Timestamp::at(hours(time)?) } else { clock::parse(time)? };
    long_enough.then(|| clock::on_day(day, time))
}

/// `Tue Jan 02 09:30:00 EST 2024` or `09:30 02.01.2024`: the date's last word follows the clock.
fn with_early_clock(text: &str, order: Order, latest_year: i16) -> Option<Timestamp> {
    let clock_start = text[..text.find(':')?].rfind(' ').map_or(0, |space| space + 1);
    let (time, last) = text[clock_start..].rsplit_once(' ')?;
    let date = [&text[..clock_start], last].concat();
    let (day, "") = spelled(&date, order, latest_year)? else { return None };
    let time = clock::parse(time.trim_end_matches([',', ' ']))?;
    last.starts_with(|c: char| c.is_ascii_digit()).then(|| clock::on_day(day, time))
}

fn hours(digits: &str) -> Option<i64> {
    digits.parse::<u8>().ok().filter(|&hour| hour < 24).map(|hour| i64::from(hour) * 3600)
}

fn compact(digits: &str, order: Order, latest_year: i16) -> Option<i64> {
    let first = if order == Order::Ymd { digits.len() - 4 } else { 2 };
    let parts = [&digits[..first], &digits[first..first + 2], &digits[first + 2..]];
    let [year, month, day] = order.arrange(parts);
    // Any eight digits can be read as a date in some century.
    let plausible = year.len() == 2 || ("1600".."2400").contains(&year);
    midnight(
        self::year(year, latest_year).filter(|_| plausible)?,
        month.parse().ok()?,
        day.parse().ok()?,
    )
}

fn year(digits: &str, latest_year: i16) -> Option<i16> {
    const YEAR_BEFORE_MINGUO: i16 = 1911;
    let number = digits.parse().ok()?;
    match digits.len() {
        2 => Some(full_year(number, latest_year)),
        // Taiwan's exchanges count years from 1912.
        3 if (100..200).contains(&number) => Some(number + YEAR_BEFORE_MINGUO),
        4 => Some(number),
        _ => None,
    }
}

fn is_separator(c: char) -> bool {
    matches!(c, ' ' | '-' | '/' | '.' | ',' | '_' | '\'' | '(' | ')' | ';' | ':' | '*')
}

fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_alphabetic()).unwrap_or(text.len()))
}

fn skip_fillers(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(is_separator);
        let (word, rest) = split_word(text);
        if word.is_empty() || word == "T" || !words::is_filler(&word.to_lowercase()) {
            return text;
        }
        text = rest;
    }
}

/// Reads up to three separated parts and returns their midnight and the text after them.
fn spelled(whole: &str, order: Order, latest_year: i16) -> Option<(i64, &str)> {
    let (mut text, mut numbers, mut count) = (whole, [""; 3], 0);
    // The month's number, and how many numbers stood before its name.
    let mut named: Option<(i8, usize)> = None;
    while count + usize::from(named.is_some()) < 3 && !text.is_empty() {
        let (digits, rest) = split_digits(text);
        if !digits.is_empty() {
            // A colon may join a clock to a whole date, but the 09 in `Jan 02 09:00` is no year.
            let is_last_part = count + usize::from(named.is_some()) == 2;
            let stands_apart = whole[..whole.len() - text.len()].ends_with([' ', '_']);
            let ends_date = is_last_part && (digits.len() == 4 || !stands_apart);
            if (rest.starts_with(':') && !ends_date) || digits.len() > 4 {
                return None;
            }
            (numbers[count], count, text) = (digits, count + 1, rest);
        } else if let Some(rest) = text.strip_prefix(is_separator) {
            text = rest;
        } else {
            let (word, rest) = split_word(text);
            let word = word.to_lowercase();
            match words::month(&word) {
                Some(month) if named.is_none() => named = Some((month, count)),
                None if words::is_filler(&word) => {}
                _ => return None,
            }
            text = rest;
        }
    }
    let small = |digits: &str| digits.parse::<i8>().ok().filter(|_| digits.len() <= 2);
    let is_year = |digits: &str| digits.len() == 4 && ("1600".."2400").contains(&digits);
    let (year_digits, month, day) = match (named, &numbers[..count]) {
        (None, &[a, b, c]) => {
            let order = if a.len() > 2 { Order::Ymd } else { order };
            let [year, month, day] = order.arrange([a, b, c]);
            (year, small(month)?, small(day)?)
        }
        (Some((month, before)), &[a, b])
            if a.len() == 4 || (order == Order::Ymd && before == 1 && b.len() <= 2) =>
        {
            (a, month, small(b)?)
        }
        (Some((month, _)), &[day, year]) => (year, month, small(day)?),
        // A month alone, as in monthly series, stands for its first day.
        (Some((month, _)), &[year]) if is_year(year) => (year, month, 1),
        (None, &[year, month] | &[month, year]) if is_year(year) && month.len() == 2 => {
            (year, small(month)?, 1)
        }
        _ => return None,
    };
    Some((midnight(year(year_digits, latest_year)?, month, day)?, text))
}
