//! The latest forecast as a trader reads it: a range, and a move in price.

use super::{Column, IntervalColumns, Supporting, Volatility, VolatilityColumn};
use crate::Method;

/// The level of a forecast's range, unless another is asked for.
pub const DEFAULT_CONFIDENCE: f64 = 80.0;
/// A month of monthly, weekly, weekday and everyday bars, and a step on the way. They are all
/// computed, since a series' spacing is known only at its end.
const HORIZONS: [usize; 5] = [1, 4, 10, 21, 30];
/// For bars of which none of those make a month.
const USUAL_HORIZON: usize = 21;
/// How far a horizon may be from a twelfth of the year, and still be called a month.
const MONTH_TOLERANCE: f64 = 0.25;

/// One standard deviation of the price over `period` bars, for an annualized volatility given as
/// a fraction.
pub fn expected_move(close: f64, volatility: f64, period: usize, trading_periods: f64) -> f64 {
    close * volatility * (period as f64 / trading_periods).sqrt()
}

/// The forecast for some bars ahead, with its range.
#[derive(Clone, Copy, Debug)]
pub struct Prediction {
    pub period: usize,
    pub forecast: f64,
    pub low: f64,
    pub high: f64,
}

/// What a series' next month is expected to bring.
#[derive(Clone, Debug)]
pub struct Outlook {
    pub prediction: Prediction,
    /// The period is about a month of these bars.
    pub is_month: bool,
    /// The forecasts for the shorter horizons, nearest first.
    nearer: Vec<Prediction>,
}

impl Outlook {
    /// The way from the `latest` volatility to the forecast. Each step is the volatility of a
    /// window as long as the horizon, in which the bars so far ahead are forecast and the rest
    /// are at the latest level.
    pub fn path_from(&self, latest: f64) -> Vec<Prediction> {
        let mut path = vec![Prediction { period: 0, forecast: latest, low: latest, high: latest }];
        for step in self.nearer.iter().chain([&self.prediction]) {
            let share = step.period as f64 / self.prediction.period as f64;
            let [forecast, low, high] = [step.forecast, step.low, step.high]
                .map(|ahead| (share * ahead * ahead + (1.0 - share) * latest * latest).sqrt());
            path.push(Prediction { period: step.period, forecast, low, high });
        }
        path
    }
}

/// Where the forecasts of an outlook are among a batch's `values`.
#[derive(Debug)]
pub(super) struct OutlookColumns(Vec<(VolatilityColumn, IntervalColumns)>);

impl OutlookColumns {
    /// The columns to ask for.
    pub fn supporting(percent: f64) -> [Supporting; 5] {
        let (method, confidence) = (Method::Forecast, Some(percent));
        HORIZONS.map(|period| Supporting::Volatility { method, period, confidence })
    }

    /// Finds those columns.
    pub fn find(columns: &[Column], percent: f64) -> Self {
        let found = HORIZONS.into_iter().filter_map(|period| {
            let forecast = Volatility::of(Method::Forecast, period);
            VolatilityColumn::find(columns, forecast)
                .zip(IntervalColumns::find(columns, forecast, percent))
        });
        Self(found.collect())
    }

    /// The outlook in a row of `values`; `None` before the first forecast.
    pub fn outlook(&self, values: &[f64], bars_a_year: usize) -> Option<Outlook> {
        let month = bars_a_year as f64 / 12.0;
        let fitting = HORIZONS
            .into_iter()
            .find(|&horizon| (horizon as f64 / month - 1.0).abs() <= MONTH_TOLERANCE);
        let mut nearer = Vec::new();
        for (column, interval) in &self.0 {
            let period = column.volatility.period;
            if period <= fitting.unwrap_or(USUAL_HORIZON) {
                let (low, high) = (values[interval.low], values[interval.high]);
                nearer.push(Prediction { period, forecast: values[column.index], low, high });
            }
        }
        let prediction = nearer.pop().filter(|prediction| !prediction.forecast.is_nan())?;
        Some(Outlook { prediction, is_month: fitting.is_some(), nearer })
    }
}
