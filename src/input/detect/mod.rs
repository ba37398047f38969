//! Looks at the head of an input once and describes it as a [`Schema`].
//!
//! The steps, in order: `table` finds the rows among titles and notes, `header` names the
//! columns, `roles` picks the date, symbol and price columns, and `date_reading` and `decimal`
//! settle how their cells are read. Most steps look only at a sample of the first rows, and go
//! through the whole head only where the sample leaves a doubt.

mod bars;
mod date_column;
mod date_order;
mod date_parts;
mod date_reading;
mod date_style;
mod decimal;
mod direction;
mod eras;
mod headerless;
mod named_prices;
mod price_group;
mod returns;
mod roles;
mod side_by_side;
mod symbols;
mod unnamed_prices;

use super::cells::names;
use super::cells::number::Decimal;
use super::cells::vocabulary::{CURRENCY_NAMES, SIGNED_MIDPOINT_NAMES, is_listed};
use super::overrides::Overrides;
use super::schema::{Currency, DateColumn, Schema};
use super::table::{Head, HeadRows, Header, Table};
use crate::data::Price;
use crate::diagnostics::{InputError, ReadingWarning};
pub use bars::behaves_as_bar;

/// Gives the columns of `table` their roles, and settles how their cells are read.
pub fn detect(
    table: &Table,
    head: &dyn HeadRows,
    overrides: &Overrides,
) -> Result<Schema, InputError> {
    let header = Header::read(table);
    let roles = roles::assign(&header, table, Head::new(head, table.rows[0].number), overrides)?;
    let first_row = match header.next_row {
        // With no dates to go by, every row under the header counts, even one of missing prices.
        Some(row) if !roles.date.as_ref().is_some_and(DateColumn::is_dated) => row,
        _ => table.rows[0].number,
    };
    let head = Head::new(head, first_row);
    let currency = find_currency(&header, table);
    let mut schema = Schema {
        is_aligned: table.hints.is_aligned,
        header_line: table.header_line().map(|line| line.number),
        lines_above: table.above.iter().map(|line| line.cells.clone()).collect(),
        first_row,
        usual_width: table.width,
        names: header.names,
        owners: header.symbols,
        symbol: roles.symbol,
        currency,
        groups: roles.groups,
        takes_any_sign: overrides.takes_any_sign,
        ..Schema::default()
    };
    if let Some(date) = roles.date {
        let date = date_reading::settle(date, &schema, table, head, overrides)?;
        schema.warnings.extend(date.era().map(ReadingWarning::EraInferred));
        schema.date = Some(date);
    }
    if schema.date.is_none()
        && overrides.columns.is_empty()
        && names::mentions_time(&schema.names[0])
        && schema.groups.iter().all(|group| !group.columns.contains(&Some(0)))
    {
        schema.warnings.push(ReadingWarning::DatesNotUnderstood { column: schema.cite(0) });
    }
    match overrides.decimal {
        Some(mark) => schema.decimal = mark,
        None if table.hints.has_typed_numbers => schema.decimal = Decimal::Point,
        None => decimal::settle(&mut schema, table, head),
    }
    if table.header.is_none() && overrides.columns.is_empty() {
        schema.warnings.extend(direction::doubt_open_and_close(&schema, table)?);
    }
    schema.sign_of_newest_first = direction::sign_of_newest_first(&schema, table);
    schema.has_signed_midpoints = has_signed_midpoints(&schema);
    if let Some(column) = schema.symbol
        && !overrides.symbols.is_empty()
    {
        schema.exact_symbols = symbols::spelled_exactly(&overrides.symbols, column, head);
    }
    schema.warnings.extend(symbols::find_reuse(&schema, head, &overrides.symbols));
    Ok(schema)
}

fn has_signed_midpoints(schema: &Schema) -> bool {
    let close = schema.groups[0].column(Price::Close);
    close.is_some_and(|column| is_listed(SIGNED_MIDPOINT_NAMES, &names::key(&schema.names[column])))
}

fn find_currency(header: &Header, table: &Table) -> Option<Currency> {
    let column = (0..header.names.len()).find(|&column| {
        is_listed(CURRENCY_NAMES, &names::key(&header.names[column])) && table.holds_words(column)
    })?;
    Some(Currency { column, first: table.column(column).next()?.to_owned() })
}
