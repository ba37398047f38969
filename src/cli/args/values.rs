//! Parsers for the values of flags.

use std::ffi::OsStr;
use std::ops::{Bound, RangeBounds};

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use encoding_rs::Encoding;
use jiff::tz::TimeZone;

use crate::Method;
use crate::analysis::Implied;
use crate::data::Timestamp;
use crate::estimator::spec::MAX_PERIOD;
use crate::input::Delimiter;
use crate::input::date::{Calendar, DateStyle, Order, ShortYears};
use crate::input::number::Decimal;
use crate::input::overrides::Role;
use crate::series::Annualization;
use crate::time::{TimeLimit, zone_named};

type Parsed<T> = Result<T, String>;

/// A method's name or alias, or `all`.
#[derive(Clone)]
pub struct Methods;

impl TypedValueParser for Methods {
    type Value = &'static [Method];

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Self::Value, clap::Error> {
        let parse =
            |name: String| match Method::ALL.iter().find(|&&method| name.parse() == Ok(method)) {
                Some(method) => Ok(std::slice::from_ref(method)),
                None if name.eq_ignore_ascii_case("all") => Ok(Method::ESTIMATORS),
                None => Err(format!(
                    "expected {} or all",
                    Method::ALL.iter().map(|method| method.name()).collect::<Vec<_>>().join(", ")
                )),
            };
        StringValueParser::new().try_map(parse).parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let value = |method: &Method| {
            PossibleValue::new(method.name()).help(format!(
                "{}: {}",
                method.spec().title,
                method.spec().advice
            ))
        };
        Some(Box::new(
            Method::ALL
                .iter()
                .map(value)
                .chain([PossibleValue::new("all").help("The twelve estimators")]),
        ))
    }
}

fn number_in(text: &str, range: impl RangeBounds<f64>, expected: &str) -> Parsed<f64> {
    let number = text
        .trim()
        .parse::<f64>()
        .ok()
        .filter(|number| number.is_finite() && range.contains(number));
    number.ok_or_else(|| format!("expected {expected}"))
}

fn without_percent(text: &str) -> &str {
    text.strip_suffix('%').unwrap_or(text)
}

pub fn number(text: &str) -> Parsed<f64> {
    number_in(text, .., "a number")
}

pub fn positive(text: &str) -> Parsed<f64> {
    number_in(text, f64::MIN_POSITIVE.., "a number above 0")
}

pub fn percent(text: &str) -> Parsed<f64> {
    number(without_percent(text))
}

pub fn positive_percent(text: &str) -> Parsed<f64> {
    positive(without_percent(text))
}

pub fn volatility(text: &str) -> Parsed<f64> {
    number_in(without_percent(text), 0.0.., "a percentage of 0 or more")
}

pub fn share(text: &str) -> Parsed<f64> {
    number_in(without_percent(text), 0.0..=100.0, "a percentage from 0 to 100")
}

/// `0.95` is refused rather than taken for an interval of 0.95 percent.
pub fn confidence(text: &str) -> Parsed<f64> {
    number_in(without_percent(text), 1.0..100.0, "a percentage from 1 to below 100, such as 95")
}

pub fn lambda(text: &str) -> Parsed<f64> {
    number_in(
        text,
        (Bound::Excluded(0.0), Bound::Excluded(1.0)),
        "a number between 0 and 1, such as 0.94",
    )
}

pub fn bars(text: &str) -> Parsed<usize> {
    let count = text.trim().parse().ok().filter(|count| (1..=MAX_PERIOD).contains(count));
    count.ok_or_else(|| "expected a whole number from 1 to the limit of 10,000,000".into())
}

pub fn year(text: &str) -> Parsed<Annualization> {
    match text {
        "auto" => Ok(Annualization::Auto),
        _ => positive(text).map(Annualization::Given).map_err(|expected| expected + ", or auto"),
    }
}

pub fn implied(text: &str) -> Parsed<Implied> {
    match without_percent(text).parse::<f64>() {
        Ok(_) => volatility(text).map(Implied::Percent),
        Err(_) => Ok(Implied::Column(text.to_owned())),
    }
}

