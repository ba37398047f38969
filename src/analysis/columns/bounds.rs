//! `V_lo` and `V_hi`: the ends of an interval.
//!
//! An estimator's interval holds the true volatility of its window. The forecast's holds the
//! volatility that the coming bars will show.

use super::formula::{filled_before, several_columns};
use super::{
    BaseVolatility, Column, ColumnFormula, ColumnRole, FormulaRows, Side, Unit, volatility,
};
use crate::Method;
use crate::analysis::confidence::{ChiSquareBound, ConfidenceModel, SamplingError};
use crate::analysis::prediction::PredictionInterval;
use crate::analysis::quantile::Bin;
use crate::data::Run;
use crate::estimator::moves::Uses;
use crate::estimator::spec::Sampling;

/// The two ends of the interval of `source` that holds `percent` of the time.
pub fn columns(source: BaseVolatility, percent: f64, model: ConfidenceModel) -> [Column; 2] {
    let tail = (1.0 - percent / 100.0) / 2.0;
    let formula = match source.method.spec().sampling {
        Some(sampling) => of_estimate(source, sampling, model, tail),
        None => Box::new(OfForecast { source, tail, series: Vec::new(), bins: Vec::new() }),
    };
    [(Side::Low, formula), (Side::High, filled_before())].map(|(side, formula)| Column {
        name: source.name_with(side.suffix()),
        about: match source.method {
            Method::Forecast => format!("the {percent}% range of the yearly volatility that comes"),
            _ => format!("the {percent}% confidence interval of the yearly volatility"),
        },
        unit: Unit::Volatility,
        panel: volatility::PANEL,
        role: ColumnRole::Bound { of: source.volatility(), side, percent },
        inputs: source.inputs("--ci", Uses::default()),
        formula,
    })
}

fn of_estimate(
    source: BaseVolatility,
    sampling: Sampling,
    model: ConfidenceModel,
    tail: f64,
) -> Box<dyn ColumnFormula> {
    let skips_first_bar = source.method.spec().uses.previous_close();
    let mut bounds = [tail, 1.0 - tail]
        .map(|probability| ChiSquareBound::new(sampling, source.settings.period, probability));
    several_columns(SamplingError::new(sampling, &source.settings, model), move |error, row| {
        if skips_first_bar && row.previous_close().is_none() {
            return [f64::NAN; 2];
        }
        match error.push(row.moves(), row.volatility_per_bar(source)) {
            Some(freedom) => {
                bounds.each_mut().map(|bound| row.volatility(source) * bound.factor(freedom))
            }
            None => [f64::NAN; 2],
        }
    })
}

/// Learns from every row, and works the ends out only for those that may be shown.
struct OfForecast {
    source: BaseVolatility,
    tail: f64,
    /// Each series' interval, and what turns its forecast into a deviation over the horizon.
    series: Vec<(PredictionInterval, f64)>,
    bins: Vec<Bin>,
}

impl ColumnFormula for OfForecast {
    fn fill(&mut self, rows: &FormulaRows<'_>, columns: &mut [Vec<f64>]) {
        let [lows, highs, ..] = columns else { return };
        for (series, year) in rows.moves.years.iter().enumerate().skip(self.series.len()) {
            let bars = rows.facts.horizon(series, self.source.settings.period);
            let to_deviation = (bars as f64 / year).sqrt() / 100.0;
            self.series.push((PredictionInterval::new(bars, self.tail), to_deviation));
        }
        for run in &rows.moves.runs {
            let step = if rows.shows_only_latest { run.rows.len() } else { 1 };
            for first in run.rows.clone().step_by(step) {
                let last = first + step - 1;
                self.learn(rows, &Run { series: run.series, rows: first..last + 1 });
                [lows[last], highs[last]] = self.ends(rows, run.series, last);
            }
        }
    }
}

impl OfForecast {
    /// Horizons with an event are not learnt from, since they are widened apart.
    fn learn(&mut self, rows: &FormulaRows<'_>, run: &Run) {
        let (interval, to_deviation) = &mut self.series[run.series];
        let (horizon, to_deviation) = (interval.horizon, *to_deviation);
        let forecasts = &rows.earlier[self.source.index][run.rows.clone()];
        let returns = &rows.moves.log_return[run.rows.clone()];
        let warm = forecasts.iter().take_while(|forecast| forecast.is_nan()).count();
        let bars = (warm..forecasts.len()).map(|index| {
            let events = rows.forecasts.events_ahead(run.series, run.rows.start + index, horizon);
            let deviation =
                if events.is_empty() { forecasts[index] * to_deviation } else { f64::NAN };
            (returns[index], deviation)
        });
        interval.extend(bars, &mut self.bins);
    }

    fn ends(&mut self, rows: &FormulaRows<'_>, series: usize, row: usize) -> [f64; 2] {
        let (interval, to_deviation) = &mut self.series[series];
        let (forecast, horizon) = (rows.earlier[self.source.index][row], interval.horizon);
        let [low, high] = interval.ratios().map(|ratio| forecast * ratio);
        let events = rows.forecasts.events_ahead(series, row, horizon);
        if events.is_empty() {
            return [low, high];
        }
        let variance = (forecast * *to_deviation).powi(2) / horizon as f64;
        let [lower, higher] = interval.widening(events.effective_bars(variance, horizon));
        [low * lower, high * higher]
    }
}
