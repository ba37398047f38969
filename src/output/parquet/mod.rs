//! Writes rows as Parquet, a row group at a time. The first group settles the columns' types.

mod cell;
mod column;

use std::io::{self, Write};
use std::sync::Arc;

use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::{ColumnPath, Type};

use super::sheet::Heading;
use crate::data::quoted;
use cell::TypedCell;
pub use cell::pack_rows;
use column::OutputType;

/// The packed bytes of a row group: about 44,000 rows of a date and a figure.
const GROUP_BYTES: usize = 1 << 20;

/// A Parquet file on its way out.
pub struct ParquetWriter {
    headings: Vec<Heading>,
    /// Packed rows that are not yet in a group. The last may be cut short.
    pending: Vec<u8>,
    /// The encoder and the columns' types, from the first group on. It writes to a buffer.
    file: Option<(SerializedFileWriter<Vec<u8>>, Vec<OutputType>)>,
}

impl ParquetWriter {
    /// A file with these columns, of which there is at least one.
    pub fn new(headings: &[Heading]) -> Self {
        Self { headings: headings.to_vec(), pending: Vec::new(), file: None }
    }

    /// Takes bytes from [`pack_rows`], and writes each group that they fill.
    pub fn write(&mut self, rows: &[u8], out: &mut dyn Write) -> io::Result<()> {
        for piece in rows.chunks(GROUP_BYTES) {
            self.pending.extend_from_slice(piece);
            if self.pending.len() >= GROUP_BYTES {
                self.write_group(out)?;
            }
        }
        Ok(())
    }

    /// Writes the last group and the footer.
    pub fn finish(mut self, out: &mut dyn Write) -> io::Result<()> {
        self.write_group(out)?;
        match self.file {
            Some((file, _)) => out.write_all(&file.into_inner()?),
            None => Ok(()),
        }
    }

    fn write_group(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let width = self.headings.len();
        let (cells, used) = unpack_rows(&self.pending, width);
        let column = |index: usize| cells.iter().copied().skip(index).step_by(width);
        let (file, types) = match &mut self.file {
            Some(started) => started,
            None => {
                let types: Vec<OutputType> =
                    (0..width).map(|at| OutputType::of(&self.headings[at], column(at))).collect();
                self.file.insert((start_file(&self.headings, &types)?, types))
            }
        };
        if !cells.is_empty() {
            let mut group = file.next_row_group()?;
            for (index, output_type) in types.iter().enumerate() {
                if let Some(cell) = column(index).find(|&cell| !output_type.holds(cell)) {
                    return Err(changed_type(&self.headings[index], cell));
                }
                let Some(mut writer) = group.next_column()? else { break };
                output_type.write(column(index), &mut writer)?;
                writer.close()?;
            }
            group.close()?;
        }
        out.write_all(file.inner())?;
        file.inner_mut().clear();
        self.pending.drain(..used);
        Ok(())
    }
}

/// The cells of the whole rows that `packed` starts with, and the bytes that they take.
fn unpack_rows(packed: &[u8], width: usize) -> (Vec<TypedCell<'_>>, usize) {
    let mut rest = packed;
    let mut cells = Vec::new();
    let mut whole = (0, 0);
    while let Some(cell) = TypedCell::unpack(&mut rest) {
        cells.push(cell);
        if cells.len() == whole.0 + width {
            whole = (cells.len(), packed.len() - rest.len());
        }
    }
    cells.truncate(whole.0);
    (cells, whole.1)
}

fn start_file(
    headings: &[Heading],
    types: &[OutputType],
) -> Result<SerializedFileWriter<Vec<u8>>, ParquetError> {
    let mut properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_dictionary_enabled(false);
    let mut fields = Vec::new();
    for (Heading { name, .. }, &output_type) in headings.iter().zip(types) {
        fields.push(Arc::new(output_type.field(name)?));
        if output_type == OutputType::Text {
            properties = properties.set_column_dictionary_enabled(ColumnPath::from(&**name), true);
        }
    }
    let schema = Type::group_type_builder("schema").with_fields(fields).build()?;
    SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(properties.build()))
}

fn changed_type(heading: &Heading, cell: TypedCell<'_>) -> io::Error {
    io::Error::other(format!(
        "cannot write Parquet: {} in the column {} is of another type than the rows before it; \
         write CSV, or a file for each input",
        quoted(cell.text()),
        quoted(&heading.name)
    ))
}
