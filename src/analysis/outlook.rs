//! The latest forecast as a trader reads it: a range, and a move in price.

use super::{Column, IntervalColumns, Supporting, Volatility, VolatilityColumn};
use crate::Method;
use crate::estimator::moves::Returns;
use crate::series::{Annualization, SeriesSummary};

/// The level of a forecast's range, unless another is asked for.
pub const DEFAULT_CONFIDENCE: f64 = 80.0;
/// A month of monthly, weekly, weekday and everyday bars.
const MONTHS: [usize; 4] = [1, 4, 21, 30];
/// For bars of which none of those make a month.
const USUAL_HORIZON: usize = 21;
/// How far a horizon may be from a twelfth of the year, and still be called a month.
const MONTH_TOLERANCE: f64 = 0.25;

/// One standard deviation of the price over so many `years`, for a volatility given as a fraction.
pub fn expected_move(returns: Returns, close: f64, volatility: f64, years: f64) -> f64 {
    returns.in_price(close, volatility) * years.sqrt()
}

/// What a series' next month is expected to bring. Volatilities are in percent.
#[derive(Clone, Copy, Debug)]
pub struct Outlook {
    pub period: usize,
    /// The period is about a month of these bars.
    pub is_month: bool,
    pub forecast: f64,
    pub low: f64,
    pub high: f64,
    /// The percentage of the time that the range from `low` to `high` holds.
    pub percent: f64,
    pub expected_move: f64,
}

/// Where the forecasts that an outlook may need are among a batch's `values`.
#[derive(Debug)]
pub(super) struct OutlookColumns {
    forecasts: Vec<(VolatilityColumn, IntervalColumns)>,
    returns: Returns,
}

impl OutlookColumns {
    /// The columns to ask for. A year that is taken from the dates is not known yet.
    pub fn supporting(annualization: Annualization, percent: f64) -> Vec<Supporting> {
        let periods = match annualization {
            Annualization::Auto => MONTHS.to_vec(),
            _ => vec![horizon(annualization.trading_periods(None))],
        };
        let (method, confidence) = (Method::Forecast, Some(percent));
        let periods = periods.into_iter();
        periods.map(|period| Supporting::Volatility { method, period, confidence }).collect()
    }

    /// Finds those columns.
    pub fn find(columns: &[Column], percent: f64, returns: Returns) -> Self {
        let found = MONTHS.into_iter().filter_map(|period| {
            let forecast = Volatility::of(Method::Forecast, period);
            VolatilityColumn::find(columns, forecast)
                .zip(IntervalColumns::find(columns, forecast, percent))
        });
        Self { forecasts: found.collect(), returns }
    }

    /// The outlook at a series' last row; `None` before its first forecast.
    pub fn outlook(&self, values: &[f64], close: f64, series: &SeriesSummary) -> Option<Outlook> {
        let period = horizon(series.trading_periods);
        let (column, interval) =
            self.forecasts.iter().find(|(column, _)| column.volatility.period == period)?;
        let forecast = values[column.index];
        if forecast.is_nan() {
            return None;
        }
        let years = period as f64 / series.trading_periods;
        Some(Outlook {
            period,
            is_month: is_month(period, bars_a_year(series)),
            forecast,
            low: values[interval.low],
            high: values[interval.high],
            percent: interval.percent,
            expected_move: expected_move(self.returns, close, forecast / 100.0, years),
        })
    }
}

/// The bars in a calendar year: by the dates where they tell, whatever the series is annualized by.
pub(super) fn bars_a_year(series: &SeriesSummary) -> f64 {
    series.spacing.as_ref().map_or(series.trading_periods, |spacing| spacing.per_year)
}

fn horizon(bars_a_year: f64) -> usize {
    MONTHS.into_iter().find(|&period| is_month(period, bars_a_year)).unwrap_or(USUAL_HORIZON)
}

fn is_month(period: usize, bars_a_year: f64) -> bool {
    (12.0 * period as f64 / bars_a_year - 1.0).abs() <= MONTH_TOLERANCE
}
