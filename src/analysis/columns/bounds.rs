//! `V_lo` and `V_hi`: the ends of an interval.
//!
//! An estimator's interval holds the true volatility of its window. The forecast's holds the
//! volatility that the coming bars will show.

use super::formula::each_series;
use super::{BaseVolatility, Column, ColumnFormula, ColumnRole, Side, Unit, volatility};
use crate::analysis::confidence::{ChiSquareBound, ConfidenceModel, SamplingError};
use crate::analysis::prediction::PredictionBound;
use crate::estimator::moves::Uses;
use crate::estimator::spec::Sampling;

/// One end of the interval of `source` that holds `percent` of the time.
pub fn column(source: BaseVolatility, side: Side, percent: f64, model: ConfidenceModel) -> Column {
    let tail = (1.0 - percent / 100.0) / 2.0;
    let probability = match side {
        Side::Low => tail,
        Side::High => 1.0 - tail,
    };
    Column {
        name: source.name_with(side.suffix()),
        unit: Unit::Volatility,
        panel: volatility::PANEL,
        role: ColumnRole::Bound { of: source.volatility(), side, percent },
        inputs: source.inputs("--ci", Uses::default()),
        formula: match source.method.spec().sampling {
            Some(sampling) => of_estimate(source, sampling, model, probability),
            None => of_forecast(source, probability),
        },
    }
}

fn of_estimate(
    source: BaseVolatility,
    sampling: Sampling,
    model: ConfidenceModel,
    probability: f64,
) -> Box<dyn ColumnFormula> {
    let skips_first_bar = source.method.spec().uses.previous_close();
    let mut bound = ChiSquareBound::new(sampling, source.settings.period, probability);
    each_series(SamplingError::new(sampling, &source.settings, model), move |error, row| {
        if skips_first_bar && row.previous_close().is_none() {
            return f64::NAN;
        }
        match error.push(row.moves(), row.volatility_per_bar(source)) {
            Some(freedom) => row.volatility(source) * bound.factor(freedom),
            None => f64::NAN,
        }
    })
}

fn of_forecast(source: BaseVolatility, probability: f64) -> Box<dyn ColumnFormula> {
    each_series(PredictionBound::new(source.settings.period, probability), move |bound, row| {
        let forecast = row.volatility_per_bar(source);
        if forecast.is_nan() {
            return f64::NAN;
        }
        row.volatility(source) * bound.push(row.moves().log_return, forecast)
    })
}
