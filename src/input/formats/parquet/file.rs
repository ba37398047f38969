//! A Parquet file's footer: its columns and its row groups.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::Arc;

use parquet::column::reader::{ColumnReader, get_column_reader};
use parquet::errors::ParquetError;
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};

use super::checked_file::{CheckedFile, MAX_PART_BYTES};
use super::column_type::ColumnType;
use super::metadata::WriterNotes;
use super::pages::Pages;
use crate::diagnostics::{FormatError, FormatLimit, InputError};
use crate::input::formats::panics;
use crate::input::table::MAX_COLUMNS;
use crate::input::typed::{NESTING, short_names};

/// What an error calls the file.
pub const WHAT: &str = "Parquet file";

/// A column that has at most one value in each row.
pub struct ParquetColumn {
    pub name: String,
    pub column_type: ColumnType,
    /// The definition level of a row that has a value.
    pub max_level: i16,
    /// Its index among all the file's columns.
    leaf: usize,
}

/// An open file.
pub struct ParquetFile {
    file: Arc<CheckedFile>,
    metadata: ParquetMetaData,
    /// In the order that pandas shows them: the index first.
    pub columns: Vec<ParquetColumn>,
    pub row_count: usize,
    /// The number of rows up to the end of each row group.
    group_ends: Vec<usize>,
    pub byte_count: u64,
}

impl ParquetFile {
    /// Reads the footer of `file`.
    pub fn open(file: File) -> Result<Self, InputError> {
        refuse_long_footer(&file)?;
        let metadata = panics::as_damage(WHAT, || {
            ParquetMetaDataReader::new().parse_and_finish(&file).map_err(explain)
        })?;
        let mut group_ends = Vec::new();
        let mut row_count: usize = 0;
        for group in metadata.row_groups() {
            row_count = row_count.saturating_add(group.num_rows().try_into().unwrap_or(usize::MAX));
            group_ends.push(row_count);
        }
        if i64::try_from(row_count) != Ok(metadata.file_metadata().num_rows()) {
            return Err(damaged("its counts of rows disagree"));
        }
        let columns = columns_of(&metadata);
        if columns.len() > MAX_COLUMNS {
            return Err(FormatLimit::Columns.into());
        }
        let byte_count = file.metadata()?.len();
        let file = Arc::new(CheckedFile::new(file, byte_count));
        Ok(Self { file, metadata, columns, row_count, group_ends, byte_count })
    }

    /// The number of row groups.
    pub fn row_group_count(&self) -> usize {
        self.group_ends.len()
    }

    /// The index of the row group that holds `row`, and all its rows.
    pub fn group_of(&self, row: usize) -> (usize, Range<usize>) {
        let group = self.group_ends.partition_point(|&end| end <= row);
        let start = if group == 0 { 0 } else { self.group_ends[group - 1] };
        (group, start..self.group_ends[group])
    }

    /// The pages of some columns in one row group.
    pub fn pages(&self, group: usize, columns: &[usize]) -> Result<Vec<Pages>, ParquetError> {
        let group = self.metadata.row_group(group);
        let chunks = columns.iter().map(|&column| group.column(self.columns[column].leaf));
        chunks.map(|chunk| Pages::new(&self.file, chunk, group.num_rows() as usize)).collect()
    }

    /// A reader of the values in a column's pages.
    pub fn column_reader(&self, column: usize, pages: &Pages) -> ColumnReader {
        let schema = self.metadata.file_metadata().schema_descr();
        get_column_reader(schema.column(self.columns[column].leaf), Box::new(pages.clone()))
    }
}

/// The footer's length stands before the closing `PAR1`.
fn refuse_long_footer(mut file: &File) -> Result<(), InputError> {
    let mut end = [0; 8];
    let is_read = file.seek(SeekFrom::End(-8)).is_ok() && file.read_exact(&mut end).is_ok();
    let [length @ .., b'P', b'A', b'R', b'1'] = end else {
        return Err(damaged("it has no footer"));
    };
    if is_read && u32::from_le_bytes(length) as usize > MAX_PART_BYTES {
        return Err(FormatLimit::ParquetPart("footer").into());
    }
    Ok(())
}

fn columns_of(metadata: &ParquetMetaData) -> Vec<ParquetColumn> {
    let notes = WriterNotes::read(metadata.file_metadata().key_value_metadata());
    let mut columns = Vec::new();
    for (leaf, descriptor) in metadata.file_metadata().schema_descr().columns().iter().enumerate() {
        // Leave out lists and maps, which have any number of values in a row.
        if descriptor.max_rep_level() == 0 {
            let name = descriptor.path().parts().join(&NESTING.to_string());
            let column_type = ColumnType::of(descriptor, &name, &notes);
            columns.push(ParquetColumn {
                name,
                column_type,
                max_level: descriptor.max_def_level(),
                leaf,
            });
        }
    }
    columns.sort_by_key(|column| notes.index_level(&column.name).unwrap_or(usize::MAX));
    let paths: Vec<String> = columns.iter().map(|column| column.name.clone()).collect();
    for (column, name) in columns.iter_mut().zip(short_names(&paths)) {
        // What pandas calls an index that has no name.
        column.name = if name.starts_with("__index_level_") { String::new() } else { name };
    }
    columns
}

/// The crate's error as a problem of the input.
pub fn explain(error: ParquetError) -> InputError {
    match error {
        ParquetError::External(cause) => match cause.downcast::<FormatLimit>() {
            Ok(limit) => (*limit).into(),
            Err(cause) => damaged(cause),
        },
        ParquetError::General(cause) | ParquetError::EOF(cause) => damaged(cause),
        ParquetError::NYI(feature) => InputError::new(FormatError::ParquetFeature(feature)),
        other => damaged(other),
    }
}

/// The error for a file that does not hold what it says.
pub fn damaged(cause: impl ToString) -> InputError {
    InputError::new(FormatError::damaged(WHAT, cause))
}
