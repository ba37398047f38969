//! What is said about the chosen reading: an error if there is none, a warning if it is only
//! assumed or its values contradict it, and a note if only its values speak for it.

use foldhash::HashSet;

use super::choose::{Reading, SURE_JOINS, judge};
use super::layouts::{Ground, bars_among, is_returns};
use super::profile::Profile;
use super::verify::{MOSTLY_ENCLOSED, share};
use crate::data::Price;
use crate::diagnostics::{
    InputError, NewestFirstSign, Problem, ReadingError, ReadingWarning, RoleColumns,
};
use crate::input::cells::date::parse_yearless;
use crate::input::cells::names;
use crate::input::cells::vocabulary::Meaning;
use crate::input::schema::{Basis, DateColumn, PriceColumns, columns_flag};

/// Labels count back if they fall in more than this share of the steps. A new year makes one rise.
const SHARE_OF_FALLS: f64 = 2.0 / 3.0;

/// Why no layout gives a reading.
pub fn no_prices(profile: &Profile<'_>) -> InputError {
    let Profile { table, header, .. } = profile;
    let returns: Vec<usize> = profile.free().filter(|&at| is_returns(profile, at)).collect();
    if returns.len() > profile.numeric().filter(|&at| !is_returns(profile, at)).count() {
        return returns_error(profile, returns[0]);
    }
    let problem = match table.header {
        Some(_) => ReadingError::PricesNotNamed { names: header.names.clone() },
        None => ReadingError::PricesNotInOrder { cells: table.rows[0].texts() },
    };
    InputError::at(table.place_of(0).location, problem)
}

/// Refuses a reading, or adds what there is to say about it.
pub fn examine(mut reading: Reading, profile: &Profile<'_>) -> Result<Reading, InputError> {
    refuse(&reading, profile)?;
    let of_values = about_values(&reading, profile);
    // How a close moves shows only over many rows, and so does an open that leans to a close.
    reading.needs_more_rows |= match reading.ground {
        Ground::Names => reading.findings.joins < 0.0,
        ground => ground == Ground::Elimination || reading.basis == Basis::Assumed,
    };
    reading.needs_more_rows |= of_values.as_ref().is_some_and(ReadingWarning::fails_strict);
    let warnings = [of_values, left_out(&reading, profile), named_as_yield(&reading, profile)];
    reading.warnings = warnings.into_iter().flatten().collect();
    let sign = sign_of_newest_first(&reading, profile);
    reading.warnings.extend(sign.map(|sign| ReadingWarning::SeemsNewestFirst { sign }));
    Ok(reading)
}

/// Refuses a tie, and closes that are returns: those would lose their negative half as bad bars.
fn refuse(reading: &Reading, profile: &Profile<'_>) -> Result<(), InputError> {
    if reading.is_tied {
        let problem = ReadingError::PricesTied { roles: flag(&reading.groups[0], profile) };
        return Err(InputError::at(profile.table.place_of(0).location, problem));
    }
    let are_returns = |column: usize| {
        is_returns(profile, column) && !names::has_signed_midpoints(profile.name(column))
    };
    match closes(reading).next() {
        Some(first) if closes(reading).all(are_returns) => Err(returns_error(profile, first)),
        _ => Ok(()),
    }
}

pub fn is_tie(error: &InputError) -> bool {
    matches!(*error.problem, Problem::Reading(ReadingError::PricesTied { .. }))
}

fn closes(reading: &Reading) -> impl Iterator<Item = usize> {
    reading.groups.iter().filter_map(|group| group.column(Price::Close))
}

fn returns_error(profile: &Profile<'_>, column: usize) -> InputError {
    let problem = ReadingError::HoldsReturns { column: profile.header.cite(column) };
    InputError::at(profile.table.place_of(column), problem)
}

/// The warning or note that the values give rise to.
fn about_values(reading: &Reading, profile: &Profile<'_>) -> Option<ReadingWarning> {
    let (group, findings) = (&reading.groups[0], reading.findings);
    let is_single = reading.groups.len() == 1;
    match (reading.ground, reading.basis) {
        (_, Basis::Given) | (Ground::Neighbour, _) => None,
        (Ground::Names, _) if group.has_one_price() => {
            let is_size = is_single && findings.is_noise && findings.is_jumpy;
            is_size.then(|| not_prices(reading, profile))
        }
        (Ground::Names, _) => {
            let is_contradicted =
                findings.enclosed < MOSTLY_ENCLOSED || findings.joins <= -SURE_JOINS;
            let bar = (is_single && is_contradicted).then(|| rearranged(group, profile))??;
            Some(ReadingWarning::NamesContradicted { roles: flag(&bar, profile) })
        }
        (Ground::Elimination, Basis::Assumed) => Some(not_prices(reading, profile)),
        (Ground::Elimination, _) => None,
        (_, Basis::Assumed) => Some(ReadingWarning::PricesAssumed {
            roles: flag(group, profile),
            exchanged: flag(&group.with_open_and_close_exchanged(), profile),
        }),
        (Ground::UsualOrder, _) if profile.table.header.is_none() => None,
        _ => Some(ReadingWarning::PricesInferred { roles: flag(group, profile) }),
    }
}

