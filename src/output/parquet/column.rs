//! The Parquet type of an output column, and the writing of its cells.

use parquet::basic::{LogicalType, Repetition, TimeUnit, Type as PhysicalType};
use parquet::data_type::{ByteArrayType, DataType, DoubleType, Int32Type, Int64Type};
use parquet::errors::Result;
use parquet::file::writer::SerializedColumnWriter;
use parquet::schema::types::Type;

use super::cell::TypedCell;
use crate::output::sheet::Heading;

/// What a column is stored as.
#[derive(Clone, Copy, PartialEq)]
pub enum OutputType {
    Integer,
    Double,
    Date,
    /// In microseconds, which hold every year that a bar can have.
    Timestamp {
        is_utc: bool,
    },
    Text,
}

impl OutputType {
    /// The narrowest type that holds all the cells. If they are all null, the heading decides.
    pub fn of<'a>(heading: &Heading, cells: impl Iterator<Item = TypedCell<'a>> + Clone) -> Self {
        if cells.clone().all(|cell| matches!(cell, TypedCell::Null)) {
            return match heading {
                Heading { is_numeric: true, .. } => Self::Double,
                Heading { name, .. } if name == "date" => Self::Date,
                _ => Self::Text,
            };
        }
        let [bare, utc] = [false, true].map(|is_utc| Self::Timestamp { is_utc });
        let mut narrow = [Self::Integer, Self::Double, Self::Date, bare, utc].into_iter();
        narrow.find(|own| cells.clone().all(|cell| own.holds(cell))).unwrap_or(Self::Text)
    }

    /// Whether a column of this type can take the cell with no loss.
    pub fn holds(self, cell: TypedCell<'_>) -> bool {
        match (self, cell) {
            (Self::Timestamp { is_utc }, TypedCell::Day(time) | TypedCell::Time(time)) => {
                time.offset.is_some() == is_utc
            }
            (_, TypedCell::Null)
            | (Self::Text, _)
            | (Self::Integer | Self::Double, TypedCell::Count(_))
            | (Self::Double, TypedCell::Number(_))
            | (Self::Date, TypedCell::Day(_)) => true,
            _ => false,
        }
    }

    /// The column's entry in the file's schema.
    pub fn field(self, name: &str) -> Result<Type> {
        let (physical, logical) = match self {
            Self::Integer => (PhysicalType::INT64, None),
            Self::Double => (PhysicalType::DOUBLE, None),
            Self::Date => (PhysicalType::INT32, Some(LogicalType::Date)),
            Self::Timestamp { is_utc } => {
                (PhysicalType::INT64, Some(LogicalType::timestamp(is_utc, TimeUnit::MICROS)))
            }
            Self::Text => (PhysicalType::BYTE_ARRAY, Some(LogicalType::String)),
        };
        let field = Type::primitive_type_builder(name, physical).with_logical_type(logical);
        field.with_repetition(Repetition::OPTIONAL).build()
    }

    /// Writes cells that this type [holds](Self::holds).
    pub fn write<'a>(
        self,
        cells: impl Iterator<Item = TypedCell<'a>>,
        out: &mut SerializedColumnWriter<'_>,
    ) -> Result<()> {
        match self {
            Self::Integer | Self::Timestamp { .. } => write::<Int64Type>(cells.map(integer), out),
            Self::Double => write::<DoubleType>(cells.map(double), out),
            Self::Date => write::<Int32Type>(cells.map(day), out),
            Self::Text => {
                let texts = cells.map(|cell| Some(cell.text()).filter(|text| !text.is_empty()));
                write::<ByteArrayType>(texts.map(|text| Some(text?.into_bytes().into())), out)
            }
        }
    }
}

fn integer(cell: TypedCell<'_>) -> Option<i64> {
    match cell {
        TypedCell::Count(count) => Some(count),
        TypedCell::Day(time) | TypedCell::Time(time) => {
            let (seconds, nanos) = time.instant();
            Some(seconds * 1_000_000 + i64::from(nanos / 1000))
        }
        _ => None,
    }
}

fn double(cell: TypedCell<'_>) -> Option<f64> {
    match cell {
        TypedCell::Count(count) => Some(count as f64),
        TypedCell::Number(number) => Some(number),
        _ => None,
    }
}

fn day(cell: TypedCell<'_>) -> Option<i32> {
    let TypedCell::Day(time) = cell else { return None };
    Some(time.day() as i32)
}

fn write<T: DataType>(
    cells: impl Iterator<Item = Option<T::T>>,
    out: &mut SerializedColumnWriter<'_>,
) -> Result<()> {
    let mut values = Vec::new();
    let mut levels = Vec::new();
    for cell in cells {
        levels.push(i16::from(cell.is_some()));
        values.extend(cell);
    }
    out.typed::<T>().write_batch(&values, Some(&levels), None)?;
    Ok(())
}
