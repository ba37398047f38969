//! Turns stored values into a batch: a column at a time where rows are plainly bars, and else
//! through the record reader, which alone judges a row.

use std::ops::Range;
use std::sync::Arc;

use super::column_type::ColumnType;
use super::file::ParquetFile;
use super::rows::ParquetChunk;
use super::values::ColumnValues;
use crate::data::{Batch, Location, Timestamp};
use crate::diagnostics::InputError;
use crate::input::cells::date::DateStyle;
use crate::input::cells::number;
use crate::input::cells::row::{as_typed, bare};
use crate::input::plan::ReadPlan;
use crate::input::schema::DateColumn;
use crate::input::source::{Chunk, Decoder};
use crate::input::typed::{Grid, GridReader};

/// Decodes the chunks of one file.
pub struct ParquetDecoder {
    file: Arc<ParquetFile>,
    plan: Arc<ReadPlan>,
    /// For each of the file's columns that is read, its index among a chunk's.
    places: Vec<Option<usize>>,
    goes_by_columns: bool,
}

impl ParquetDecoder {
    /// A decoder of the columns that `plan` needs.
    pub fn new(file: &Arc<ParquetFile>, plan: &Arc<ReadPlan>, use_fast_path: bool) -> Self {
        let mut places = vec![None; file.columns.len()];
        for (place, column) in plan.columns().into_iter().enumerate() {
            places[column] = Some(place);
        }
        let goes_by_columns = use_fast_path && plan.groups.len() == 1 && plan.is_plain();
        Self { file: Arc::clone(file), plan: Arc::clone(plan), places, goes_by_columns }
    }
}

impl Decoder for ParquetDecoder {
    fn decode(&self, chunk: &mut Chunk) -> Result<(), InputError> {
        let Chunk { raw, batch, issues } = chunk;
        let ParquetChunk { rows, columns, .. } = raw.get();
        let stored = StoredColumns { decoder: self, columns, rows: rows.clone() };
        self.plan.prepare(batch);
        let mut unsure = vec![!self.goes_by_columns; rows.len()];
        let mut plain = Batch::default();
        if self.goes_by_columns {
            stored.fill(batch, &mut unsure)?;
            let has_skipped_rows = (rows.start as u64 + 1) < self.plan.schema.first_row;
            if !unsure.contains(&true) && !has_skipped_rows {
                return Ok(());
            }
            std::mem::swap(batch, &mut plain);
            self.plan.prepare(batch);
        }
        let mut reader = GridReader::new(&self.plan);
        let mut cells = Grid::default();
        let skipped = (self.plan.schema.first_row as usize).saturating_sub(rows.start + 1);
        let mut next = skipped.min(rows.len());
        for row in (next..rows.len()).filter(|&row| unsure[row]) {
            batch.extend_from(&plain, &(next..row));
            next = row + 1;
            if !stored.is_unwanted(row) {
                stored.spell_row(row, &mut cells)?;
                reader.read(cells.row(0), batch, issues)?;
            }
        }
        batch.extend_from(&plain, &(next..rows.len()));
        Ok(())
    }
}

/// The stored values of one chunk.
struct StoredColumns<'a> {
    decoder: &'a ParquetDecoder,
    columns: &'a [ColumnValues],
    rows: Range<usize>,
}

