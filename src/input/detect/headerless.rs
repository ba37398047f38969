//! Reads a table with no header as `[symbol] date [time] open high low close`.

use super::bars::are_bars;
use super::date_column::find_labels;
use super::date_style::{Trust, style_of};
use super::header::Header;
use super::table::Table;
use crate::input::date::{DateStyle, is_written_date, parse_time};
use crate::input::schema::{DateColumn, PriceColumns, Roles};

/// Tries each of the first three columns for the date, until prices follow it.
pub fn assign(header: &Header, table: &Table, chosen: Option<&DateStyle>) -> Option<Roles> {
    for column in 0..table.width.saturating_sub(1).min(3) {
        let style = match chosen {
            Some(style) if table.mostly(column, |cell| style.reads(cell)) => Some(style.clone()),
            Some(_) => None,
            None => style_of(table, column, Trust::Likely),
        };
        let Some(style) = style else { continue };
        for time in time_choices(table, column + 1, &style) {
            if let Some(group) = prices_from(table, time.unwrap_or(column) + 1) {
                let date = DateColumn { time, ..DateColumn::new(column, style) };
                let symbol = if column > 0 && !numbers_rows(table) { Some(0) } else { None };
                return Some(Roles { date: Some(date), symbol, groups: vec![group] });
            }
        }
        // After a written date, large numbers are volumes and not epoch times.
        if table.mostly(column, is_written_date) && !table.mostly(column + 1, is_written_date) {
            break;
        }
    }
    let labels = if table.width > 4 { find_labels(header, table, &[0]) } else { None };
    let group = prices_from(table, usize::from(labels.is_some()))?;
    Some(Roles { date: labels, symbol: None, groups: vec![group] })
}

/// Whether to take `column` for the time of day or not, the likelier first. `930` could also be a
/// price, which `0930` hardly is.
fn time_choices(table: &Table, column: usize, style: &DateStyle) -> Vec<Option<usize>> {
    if matches!(style, DateStyle::Epoch(_)) || !table.mostly(column, may_be_time) {
        return vec![None];
    }
    let is_padded = table
        .column(column)
        .any(|cell| cell.len() > 1 && cell.starts_with('0') && may_be_time(cell));
    if is_padded { vec![Some(column), None] } else { vec![None, Some(column)] }
}

fn may_be_time(cell: &str) -> bool {
    (cell.contains(':') || !cell.contains(['.', ','])) && parse_time(cell.as_bytes()).is_some()
}

/// Whether the first column holds numbers that change with every row, and so no symbols.
fn numbers_rows(table: &Table) -> bool {
    table.column(0).zip(table.column(0).skip(1)).all(|(a, b)| a != b) && !table.holds_words(0)
}

/// Open, high, low and close from column `first` on, or a close alone.
pub fn prices_from(table: &Table, first: usize) -> Option<PriceColumns> {
    if are_bars(table, first) {
        let columns = [Some(first), Some(first + 1), Some(first + 2), Some(first + 3), None];
        return Some(PriceColumns { columns, ..PriceColumns::default() });
    }
    let is_alone = table.width == first + 1 && table.holds_numbers(first);
    is_alone.then(|| PriceColumns::of_close(None, first))
}
