//! Layouts of closes under names that are no price's: a lone column, or one for each security.

use foldhash::HashSet;

use super::{Proposal, lone};
use crate::input::cells::names;
use crate::input::cells::number::is_missing_cell;
use crate::input::cells::qualifiers;
use crate::input::cells::vocabulary::{LEVEL_WORDS, Meaning, RETURN_WORDS};
use crate::input::detect::dates::can_only_be_dates;
use crate::input::detect::profile::Profile;
use crate::input::schema::PriceColumns;

/// A gross return such as 1.003 is below this.
const LARGEST_GROSS_RETURN: f64 = 1.5;
/// A table of a date and two series has no room for a setting.
const FEWEST_COLUMNS_WITH_SETTING: usize = 4;
/// A digit is a setting only if so many rows repeat it.
const FEWEST_ROWS_OF_SETTING: usize = 3;

/// The only column that could be a close, or else each such column as one symbol's.
pub fn lone_or_wide(profile: &Profile<'_>) -> Vec<Proposal> {
    let table = profile.table;
    if table.header.is_none() {
        let [only] = profile.keys.free[..] else { return Vec::new() };
        return Vec::from_iter(table.holds_numbers(only).then(|| lone(only)));
    }
    let mut named: Vec<usize> = profile.free().filter(|&at| may_be_series(profile, at)).collect();
    let numeric: Vec<usize> = named.iter().copied().filter(|&at| table.holds_numbers(at)).collect();
    let are_tickers = numeric.iter().all(|&column| names::is_ticker(profile.name(column)));
    let mut closes = closes_among(numeric, are_tickers, profile);

    // A security that was listed later than the sampled rows has no prices in them.
    named.retain(|&column| {
        let is_ticker = names::is_ticker(profile.name(column));
        table.column(column).all(is_missing_cell)
            && if are_tickers { is_ticker } else { has_free_name(profile, column) }
    });
    if closes.len() == 1 && !named.is_empty() {
        let counts = named.iter().zip(profile.count_prices(&named));
        named = counts.filter(|&(_, count)| count > 0).map(|(&column, _)| column).collect();
    }
    if !closes.is_empty() {
        closes.extend(named);
        closes.sort_unstable();
    }
    match closes[..] {
        [only] if !is_named_otherwise(profile, only) => vec![lone(only)],
        [_, _, ..] if are_tickers || profile.keys.is_dated() => vec![wide(&closes, profile)],
        _ => Vec::new(),
    }
}

fn wide(columns: &[usize], profile: &Profile<'_>) -> Proposal {
    let mut taken = HashSet::default();
    let groups = columns.iter().map(|&column| {
        let name = profile.name(column);
        let is_first = taken.insert(name);
        let symbol = if is_first { name.to_owned() } else { format!("{name} ({})", column + 1) };
        PriceColumns::of_close(Some(symbol), column)
    });
    groups.collect()
}

/// Those of the columns of numbers that are closes, and no returns, counts, times or indicators.
fn closes_among(mut columns: Vec<usize>, are_tickers: bool, profile: &Profile<'_>) -> Vec<usize> {
    if columns.len() == 1 {
        return columns;
    }
    columns.retain(|&column| !is_returns(profile, column));
    if are_tickers {
        return columns;
    }
    if columns.iter().any(|&column| profile.has_fractions(column)) {
        columns.retain(|&at| !profile.counts_rows(at) && !can_only_be_dates(profile.sample, at));
    }
    // Beside a lone series, `Market Cap` or `Shares Held` describes it. Among several series,
    // `World Large Cap` is one more if it moves like one.
    let is_lone = columns.iter().filter(|&&column| has_free_name(profile, column)).count() == 1;
    columns.retain(|&column| {
        let moves_like_price = || !profile.verify(&PriceColumns::of_close(None, column)).is_noise;
        let may_be_security = profile.header.known[column].is_none()
            && !names::is_only_of_something_else(profile.name(column));
        has_free_name(profile, column) || (!is_lone && may_be_security && moves_like_price())
    });
    columns
}

/// Whether a column holds returns or changes. Gross returns are positive, and so only their name
/// gives them away.
pub fn is_returns(profile: &Profile<'_>, column: usize) -> bool {
    let name = profile.name(column);
    let values = || profile.values(column).iter().filter(|value| value.is_finite());
    let is_named_so = names::has_word(name, RETURN_WORDS)
        && !names::has_word(name, LEVEL_WORDS)
        && values().next().is_some()
        && (values().any(|&it| it < 0.0) || values().all(|&it| it < LARGEST_GROSS_RETURN));
    // A spread may change its sign as often as returns do.
    let may_flip = profile.sample.overrides.takes_any_sign;
    is_named_so
        || (!may_flip
            && values().any(|&value| value < 0.0)
            && profile.verify(&PriceColumns::of_close(None, column)).is_returns)
}

/// Whether nothing in a column's name speaks against a security.
fn has_free_name(profile: &Profile<'_>, column: usize) -> bool {
    matches!(profile.header.meaning(column), None | Some(Meaning::Quote))
        && !names::is_of_something_else(profile.name(column))
}

/// Whether a lone column's name says that it is no close, as `Open` or `Prev Close` does.
/// A longer name, such as `High Yield Bonds`, does not.
fn is_named_otherwise(profile: &Profile<'_>, column: usize) -> bool {
    let name = profile.name(column);
    match profile.header.meaning(column) {
        None | Some(Meaning::Quote) => qualifiers::splits(name)
            .iter()
            .flatten()
            .any(|it| qualifiers::disqualifies(it.qualifier) || !it.qualifier.contains(' ')),
        // `dato` is a date in Danish and a value in Spanish.
        Some(Meaning::Date) => !profile.has_fractions(column),
        Some(_) => name.len() > 1,
    }
}

/// A series has a name. It is no volume, and no setting with one digit throughout, as `DECIMALS` is.
fn may_be_series(profile: &Profile<'_>, column: usize) -> bool {
    let (table, name) = (profile.table, profile.name(column));
    // `V` is a ticker too, or stands for a value.
    let is_volume = profile.header.meaning(column) == Some(Meaning::Volume) && name.len() != 1;
    let first = table.rows[0].cell(column);
    let is_setting = matches!(first.as_bytes(), [b'0'..=b'9'])
        && table.width >= FEWEST_COLUMNS_WITH_SETTING
        && table.rows.len() >= FEWEST_ROWS_OF_SETTING
        && table.column(column).all(|cell| cell == first);
    !name.is_empty() && !is_volume && !is_setting
}
