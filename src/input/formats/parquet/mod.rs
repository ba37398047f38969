//! Parquet files, read a few thousand rows at a time from only the columns that are needed.

mod checked_file;
mod column_type;
mod decoder;
mod file;
mod metadata;
mod pages;
mod period;
mod rows;
mod values;

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use super::container::Opened;
use super::whole::WholeTable;
use crate::data::counted;
use crate::diagnostics::{FormatError, FormatLimit, InputError, RowNames};
use crate::input::plan::ReadPlan;
use crate::input::source::{
    BAR_BYTES, Chunks, Decoder, FormatDescription, HeadSize, OpenInput, ReadOptions, Source,
    StoredChunks,
};
use crate::input::typed::{self, MAX_CELLS, SAMPLE_ROWS, TypedHead};
use decoder::ParquetDecoder;
use file::ParquetFile;
use rows::{ForwardRows, RowReader, StoredRows};

/// The cells that are spelled at once, when detection wants to see more than its sample.
const SCAN_CELLS: usize = 1 << 18;

/// Reads the footer and the first rows, and detects the schema.
pub fn open(opened: Opened, options: &ReadOptions) -> Result<OpenInput, InputError> {
    // The bytes of a pipe are counted as they are copied.
    let is_counted = opened.on_disk.is_none();
    let file = Arc::new(ParquetFile::open(opened.into_file()?)?);
    let head_bars = match options.head {
        HeadSize::Bytes(bytes) => bytes / BAR_BYTES,
        HeadSize::FirstRows => SAMPLE_ROWS,
    };
    let scan_rows = SCAN_CELLS.div_ceil(file.columns.len().max(1));
    let names: Vec<String> = file.columns.iter().map(|column| column.name.clone()).collect();
    let rows = rows::spell(&file, 0..SAMPLE_ROWS.min(scan_rows.max(64)))?;
    let head = TypedHead {
        names: Some(&names),
        rows: &rows,
        later: Some(&|stretch| {
            let start = rows.len() + (stretch - 1) * scan_rows;
            let later = rows::spell(&file, start..head_bars.min(start + scan_rows));
            later.ok().filter(|grid| grid.len() > 0)
        }),
        is_whole: file.row_count <= head_bars,
    };
    let finding = typed::detect(head, &options.overrides)
        .ok_or_else(|| InputError::new(FormatError::NoRows("Parquet file")))?;
    let schema = finding.schema.map_err(|error| RowNames::Rows.locate(error))?;

    let size = counted(file.row_group_count() as u64, "row group");
    let facts = vec![("format", format!("Parquet, {size}"))];
    let source = ParquetSource {
        head_rows: head_bars.div_ceil(schema.groups.len()),
        chunk_rows: options.chunk_rows(&schema),
        use_fast_path: options.use_fast_path,
        progress: if is_counted { Arc::default() } else { Arc::clone(&options.progress) },
        file,
    };
    let format = FormatDescription { facts, row_names: RowNames::Rows, notes: Vec::new() };
    Ok(OpenInput { source: Box::new(source), schema, format })
}

/// Every cell of the file.
pub fn read_whole(opened: Opened) -> Result<WholeTable, InputError> {
    let file = Arc::new(ParquetFile::open(opened.into_file()?)?);
    if file.row_count.saturating_mul(file.columns.len().max(1)) > MAX_CELLS {
        return Err(FormatLimit::Cells.into());
    }
    let names = Some(file.columns.iter().map(|column| column.name.clone()).collect());
    let grid = rows::spell(&file, 0..file.row_count)?;
    Ok(WholeTable { names, grid, row_names: RowNames::Rows, ..WholeTable::default() })
}

struct ParquetSource {
    file: Arc<ParquetFile>,
    head_rows: usize,
    chunk_rows: usize,
    use_fast_path: bool,
    progress: Arc<AtomicU64>,
}

impl ParquetSource {
    fn row_reader(&self, plan: &ReadPlan) -> RowReader {
        RowReader::new(Arc::clone(&self.file), plan.columns())
    }
}

impl Source for ParquetSource {
    fn is_short(&self) -> bool {
        self.file.row_count <= self.head_rows
    }

    fn decoder(&self, plan: &Arc<ReadPlan>) -> Arc<dyn Decoder> {
        Arc::new(ParquetDecoder::new(&self.file, plan, self.use_fast_path))
    }

    fn head_chunks(&self, plan: &Arc<ReadPlan>) -> Result<Box<dyn Chunks + '_>, InputError> {
        Ok(Box::new(ForwardRows {
            reader: self.row_reader(plan),
            rows: 0..self.head_rows.min(self.file.row_count),
            chunk_rows: self.chunk_rows,
            progress: Arc::default(),
        }))
    }

    fn into_chunks(self: Box<Self>, plan: &Arc<ReadPlan>) -> Result<Box<dyn Chunks>, InputError> {
        Ok(Box::new(ForwardRows {
            reader: self.row_reader(plan),
            rows: 0..self.file.row_count,
            chunk_rows: self.chunk_rows,
            progress: self.progress,
        }))
    }

    fn into_stored(
        self: Box<Self>,
        plan: &Arc<ReadPlan>,
    ) -> Result<Box<dyn StoredChunks>, InputError> {
        Ok(Box::new(StoredRows::new(self.row_reader(plan), self.chunk_rows)))
    }
}
