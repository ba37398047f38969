//! Verifies the readings that the layouts propose, and chooses one by a single ranking.

use std::cmp::Reverse;

use super::layouts::{Ground, LAYOUTS, Proposal};
use super::profile::Profile;
use super::verify::{Findings, MOSTLY_ENCLOSED};
use crate::data::Price;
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
pub struct Reading {
    pub groups: Proposal,
    pub ground: Ground,
    pub basis: Basis,
    /// Of the first symbol's columns.
    pub findings: Findings,
    /// Another reading ranks the same.
    pub is_tied: bool,
    /// The rows could neither verify nor refute some bar, or lean against its names.
    pub leaves_doubt: bool,
}

/// More is better, and earlier fields count first.
#[derive(PartialEq, PartialOrd)]
struct Rank {
    /// Closes that are merely left over come last.
    is_more_than_closes: bool,
    is_confirmed: bool,
    prices: usize,
    symbols: usize,
    layout: Reverse<usize>,
    /// Among verified bars, the share that enclose and then the least slack.
    fit: Option<(f64, Reverse<f64>)>,
}

/// The best reading of the free columns, by the layouts whose ground is `allowed`.
pub fn choose(profile: &Profile<'_>, allowed: impl Fn(Ground) -> bool) -> Option<Reading> {
    let mut best: Option<(Rank, Reading)> = None;
    let mut leaves_doubt = false;
    for (index, layout) in LAYOUTS.iter().enumerate().filter(|(_, it)| allowed(it.ground)) {
        // Nothing without names outranks a whole bar with them, so its numbers need not be read.
        let is_named_bar = |(rank, reading): &(Rank, Reading)| {
            reading.basis == Basis::Named && rank.prices == Price::OHLC.len()
        };
        if layout.ground != Ground::Names && best.as_ref().is_some_and(is_named_bar) {
            break;
        }
        for groups in (layout.propose)(profile) {
            let Some(reading) = judge(groups, layout.ground, profile) else { continue };
            let rank = Rank::of(&reading, index);
            leaves_doubt |= !rank.is_confirmed
                || (layout.ground == Ground::Names && reading.findings.joins < 0.0);
            match &mut best {
                Some((best_rank, _)) if rank < *best_rank => {}
                // Verified readings that rank alike have the same values.
                Some((best_rank, tied)) if rank == *best_rank => {
                    if reading.findings.joins > tied.findings.joins {
                        *tied = reading;
                    }
                    tied.is_tied = !rank.is_confirmed;
                }
                _ => best = Some((rank, reading)),
            }
        }
    }
    best.map(|(_, reading)| Reading { leaves_doubt, ..reading })
}

impl Rank {
    fn of(reading: &Reading, layout: usize) -> Self {
        let Reading { groups, ground, basis, findings, .. } = reading;
        Self {
            is_more_than_closes: *ground != Ground::Elimination,
            is_confirmed: *basis != Basis::Assumed,
            prices: groups.iter().map(|group| group.bar_columns().count()).max().unwrap_or(0),
            symbols: groups.len(),
            layout: Reverse(layout),
            fit: (*basis == Basis::Verified)
                .then_some((findings.enclosed, Reverse(findings.slack))),
        }
    }
}

/// The reading with what speaks for it; `None` if its values or its keys refute it.
pub fn judge(groups: Proposal, ground: Ground, profile: &Profile<'_>) -> Option<Reading> {
    let keys = profile.keys;
    let first_column = groups[0].bar_columns().min();
    // With a column of symbols, several sets of prices are sessions or venues, not tickers.
    if (keys.symbol.is_some() && groups.len() > 1)
        || (keys.needs_prices_next && first_column != keys.free.first().copied())
    {
        return None;
    }
    let findings = profile.verify(&groups[0]);
    let basis = match ground {
        Ground::Names => Basis::Named,
        Ground::UsualOrder | Ground::Enclosure => judge_bar(&groups[0], ground, findings, profile)?,
        Ground::Neighbour => Basis::Verified,
        Ground::Elimination => {
            let noisy = groups.iter().filter(|group| profile.verify(group).is_noise).count();
            let is_doubted = noisy as f64 >= SHARE_OF_NOISE * groups.len() as f64;
            if is_doubted { Basis::Assumed } else { Basis::Verified }
        }
    };
    Some(Reading { groups, ground, basis, findings, is_tied: false, leaves_doubt: false })
}

fn judge_bar(
    bar: &PriceColumns,
    ground: Ground,
    findings: Findings,
    profile: &Profile<'_>,
) -> Option<Basis> {
    let Findings { enclosed, is_tight, roams, joins, .. } = findings;
    let is_usual = ground == Ground::UsualOrder;
    let has_header = profile.sample.table.header.is_some();
    // With no header, four numbers in the usual order have no other likely meaning.
    let is_like_bar = (is_tight && roams) || (is_usual && !has_header);
    if enclosed < MOSTLY_ENCLOSED || !is_like_bar {
        return None;
    }
    // Rows that run backwards look as if open and close were exchanged.
    let is_sure = joins >= SURE_JOINS && enclosed >= SURELY_ENCLOSED && profile.is_in_time_order;
    let numeric = || profile.free().filter(|&column| profile.numbers(column).is_numeric);
    let may_guess = !has_header
        || (numeric().nth(MOST_COLUMNS_FOR_A_GUESS).is_none()
            && (is_usual || !numeric().all(|column| names::is_ticker(profile.name(column)))));
    if is_sure || (is_usual && may_guess && (joins >= LIKELY_JOINS || has_no_bodies(bar, profile)))
    {
        return Some(Basis::Verified);
    }
    may_guess.then_some(Basis::Assumed)
}

/// Whether every open equals its close, so that it does not matter which is which.
fn has_no_bodies(bar: &PriceColumns, profile: &Profile<'_>) -> bool {
    let cells =
        |price| bar.column(price).into_iter().flat_map(|at| profile.sample.table.column(at));
    cells(Price::Open).eq(cells(Price::Close))
}