/// A date with its year first or its month named, and perhaps a time.
pub fn date(text: &str) -> Parsed<Timestamp> {
    let read = |latest_year| {
        DateStyle::Calendar(Calendar::new(Order::Ymd, ShortYears::UpTo(latest_year)))
            .parse(text.as_bytes(), None)
    };
    // A short year would read differently in another century.
    read(2000)
        .filter(|stamp| read(2200) == Some(*stamp))
        .ok_or_else(|| "expected a date such as 2024-01-31 or 2024-01-31T09:30".into())
}

/// A whole day, counted from 1970. A month is refused, since it would stand for its first day.
pub fn day(text: &str) -> Parsed<i64> {
    let is_month = text.trim().len() < 8 || text.bytes().filter(u8::is_ascii_digit).count() < 5;
    match date(text) {
        Ok(time) if !is_month => Ok(time.day()),
        _ => Err("expected a date such as 2024-01-31".into()),
    }
}

/// The value of `--from`: a trading day, or a time.
pub fn first_shown(text: &str) -> Parsed<TimeLimit> {
    let time = date(text)?;
    let is_day = time.second_of_day() == 0 && !text.contains(':');
    Ok(if is_day { TimeLimit::Day(time.day()) } else { TimeLimit::Time(time) })
}

/// The value of `--to`, which may not be a month.
pub fn last_shown(text: &str) -> Parsed<TimeLimit> {
    day(text)?;
    first_shown(text)
}

/// An IANA name.
pub fn zone(text: &str) -> Parsed<TimeZone> {
    zone_named(text.trim()).map_err(|nearest| match nearest {
        Some(name) => format!("there is no such zone; did you mean {name}?"),
        None => {
            "expected a zone's IANA name, such as America/New_York, Europe/London or UTC".into()
        }
    })
}

pub fn column(text: &str) -> Parsed<(Role, String)> {
    let role = |name: &str| {
        Role::all().find(|role| role.name() == name.trim().to_lowercase().replace('_', "-"))
    };
    text.split_once('=')
        .and_then(|(name, column)| Some((role(name)?, column.trim().to_owned())))
        .ok_or_else(|| {
            format!(
                "expected ROLE=NAME or ROLE=POSITION, with one of the roles {}",
                Role::all().map(Role::name).collect::<Vec<_>>().join(", ")
            )
        })
}

pub fn delimiter(text: &str) -> Parsed<Delimiter> {
    Ok(match text.as_bytes() {
        b"comma" => Delimiter::Byte(b','),
        b"semicolon" => Delimiter::Byte(b';'),
        b"pipe" => Delimiter::Byte(b'|'),
        b"tab" | b"\\t" | b"\t" => Delimiter::Byte(b'\t'),
        b"space" | b"spaces" | b" " => Delimiter::Spaces(1),
        b"none" => Delimiter::NONE,
        &[byte] if byte.is_ascii_punctuation() && byte != b'"' => Delimiter::Byte(byte),
        _ => {
            return Err(
                "expected one punctuation mark, or comma, semicolon, tab, pipe, space or none"
                    .into(),
            );
        }
    })
}

pub fn decimal(text: &str) -> Parsed<Decimal> {
    match text {
        "." | "point" | "dot" => Ok(Decimal::Point),
        "," | "comma" => Ok(Decimal::Comma),
        _ => Err("expected . or ,".into()),
    }
}

pub fn encoding(text: &str) -> Parsed<&'static Encoding> {
    let alias = [
        ("cp932", "shift_jis"),
        ("cp936", "gbk"),
        ("cp949", "euc-kr"),
        ("cp950", "big5"),
        ("latin-1", "latin1"),
        ("utf16", "utf-16"),
    ];
    let label = alias
        .into_iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(text))
        .map_or(text, |(_, label)| label);
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        "expected a name such as utf-8, utf-16le, windows-1252, gbk, shift_jis or euc-kr".into()
    })
}

pub fn date_format(text: &str) -> Parsed<DateStyle> {
    DateStyle::named(text).ok_or_else(|| {
        "expected dmy, mdy, ymd, epoch-s, epoch-ms, epoch-us, epoch-ns, serial, label, or a pattern such as %d/%m/%Y".into()
    })
}