/// The bar that a named bar's columns are verified to make in another order.
fn rearranged(named: &PriceColumns, profile: &Profile<'_>) -> Option<PriceColumns> {
    let columns: Vec<usize> = named.bar_columns().collect();
    bars_among(&columns, profile).into_iter().find(|bar| {
        let reading = judge(vec![bar.clone()], Ground::Enclosure, profile);
        reading.is_some_and(|reading| reading.basis == Basis::Verified)
    })
}

fn not_prices(reading: &Reading, profile: &Profile<'_>) -> ReadingWarning {
    let noisy = reading.groups.iter().find(|group| profile.verify(group).is_noise);
    let column = noisy.and_then(|group| group.column(Price::Close)).unwrap_or_default();
    ReadingWarning::NotLikePrices { column: profile.header.cite(column), position: column + 1 }
}

/// The value of `--columns` that gives this reading.
fn flag(group: &PriceColumns, profile: &Profile<'_>) -> RoleColumns {
    columns_flag(profile.keys.date.as_ref(), profile.keys.symbol, group)
}

fn named_as_yield(reading: &Reading, profile: &Profile<'_>) -> Option<ReadingWarning> {
    let column = closes(reading).find(|&column| names::is_of_yield(profile.name(column)))?;
    let warning = ReadingWarning::NamedAsYield { column: profile.header.cite(column) };
    (!profile.sample.overrides.takes_any_sign).then_some(warning)
}

/// Where closes go by the names of securities, a note of the numbers that were left out for theirs.
fn left_out(reading: &Reading, profile: &Profile<'_>) -> Option<ReadingWarning> {
    let is_by_names = reading.ground == Ground::Names;
    if reading.basis == Basis::Given
        || !reading.groups.iter().all(PriceColumns::has_one_price)
        || (is_by_names && closes(reading).any(|column| profile.header.known[column].is_some()))
    {
        return None;
    }
    let is_for_its_name = |column: usize| {
        let name = profile.name(column);
        let is_something_else = names::is_of_something_else(name);
        match profile.header.meaning(column) {
            // `Oil` beside `Gold Close`, but not `q` beside `p`.
            _ if is_by_names => {
                name.len() > 1 && profile.header.is_unknown(column) && !is_something_else
            }
            // A lone series may well have its volume beside it.
            Some(Meaning::Volume) => reading.groups.len() > 1,
            meaning => meaning.is_some() || is_something_else,
        }
    };
    let read: HashSet<usize> = reading.groups.iter().flat_map(|it| it.columns).flatten().collect();
    let unread = profile.numeric().filter(|&at| !read.contains(&at) && is_for_its_name(at));
    let names: Vec<String> = unread.map(|column| profile.name(column).to_owned()).collect();
    (!names.is_empty()).then_some(ReadingWarning::ColumnsLeftOut { names })
}

/// Why rows that no dates put in order seem to run newest first.
fn sign_of_newest_first(reading: &Reading, profile: &Profile<'_>) -> Option<NewestFirstSign> {
    match &profile.keys.date {
        Some(date) if date.is_dated() => None,
        Some(labels) if labels_count_back(labels, profile) => {
            Some(NewestFirstSign::LabelsCountBack)
        }
        _ => (reading.findings.joins <= -SURE_JOINS).then_some(NewestFirstSign::BarsJoinBackwards),
    }
}

/// Whether labels such as `17` or `Apr 14` mostly fall from row to row.
fn labels_count_back(labels: &DateColumn, profile: &Profile<'_>) -> bool {
    let number_of = |row| {
        let text = labels.date_text(row);
        let label = str::from_utf8(&text).ok()?;
        label.parse().ok().or_else(|| Some(parse_yearless(label)?.seconds))
    };
    let numbers: Vec<Option<i64>> = profile.rows.iter().map(|&row| number_of(row?)).collect();
    let falls: Vec<bool> = numbers.windows(2).filter_map(|two| Some(two[1]? < two[0]?)).collect();
    falls.len() > 1 && share(falls.into_iter()) > SHARE_OF_FALLS
}
