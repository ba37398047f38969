//! Typed cells packed as bytes, in which form rows wait for their row group.
//!
//! Rows are rendered on several threads and handed on as bytes, whatever the format.

use crate::data::{DateShape, Timestamp, is_plain_number};
use crate::input::cells::date::parse_any_order;
use crate::input::cells::number::{self, Decimal, is_missing_cell};
use crate::output::number::Digits;
use crate::output::sheet::{Cells, Sheet};

/// A float holds every whole number of this many digits. A longer one is kept as text.
const EXACT_DIGITS: usize = 15;
/// Stands for a time that has no offset.
const NO_OFFSET: i16 = i16::MIN;

const NULL: u8 = 0;
const COUNT: u8 = 1;
const NUMBER: u8 = 2;
const DAY: u8 = 3;
const TIME: u8 = 4;
const TEXT: u8 = 5;

/// One value, unrounded.
#[derive(Clone, Copy)]
pub enum TypedCell<'a> {
    Null,
    Count(i64),
    Number(f64),
    /// A midnight that stands for its date.
    Day(Timestamp),
    Time(Timestamp),
    Text(&'a [u8]),
}

/// Appends the sheet's cells to `out`, row by row.
pub fn pack_rows(sheet: &Sheet<'_>, out: &mut Vec<u8>) {
    for row in 0..sheet.rows {
        for (name, cells) in &sheet.columns {
            TypedCell::of(cells, row, name == "date").pack(out);
        }
    }
}

impl<'a> TypedCell<'a> {
    fn of(cells: &'a Cells<'_>, row: usize, is_date_column: bool) -> Self {
        match cells {
            Cells::Numbers(numbers, digits) => match numbers[row] {
                number if number.is_nan() => Self::Null,
                number if *digits == Digits::Fixed(0) && number as i64 as f64 == number => {
                    Self::Count(number as i64)
                }
                number => Self::Number(number),
            },
            Cells::Dates(times, shape) => Self::of_time(times[row], *shape),
            Cells::Text(cells) if is_date_column => Self::of_date_text(cells.get(row)),
            Cells::Kept { cells, is_numeric: true } => Self::of_kept_number(cells.get(row)),
            Cells::Text(cells) | Cells::Kept { cells, .. } => Self::of_text(cells.get(row)),
            Cells::Same(text) => Self::of_text(text.as_bytes()),
        }
    }

    fn of_text(text: &'a [u8]) -> Self {
        if text.is_empty() { Self::Null } else { Self::Text(text) }
    }

    /// A midnight with an offset is a day too. Parquet would keep it in UTC, on the day before if
    /// the market lies to the east.
    fn of_time(time: Timestamp, shape: DateShape) -> Self {
        let is_midnight = time.second_of_day() == 0 && time.nanos == 0;
        if is_midnight && (!shape.clock || time.offset.is_some()) {
            Self::Day(time)
        } else {
            Self::Time(time)
        }
    }

    /// A command with a row for each symbol spells its dates as text, each in its input's shape.
    fn of_date_text(text: &'a [u8]) -> Self {
        let is_iso = matches!(text, [_, _, _, _, b'-', _, _, b'-', _, _, ..]);
        match str::from_utf8(text).ok().filter(|_| is_iso).and_then(parse_any_order) {
            Some(time) => Self::of_time(
                time,
                DateShape { clock: text.contains(&b':'), ..DateShape::default() },
            ),
            None => Self::of_text(text),
        }
    }

    fn of_kept_number(text: &'a [u8]) -> Self {
        let is_long_id = text.len() > EXACT_DIGITS && text.iter().all(u8::is_ascii_digit);
        match number::value(text, Decimal::Point) {
            Some(number) if is_plain_number(text) && !is_long_id => Self::Number(number),
            _ if is_missing_cell(text) => Self::Null,
            _ => Self::Text(text),
        }
    }

    fn pack(self, out: &mut Vec<u8>) {
        match self {
            Self::Null => out.push(NULL),
            Self::Count(count) => {
                out.push(COUNT);
                out.extend(count.to_le_bytes());
            }
            Self::Number(number) => {
                out.push(NUMBER);
                out.extend(number.to_le_bytes());
            }
            Self::Day(time) | Self::Time(time) => {
                out.push(if matches!(self, Self::Day(_)) { DAY } else { TIME });
                out.extend(time.seconds.to_le_bytes());
                out.extend(time.nanos.to_le_bytes());
                out.extend(time.offset.unwrap_or(NO_OFFSET).to_le_bytes());
            }
            Self::Text(text) => {
                out.push(TEXT);
                out.extend((text.len() as u32).to_le_bytes());
                out.extend_from_slice(text);
            }
        }
    }

    /// Takes a cell off the start of `bytes`; `None` if they end within it.
    pub fn unpack(bytes: &mut &'a [u8]) -> Option<Self> {
        let [tag] = take(bytes)?;
        Some(match tag {
            COUNT => Self::Count(i64::from_le_bytes(take(bytes)?)),
            NUMBER => Self::Number(f64::from_le_bytes(take(bytes)?)),
            DAY | TIME => {
                let time = Timestamp {
                    seconds: i64::from_le_bytes(take(bytes)?),
                    nanos: u32::from_le_bytes(take(bytes)?),
                    offset: Some(i16::from_le_bytes(take(bytes)?)).filter(|&own| own != NO_OFFSET),
                };
                if tag == DAY { Self::Day(time) } else { Self::Time(time) }
            }
            TEXT => {
                let length = u32::from_le_bytes(take(bytes)?) as usize;
                Self::Text(bytes.split_off(..length)?)
            }
            _ => Self::Null,
        })
    }

    /// The cell as text, for a column whose cells are of several types.
    pub fn text(self) -> String {
        match self {
            Self::Null => String::new(),
            Self::Count(count) => count.to_string(),
            Self::Number(number) => number.to_string(),
            Self::Day(time) | Self::Time(time) => time.to_string(),
            Self::Text(text) => String::from_utf8_lossy(text).into_owned(),
        }
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}
