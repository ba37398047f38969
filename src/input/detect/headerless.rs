//! Reads a table with no header as `[symbol] date [time]` and then a bar, a bid and an ask,
//! a price and a size, or a close alone.

use super::bars::{are_bars, are_price_and_size, are_quotes};
use super::date_column::find_labels;
use super::date_parts;
use super::date_style::{Trust, style_of};
use crate::input::cells::date::{DateStyle, is_written_date, may_be_time};
use crate::input::schema::{DateColumn, PriceColumns, Roles};
use crate::input::table::{Header, Table, value};

/// Tries each of the first three columns for the date, until prices follow it.
pub fn assign(header: &Header, table: &Table, chosen: Option<&DateStyle>) -> Option<Roles> {
    for column in 0..table.width.saturating_sub(1).min(3) {
        // After a date and a number comes a price, or another table.
        if column == 2 && date_at(table, 0, chosen).is_some() && table.holds_numbers(1) {
            break;
        }
        let Some(date) = date_at(table, column, chosen) else { continue };
        let after_date = column + 1 + date.more_date_parts.len();
        for time in time_choices(table, after_date, &date.style) {
            let first_price = after_date + usize::from(time.is_some());
            let mut group = prices_from(table, first_price);
            // Beside a date alone, two such prices are as likely a low and a high.
            if group.is_none() && (time.is_some() || has_clock(table, &date)) {
                group = quotes_from(table, first_price);
            }
            if group.is_none()
                && table.width == first_price + 2
                && are_price_and_size(table, first_price)
            {
                group = Some(PriceColumns::of_close(None, first_price));
            }
            if let Some(group) = group {
                let symbol = if column > 0 && !numbers_rows(table) { Some(0) } else { None };
                let date = Some(DateColumn { time, ..date });
                return Some(Roles { date, symbol, groups: vec![group] });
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

fn date_at(table: &Table, column: usize, chosen: Option<&DateStyle>) -> Option<DateColumn> {
    if let Some(style) = chosen {
        let fits = table.mostly(column, |cell| style.reads(cell));
        return fits.then(|| DateColumn::new(column, style.clone()));
    }
    match style_of(table, column, Trust::Likely) {
        Some(style) => Some(DateColumn::new(column, style)),
        None => date_parts::starting_at(table, column),
    }
}

fn has_clock(table: &Table, date: &DateColumn) -> bool {
    let mut times = table.rows.iter().filter_map(|row| date.read_row(row));
    times.any(|time| time.second_of_day() != 0)
}

/// A bid and an ask, with no third price of their size after them. The bid is read.
fn quotes_from(table: &Table, first: usize) -> Option<PriceColumns> {
    let has_third_price = table.rows.iter().all(|row| {
        let ratio =
            value(row.cell(first + 2)).zip(value(row.cell(first))).map(|(third, bid)| third / bid);
        ratio.is_some_and(|ratio| (0.9..1.1).contains(&ratio))
    });
    (are_quotes(table, first) && !has_third_price).then(|| PriceColumns::of_close(None, first))
}

/// Whether to take `column` for the time of day or not, the likelier first. `930` could also be a
/// price, which `0930` hardly is.
fn time_choices(table: &Table, column: usize, style: &DateStyle) -> Vec<Option<usize>> {
    if matches!(style, DateStyle::Epoch(_)) || !table.mostly(column, is_time_or_whole) {
        return vec![None];
    }
    let is_padded = table
        .column(column)
        .any(|cell| cell.len() > 1 && cell.starts_with('0') && is_time_or_whole(cell));
    if is_padded { vec![Some(column), None] } else { vec![None, Some(column)] }
}

fn is_time_or_whole(cell: &str) -> bool {
    (cell.contains(':') || !cell.contains(['.', ','])) && may_be_time(cell)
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
