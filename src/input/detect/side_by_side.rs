//! Tables that stand side by side, each with its own column of dates.

use foldhash::HashSet;

use super::sample::Sample;
use crate::diagnostics::{InputError, ReadingError};
use crate::input::cells::date::{is_written_date, parse_any_order};
use crate::input::cells::names::word_keys;
use crate::input::cells::vocabulary::Meaning;
use crate::input::schema::{DateColumn, PriceColumns, Schema, columns_flag};
use crate::input::table::SampleRow;

/// Those of the `free` columns that belong to the table of the first given price, where each table
/// has dates under the same name.
pub fn own_columns(sample: &Sample<'_>, free: &[usize]) -> Vec<usize> {
    let Some(price) = sample.given_prices().map(|(_, at)| at).min() else { return free.to_vec() };
    let Sample { table, header, .. } = sample;
    let holds_dates = |column| {
        header.meaning(column) == Some(Meaning::Date) || table.mostly(column, is_written_date)
    };
    let Some(date) = (0..price).rfind(|&column| holds_dates(column)) else { return free.to_vec() };
    let is_twin =
        |&column: &usize| header.names[column] == header.names[date] && holds_dates(column);
    let start = if (0..date).find(is_twin).is_some() { date } else { 0 };
    let end = (price..header.names.len()).find(is_twin).unwrap_or(usize::MAX);
    free.iter().copied().filter(|column| (start..end).contains(column)).collect()
}

/// Fails if some symbol's prices stand beside dates of their own, which are not the schema's.
pub fn refuse_other_dates(schema: &Schema, sample: &Sample<'_>) -> Result<(), InputError> {
    let (Sample { table, header, .. }, groups) = (sample, &schema.groups);
    let (Some(date), [first, .., last]) = (&schema.date, &groups[..]) else { return Ok(()) };
    let among_prices = first.first_column()..last.first_column();
    let price_columns: HashSet<usize> = groups.iter().flat_map(PriceColumns::bar_columns).collect();
    let mut twins: Vec<usize> = (0..header.names.len()).collect();
    twins.retain(|&column| !date.uses(column) && !price_columns.contains(&column));
    twins.retain(|column| among_prices.contains(column) || among_prices.contains(&date.column));
    twins.retain(|&column| are_named_alike(&header.names[column], &header.names[date.column]));
    if twins.is_empty() {
        return Ok(());
    }
    let differing = |row: &SampleRow| twins.iter().copied().find(|&at| differs(row, at, date));
    let Some(column) = sample.rows().find_map(|row| differing(&row)) else { return Ok(()) };
    // Each table's dates stand before its prices, or each table's after them.
    let own = if column.min(date.column) < among_prices.start {
        groups.iter().find(|group| group.first_column() > column)
    } else {
        groups.iter().rfind(|group| group.first_column() < column)
    };
    let own_date = DateColumn::new(column, date.style.clone());
    let roles = columns_flag(Some(&own_date), None, own.unwrap_or(last));
    let problem = ReadingError::TablesSideBySide { column: header.cite(column), roles };
    Err(InputError::at(table.place_of(column), problem))
}

/// As `Date` and `Date.1` are, or `AAPL Date` and `MSFT Date`.
fn are_named_alike(one: &str, other: &str) -> bool {
    let [one, other] =
        [one, other].map(|name| word_keys(name.trim_end_matches(|c: char| c.is_ascii_digit())));
    one.len() == other.len() && one.last() == other.last()
}

/// Whether a row has another date in `column` than in `date`.
fn differs(row: &SampleRow, column: usize, date: &DateColumn) -> bool {
    let read =
        |cell: &str| date.style.parse(cell.as_bytes(), None).or_else(|| parse_any_order(cell));
    let (own, other) = (row.cell(date.column), row.cell(column));
    own != other && read(own).zip(read(other)).is_some_and(|(own, other)| own != other)
}
