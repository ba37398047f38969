//! Makes the schema of a chosen reading.

use super::choose::Reading;
use super::keys::Keys;
use super::sample::Sample;
use super::{dates, decimal, side_by_side, symbols};
use crate::data::Price;
use crate::diagnostics::InputError;
use crate::input::cells::names;
use crate::input::cells::vocabulary::{CURRENCY_NAMES, is_listed};
use crate::input::overrides::Role;
use crate::input::schema::{Basis, Currency, DateColumn, Schema};

/// The schema of a table that has these keys and prices.
pub fn schema(sample: Sample<'_>, keys: Keys, reading: Reading) -> Result<Schema, InputError> {
    let Sample { table, header, overrides, given, .. } = sample;
    let mut schema = Schema {
        is_aligned: table.hints.is_aligned,
        header_line: table.header_line().map(|line| line.number),
        lines_above: table.above.iter().map(|line| line.cells.clone()).collect(),
        first_row: match header.next_row {
            // With no dates to go by, every row under the header counts, even one of missing prices.
            Some(row) if !keys.date.as_ref().is_some_and(DateColumn::is_dated) => row,
            _ => table.rows[0].number,
        },
        usual_width: table.width,
        names: header.names.clone(),
        owners: header.symbols.clone(),
        currency: find_currency(sample, &keys.free),
        date: keys.date,
        symbol: keys.symbol,
        groups: reading.groups,
        sign_of_newest_first: reading.sign_of_newest_first,
        takes_any_sign: overrides.takes_any_sign,
        warnings: reading.warnings,
        ..Schema::default()
    };
    for role in &given.left_out {
        let &Role::Price(price) = role else { continue };
        for group in &mut schema.groups {
            group.columns[price as usize] = None;
        }
    }
    side_by_side::refuse_other_dates(&schema, sample)?;
    let basis = |(role, column)| (role, basis_of(role, column, reading.basis, &schema, sample));
    schema.bases = schema.roles().map(basis).collect();
    schema.warnings.extend(dates::doubt(&schema, sample));
    decimal::settle(&mut schema, sample);
    let close = schema.groups[0].column(Price::Close);
    schema.has_signed_midpoints =
        close.is_some_and(|at| names::has_signed_midpoints(&header.names[at]));
    symbols::describe(&mut schema, sample);
    Ok(schema)
}

/// What speaks for one role. `whole` is the basis of the prices as a whole.
fn basis_of(role: Role, column: usize, whole: Basis, schema: &Schema, sample: Sample<'_>) -> Basis {
    let name = &sample.header.names[column];
    let is_named = match role {
        Role::Date | Role::Time => sample.header.names_time(column) || names::mentions_time(name),
        Role::Symbol => !name.is_empty(),
        Role::Price(price) => whole == Basis::Given || sample.header.prices[column] == Some(price),
    };
    match role {
        _ if sample.given.column(role).is_some() => Basis::Given,
        _ if is_named => Basis::Named,
        Role::Date | Role::Time if !schema.is_dated() => Basis::Assumed,
        // Even an assumed bar's high and low were seen to enclose.
        Role::Price(Price::High | Price::Low) if whole == Basis::Assumed => Basis::Verified,
        Role::Price(_) => whole,
        _ => Basis::Verified,
    }
}

fn find_currency(sample: Sample<'_>, free: &[usize]) -> Option<Currency> {
    let Sample { table, header, .. } = sample;
    let column = free.iter().copied().find(|&column| {
        header.known[column].is_none()
            && is_listed(CURRENCY_NAMES, &header.keys[column])
            && table.holds_words(column)
    })?;
    Some(Currency { column, first: table.column(column).next()?.to_owned() })
}
