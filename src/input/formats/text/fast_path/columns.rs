//! Reads lines that have been cut into cells, one column of the batch at a time.

use fearless_simd::Level;

use super::cuts::{Line, Lines};
use super::decimals::Decimals;
use super::{SkippedLine, dates, grouped};
use crate::data::{Batch, Location, Price, Timestamp};
use crate::input::cells::number::Cell;
use crate::input::cells::row::{CellKind, as_typed, bare};
use crate::input::plan::ReadPlan;
use crate::input::record_reader::kept_number;
use crate::input::schema::DateColumn;
use crate::input::table::MAX_COLUMNS;

/// Fills a batch's columns one after another from the same lines.
pub struct ColumnReader<'a> {
    plan: &'a ReadPlan,
    lines: Lines<'a>,
    decimals: &'a mut Decimals,
    /// The lines that are left to the record reader, in any order and with repeats.
    unsure: Vec<usize>,
    /// The lines of symbols that were not asked for.
    unwanted: Vec<usize>,
}

impl<'a> ColumnReader<'a> {
    /// A reader of the columns that `plan` names.
    pub fn new(plan: &'a ReadPlan, lines: Lines<'a>, decimals: &'a mut Decimals) -> Self {
        Self { plan, lines, decimals, unsure: Vec::new(), unwanted: Vec::new() }
    }

    /// Appends the lines' rows, and lists the lines whose rows are placeholders.
    pub fn read(mut self, first_line: u64, batch: &mut Batch) -> Vec<SkippedLine> {
        self.check_shapes();
        self.read_locations(first_line, batch);
        self.read_prices(batch);
        self.read_numbers(batch);
        if let Some(date) = &self.plan.schema.date {
            self.read_dates(date, batch);
        }
        self.read_symbols(batch);
        self.read_texts(batch);
        self.skipped_lines()
    }

    fn rows(&self) -> usize {
        self.lines.len() * self.plan.groups.len()
    }

    /// Sets aside comments, and lines with too many or too few cells.
    fn check_shapes(&mut self) {
        let schema = &self.plan.schema;
        let most = schema.names.len().min(MAX_COLUMNS - 1);
        let least = if schema.is_aligned { schema.usual_width } else { 0 };
        if self.lines.even_width.is_none_or(|width| !(least..=most).contains(&width)) {
            for (index, line) in self.lines.iter().enumerate() {
                let ends_in_delimiter =
                    line.width() == most + 1 && line.cell(most).trim_ascii().is_empty();
                if !(least..=most).contains(&line.width()) && !ends_in_delimiter {
                    self.unsure.push(index);
                }
            }
        }
        let text = self.lines.text;
        self.lines.zip_spans(&[0], 0.., |index, start, end| {
            if text[start] < b'0' && matches!(text[start..end].trim_ascii(), [b'#' | b'/', ..]) {
                self.unsure.push(index);
            }
        });
    }

    fn read_locations(&self, first_line: u64, batch: &mut Batch) {
        let start = batch.locations.len();
        batch
            .locations
            .extend((first_line..first_line + self.lines.len() as u64).map(Location::of_row));
        repeat_each(&mut batch.locations, start, self.plan.groups.len());
    }

    fn read_prices(&mut self, batch: &mut Batch) {
        let first = &self.plan.groups[0];
        for &(price, _) in &first.prices {
            self.read_price(price, true, &mut batch[price]);
        }
        for &(price, _) in &first.optional_prices {
            self.read_price(price, false, &mut batch[price]);
        }
    }

    fn read_price(&mut self, price: Price, is_needed: bool, prices: &mut Vec<f64>) {
        let schema = &self.plan.schema;
        let columns: Vec<usize> =
            self.plan.groups.iter().filter_map(|plan| plan.group.column(price)).collect();
        let prices = more_rows(prices, self.rows());
        let mut are_all_read = self.parse_plain(&columns, prices);
        if let Some(ceiling) = schema.price_ceiling() {
            for price in prices.iter_mut().filter(|price| **price >= ceiling) {
                *price = f64::NAN;
                are_all_read = false;
            }
        }
        if are_all_read {
            return;
        }
        let text = self.lines.text;
        self.lines.zip_spans(
            &columns,
            prices.iter_mut().enumerate(),
            |(row, price), start, end| {
                if !price.is_nan() {
                    return;
                }
                let cell = &text[start..end];
                let quick = if schema.open_decimal.is_none() {
                    grouped::parse(cell, schema.decimal)
                } else {
                    None
                };
                match quick.map(Cell::Number).or_else(|| schema.read_price(cell, CellKind::Text)) {
                    Some(Cell::Number(number)) if schema.is_price(number) => *price = number,
                    _ if is_needed => self.unsure.push(row / columns.len()),
                    _ => {}
                }
            },
        );
    }

