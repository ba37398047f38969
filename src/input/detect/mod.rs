//! Looks at the head of an input once and describes it as a [`Schema`].

mod date_order;
mod dates;
mod decimal;
mod direction;
mod header;
pub mod names;
mod prices;
mod roles;
pub mod sample;
pub mod table;
mod vocabulary;

use super::cell::bare;
use super::date::{DateStyle, Order};
use super::overrides::Overrides;
use super::schema::{DateColumn, Schema};
use crate::data::quoted;
use crate::diagnostics::InputError;
use date_order::DateCells;
use decimal::Evidence;
use header::Header;
use sample::HeadRows;
use table::Table;

/// Gives the columns of `table` their roles, and settles how their cells are read.
pub fn detect(
    table: &Table,
    head: &dyn HeadRows,
    overrides: &Overrides,
) -> Result<Schema, InputError> {
    let header = Header::read(table);
    let roles = roles::assign(&header, table, overrides)?;
    let dated = roles.date.as_ref().is_some_and(DateColumn::is_dated);
    // With no dates to go by, every line under the header is a row, even one of missing prices.
    let first_row = header.end.filter(|_| !dated).unwrap_or(table.rows[0].number);
    let mut schema = Schema {
        is_aligned: table.hints.is_aligned,
        header_line: table.header_line().map(|line| line.number),
        lines_above: table.above.iter().map(|line| line.cells.clone()).collect(),
        first_row,
        usual_width: table.width,
        names: header.names,
        owners: header.symbols,
        date: roles.date,
        symbol: roles.symbol,
        groups: roles.groups,
        ..Schema::default()
    };
    schema.date = settle_dates(&schema, table, head, overrides)?;
    (schema.decimal, schema.decimal_guessed) = match overrides.decimal {
        Some(mark) => (mark, false),
        None if table.hints.has_typed_numbers => (super::number::Decimal::Point, false),
        None => weigh_decimals(&schema, table, head).verdict(table.hints.suggests_decimal_comma),
    };
    if table.header.is_none() && overrides.columns.is_empty() {
        direction::refuse_swapped(&schema, table)?;
    }
    schema.sign_of_newest_first = direction::sign_of_newest_first(&schema, table);
    Ok(schema)
}

fn settle_dates(
    schema: &Schema,
    table: &Table,
    head: &dyn HeadRows,
    overrides: &Overrides,
) -> Result<Option<DateColumn>, InputError> {
    let Some(mut date) = schema.date.clone() else { return Ok(None) };
    let cells_by = |cell: &dyn Fn(usize) -> Vec<u8>| (cell(date.column), date.time.map(cell));
    let sample: DateCells =
        table.rows.iter().map(|row| cells_by(&|at| row.cell(at).into())).collect();
    let (column, time) = (date.column, date.time);
    let whole_head = || {
        let mut cells = DateCells::new();
        head.scan(schema.first_row, &mut |record| {
            let cell = |at| bare(record.get(at).unwrap_or_default()).to_vec();
            cells.push((cell(column), time.map(cell)));
            true
        });
        cells
    };
    date.time_digits = time_digits(&sample, whole_head);
    date.shows_clock = time.is_some() || sample.iter().any(|(day, _)| day.contains(&b':'));
    let has_digits = |cell: &str| cell.bytes().filter(u8::is_ascii_digit).count() >= 4;
    let has_year_apart = schema.names.iter().any(|name| names::key(name) == "year");
    date.looks_dated =
        (table.mostly(column, has_digits) || has_year_apart) && overrides.date_format.is_none();
    if let DateStyle::Calendar { order, .. } = date.style {
        let orders = if overrides.date_format.is_some() { &[order][..] } else { &Order::ALL };
        date = date_order::settle(&date, orders, &sample, whole_head)?;
    }
    if date.is_dated() && sample.iter().all(|(day, time)| date.read(day, time.as_deref()).is_none())
    {
        let row = &table.rows[0];
        return Err(InputError::at(
            row.number,
            format!(
                "{}: {} is no whole date, with its year, of the form {}; correct --date-format, or pass --date-format label",
                schema.cite(column),
                quoted(row.cell(column)),
                date.style.name()
            ),
        ));
    }
    let times: Vec<_> =
        sample.iter().filter_map(|(day, time)| date.read(day, time.as_deref())).collect();
    date.shows_clock |= times.iter().any(|time| time.second_of_day() != 0);
    date.is_intraday =
        date.shows_clock && times.windows(2).any(|pair| pair[0].day() == pair[1].day());
    Ok(Some(date))
}

/// 6 for times such as `93000`, and 2 for whole hours.
fn time_digits(sample: &DateCells, whole_head: impl FnOnce() -> DateCells) -> Option<usize> {
    let largest = |cells: &DateCells| {
        let times = cells.iter().filter_map(|(_, time)| str::from_utf8(time.as_deref()?).ok());
        times.filter_map(|time| Some((time.len(), time.parse::<u32>().ok()?))).max()
    };
    let (longest, _) = largest(sample)?;
    if longest > 4 {
        return (longest <= 6).then_some(6);
    }
    let cells = whole_head();
    // Within one day, small numbers may be the minutes after midnight.
    let spans_days = cells.iter().any(|(day, _)| *day != cells[0].0);
    match largest(&cells)? {
        (5 | 6, _) => Some(6),
        (1 | 2, ..=24) if spans_days => Some(2),
        _ => None,
    }
}

fn weigh_decimals(schema: &Schema, table: &Table, head: &dyn HeadRows) -> Evidence {
    let mut evidence = Evidence::default();
    table.rows.iter().for_each(|row| evidence.weigh(schema, |at| row.cell(at).as_bytes()));
    if evidence.by_prices().is_none() {
        evidence = Evidence::default();
        head.scan(schema.first_row, &mut |record| {
            evidence.weigh(schema, |at| bare(record.get(at).unwrap_or_default()));
            evidence.by_prices().is_none()
        });
    }
    evidence
}
