//! All that the report shows of a book.

use super::{Levels, Portfolio, Record, RiskFigures, RiskRow, correlation_matrix};

/// More symbols make a heat map too fine to read.
const MOST_MAPPED: usize = 30;

/// A book on its last day, and over its past year.
pub struct Briefing {
    pub capital: Option<f64>,
    pub net_weight: f64,
    pub levels: Levels,
    /// The headline first, then one more, each with the book's figures.
    pub horizons: [(usize, RiskFigures); 2],
    /// The headline's figures on the day before, at today's weights.
    pub day_before: Option<RiskFigures>,
    /// The largest share of the variance first, whatever its sign.
    pub positions: Vec<RiskRow>,
    /// Places among the first of those, with the most alike side by side, and their correlations.
    pub mapped: Vec<usize>,
    pub correlations: Vec<Vec<f64>>,
    /// The past year's days, and what was told one day ahead on each.
    pub days: Vec<i64>,
    pub record: Record,
}

impl Briefing {
    /// The `portfolio` has the two `horizons`, and one of them is 1.
    pub fn of(portfolio: &Portfolio, horizons: [usize; 2]) -> Self {
        let rows = horizons.map(|horizon| portfolio.latest(horizon));
        let count = portfolio.aligned.series.len();
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by(|&a, &b| rows[0][b].share.abs().total_cmp(&rows[0][a].share.abs()));
        let mapped = order.iter().copied().take(MOST_MAPPED);
        let correlations = correlation_matrix(&portfolio.forecasts.profiles(mapped, horizons[0]));
        let record = portfolio.record(1, portfolio.trading_periods.round() as usize + 1);
        let days = portfolio.aligned.days();
        Self {
            capital: portfolio.book.capital,
            net_weight: portfolio.book.net_weight,
            levels: portfolio.levels,
            horizons: [0, 1].map(|place| (horizons[place], rows[place][count].figures)),
            day_before: portfolio.record(horizons[0], 2).told.into_iter().rev().nth(1),
            positions: order.iter().map(|&place| rows[0][place].clone()).collect(),
            mapped: chain_of_nearest(&correlations),
            correlations,
            days: days[days.len() - record.told.len()..].to_vec(),
            record,
        }
    }
}

/// An order in which groups show as blocks: each next is the most like all those before it, with
/// the latest counting most.
fn chain_of_nearest(correlations: &[Vec<f64>]) -> Vec<usize> {
    let mut left: Vec<(usize, f64)> = (0..correlations.len()).rev().map(|at| (at, 0.0)).collect();
    let mut chain = Vec::new();
    while let Some((next, _)) = left.pop() {
        chain.push(next);
        for (other, likeness) in &mut left {
            *likeness = *likeness / 2.0 + correlations[next][*other];
        }
        left.sort_by(|a, b| a.1.total_cmp(&b.1));
    }
    chain
}
