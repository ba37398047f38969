//! `implied`: the implied volatility that another file quotes for each bar, and `implied_rank`.

use std::sync::Arc;

use super::formula::each_series;
use super::{Column, ColumnFormula, ColumnRole, FormulaRows, Inputs, Panel, Unit, volatility};
use crate::analysis::rank::RollingRank;
use crate::estimator::moves::Uses;
use crate::input::side::Quotes;

/// The column that is joined from `quotes`.
pub fn column(quotes: &Arc<Quotes>) -> Column {
    Column {
        name: "implied".to_owned(),
        about: "the latest quote of implied yearly volatility".to_owned(),
        unit: Unit::Volatility,
        panel: volatility::PANEL,
        role: ColumnRole::Implied,
        inputs: Inputs::of_window("--implied-file", Uses::default(), 1),
        formula: Box::new(JoinedQuotes(Arc::clone(quotes))),
    }
}

/// Its percentile rank among the last `length` bars that have a quote. `implied` is its place.
pub fn rank(implied: usize, length: usize) -> Column {
    Column {
        name: "implied_rank".to_owned(),
        about: format!("the percentage of the last {length} quotes that are at most this one"),
        unit: Unit::Number,
        panel: Panel::titled("rank"),
        role: ColumnRole::Other,
        inputs: Inputs::of_window("--rank", Uses::default(), length),
        formula: each_series(RollingRank::new(length), move |rank, row| {
            let quote = row.earlier(implied);
            if quote.is_nan() { f64::NAN } else { rank.push(quote) }
        }),
    }
}

struct JoinedQuotes(Arc<Quotes>);

impl ColumnFormula for JoinedQuotes {
    fn fill(&mut self, rows: &FormulaRows<'_>, columns: &mut [Vec<f64>]) {
        let FormulaRows { batch, facts, .. } = *rows;
        for run in &rows.moves.runs {
            let quotes = self.0.of_symbol(facts.symbol(batch, run.rows.start));
            let is_intraday = facts.is_intraday(run.series);
            for row in run.rows.clone() {
                let (time, day) = (batch.timestamps[row], facts.day(batch, row));
                columns[0][row] =
                    quotes.map_or(f64::NAN, |quotes| quotes.at(time, day, is_intraday));
            }
        }
    }
}
