//! Looks at the head of an input once and describes it as a [`Schema`], whatever its format.
//!
//! [`keys`] finds the date and the symbol. The prices are then found in four steps: [`profile`]
//! reads each column once, [`layouts`] proposes readings, [`verify`] tests their values, and
//! [`choose`] ranks them. [`doubts`] says what remains open. Each step looks at a sample of the
//! first rows, and further only where that leaves a doubt.

mod choose;
mod claims;
mod dates;
mod decimal;
mod doubts;
mod keys;
mod layouts;
mod profile;
mod sample;
mod side_by_side;
mod symbols;
mod verify;

use std::borrow::Cow;

use super::cells::names;
use super::cells::vocabulary::{CURRENCY_NAMES, is_listed};
use super::overrides::{Overrides, Role};
use super::schema::{Basis, Currency, Schema};
use super::table::{HeadRows, Table, is_data};
use crate::data::Price;
use crate::diagnostics::InputError;
use choose::Reading;
use keys::Keys;
use profile::Profile;
use sample::Sample;
pub use verify::encloses;

/// The rows that are verified if the first ones leave a doubt.
const ROWS_OF_SECOND_LOOK: usize = 512;
/// A wider table gets no second look. It has numbers enough in its first rows.
const MOST_COLUMNS_OF_SECOND_LOOK: usize = 32;

/// Gives the columns of `table` their roles, and settles how their cells are read.
pub fn detect(
    table: &Table,
    head: &dyn HeadRows,
    overrides: &Overrides,
) -> Result<Schema, InputError> {
    let sample = &Sample::new(table, head, overrides)?;
    let mut errors = Vec::new();
    for mut keys in keys::propose(sample) {
        keys.leave_out(&sample.left_out);
        keys.date = keys.date.map(|date| dates::settle(date, sample)).transpose()?;
        match read_prices(sample, &keys) {
            Ok(reading) => return describe(sample, keys, reading),
            Err(error) => errors.push(error),
        }
    }
    // A tie says more than that nothing was found.
    Err(errors.swap_remove(errors.iter().position(doubts::is_tie).unwrap_or(0)))
}

/// Chooses by the sampled rows, and once more by a longer sample unless those settle it.
fn read_prices(sample: &Sample<'_>, keys: &Keys) -> Result<Reading, InputError> {
    let choose_by = |table: &Table| {
        let profile = Profile::new(sample, keys, table);
        let reading = choose::choose(&profile).ok_or_else(|| doubts::no_prices(&profile))?;
        doubts::examine(reading, &profile)
    };
    let table = sample.table;
    let first = choose_by(table);
    // A table that was in doubt has been sampled further already.
    let has_more_to_see = table.is_beyond_doubt()
        && table.rows.len() < ROWS_OF_SECOND_LOOK
        && sample.header.names.len() <= MOST_COLUMNS_OF_SECOND_LOOK;
    if !has_more_to_see || first.as_ref().is_ok_and(|reading| !reading.needs_more_rows) {
        return first;
    }
    let rows = sample.rows().take(ROWS_OF_SECOND_LOOK).filter(|row| is_data(row, &[]));
    choose_by(&Table { rows: rows.map(Cow::into_owned).collect(), ..table.clone() }).or(first)
}

/// The schema of a table that has these keys and prices.
fn describe(sample: &Sample<'_>, keys: Keys, reading: Reading) -> Result<Schema, InputError> {
    let Sample { table, header, overrides, .. } = sample;
    let mut schema = Schema {
        is_aligned: table.delimiter.is_aligned(),
        header_line: table.header_line().map(|line| line.number),
        lines_above: table.above.iter().map(|line| line.cells.clone()).collect(),
        // With no dates to go by, every row under the header counts, even one of missing prices.
        first_row: header.next_row.filter(|_| !keys.is_dated()).unwrap_or(table.rows[0].number),
        usual_width: table.width,
        names: header.names.clone(),
        owners: header.symbols.clone(),
        currency: find_currency(sample, &keys.free),
        date: keys.date,
        symbol: keys.symbol,
        groups: reading.groups,
        takes_any_sign: overrides.takes_any_sign,
        warnings: reading.warnings,
        ..Schema::default()
    };
    for price in Price::ALL.into_iter().filter(|&it| sample.left_out.contains(&Role::Price(it))) {
        for group in &mut schema.groups {
            group.columns[price as usize] = None;
        }
    }
    side_by_side::refuse_other_dates(&schema, sample)?;
    let basis = |(role, column)| (role, basis_of(role, column, reading.basis, &schema, sample));
    schema.bases = schema.roles().map(basis).collect();
    schema.warnings.extend(dates::doubt(&schema, sample));
    schema.may_be_trades = schema.has_one_price() && dates::shares_days(&schema, sample);
    decimal::settle(&mut schema, sample);
    let close = schema.groups[0].column(Price::Close);
    schema.has_signed_midpoints =
        close.is_some_and(|at| names::has_signed_midpoints(&header.names[at]));
    if let Some(column) = schema.symbol {
        schema.exact_symbols = symbols::spelled_exactly(column, sample);
        schema.warnings.extend(symbols::find_reuse(&schema, column, sample));
    }
    Ok(schema)
}

/// What speaks for one role. `whole` is the basis of the prices as a whole.
fn basis_of(role: Role, at: usize, whole: Basis, schema: &Schema, sample: &Sample<'_>) -> Basis {
    let header = &sample.header;
    match role {
        _ if sample.given_column(role).is_some() => Basis::Given,
        Role::Date | Role::Time if header.speaks_of_time(at) => Basis::Named,
        Role::Date | Role::Time if !schema.is_dated() => Basis::Assumed,
        Role::Symbol if !header.names[at].is_empty() => Basis::Named,
        Role::Price(it) if whole == Basis::Given || header.prices[at] == Some(it) => Basis::Named,
        // Even an assumed bar's high and low were seen to enclose.
        Role::Price(Price::High | Price::Low) if whole == Basis::Assumed => Basis::Verified,
        Role::Price(_) => whole,
        _ => Basis::Verified,
    }
}

fn find_currency(sample: &Sample<'_>, free: &[usize]) -> Option<Currency> {
    let Sample { table, header, .. } = sample;
    let is_named_so = |at| header.is_unknown(at) && is_listed(CURRENCY_NAMES, &header.keys[at]);
    let column = free.iter().copied().find(|&at| is_named_so(at) && table.holds_words(at))?;
    Some(Currency { column, first: table.column(column).next()?.to_owned() })
}
