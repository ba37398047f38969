//! Parsers for the values of flags.

use std::ffi::OsStr;
use std::ops::{Bound, RangeBounds};

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use encoding_rs::Encoding;
use jiff::tz::TimeZone;

use crate::Method;
use crate::analysis::Implied;
use crate::data::Timestamp;
use crate::estimator::moves::Returns;
use crate::estimator::spec::MAX_PERIOD;
use crate::input::Delimiter;
use crate::input::cells::date::{Calendar, DateStyle, Order, ShortYears};
use crate::input::cells::number::Decimal;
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
        StringValueParser::new().try_map(|name| methods_named(&name)).parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let methods = Method::ALL.iter().map(|method| {
            let help = format!("{}: {}", method.spec().title, method.spec().advice);
            PossibleValue::new(method.name()).help(help)
        });
        Some(Box::new(methods.chain([PossibleValue::new("all").help("The twelve estimators")])))
    }
}

fn methods_named(name: &str) -> Parsed<&'static [Method]> {
    if name.eq_ignore_ascii_case("all") {
        return Ok(Method::ESTIMATORS);
    }
    if let Some(method) = Method::ALL.iter().find(|&&method| name.parse() == Ok(method)) {
        return Ok(std::slice::from_ref(method));
    }
    let names: Vec<&str> = Method::ALL.iter().map(|method| method.name()).collect();
    Err(format!("expected {} or all", names.join(", ")))
}

fn number_in(text: &str, range: impl RangeBounds<f64>, expected: &str) -> Parsed<f64> {
    match text.trim().parse::<f64>() {
        Ok(number) if number.is_finite() && range.contains(&number) => Ok(number),
        _ => Err(format!("expected {expected}")),
    }
}

fn without_percent(text: &str) -> &str {
    text.strip_suffix('%').unwrap_or(text)
}

/// Any finite number.
pub fn number(text: &str) -> Parsed<f64> {
    number_in(text, .., "a number")
}

/// A number above zero.
pub fn positive(text: &str) -> Parsed<f64> {
    number_in(text, f64::MIN_POSITIVE.., "a number above 0")
}

/// A number, with or without `%`.
pub fn percent(text: &str) -> Parsed<f64> {
    number(without_percent(text))
}

/// The same, above zero.
pub fn positive_percent(text: &str) -> Parsed<f64> {
    positive(without_percent(text))
}

/// A percentage of zero or more.
pub fn volatility(text: &str) -> Parsed<f64> {
    number_in(without_percent(text), 0.0.., "a percentage of 0 or more")
}

/// A percentage from 0 to 100.
pub fn share(text: &str) -> Parsed<f64> {
    number_in(without_percent(text), 0.0..=100.0, "a percentage from 0 to 100")
}

/// `0.95` is refused rather than taken for an interval of 0.95 percent.
pub fn confidence(text: &str) -> Parsed<f64> {
    number_in(without_percent(text), 1.0..100.0, "a percentage from 1 to below 100, such as 95")
}

/// A decay between 0 and 1.
pub fn lambda(text: &str) -> Parsed<f64> {
    number_in(
        text,
        (Bound::Excluded(0.0), Bound::Excluded(1.0)),
        "a number between 0 and 1, such as 0.94",
    )
}

/// A count of bars, up to the longest period.
pub fn bars(text: &str) -> Parsed<usize> {
    match text.trim().parse() {
        Ok(count @ 1..=MAX_PERIOD) => Ok(count),
        _ => Err("expected a whole number from 1 to the limit of 10,000,000".into()),
    }
}

/// The bars in a year, or `auto`.
pub fn year(text: &str) -> Parsed<Annualization> {
    match text {
        "auto" => Ok(Annualization::Auto),
        _ => positive(text).map(Annualization::Given).map_err(|expected| expected + ", or auto"),
    }
}

/// The kind of moves.
pub fn returns(text: &str) -> Parsed<Returns> {
    match text {
        "log" => Ok(Returns::Log),
        "diff" => Ok(Returns::Diff),
        _ => Err("expected log or diff".into()),
    }
}

/// A percentage, or else a column's name.
pub fn implied(text: &str) -> Parsed<Implied> {
    match without_percent(text).parse::<f64>() {
        Ok(_) => volatility(text).map(Implied::Percent),
        Err(_) => Ok(Implied::Column(text.to_owned())),
    }
}

/// A date with its year first or its month named, and perhaps a time.
fn date(text: &str) -> Parsed<Timestamp> {
    // A short year would read differently in another century.
    let [early, late] = [2000, 2200].map(|latest_year| {
        let calendar = Calendar::new(Order::Ymd, ShortYears::UpTo(latest_year));
        DateStyle::Calendar(calendar).parse(text.as_bytes(), None)
    });
    match early {
        Some(time) if early == late => Ok(time),
        _ => Err("expected a date such as 2024-01-31 or 2024-01-31T09:30".into()),
    }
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

/// One `ROLE=COLUMN` of `--columns`.
pub fn column(text: &str) -> Parsed<(Role, String)> {
    if let Some((name, column)) = text.split_once('=') {
        let name = name.trim().to_lowercase().replace('_', "-");
        if let Some(role) = Role::all().find(|role| role.name() == name) {
            return Ok((role, column.trim().to_owned()));
        }
    }
    let roles: Vec<&str> = Role::all().map(Role::name).collect();
    Err(format!("expected ROLE=NAME or ROLE=POSITION, with one of the roles {}", roles.join(", ")))
}

/// A punctuation mark, or the name of one.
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

/// A decimal mark, or its name.
pub fn decimal(text: &str) -> Parsed<Decimal> {
    match text {
        "." | "point" | "dot" => Ok(Decimal::Point),
        "," | "comma" => Ok(Decimal::Comma),
        _ => Err("expected . or ,".into()),
    }
}

/// A label from the Encoding Standard, or a usual alias.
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

/// A style of dates by name, or a pattern.
pub fn date_format(text: &str) -> Parsed<DateStyle> {
    DateStyle::named(text, ShortYears::ending_on(Timestamp::now().day())).ok_or_else(|| {
        "expected dmy, mdy, ymd, epoch-s, epoch-ms, epoch-us, epoch-ns, serial, label, or a pattern such as %d/%m/%Y".into()
    })
}