impl StoredColumns<'_> {
    fn column(&self, column: usize) -> Option<(&ColumnType, &ColumnValues)> {
        let place = self.decoder.places[column]?;
        Some((&self.decoder.file.columns[column].column_type, &self.columns[place]))
    }

    /// Leaves one row in `cells`.
    fn spell_row(&self, row: usize, cells: &mut Grid) -> Result<(), InputError> {
        cells.clear();
        for column in 0..self.decoder.places.len() {
            self.push_cell(Some(column), row, cells);
        }
        cells.end_row((self.rows.start + row + 1) as u64)
    }

    /// A grid with these columns of every row.
    fn spell_columns(&self, columns: &[Option<usize>]) -> Result<Grid, InputError> {
        let mut cells = Grid::default();
        for row in 0..self.rows.len() {
            for &column in columns {
                self.push_cell(column, row, &mut cells);
            }
            cells.end_row(0)?;
        }
        Ok(cells)
    }

    fn push_cell(&self, column: Option<usize>, row: usize, cells: &mut Grid) {
        match column.and_then(|column| self.column(column)) {
            Some((column_type, values)) => column_type.push_cell(values, row, cells),
            None => cells.push_empty(),
        }
    }

    /// Whether `--symbol` leaves the row out, which spares spelling it.
    fn is_unwanted(&self, row: usize) -> bool {
        let plan = &self.decoder.plan;
        match plan.schema.symbol.and_then(|column| self.column(column)) {
            Some((ColumnType::Text, values)) if !values.is_null(row) => {
                !plan.symbols.wants(bare(values.bytes[row].data()))
            }
            _ => false,
        }
    }

    /// Gives `batch` a row for each stored one, and marks those that may be no plain bars.
    fn fill(&self, batch: &mut Batch, unsure: &mut [bool]) -> Result<(), InputError> {
        let plan = &self.decoder.plan;
        let group = &plan.groups[0];
        batch.locations.extend(self.rows.clone().map(|row| Location::of_row(row as u64 + 1)));
        for &(price, column) in group.prices.iter().chain(&group.optional_prices) {
            self.append_numbers(Some(column), &mut batch[price])?;
            mark_unless(&batch[price], |number| plan.schema.is_price(number), unsure);
        }
        for (&column, numbers) in group.numbers.iter().zip(&mut batch.numbers) {
            self.append_numbers(column, numbers)?;
            mark_unless(numbers, f64::is_finite, unsure);
        }
        for (&column, texts) in group.texts.iter().zip(&mut batch.texts) {
            for row in self.spell_columns(&[column])?.rows() {
                texts.push(as_typed(row.cell(0)));
            }
        }
        if let Some(date) = &plan.schema.date {
            self.append_times(date, &mut batch.timestamps, unsure)?;
        }
        if plan.schema.symbol.is_some() {
            let symbols = self.spell_columns(&[plan.schema.symbol])?;
            for (is_unsure, row) in unsure.iter_mut().zip(symbols.rows()) {
                let symbol = bare(row.cell(0));
                *is_unsure |= symbol.is_empty() || !plan.symbols.wants(symbol);
                batch.symbols.push(symbol);
            }
        } else if let Some(symbol) = &group.group.symbol {
            for _ in self.rows.clone() {
                batch.symbols.push(symbol.as_bytes());
            }
        }
        Ok(())
    }

    /// Appends NaN for a row with no plain number.
    fn append_numbers(
        &self,
        column: Option<usize>,
        numbers: &mut Vec<f64>,
    ) -> Result<(), InputError> {
        if let Some((column_type, values)) = column.and_then(|column| self.column(column))
            && column_type.is_number()
        {
            column_type.append_numbers(values, numbers);
            return Ok(());
        }
        let decimal = self.decoder.plan.schema.decimal;
        for row in self.spell_columns(&[column])?.rows() {
            numbers.push(number::value(row.cell(0), decimal).unwrap_or(f64::NAN));
        }
        Ok(())
    }

    fn append_times(
        &self,
        date: &DateColumn,
        times: &mut Vec<Timestamp>,
        unsure: &mut [bool],
    ) -> Result<(), InputError> {
        if let Some((column_type, values)) = self.column(date.column)
            && column_type.is_time()
            && matches!(date.style, DateStyle::Calendar { .. })
            && date.time.is_none()
        {
            column_type.append_times(values, times, unsure);
            return Ok(());
        }
        let cells = self.spell_columns(&[Some(date.column), date.time])?;
        for (is_unsure, row) in unsure.iter_mut().zip(cells.rows()) {
            let time = date.read(row.cell(0), date.time.map(|_| row.cell(1)));
            *is_unsure |= time.is_none();
            times.push(time.unwrap_or_default());
        }
        Ok(())
    }
}

/// Marks the rows whose numbers fail the test. Counting first is quicker, and most often enough.
fn mark_unless(numbers: &[f64], test: impl Fn(f64) -> bool, unsure: &mut [bool]) {
    if numbers.iter().filter(|&&number| test(number)).count() < numbers.len() {
        for (is_unsure, &number) in unsure.iter_mut().zip(numbers) {
            *is_unsure |= !test(number);
        }
    }
}
