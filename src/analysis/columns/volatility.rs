//! `rs_20` and the like: one method's volatility over one period.

use fearless_simd::{Level, dispatch};

use super::{BaseVolatility, Column, ColumnFormula, ColumnRole, FormulaRows, Panel, Unit};
use crate::Method;
use crate::data::counted;
use crate::estimator::batch::BatchEstimator;
use crate::estimator::forecast::{Horizon, Projection};
use crate::estimator::spec::Settings;

/// The chart of every volatility, with its interval.
pub const PANEL: Panel = Panel::titled("annualized volatility");

/// The column that `source` stands for.
pub fn column(source: BaseVolatility) -> Column {
    let method = source.method;
    let bars = counted(source.settings.period as u64, "bar");
    Column {
        name: source.volatility().column_name(),
        about: match method {
            Method::Forecast => format!("yearly volatility to expect of the next {bars}"),
            _ => format!("{} yearly volatility of the last {bars}", method.spec().title),
        },
        unit: Unit::Volatility,
        panel: PANEL,
        role: ColumnRole::Volatility(source.volatility()),
        inputs: source.inputs(&flag(method), method.spec().uses),
        formula: match method {
            Method::Forecast => Box::new(ForecastAt(Horizon::new(source.settings.period))),
            _ => Box::new(Annualized::new(method, source.settings)),
        },
    }
}

/// The flag that asks for a method.
pub fn flag(method: Method) -> String {
    format!("--method {method}")
}

/// A method's results in percent a year.
pub struct Annualized(Box<dyn BatchEstimator>);

impl Annualized {
    /// The formula before any bar.
    pub fn new(method: Method, settings: Settings) -> Self {
        Self(method.batch_estimator(settings))
    }
}

impl ColumnFormula for Annualized {
    fn fill(&mut self, rows: &FormulaRows<'_>, columns: &mut [Vec<f64>]) {
        self.0.run(rows.batch, rows.moves, &mut columns[0]);
        rows.moves.annualize(&mut columns[0]);
    }
}

/// Weights the forecast that all the columns share for one horizon.
struct ForecastAt(Horizon);

impl ColumnFormula for ForecastAt {
    fn fill(&mut self, rows: &FormulaRows<'_>, columns: &mut [Vec<f64>]) {
        let (forecasts, values) = (rows.forecasts, &mut columns[0]);
        if forecasts.outlooks.is_empty() && rows.facts.from_dates.horizons.is_empty() {
            dispatch!(Level::new(), _simd => Projection::variances(&forecasts.projections, &self.0, values));
            return rows.moves.annualize(values);
        }
        for run in &rows.moves.runs {
            let bars = rows.facts.horizon(run.series, self.0.bars);
            if bars != self.0.bars {
                self.0 = Horizon::new(bars);
            }
            for row in run.rows.clone() {
                let ordinary = forecasts.projections[row].variance(&self.0);
                values[row] =
                    forecasts.events_ahead(run.series, row, bars).variance(ordinary, bars);
            }
        }
        rows.moves.annualize(values);
    }
}
