//! Verifies the readings that the layouts propose, and chooses one by a single ranking.

use std::cmp::{Ordering, Reverse};

use super::layouts::{Ground, LAYOUTS, Proposal};
use super::profile::Profile;
use super::verify::{Findings, MOSTLY_ENCLOSED, share};
use crate::data::Price;
use crate::diagnostics::ReadingWarning;
use crate::input::cells::names;
use crate::input::schema::{Basis, PriceColumns};

/// How well bars must join to show which column is the open. Chance does that once in 700 times.
pub const SURE_JOINS: f64 = 3.0;
/// The same for open, high, low and close in that order, which nearly all tables have.
const LIKELY_JOINS: f64 = 1.0;
/// The share of bars that must enclose where nothing else speaks for their columns. A previous
/// close lies within the range on most days too.
const SURELY_ENCLOSED: f64 = 0.95;
/// Among more columns of numbers than this, some enclose others by chance.
const MOST_COLUMNS_FOR_A_GUESS: usize = 8;
/// Closes are in doubt once this share of them do not move like prices. In a wide table a few
/// pegged ones are normal.
const SHARE_OF_NOISE: f64 = 1.0 / 3.0;

/// A proposal that its values allow.
#[derive(Default)]
pub struct Reading {
    pub groups: Proposal,
    pub ground: Ground,
    pub basis: Basis,
    /// Of the first symbol's columns.
    pub findings: Findings,
    /// Another reading ranks the same.
    pub is_tied: bool,
    /// More rows could change it, or what is said of it.
    pub needs_more_rows: bool,
    pub warnings: Vec<ReadingWarning>,
}

/// More is better, and earlier fields count first.
#[derive(PartialEq, PartialOrd)]
struct Rank {
    /// Closes that are merely left over come last.
    is_more_than_closes: bool,
    is_confirmed: bool,
    prices: usize,
    symbols: usize,
    /// An average in the place of a close yields to the close itself, further on.
    is_like_bar: bool,
    layout: Reverse<usize>,
    /// Among verified bars, the share that enclose and then the least slack.
    fit: Option<(f64, Reverse<f64>)>,
}

/// The best reading. Prices that `--columns` gives are joined by those that the header names.
pub fn choose(profile: &Profile<'_>) -> Option<Reading> {
    if profile.sample.given_prices().next().is_none() {
        return best_of(profile, |_| true);
    }
    let mut group = match best_of(profile, |ground| ground == Ground::Names) {
        Some(Reading { mut groups, .. }) if groups.len() == 1 => groups.remove(0),
        _ => PriceColumns::default(),
    };
    for (price, column) in profile.sample.given_prices() {
        group.set(price, column);
    }
    let findings = profile.verify(&group);
    let (ground, basis) = (Ground::Names, Basis::Given);
    Some(Reading { groups: vec![group], ground, basis, findings, ..Reading::default() })
}

fn best_of(profile: &Profile<'_>, is_allowed: fn(Ground) -> bool) -> Option<Reading> {
    let mut ranked: Vec<(Rank, Reading)> = Vec::new();
    for (index, &(ground, propose)) in LAYOUTS.iter().filter(|it| is_allowed(it.0)).enumerate() {
        // Nothing without names outranks a whole bar with them, so no more numbers need be read.
        let is_named_bar = |(rank, reading): &(Rank, Reading)| {
            reading.basis == Basis::Named && rank.prices == Price::OHLC.len()
        };
        if ground != Ground::Names && ranked.iter().any(is_named_bar) {
            break;
        }
        for groups in propose(profile) {
            let reading = judge(groups, ground, profile);
            ranked.extend(reading.map(|reading| (Rank::of(&reading, index), reading)));
        }
    }
    // Of readings that rank alike, the one that joins best is suggested.
    let best = (0..ranked.len()).rev().max_by(|&a, &b| {
        let [a, b] = [a, b].map(|index| (&ranked[index].0, ranked[index].1.findings.joins));
        a.partial_cmp(&b).unwrap_or(Ordering::Equal)
    })?;
    let (rank, mut reading) = ranked.swap_remove(best);
    // Verified readings that rank alike have the same values, and so are no tie.
    reading.is_tied = !rank.is_confirmed && ranked.iter().any(|(other, _)| *other == rank);
    reading.needs_more_rows =
        ranked.iter().any(|(other, _)| other.is_more_than_closes && !other.is_confirmed);
    Some(reading)
}

impl Rank {
    fn of(reading: &Reading, layout: usize) -> Self {
        let Reading { groups, ground, basis, findings, .. } = reading;
        Self {
            is_more_than_closes: *ground != Ground::Elimination,
            is_confirmed: *basis != Basis::Assumed,
            prices: groups.iter().map(|group| group.bar_columns().count()).max().unwrap_or(0),
            symbols: groups.len(),
            is_like_bar: *ground == Ground::Names || (findings.is_tight && findings.roams),
            layout: Reverse(layout),
            fit: (*basis == Basis::Verified)
                .then_some((findings.enclosed, Reverse(findings.slack))),
        }
    }
}

/// The reading with what speaks for it; `None` if its values or its keys refute it.
pub fn judge(groups: Proposal, ground: Ground, profile: &Profile<'_>) -> Option<Reading> {
    let keys = profile.keys;
    // With a column of symbols, several sets of prices are sessions or venues, not tickers.
    if (keys.symbol.is_some() && groups.len() > 1)
        || (keys.needs_prices_next && keys.free.first() != Some(&groups[0].first_column()))
    {
        return None;
    }
    let findings = profile.verify(&groups[0]);
    let mut reading = Reading { groups, ground, findings, ..Reading::default() };
    reading.basis = match ground {
        Ground::Names => Basis::Named,
        Ground::UsualOrder | Ground::Enclosure => judge_bar(&reading, profile)?,
        Ground::Neighbour => Basis::Verified,
        Ground::Elimination => {
            let noisy = share(reading.groups.iter().map(|group| profile.verify(group).is_noise));
            if noisy >= SHARE_OF_NOISE { Basis::Assumed } else { Basis::Verified }
        }
    };
    Some(reading)
}

fn judge_bar(reading: &Reading, profile: &Profile<'_>) -> Option<Basis> {
    let Findings { enclosed, is_tight, roams, has_bodies, joins, .. } = reading.findings;
    let is_usual = reading.ground == Ground::UsualOrder;
    let has_header = profile.table.header.is_some();
    // With no header, four numbers in the usual order have no other likely meaning.
    let is_like_bar = (is_tight && roams) || (is_usual && !has_header);
    if enclosed < MOSTLY_ENCLOSED || !is_like_bar {
        return None;
    }
    // Rows that run backwards look as if open and close were exchanged.
    let is_sure = joins >= SURE_JOINS && enclosed >= SURELY_ENCLOSED && profile.is_in_time_order;
    let is_likely = is_usual && (joins >= LIKELY_JOINS || !has_bodies);
    let basis = if is_sure || is_likely { Basis::Verified } else { Basis::Assumed };
    (is_sure || !has_header || !may_be_securities(is_usual, profile)).then_some(basis)
}

/// Whether columns that enclose one another may as well be securities whose prices lie close.
fn may_be_securities(is_usual: bool, profile: &Profile<'_>) -> bool {
    let numeric: Vec<usize> = profile.numeric().collect();
    numeric.len() > MOST_COLUMNS_FOR_A_GUESS
        || (!is_usual && numeric.iter().all(|&column| names::is_ticker(profile.name(column))))
}