    /// Parses the cells of plain digits, and writes NaN for the others. True if there are none.
    fn parse_plain(&mut self, columns: &[usize], numbers: &mut [f64]) -> bool {
        // No cell holds a line feed, so with that for a mark only whole numbers are read.
        let mark = self.plan.schema.sure_decimal().map_or(b'\n', |decimal| decimal.mark());
        self.decimals.parse(Level::new(), self.lines, columns, mark, numbers)
    }

    fn read_numbers(&mut self, batch: &mut Batch) {
        let schema = &self.plan.schema;
        for (index, numbers) in batch.numbers.iter_mut().enumerate() {
            // A column past the end of every line is empty.
            let sources = self.plan.groups.iter().map(|group| group.numbers[index]);
            let columns: Vec<usize> = sources.map(|column| column.unwrap_or(MAX_COLUMNS)).collect();
            let numbers = more_rows(numbers, self.rows());
            if self.parse_plain(&columns, numbers) {
                continue;
            }
            let text = self.lines.text;
            self.lines.zip_spans(
                &columns,
                numbers.iter_mut().enumerate(),
                |(row, number), start, end| {
                    if number.is_nan() {
                        match kept_number(&text[start..end], schema) {
                            Some(value) => *number = value,
                            None => self.unsure.push(row / columns.len()),
                        }
                    }
                },
            );
        }
    }

    fn read_dates(&mut self, date: &DateColumn, batch: &mut Batch) {
        let groups = self.plan.groups.len();
        if date.is_dated() {
            let start = batch.timestamps.len();
            let times: &mut [Timestamp] = more_rows(&mut batch.timestamps, self.lines.len());
            dates::read(date, self.lines, times, &mut self.unsure);
            repeat_each(&mut batch.timestamps, start, groups);
        }
        if date.prints_as_typed() {
            for line in self.lines.iter() {
                for _ in 0..groups {
                    batch.labels.push(line.cell(date.column).trim_ascii());
                }
            }
        }
    }

    fn read_symbols(&mut self, batch: &mut Batch) {
        if let Some(column) = self.plan.schema.symbol {
            for (index, line) in self.lines.iter().enumerate() {
                let symbol = bare(line.cell(column));
                batch.symbols.push(symbol);
                if symbol.is_empty() {
                    self.unsure.push(index);
                } else if !self.plan.symbols.wants(symbol) {
                    self.unwanted.push(index);
                }
            }
        } else if self.plan.groups[0].group.symbol.is_some() {
            for _ in 0..self.lines.len() {
                for symbol in self.plan.groups.iter().filter_map(|plan| plan.group.symbol.as_ref())
                {
                    batch.symbols.push(symbol.as_bytes());
                }
            }
        }
    }

    fn read_texts(&self, batch: &mut Batch) {
        for (index, texts) in batch.texts.iter_mut().enumerate() {
            if self.plan.groups.iter().all(|group| group.texts[index].is_none()) {
                texts.push_empty(self.rows());
                continue;
            }
            for line in self.lines.iter() {
                for group in &self.plan.groups {
                    texts.push(kept_text(line, group.texts[index]));
                }
            }
        }
    }

    fn skipped_lines(self) -> Vec<SkippedLine> {
        let mut skipped = Vec::new();
        for index in self.unsure {
            skipped.push(SkippedLine { index, unsure_at: Some(self.lines.get(index).start()) });
        }
        for index in self.unwanted {
            skipped.push(SkippedLine { index, unsure_at: None });
        }
        // The sort is stable, so a line that is both stays unsure.
        skipped.sort_by_key(|line| line.index);
        skipped.dedup_by_key(|line| line.index);
        skipped
    }
}

fn kept_text(line: Line<'_>, column: Option<usize>) -> &[u8] {
    column.map_or(b"", |column| as_typed(line.cell(column)))
}

/// Lengthens a column, and returns the new rows.
fn more_rows<T: Copy + Default>(column: &mut Vec<T>, rows: usize) -> &mut [T] {
    let start = column.len();
    column.resize(start + rows, T::default());
    &mut column[start..]
}

/// Repeats each value from `start` on, once for each symbol of a wide file.
fn repeat_each<T: Copy>(column: &mut Vec<T>, start: usize, times: usize) {
    if times > 1 {
        for value in column.split_off(start) {
            column.resize(column.len() + times, value);
        }
    }
}
