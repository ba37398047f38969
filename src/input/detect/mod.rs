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
mod describe;
mod doubts;
mod keys;
mod layouts;
mod likeness;
mod profile;
mod sample;
mod side_by_side;
mod symbols;
mod verify;

use super::overrides::Overrides;
use super::schema::Schema;
use super::table::{Head, HeadRows, Header, SampleRow, Table};
use crate::diagnostics::InputError;
use choose::Reading;
use keys::Keys;
pub use likeness::Likeness;
use profile::Profile;
use sample::{Given, Sample};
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
    let header = &Header::read(table);
    let given = &Given::new(overrides, &header.names)?;
    let head = Head::new(head, table.rows[0].number);
    let sample = Sample { table, header, head, overrides, given };
    let mut errors = Vec::new();
    for mut keys in keys::propose(sample) {
        keys.leave_out(&given.left_out);
        keys.date = keys.date.map(|date| dates::settle(date, sample)).transpose()?;
        match read_prices(sample, &keys) {
            Ok(reading) => return describe::schema(sample, keys, reading),
            Err(error) => errors.push(error),
        }
    }
    // A tie says more than that nothing was found.
    Err(errors.swap_remove(errors.iter().position(doubts::is_tie).unwrap_or(0)))
}

/// Chooses by the sampled rows, and once more by further rows unless those settle it.
fn read_prices(sample: Sample<'_>, keys: &Keys) -> Result<Reading, InputError> {
    let choose_by = |rows: &[SampleRow]| {
        let profile = Profile::new(sample, keys, rows);
        let reading = choose::choose(&profile).ok_or_else(|| doubts::no_prices(&profile))?;
        doubts::examine(reading, &profile)
    };
    let (table, width) = (sample.table, sample.header.names.len());
    let first = choose_by(&table.rows);
    let has_more_to_see = table.may_go_on()
        && table.rows.len() < ROWS_OF_SECOND_LOOK
        && width <= MOST_COLUMNS_OF_SECOND_LOOK;
    if has_more_to_see && first.as_ref().ok().is_none_or(|reading| reading.needs_more_rows) {
        return choose_by(&sample.head.first_rows(ROWS_OF_SECOND_LOOK, width)).or(first);
    }
    first
}
