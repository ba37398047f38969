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
mod likeness;
mod profile;
mod sample;
mod side_by_side;
mod symbols;
mod verify;

use super::cells::names;
use super::cells::vocabulary::{CURRENCY_NAMES, Meaning, is_listed};
use super::overrides::{Overrides, Role};
use super::schema::{Basis, Currency, DateColumn, PriceColumns, Schema};
use super::table::{Head, HeadRows, Header, SampleRow, Table};
use crate::data::Price;
use crate::diagnostics::{Coded, InputError, Level, NewestFirstSign, ReadingWarning};
use choose::{Reading, choose};
use keys::{Given, Keys};
use layouts::Ground;
pub use likeness::Likeness;
use profile::Profile;
use sample::Sample;
pub use verify::encloses;

/// The rows that are verified if the first ones leave a doubt.
const ROWS_OF_SECOND_LOOK: usize = 512;
/// A wider table gets no second look. It has numbers enough in its first rows.
const MOST_COLUMNS_OF_SECOND_LOOK: usize = 32;

/// The reading of a table, with what there is to say about it.
struct Choice {
    reading: Reading,
    warnings: Vec<ReadingWarning>,
    sign_of_newest_first: Option<NewestFirstSign>,
}

/// Gives the columns of `table` their roles, and settles how their cells are read.
pub fn detect(
    table: &Table,
    head: &dyn HeadRows,
    overrides: &Overrides,
) -> Result<Schema, InputError> {
    let header = Header::read(table);
    let sample =
        Sample { table, header: &header, head: Head::new(head, table.rows[0].number), overrides };
    let given = Given::new(sample)?;
    let mut first_error = None;
    for mut keys in keys::propose(sample, &given) {
        keys.leave_out(&given.left_out);
        keys.date = keys.date.map(|date| dates::settle(date, sample)).transpose()?;
        match read_prices(sample, &keys, &given) {
            Ok(choice) => return describe(sample, keys, &given, choice),
            // A tie says more than that nothing was found.
            Err(error) if first_error.is_none() || doubts::is_tie(&error) => {
                first_error = Some(error);
            }
            Err(_) => {}
        }
    }
    Err(first_error.expect("some keys are always proposed"))
}

/// Chooses by the sampled rows, and once more by further rows unless those settle it.
fn read_prices(sample: Sample<'_>, keys: &Keys, given: &Given) -> Result<Choice, InputError> {
    let table = sample.table;
    let first = choose_by(&table.rows, sample, keys, given);
    if first.as_ref().is_ok_and(Choice::is_settled)
        || sample.header.names.len() > MOST_COLUMNS_OF_SECOND_LOOK
        || table.rows.len() >= ROWS_OF_SECOND_LOOK
        || !table.may_go_on()
    {
        return first;
    }
    choose_by(
        &sample.head.first_rows(ROWS_OF_SECOND_LOOK, sample.header.names.len()),
        sample,
        keys,
        given,
    )
    .or(first)
}

fn choose_by(
    rows: &[SampleRow],
    sample: Sample<'_>,
    keys: &Keys,
    given: &Given,
) -> Result<Choice, InputError> {
    let profile = Profile::new(sample, keys, rows);
    let reading = if given.prices().next().is_some() {
        with_given_prices(&profile, given)
    } else {
        choose(&profile, |_| true).ok_or_else(|| doubts::no_prices(&profile))?
    };
    doubts::refuse(&reading, &profile)?;
    let mut warnings = doubts::about_names(&reading, &profile);
    warnings.extend(doubts::about_values(&reading, &profile));
    let sign_of_newest_first = doubts::sign_of_newest_first(&reading, &profile);
    Ok(Choice { reading, warnings, sign_of_newest_first })
}

/// The prices of `--columns`, and those others that the header names for a single symbol.
fn with_given_prices(profile: &Profile<'_>, given: &Given) -> Reading {
    let mut group = match choose(profile, |ground| ground == Ground::Names) {
        Some(Reading { mut groups, .. }) if groups.len() == 1 => groups.remove(0),
        _ => PriceColumns::default(),
    };
    for (price, column) in given.prices() {
        group.set(price, column);
    }
    let findings = profile.verify(&group);
    let (ground, basis) = (Ground::Names, Basis::Given);
    Reading { groups: vec![group], ground, basis, findings, is_tied: false, leaves_doubt: false }
}

impl Choice {
    /// Whether more rows could not change it. How a close moves shows only over many rows.
    fn is_settled(&self) -> bool {
        let is_doubt = |warning: &ReadingWarning| warning.code().level() != Level::Note;
        self.reading.ground != Ground::Elimination
            && !self.reading.leaves_doubt
            && !self.warnings.iter().any(is_doubt)
    }
}

fn describe(
    sample: Sample<'_>,
    keys: Keys,
    given: &Given,
    choice: Choice,
) -> Result<Schema, InputError> {
    let Sample { table, header, overrides, .. } = sample;
    let Choice { reading, warnings, sign_of_newest_first } = choice;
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
        sign_of_newest_first,
        takes_any_sign: overrides.takes_any_sign,
        warnings,
        ..Schema::default()
    };
    for group in &mut schema.groups {
        for price in Price::ALL.into_iter().filter(|&it| given.left_out.contains(&Role::Price(it)))
        {
            group.columns[price as usize] = None;
        }
    }
    side_by_side::refuse_other_dates(&schema, sample)?;
    let bases = schema.roles().map(|(role, column)| {
        let is_given = given.column(role).is_some();
        (
            role,
            if is_given {
                Basis::Given
            } else {
                basis_of(role, column, &schema, header, reading.basis)
            },
        )
    });
    schema.bases = bases.collect();
    schema.warnings.extend(dates::doubt(&schema, sample));
    decimal::settle(&mut schema, sample);
    let close = schema.groups[0].column(Price::Close);
    schema.has_signed_midpoints =
        close.is_some_and(|at| names::has_signed_midpoints(&header.names[at]));
    symbols::describe(&mut schema, sample);
    Ok(schema)
}

/// What speaks for a role that was not given. `of_prices` is the basis of the reading as a whole.
fn basis_of(
    role: Role,
    column: usize,
    schema: &Schema,
    header: &Header,
    of_prices: Basis,
) -> Basis {
    let name = &header.names[column];
    match role {
        Role::Date | Role::Time if header.names_time(column) || names::mentions_time(name) => {
            Basis::Named
        }
        Role::Date | Role::Time if schema.is_dated() => Basis::Verified,
        Role::Date | Role::Time => Basis::Assumed,
        Role::Symbol if name.is_empty() => Basis::Verified,
        Role::Symbol => Basis::Named,
        Role::Price(_) if of_prices == Basis::Given => Basis::Named,
        Role::Price(price)
            if header.meaning(column) == Some(Meaning::Price(price))
                && schema.groups.len() == 1 =>
        {
            Basis::Named
        }
        // Even an assumed bar's high and low were seen to enclose.
        Role::Price(Price::High | Price::Low) if of_prices == Basis::Assumed => Basis::Verified,
        Role::Price(_) => of_prices,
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
