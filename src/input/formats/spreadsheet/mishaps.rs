//! What a spreadsheet program does to a table that is opened or laid out in it.

use crate::data::{Location, Place};
use crate::diagnostics::{FormatError, InputError, WorkbookError};
use crate::input::cells::date::is_written_date;
use crate::input::cells::number;
use crate::input::schema::Schema;
use crate::input::typed::{CellKind, Grid};

/// The lines of a CSV that was opened with the wrong delimiter, and so stands in one column.
pub fn as_unsplit_text(grid: &Grid) -> Option<Vec<u8>> {
    let mut delimited = 0;
    for row in grid.rows() {
        if row.width > 1 {
            return None;
        }
        // A line is delimited unless it is one number with a decimal comma.
        let line = row.cell(0);
        let marks = line.iter().filter(|byte| b",;\t|".contains(byte)).count();
        let has_cells = marks > 1 || (marks == 1 && !number::is_number(line));
        delimited += usize::from(has_cells);
    }
    if grid.len() < 2 || 2 * delimited <= grid.len() {
        return None;
    }
    let mut text = Vec::new();
    let mut line = 1;
    for row in grid.rows() {
        // Empty rows are kept, so that a line's number is its row's.
        text.resize(text.len() + (row.number - line) as usize, b'\n');
        text.extend_from_slice(row.cell(0));
        line = row.number;
    }
    Some(text)
}

/// The date and symbol columns that have empty cells, which may belong to merged ones.
pub fn label_columns_with_gaps(grid: &Grid, schema: &Schema) -> Vec<usize> {
    let mut columns: Vec<usize> =
        (0..schema.names.len()).filter(|&column| schema.identifies_row(column)).collect();
    columns.retain(|&column| {
        let mut rows = grid.rows().filter(|row| row.number >= schema.first_row);
        rows.any(|row| row.width > column + 1 && row.cell(column).is_empty())
    });
    columns
}

/// Text such as 13/01/2024, opened where months come first, stays text, while 12/01/2024 becomes
/// the first of December. Sorted by those dates, the bars would give wrong figures.
pub fn refuse_exchanged_dates(grid: &Grid, schema: &Schema) -> Result<(), InputError> {
    let Some(column) = schema.date.as_ref().map(|date| date.column) else { return Ok(()) };
    let mut first_text = None;
    let mut previous: Option<&[u8]> = None;
    let (mut month_steps, mut day_steps) = (0, 0);
    for row in grid.rows().filter(|row| row.number >= schema.first_row) {
        let cell = row.cell(column);
        if row.kind(column) != CellKind::Date {
            if first_text.is_none() && is_written_date(&String::from_utf8_lossy(cell)) {
                first_text = Some(row.number);
            }
            continue;
        }
        let Some(date) = cell.get(..10).filter(|date| date[8..] <= b"12"[..]) else {
            return Ok(());
        };
        if let Some(previous) = previous.replace(date) {
            month_steps += usize::from(previous[5..7] != date[5..7] && previous[8..] == date[8..]);
            day_steps += usize::from(previous[8..] != date[8..]);
        }
    }
    // Monthly bars also step by months, so text dates with a day past the twelfth are required too.
    let Some(row) = first_text.filter(|_| month_steps > day_steps && has_late_days(grid, column))
    else {
        return Ok(());
    };
    let place = Place { location: Location::of_row(row), column: Some(column) };
    Err(InputError::at(place, FormatError::from(WorkbookError::DaysAndMonthsExchanged)))
}

/// Whether several dates are text that starts with, or goes on with, a number from 13 to 31.
fn has_late_days(grid: &Grid, column: usize) -> bool {
    let mut late_days = 0;
    for row in grid.rows().filter(|row| row.kind(column) == CellKind::Text) {
        let text = String::from_utf8_lossy(row.cell(column));
        let mut numbers = text.split(['/', '.', '-']).take(2).filter_map(|part| part.parse().ok());
        late_days += usize::from(numbers.any(|number: u32| (13..=31).contains(&number)));
    }
    late_days > 1
}
