//! Spells a sheet's cells, and lays them out as a grid.

use std::collections::BTreeMap;

use calamine::{Data, Dimensions, ExcelDateTime};
use jiff::SignedDuration;

use super::damage::damaged;
use crate::data::DAY;
use crate::diagnostics::InputError;
use crate::input::cells::row::text_of;
use crate::input::formats::rewrite::rewritten;
use crate::input::typed::{CellKind, Grid};

/// A sheet's rows that are not empty.
pub struct Worksheet {
    pub grid: Grid,
    /// The first column in use, from 0, which is the grid's column 0.
    pub first_column: usize,
}

/// Takes a sheet's cells row by row.
#[derive(Default)]
pub struct SheetBuilder {
    grid: Grid,
    /// The number of the row that is being built; 0 before the first.
    row_number: u64,
    first_column: Option<usize>,
}

impl SheetBuilder {
    /// The number of rows that are complete.
    pub fn row_count(&self) -> usize {
        self.grid.len()
    }

    /// Adds the cell at this row and column, counted from 0.
    pub fn push(&mut self, row: u32, column: u32, value: &Data) -> Result<(), InputError> {
        if matches!(value, Data::Empty) || matches!(value, Data::String(text) if text.is_empty()) {
            return Ok(());
        }
        let (number, column) = (u64::from(row) + 1, column as usize);
        if (number, column) < (self.row_number, self.grid.open_width())
            || column > usize::from(u16::MAX)
        {
            return Err(damaged("its cells are out of order"));
        }
        if number > self.row_number && self.row_number > 0 {
            self.grid.end_row(self.row_number)?;
        }
        self.row_number = number;
        self.first_column = Some(self.first_column.map_or(column, |first| first.min(column)));
        while self.grid.open_width() < column {
            self.grid.push_empty();
        }
        push_value(&mut self.grid, value);
        Ok(())
    }

    /// The sheet, without the empty columns on its left.
    pub fn finish(mut self) -> Result<Worksheet, InputError> {
        let first_column = self.first_column.unwrap_or(0);
        if self.row_number > 0 {
            self.grid.end_row(self.row_number)?;
        }
        self.grid.drop_first_columns(first_column);
        Ok(Worksheet { grid: self.grid, first_column })
    }
}

impl Worksheet {
    /// Repeats the value of a cell that is merged downwards in every row that it spans.
    pub fn fill_merged(
        &mut self,
        merged: &[Dimensions],
        columns: &[usize],
    ) -> Result<(), InputError> {
        // The last row's number of each range, by its column in the grid and its first row's number.
        let mut last_rows = BTreeMap::new();
        for &Dimensions { start: (top, left), end: (bottom, _) } in merged {
            if let Some(column) = (left as usize).checked_sub(self.first_column) {
                last_rows.insert((column, u64::from(top) + 1), u64::from(bottom) + 1);
            }
        }
        // For each column, the value of its latest range and that range's last row.
        let mut spans = BTreeMap::new();
        self.grid = rewritten(&self.grid, |row, column| {
            if columns.contains(&column)
                && let Some(&last_row) = last_rows.get(&(column, row.number))
            {
                spans.insert(column, ((row.kind(column), text_of(row.cell(column))), last_row));
            }
            let (value, last_row) = spans.get(&column)?;
            (row.number <= *last_row).then(|| value.clone())
        })?;
        Ok(())
    }
}

fn push_value(grid: &mut Grid, value: &Data) {
    match value {
        Data::Empty => grid.push_empty(),
        Data::Int(number) => grid.push_display(CellKind::Number, number),
        Data::Float(number) => grid.push_display(CellKind::Number, as_shown(*number)),
        Data::String(text) => grid.push(CellKind::Text, text.as_bytes()),
        Data::Bool(value) => grid.push(CellKind::Text, if *value { b"TRUE" } else { b"FALSE" }),
        Data::DateTime(time) => push_date_time(grid, time),
        Data::DateTimeIso(text) => {
            let text = text.strip_suffix("T00:00:00").unwrap_or(text);
            grid.push(CellKind::Date, text.as_bytes());
        }
        Data::DurationIso(text) => match text.parse::<SignedDuration>() {
            Ok(time) => grid.push(CellKind::Text, clock(time.as_millis() as i64).as_bytes()),
            Err(_) => grid.push(CellKind::Text, text.as_bytes()),
        },
        Data::Error(error) => grid.push_display(CellKind::Text, error),
    }
}

/// A spreadsheet shows 15 digits, and so hides what its formulas leave in 0.1 + 0.2.
fn as_shown(number: f64) -> f64 {
    let is_short = (number * 1e6).round() / 1e6 == number;
    if is_short { number } else { format!("{number:.14e}").parse().unwrap_or(number) }
}

fn push_date_time(grid: &mut Grid, time: &ExcelDateTime) {
    /// The day after 9999-12-31.
    const END_OF_DATES: f64 = 2_958_466.0;
    let days = time.as_f64();
    if !(0.0..END_OF_DATES).contains(&days) {
        return grid.push_display(CellKind::Number, days);
    }
    if days < 1.0 || time.is_duration() {
        let millis = (days * (DAY * 1000) as f64).round() as i64;
        return grid.push(CellKind::Text, clock(millis).as_bytes());
    }
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    let seconds = 3600 * i64::from(hour) + 60 * i64::from(minute) + i64::from(second);
    let date = format_args!("{year:04}-{month:02}-{day:02}");
    match 1000 * seconds + i64::from(milli) {
        0 => grid.push_display(CellKind::Date, date),
        millis => grid.push_display(CellKind::Date, format_args!("{date}T{}", clock(millis))),
    }
}

/// `09:30:00`, with milliseconds if there are any.
pub fn clock(millis: i64) -> String {
    let seconds = millis / 1000;
    let whole = format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    if millis % 1000 == 0 { whole } else { format!("{whole}.{:03}", millis % 1000) }
}
