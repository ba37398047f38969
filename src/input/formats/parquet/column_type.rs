//! What a column's stored values stand for: numbers, times or text.

use jiff::tz::TimeZone;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::schema::types::ColumnDescriptor;

use super::metadata::{ArrowType, WriterNotes};
use super::period::Period;
use super::values::ColumnValues;
use crate::data::{DAY, HOUR, Timestamp};
use crate::input::typed::{CellKind, Grid};

const NANOS: i64 = 1_000_000_000;
const MICROS: i64 = 1_000_000;
const MILLIS: i64 = 1_000;

/// A column's logical type.
#[derive(Clone, Debug)]
pub enum ColumnType {
    Boolean,
    /// A float of 16 bits.
    Half,
    Float,
    Double,
    /// An integer of 128 bits.
    WideInteger,
    /// `mask` keeps the bits of an unsigned integer, which is stored as a signed one.
    Integer {
        mask: Option<u64>,
    },
    Decimal {
        scale: u32,
    },
    /// A count of days, or of other periods, since 1970.
    Date(Period),
    /// Since 1970: in UTC and shown in `zone` if there is one, else on a bare clock.
    Timestamp {
        per_second: i64,
        zone: Option<TimeZone>,
    },
    /// A time since midnight, or a duration, which is how pandas holds one.
    TimeOfDay {
        per_second: i64,
    },
    /// Months, days and milliseconds, which is how DuckDB writes a duration.
    Interval,
    Text,
    /// Bytes that are no text, such as a UUID.
    Binary,
}

impl ColumnType {
    /// The type of the column at `path`. The crate derives a converted type from each older logical one.
    pub fn of(column: &ColumnDescriptor, path: &str, notes: &WriterNotes) -> Self {
        let noted_zone = || notes.zone(path);
        let utc_or_noted = || noted_zone().or(Some(TimeZone::UTC));
        match column.logical_type_ref() {
            Some(LogicalType::Timestamp(time)) => {
                let zone = if time.is_adjusted_to_u_t_c { utc_or_noted() } else { None };
                return Self::Timestamp { per_second: per_second(&time.unit), zone };
            }
            Some(LogicalType::Time(time)) => {
                return Self::TimeOfDay { per_second: per_second(&time.unit) };
            }
            Some(LogicalType::Float16) => return Self::Half,
            _ => {}
        }
        match (notes.arrow_type(path), column.physical_type()) {
            (Some(ArrowType::Duration { per_second }), Type::INT64) => {
                return Self::TimeOfDay { per_second };
            }
            (Some(ArrowType::WideInteger), Type::FIXED_LEN_BYTE_ARRAY) => return Self::WideInteger,
            _ => {}
        }
        // The older types mean UTC, but pandas and Arrow wrote bare times in them too.
        let zone = || if notes.notes_zones { noted_zone() } else { Some(TimeZone::UTC) };
        match (column.converted_type(), column.physical_type()) {
            (ConvertedType::DECIMAL, _) => {
                Self::Decimal { scale: column.type_scale().clamp(0, 76) as u32 }
            }
            (ConvertedType::DATE, _) => Self::Date(Period::Seconds(DAY)),
            (ConvertedType::TIMESTAMP_MILLIS, _) => {
                Self::Timestamp { per_second: MILLIS, zone: zone() }
            }
            (ConvertedType::TIMESTAMP_MICROS, _) | (_, Type::INT96) => {
                Self::Timestamp { per_second: MICROS, zone: zone() }
            }
            (ConvertedType::TIME_MILLIS, _) => Self::TimeOfDay { per_second: MILLIS },
            (ConvertedType::TIME_MICROS, _) => Self::TimeOfDay { per_second: MICROS },
            (ConvertedType::INTERVAL, _) => Self::Interval,
            (ConvertedType::UINT_32, _) => Self::Integer { mask: Some(u32::MAX.into()) },
            (ConvertedType::UINT_64, _) => Self::Integer { mask: Some(u64::MAX) },
            (_, Type::INT32 | Type::INT64) => {
                notes.period(path).map_or(Self::Integer { mask: None }, Self::Date)
            }
            (_, Type::BOOLEAN) => Self::Boolean,
            (_, Type::FLOAT) => Self::Float,
            (_, Type::DOUBLE) => Self::Double,
            (_, Type::BYTE_ARRAY) => Self::Text,
            (_, Type::FIXED_LEN_BYTE_ARRAY) => Self::Binary,
        }
    }

