//! The latest forecast as a trader reads it: its range, the prices to come, and the losses.

use super::columns::Side;
use super::{ColumnRole, Supporting, Volatility};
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

/// What the flags ask of an outlook. All but the horizon are percentages.
#[derive(Clone, Copy, Debug)]
pub struct OutlookLevels {
    pub horizon: Option<usize>,
    pub forecast_confidence: f64,
    pub price_range: f64,
    pub value_at_risk: Option<f64>,
    pub shortfall: Option<f64>,
}

impl OutlookLevels {
    /// With no horizon given, losses are those of one bar, as in the other commands.
    pub fn loss_horizon(&self) -> usize {
        self.horizon.unwrap_or(1)
    }

    /// The columns to ask for. A year that is taken from the dates is not known yet.
    pub fn supporting(&self, annualization: Annualization) -> Vec<Supporting> {
        let periods = match (self.horizon, annualization) {
            (Some(horizon), _) => vec![horizon],
            (None, Annualization::Auto) => MONTHS.to_vec(),
            (None, _) => vec![month(annualization.trading_periods(None))],
        };
        let (confidence, price_range) = (self.forecast_confidence, self.price_range);
        let mut supporting = Vec::new();
        for period in periods {
            supporting.push(Supporting::Outlook { period, confidence, price_range });
        }
        if self.value_at_risk.is_some() || self.shortfall.is_some() {
            supporting.push(Supporting::Losses { period: self.loss_horizon() });
        }
        supporting
    }
}

/// What the bars up to a horizon are expected to bring.
#[derive(Clone, Copy, Debug)]
pub struct Outlook {
    pub period: usize,
    /// No horizon was given, and the period is about a month of these bars.
    pub is_month: bool,
    pub forecast: f64,
    /// Of the volatility that those bars will show.
    pub range: Bounds,
    /// Of the close at the horizon.
    pub prices: Bounds,
    pub expected_move: f64,
}

/// Two values that an outcome lies between, `percent` of the time.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub low: f64,
    pub high: f64,
    pub percent: f64,
}

/// NaN where a figure was not asked for, or there is no forecast yet.
#[derive(Clone, Copy, Debug)]
pub struct Losses {
    pub value_at_risk: f64,
    pub shortfall: f64,
}

/// The values at a series' last row, which are found by their columns' roles.
pub(super) struct LastRow<'a> {
    pub roles: &'a [ColumnRole],
    pub values: &'a [f64],
    pub close: f64,
    pub returns: Returns,
}

impl LastRow<'_> {
    /// NaN if no column has this role.
    pub fn value(&self, role: ColumnRole) -> f64 {
        let index = self.roles.iter().position(|&other| other == role);
        index.map_or(f64::NAN, |index| self.values[index])
    }

    /// `None` before the first forecast.
    pub fn outlook(&self, levels: OutlookLevels, series: &SeriesSummary) -> Option<Outlook> {
        let period = levels.horizon.unwrap_or(month(series.trading_periods));
        let of = Volatility::of(Method::Forecast, period);
        let forecast = self.value(ColumnRole::Volatility(of));
        if forecast.is_nan() {
            return None;
        }
        let percent = levels.forecast_confidence;
        let bound = |side| self.value(ColumnRole::Bound { of, side, percent });
        let price = |suffix| self.value(ColumnRole::Derived { of, suffix });
        let years = period as f64 / series.trading_periods;
        Some(Outlook {
            period,
            is_month: levels.horizon.is_none() && is_month(period, bars_a_year(series)),
            forecast,
            range: Bounds { low: bound(Side::Low), high: bound(Side::High), percent },
            prices: Bounds {
                low: price("price_lo"),
                high: price("price_hi"),
                percent: levels.price_range,
            },
            expected_move: expected_move(self.returns, self.close, forecast / 100.0, years),
        })
    }

    /// Over the horizon of losses.
    pub fn losses(&self, levels: OutlookLevels) -> Losses {
        let of = Volatility::of(Method::Forecast, levels.loss_horizon());
        let loss = |suffix| self.value(ColumnRole::Derived { of, suffix });
        Losses { value_at_risk: loss("var"), shortfall: loss("es") }
    }
}

/// The bars in a calendar year: by the dates where they tell, whatever the series is annualized by.
pub(super) fn bars_a_year(series: &SeriesSummary) -> f64 {
    series.spacing.as_ref().map_or(series.trading_periods, |spacing| spacing.per_year)
}

fn month(bars_a_year: f64) -> usize {
    MONTHS.into_iter().find(|&period| is_month(period, bars_a_year)).unwrap_or(USUAL_HORIZON)
}

fn is_month(period: usize, bars_a_year: f64) -> bool {
    (12.0 * period as f64 / bars_a_year - 1.0).abs() <= MONTH_TOLERANCE
}
