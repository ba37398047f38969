//! Some rows of one column, as they were stored.

use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{ByteArray, DataType};
use parquet::errors::{ParquetError, Result};

/// One entry for each row, in whichever of the three lists fits the column.
#[derive(Clone, Default)]
pub struct ColumnValues {
    pub integers: Vec<i64>,
    pub floats: Vec<f64>,
    pub bytes: Vec<ByteArray>,
    /// Whether each row is null. It stops at the last read that met a null.
    nulls: Vec<bool>,
    /// The definition levels of the last read.
    levels: Vec<i16>,
}

impl ColumnValues {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.integers.len() + self.floats.len() + self.bytes.len()
    }

    /// Whether a row has no value. Its entry is then a default.
    pub fn is_null(&self, row: usize) -> bool {
        self.nulls.get(row) == Some(&true)
    }

    /// The rows that have no value.
    pub fn null_rows(&self) -> impl Iterator<Item = usize> {
        (0..self.nulls.len()).filter(|&row| self.nulls[row])
    }

    /// Removes every row, and keeps the buffers.
    pub fn clear(&mut self) {
        self.integers.clear();
        self.floats.clear();
        self.bytes.clear();
        self.nulls.clear();
    }

    /// Appends the reader's next `rows` rows. A row's level is `max_level` if it has a value.
    pub fn append(&mut self, reader: &mut ColumnReader, rows: usize, max_level: i16) -> Result<()> {
        let start = self.len();
        let levels = &mut self.levels;
        match reader {
            ColumnReader::Int64ColumnReader(reader) => {
                read(reader, rows, levels, &mut self.integers)?
            }
            ColumnReader::DoubleColumnReader(reader) => {
                read(reader, rows, levels, &mut self.floats)?
            }
            ColumnReader::ByteArrayColumnReader(reader) => {
                read(reader, rows, levels, &mut self.bytes)?
            }
            ColumnReader::BoolColumnReader(reader) => {
                self.integers.extend(read_new(reader, rows, levels)?.map(i64::from));
            }
            ColumnReader::Int32ColumnReader(reader) => {
                self.integers.extend(read_new(reader, rows, levels)?.map(i64::from));
            }
            // Microseconds, unlike nanoseconds, hold every year that such a time can have.
            ColumnReader::Int96ColumnReader(reader) => {
                self.integers.extend(read_new(reader, rows, levels)?.map(|time| time.to_micros()));
            }
            ColumnReader::FloatColumnReader(reader) => {
                self.floats.extend(read_new(reader, rows, levels)?.map(f64::from));
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                self.bytes.extend(read_new(reader, rows, levels)?.map(ByteArray::from));
            }
        }
        if self.len() == start + rows {
            return Ok(());
        }
        self.nulls.resize(start, false);
        self.nulls.extend(self.levels.iter().map(|&level| level != max_level));
        let nulls = &self.nulls[start..];
        match reader {
            ColumnReader::FloatColumnReader(_) | ColumnReader::DoubleColumnReader(_) => {
                spread(&mut self.floats, start, nulls);
            }
            ColumnReader::ByteArrayColumnReader(_)
            | ColumnReader::FixedLenByteArrayColumnReader(_) => {
                spread(&mut self.bytes, start, nulls)
            }
            _ => spread(&mut self.integers, start, nulls),
        }
        Ok(())
    }
}

/// Passes over the reader's next `rows` rows.
pub fn skip(reader: &mut ColumnReader, rows: usize) -> Result<()> {
    let skipped = match reader {
        ColumnReader::BoolColumnReader(reader) => reader.skip_records(rows),
        ColumnReader::Int32ColumnReader(reader) => reader.skip_records(rows),
        ColumnReader::Int64ColumnReader(reader) => reader.skip_records(rows),
        ColumnReader::Int96ColumnReader(reader) => reader.skip_records(rows),
        ColumnReader::FloatColumnReader(reader) => reader.skip_records(rows),
        ColumnReader::DoubleColumnReader(reader) => reader.skip_records(rows),
        ColumnReader::ByteArrayColumnReader(reader) => reader.skip_records(rows),
        ColumnReader::FixedLenByteArrayColumnReader(reader) => reader.skip_records(rows),
    };
    expect_rows(skipped?, rows)
}

/// Appends the values of `rows` rows, of which nulls have none.
fn read<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    rows: usize,
    levels: &mut Vec<i16>,
    values: &mut Vec<T::T>,
) -> Result<()> {
    levels.clear();
    let (rows_read, _, _) = reader.read_records(rows, Some(levels), None, values)?;
    expect_rows(rows_read, rows)
}

fn read_new<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    rows: usize,
    levels: &mut Vec<i16>,
) -> Result<std::vec::IntoIter<T::T>> {
    let mut values = Vec::with_capacity(rows);
    read(reader, rows, levels, &mut values)?;
    Ok(values.into_iter())
}

fn expect_rows(found: usize, expected: usize) -> Result<()> {
    if found == expected {
        return Ok(());
    }
    Err(ParquetError::EOF("a column is shorter than its row group".to_owned()))
}

/// Moves the values from `start` on to their own rows, leaving a default at each null.
fn spread<T: Default>(values: &mut Vec<T>, start: usize, nulls: &[bool]) {
    let mut present = values.split_off(start).into_iter();
    for &is_null in nulls {
        values.push(if is_null { T::default() } else { present.next().unwrap_or_default() });
    }
}