    /// Whether [`Self::append_numbers`] gives the values.
    pub fn is_number(&self) -> bool {
        matches!(self, Self::Float | Self::Double | Self::Integer { .. } | Self::Decimal { .. })
    }

    /// Whether [`Self::append_times`] gives the values.
    pub fn is_time(&self) -> bool {
        matches!(self, Self::Date(_) | Self::Timestamp { .. })
    }

    /// Appends a number for each row, which is NaN for a null.
    pub fn append_numbers(&self, values: &ColumnValues, numbers: &mut Vec<f64>) {
        let first = numbers.len();
        match *self {
            Self::Integer { mask } => {
                numbers.extend(values.integers.iter().map(|&value| widen(value, mask) as f64));
            }
            Self::Decimal { scale } => {
                let divisor = 10_f64.powi(scale as i32);
                let unscaled = (0..values.len()).map(|row| unscaled(values, row));
                numbers
                    .extend(unscaled.map(|value| value.map_or(f64::NAN, |n| n as f64 / divisor)));
            }
            _ => numbers.extend_from_slice(&values.floats),
        }
        for row in values.null_rows() {
            numbers[first + row] = f64::NAN;
        }
    }

    /// Appends a time for each row, and marks the rows that have none.
    pub fn append_times(
        &self,
        values: &ColumnValues,
        times: &mut Vec<Timestamp>,
        unsure: &mut [bool],
    ) {
        for row in values.null_rows() {
            unsure[row] = true;
        }
        let counts = &values.integers;
        if let Self::Timestamp { per_second, zone } = self
            && zone.as_ref().is_none_or(|zone| *zone == TimeZone::UTC)
            && let (Some(least), Some(most)) =
                (counts.iter().copied().min(), counts.iter().copied().max())
            && let (Some(Timestamp { offset, .. }), Some(_)) =
                (self.timestamp(least), self.timestamp(most))
        {
            let split = counts.iter().map(|&count| split_seconds(count, *per_second));
            return times.extend(split.map(|time| Timestamp { offset, ..time }));
        }
        for (is_unsure, &count) in unsure.iter_mut().zip(counts) {
            let time = self.timestamp(count);
            *is_unsure |= time.is_none();
            times.push(time.unwrap_or_default());
        }
    }

    /// The time that a stored integer stands for, if it is within the years 1 to 9998.
    fn timestamp(&self, count: i64) -> Option<Timestamp> {
        let time = match self {
            Self::Timestamp { per_second, zone } => {
                let mut time = split_seconds(count, *per_second);
                if let Some(zone) = zone {
                    let offset = zone.to_offset(jiff::Timestamp::from_second(time.seconds).ok()?);
                    let minutes = offset.seconds() / 60;
                    time.seconds += 60 * i64::from(minutes);
                    time.offset = Some(minutes as i16);
                }
                time
            }
            Self::Date(period) => Timestamp::at(period.start(count)?),
            _ => return None,
        };
        if Timestamp::SECONDS.contains(&time.seconds) { Some(time) } else { None }
    }

    /// Adds one row's value to the row that `grid` is building.
    pub fn push_cell(&self, values: &ColumnValues, row: usize, grid: &mut Grid) {
        if values.is_null(row) {
            return grid.push_empty();
        }
        match *self {
            Self::Float | Self::Double if values.floats[row].is_nan() => grid.push_empty(),
            Self::Float => grid.push_display(CellKind::Number, values.floats[row] as f32),
            Self::Double => grid.push_display(CellKind::Number, values.floats[row]),
            Self::Boolean => grid.push_display(CellKind::Text, values.integers[row] != 0),
            Self::Integer { mask } => {
                grid.push_display(CellKind::Number, widen(values.integers[row], mask));
            }
            Self::Decimal { scale } => match unscaled(values, row) {
                Some(value) => grid.push(CellKind::Number, decimal_text(value, scale).as_bytes()),
                None => grid.push_empty(),
            },
            Self::Date(_) | Self::Timestamp { .. } => match self.timestamp(values.integers[row]) {
                Some(time) => grid.push_display(CellKind::Date, time),
                None => grid.push_display(CellKind::Number, values.integers[row]),
            },
            Self::TimeOfDay { per_second } => {
                push_clock(split_seconds(values.integers[row], per_second), grid);
            }
            Self::Half | Self::WideInteger | Self::Interval | Self::Binary => {
                self.push_bytes(values.bytes[row].data(), grid);
            }
            Self::Text => grid.push(CellKind::Text, values.bytes[row].data()),
        }
    }

