//! Which columns are wanted.

use std::path::PathBuf;
use std::sync::Arc;

use super::columns::spread::Implied;
use super::columns::{
    BaseVolatility, Column, Unit, atr, bounds, change, events, implied, overnight, price_range,
    rank, ratio, realized, returns, shortfall, size, spread, stop, value_at_risk, volatility,
};
use super::confidence::ConfidenceModel;
use crate::Method;
use crate::estimator::moves::Returns;
use crate::estimator::spec::{DEFAULT_LAMBDA, Settings};
use crate::input::side::{EventCalendar, Quotes};

/// The most columns that one run computes.
pub const MOST_COLUMNS: usize = 4096;

/// What the flags ask to be computed.
#[derive(Clone, Default)]
pub struct ColumnOptions {
    pub methods: Vec<Method>,
    /// No `--method` was given.
    pub has_default_methods: bool,
    pub periods: Vec<usize>,
    /// No `--period` was given.
    pub has_default_periods: bool,
    /// The one period of the forecast, in place of `periods`.
    pub forecast_period: Option<usize>,
    /// Interest rate less dividend yield, in percent a year.
    pub carry: f64,
    pub lambda: Option<f64>,
    pub returns: Returns,
    /// `None` is percent, or price under `--returns diff`.
    pub units: Option<Units>,
    /// Only each series' last row is shown, so the others need not be filled in.
    pub shows_only_latest: bool,
    /// The output says so if gaps make a volatility read low.
    pub tells_of_gaps: bool,
    /// The batches carry each day's realized variance.
    pub realized: bool,
    pub ratio: bool,
    pub overnight: bool,
    pub atr: Option<usize>,
    pub rank: Option<usize>,
    pub change: Option<usize>,
    pub confidence: Option<f64>,
    pub confidence_model: ConfidenceModel,
    /// `None` is one bar, which the user may not have meant.
    pub horizon: Option<RiskHorizon>,
    pub value_at_risk: Option<f64>,
    pub shortfall: Option<f64>,
    pub price_range: Option<f64>,
    pub stop: Option<f64>,
    pub target: Option<f64>,
    pub implied: Option<Implied>,
    /// The day that the forecast looks ahead to, which gives each series its own horizon.
    pub until: Option<i64>,
    /// The files of `--events` and `--implied-file`, and what they hold once they are read.
    pub events_file: Option<PathBuf>,
    pub quotes_file: Option<PathBuf>,
    pub events: Option<Arc<EventCalendar>>,
    pub quotes: Option<Arc<Quotes>>,
    /// Each forecast gets a count of the events within its period, if there is a calendar.
    pub counts_events: bool,
    /// Columns that a command works with but does not show as such.
    pub supporting: Vec<Supporting>,
}

/// How volatilities are printed.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Units {
    Percent,
    Fraction,
}

/// How far value at risk, shortfall, the range of prices and the stop look ahead.
#[derive(Clone, Copy, Debug)]
pub enum RiskHorizon {
    Bars(usize),
    /// As far as the forecast that they are worked out from.
    Period,
}

/// A column that the user did not ask for, so that its warm-up is worth no warning.
#[derive(Clone, Copy, Debug)]
pub enum Supporting {
    /// A volatility, with an interval at this percentage if one is given.
    Volatility { method: Method, period: usize, confidence: Option<f64> },
    /// A forecast with its interval and its range of prices, at these percentages.
    Outlook { period: usize, confidence: f64, price_range: f64 },
    /// A forecast with the value at risk and the shortfall that the flags ask for.
    Losses { period: usize },
    /// Each bar's return, for the command of this name.
    Return(&'static str),
    /// A mark on the bar of each event, if there is a calendar.
    Events,
}

impl ColumnOptions {
    /// Each method with, within it, each period.
    pub fn volatilities(&self) -> impl Iterator<Item = (Method, usize)> {
        self.methods
            .iter()
            .flat_map(|&method| self.periods_of(method).iter().map(move |&period| (method, period)))
    }

    /// These columns for an input that has only closes: those of the default methods that can do
    /// with them, or else `ctc`. A method that was asked for is never replaced.
    pub fn for_closes(&self) -> Option<Self> {
        let needs_more = |method: Method| {
            let uses = method.spec().uses;
            uses.open() || uses.high_and_low()
        };
        let mut options = self.clone();
        options.methods.retain(|&method| !needs_more(method));
        if options.methods.is_empty() {
            options.methods.push(Method::CloseToClose);
        }
        for supporting in &mut options.supporting {
            if let Supporting::Volatility { method, .. } = supporting
                && needs_more(*method)
            {
                *method = Method::CloseToClose;
            }
        }
        let is_valid = |(method, period): (Method, usize)| {
            options.settings(period).validate(method.spec()).is_ok()
        };
        (self.has_default_methods && options.volatilities().all(is_valid)).then_some(options)
    }

