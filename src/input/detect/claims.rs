//! Chooses, among the columns whose names claim one of a symbol's prices, the one that is read.

use super::profile::Profile;
use super::verify::MOSTLY_ENCLOSED;
use crate::data::Price;
use crate::input::schema::PriceColumns;

/// A column's claim to be some price.
#[derive(Clone, Copy)]
pub struct Claim {
    pub price: Price,
    pub column: usize,
    /// Lower is better.
    pub rank: usize,
}

/// The claims to one symbol's prices.
#[derive(Default)]
pub struct Claims<'a> {
    pub symbol: Option<&'a str>,
    pub list: Vec<Claim>,
}

impl Claims<'_> {
    pub fn to(&self, price: Price) -> impl Iterator<Item = Claim> {
        self.list.iter().copied().filter(move |claim| claim.price == price)
    }

    pub fn has(&self, price: Price) -> bool {
        self.to(price).next().is_some()
    }

    /// Whether there is a close, adjusted or not.
    pub fn has_close(&self) -> bool {
        self.has(Price::Close) || self.has(Price::AdjClose)
    }

    /// Whether there is a close, with no price in the sampled rows.
    pub fn has_empty_close(&self, profile: &Profile<'_>) -> bool {
        self.has(Price::Close) && self.to(Price::Close).all(|claim| is_empty(claim.column, profile))
    }

    /// Whether some method can work with these prices.
    pub fn is_usable(&self) -> bool {
        self.has_close() || (self.has(Price::High) && self.has(Price::Low))
    }

    /// How many of open, high, low and close are claimed.
    pub fn size(&self) -> usize {
        Price::OHLC.into_iter().filter(|&price| self.has(price)).count()
    }
}

/// The column of each price, and any rival that has as good a claim and other values.
pub fn settle(claims: &Claims<'_>, profile: &Profile<'_>) -> PriceColumns {
    let mut group = PriceColumns { symbol: claims.symbol.map(str::to_owned), ..Default::default() };
    // The close comes first, since highs and lows are tested against it.
    for price in Price::ALL.into_iter().rev() {
        let mut contest: Vec<Claim> = claims.to(price).collect();
        if contest.len() > 1 {
            contest.sort_by_key(|claim| claim.rank);
            if price == Price::Close {
                promote_close_of_first_set(&mut contest, claims);
            }
            if claims.symbol.is_none() {
                drop_emptier_columns(&mut contest, profile);
            }
            if let (Price::High | Price::Low, Some(close)) = (price, group.column(Price::Close)) {
                drop_bounds_of_something_else(&mut contest, close, profile);
            }
        }
        let Some((best, others)) = contest.split_first() else { continue };
        let cells = |claim: &Claim| profile.table.column(claim.column);
        let rival = others.iter().find(|it| it.rank == best.rank && cells(it).ne(cells(best)));
        group.set(price, best.column);
        group.rivals[price as usize] = rival.map(|claim| claim.column);
    }
    // An adjusted close stands in for a close that is absent or empty.
    if let Some(adjusted) = group.column(Price::AdjClose)
        && (group.column(Price::Close))
            .is_none_or(|close| is_empty(close, profile) && !is_empty(adjusted, profile))
    {
        group.set(Price::Close, adjusted);
    }
    group
}

fn is_empty(column: usize, profile: &Profile<'_>) -> bool {
    profile.values(column).iter().all(|value| value.is_nan())
}

/// In `High, Low, Last, High, Low, Close` the better name belongs to a second set of prices, so
/// `Last` gets as good a claim.
fn promote_close_of_first_set(closes: &mut [Claim], claims: &Claims<'_>) {
    let best = closes[0];
    let highs = || claims.to(Price::High).map(|high| high.column).filter(|&at| at < best.column);
    let (Some(first), Some(last)) = (highs().min(), highs().max()) else { return };
    if let Some(index) = closes.iter().position(|close| (first..last).contains(&close.column)) {
        closes[index].rank = best.rank;
        closes[..=index].rotate_right(1);
    }
}

/// Drops each claim whose column has under half as many prices as a competitor's.
fn drop_emptier_columns(contest: &mut Vec<Claim>, profile: &Profile<'_>) {
    let columns: Vec<usize> = contest.iter().map(|claim| claim.column).collect();
    let counts = profile.count_prices(&columns);
    let most = counts.iter().copied().max().unwrap_or(0);
    let full = contest.iter().zip(counts).filter(|&(_, count)| 2 * count >= most);
    *contest = full.map(|(&claim, _)| claim).collect();
}

/// A second `High` or `Low` may be an indicator's. One that does not hug the close gives way to one
/// that does.
fn drop_bounds_of_something_else(contest: &mut Vec<Claim>, close: usize, profile: &Profile<'_>) {
    let hugs_close = |claim: &Claim| {
        let mut half_bar = PriceColumns::of_bar([close; 4]);
        half_bar.set(claim.price, claim.column);
        let findings = profile.verify(&half_bar);
        findings.enclosed >= MOSTLY_ENCLOSED && findings.is_tight
    };
    if contest.iter().any(hugs_close) {
        contest.retain(hugs_close);
    }
}