    /// Adds a value that is stored as a fixed number of bytes.
    fn push_bytes(&self, bytes: &[u8], grid: &mut Grid) {
        match (self, bytes.as_chunks::<4>().0) {
            (Self::Half, _) if bytes.len() == 2 => {
                let half = half::f16::from_le_bytes([bytes[0], bytes[1]]);
                if half.is_nan() {
                    grid.push_empty()
                } else {
                    grid.push_display(CellKind::Number, half.to_f64())
                }
            }
            (Self::WideInteger, [_, _, _, _]) => {
                let number = bytes.first_chunk().copied().map_or(0, i128::from_le_bytes);
                grid.push_display(CellKind::Number, number);
            }
            (Self::Interval, &[[0, 0, 0, 0], days, millis]) => {
                let [days, millis] = [days, millis].map(|part| i64::from(u32::from_le_bytes(part)));
                push_clock(split_seconds(days * DAY * MILLIS + millis, MILLIS), grid);
            }
            _ => {
                let digits: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
                grid.push_display(CellKind::Text, format_args!("0x{digits}"));
            }
        }
    }
}

/// Adds `09:30:00`. The hours of a duration that is no time of day run past 24, or below 0.
fn push_clock(Timestamp { seconds, nanos, .. }: Timestamp, grid: &mut Grid) {
    let (hours, rest) = (seconds.div_euclid(HOUR), seconds.rem_euclid(HOUR));
    let text = format!("{hours:02}:{:02}:{:02}.{nanos:09}", rest / 60, rest % 60);
    grid.push(CellKind::Text, text.trim_end_matches('0').trim_end_matches('.').as_bytes());
}

fn per_second(unit: &TimeUnit) -> i64 {
    match unit {
        TimeUnit::MILLIS => MILLIS,
        TimeUnit::MICROS => MICROS,
        TimeUnit::NANOS => NANOS,
    }
}

/// Each unit has a branch of its own, because dividing by a constant is several times faster.
#[inline]
fn split_seconds(count: i64, per_second: i64) -> Timestamp {
    let (seconds, nanos) = match per_second {
        1 => (count, 0),
        MILLIS => (count.div_euclid(MILLIS), count.rem_euclid(MILLIS) * (NANOS / MILLIS)),
        MICROS => (count.div_euclid(MICROS), count.rem_euclid(MICROS) * (NANOS / MICROS)),
        _ => (count.div_euclid(NANOS), count.rem_euclid(NANOS)),
    };
    Timestamp { seconds, nanos: nanos as u32, offset: None }
}

fn widen(value: i64, mask: Option<u64>) -> i128 {
    mask.map_or(value.into(), |mask| (value as u64 & mask).into())
}

/// A decimal's digits, from an integer or from big-endian bytes; `None` past 128 bits.
fn unscaled(values: &ColumnValues, row: usize) -> Option<i128> {
    if values.bytes.is_empty() {
        return Some(values.integers[row].into());
    }
    if values.is_null(row) {
        return None;
    }
    let (&first, rest) = values.bytes[row].data().split_first()?;
    let mut value = i128::from(first as i8);
    for &byte in rest {
        value = value.checked_mul(256)? + i128::from(byte);
    }
    Some(value)
}

fn decimal_text(unscaled: i128, scale: u32) -> String {
    let scale = scale as usize;
    let sign = if unscaled < 0 { "-" } else { "" };
    let digits = format!("{:0width$}", unscaled.unsigned_abs(), width = scale + 1);
    let (whole, fraction) = digits.split_at(digits.len() - scale);
    if scale == 0 { format!("{sign}{whole}") } else { format!("{sign}{whole}.{fraction}") }
}