    fn periods_of(&self, method: Method) -> &[usize] {
        match &self.forecast_period {
            Some(period) if method == Method::Forecast => std::slice::from_ref(period),
            _ => &self.periods,
        }
    }

    /// What a formula over `period` is run with. Each series puts in its own year.
    pub fn settings(&self, period: usize) -> Settings {
        let lambda = self.lambda.unwrap_or(DEFAULT_LAMBDA);
        Settings { period, trading_periods: 1.0, carry: self.carry, lambda }
    }

    /// The columns of a batch's `values`: those that are shown, then the supporting ones.
    pub fn columns(&self) -> Vec<Column> {
        let mut columns = self.shown_columns();
        for &supporting in &self.supporting {
            match supporting {
                Supporting::Return(command) => columns.push(returns::column(command)),
                Supporting::Events => columns.extend(self.events.as_ref().map(|_| events::marks())),
                Supporting::Volatility { method, period, confidence } => {
                    let source = self.add_volatility(&mut columns, method, period);
                    if let Some(percent) = confidence {
                        columns.extend(self.interval(source, percent));
                    }
                }
                Supporting::Outlook { period, confidence, price_range } => {
                    let source = self.add_volatility(&mut columns, Method::Forecast, period);
                    columns.extend(self.interval(source, confidence));
                    columns.extend(price_range::columns(source, price_range));
                }
                Supporting::Losses { period } => {
                    let source = self.add_volatility(&mut columns, Method::Forecast, period);
                    columns
                        .extend(self.value_at_risk.map(|tail| value_at_risk::column(source, tail)));
                    columns.extend(self.shortfall.map(|tail| shortfall::column(source, tail)));
                }
            }
        }
        if self.returns == Returns::Diff {
            for column in columns.iter_mut().filter(|column| column.unit == Unit::Volatility) {
                column.unit = Unit::Price;
            }
        }
        columns
    }

    /// The columns that the flags ask for, in the order that they are printed.
    pub fn shown_columns(&self) -> Vec<Column> {
        let mut columns = Vec::new();
        let mut sources = Vec::new();
        for (method, period) in self.volatilities() {
            sources.push(self.add_volatility(&mut columns, method, period));
        }
        let periods = &self.periods;
        if self.realized {
            columns.extend(periods.iter().map(|&period| realized::column(period)));
        }
        if self.ratio {
            columns.extend(periods.iter().map(|&period| ratio::column(self.settings(period))));
        }
        if self.overnight {
            columns.extend(periods.iter().map(|&period| overnight::column(period)));
        }
        if let Some(period) = self.atr {
            columns.push(atr::column(period));
        }
        if self.counts_events && self.events.is_some() {
            columns.extend(sources.iter().map(|&source| events::count(source)));
        }
        if let Some(length) = self.rank {
            columns.extend(sources.iter().map(|&source| rank::column(source, length)));
        }
        if let Some(bars) = self.change {
            columns.extend(sources.iter().map(|&source| change::column(source, bars)));
        }
        if let Some(percent) = self.confidence {
            columns.extend(sources.iter().flat_map(|&source| self.interval(source, percent)));
        }
        if let Some(percent) = self.value_at_risk {
            columns.extend(sources.iter().map(|&source| value_at_risk::column(source, percent)));
        }
        if let Some(percent) = self.shortfall {
            columns.extend(sources.iter().map(|&source| shortfall::column(source, percent)));
        }
        if let Some(percent) = self.price_range {
            columns
                .extend(sources.iter().flat_map(|&source| price_range::columns(source, percent)));
        }
        if let Some(multiple) = self.stop {
            columns.extend(sources.iter().map(|&source| stop::column(source, multiple)));
        }
        if let Some(target) = self.target {
            columns
                .extend(sources.iter().map(|&source| size::column(source, target, self.returns)));
        }
        if let Some(implied) = &self.implied {
            columns.extend(sources.iter().map(|&source| spread::column(source, implied)));
        }
        if let Some(quotes) = &self.quotes {
            let place = columns.len();
            columns.push(implied::column(quotes));
            columns.extend(self.rank.map(|length| implied::rank(place, length)));
            columns.extend(sources.iter().map(|&source| spread::of_quotes(source, place)));
        }
        columns
    }

    fn add_volatility(
        &self,
        columns: &mut Vec<Column>,
        method: Method,
        period: usize,
    ) -> BaseVolatility {
        let risk_bars = match self.horizon {
            None => 1,
            Some(RiskHorizon::Bars(bars)) => bars,
            Some(RiskHorizon::Period) => period,
        };
        let settings = self.settings(period);
        let source = BaseVolatility { index: columns.len(), method, settings, risk_bars };
        columns.push(volatility::column(source));
        source
    }

    fn interval(&self, source: BaseVolatility, percent: f64) -> [Column; 2] {
        bounds::columns(source, percent, self.confidence_model)
    }
}
