//! `ratio_20`: close-to-close over Rogers-Satchell, which is high with gaps or one-way bars.

use super::volatility::Annualized;
use super::{Column, ColumnFormula, ColumnRole, FormulaRows, Inputs, Panel, Unit, divide};
use crate::Method;
use crate::estimator::moves::Uses;
use crate::estimator::spec::Settings;

/// The ratio over the period of `settings`.
pub fn column(settings: Settings) -> Column {
    let uses = Uses::WHOLE_BAR.and(Uses::LOG_RETURN);
    Column {
        name: format!("ratio_{}", settings.period),
        about: "close-to-close over Rogers-Satchell; high with gaps or one-way bars".to_owned(),
        unit: Unit::Number,
        panel: Panel::titled("close-to-close over Rogers-Satchell"),
        role: ColumnRole::Other,
        inputs: Inputs::of_window("--ratio", uses, settings.period + 1),
        formula: Box::new(Ratio {
            above: Annualized::new(Method::CloseToClose, settings),
            below: Annualized::new(Method::RogersSatchell, settings),
        }),
    }
}

struct Ratio {
    above: Annualized,
    below: Annualized,
}

impl ColumnFormula for Ratio {
    fn fill(&mut self, rows: &FormulaRows<'_>, columns: &mut [Vec<f64>]) {
        let mut divisors = [vec![0.0; rows.batch.len()]];
        self.above.fill(rows, columns);
        self.below.fill(rows, &mut divisors);
        for (value, &divisor) in columns[0].iter_mut().zip(&divisors[0]) {
            *value = divide(*value, divisor);
        }
    }
}
