//! What is computed.

use std::hash::Hash;
use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;
use foldhash::HashSet;

use super::values;
use crate::Method;
use crate::analysis::{ColumnOptions, ConfidenceModel, Implied, MOST_COLUMNS, RiskHorizon};
use crate::cli::usage;
use crate::series::Annualization;

/// The methods, their periods and their settings.
#[derive(clap::Args)]
#[command(next_help_heading = "Volatility")]
pub struct EstimationArgs {
    /// Methods: a comma list, or all for the twelve estimators [default: rs]
    #[arg(short, long, value_name = "LIST", value_delimiter = ',', value_parser = values::Methods)]
    method: Vec<&'static [Method]>,

    /// Bars in the window, or ahead for a forecast: a comma list [default: 20]
    #[arg(short, long, value_name = "LIST", value_delimiter = ',', value_parser = values::bars, allow_negative_numbers = true)]
    pub period: Vec<usize>,

    #[command(flatten)]
    year: YearArgs,

    /// The decay per bar of ewma [default: 0.94]
    #[arg(long, value_name = "L", value_parser = values::lambda, hide_short_help = true)]
    lambda: Option<f64>,

    /// The interest rate for ctc-rn, in percent a year [default: 0]
    #[arg(long, value_name = "PCT", value_parser = values::percent, allow_negative_numbers = true, hide_short_help = true)]
    rate: Option<f64>,

    /// The dividend yield for ctc-rn, in percent a year [default: 0]
    #[arg(long, value_name = "PCT", value_parser = values::percent, allow_negative_numbers = true, hide_short_help = true)]
    dividend_yield: Option<f64>,

    #[command(flatten)]
    side_tables: SideTableArgs,
}

impl EstimationArgs {
    /// The usual default of `--method`.
    pub const METHODS: &[Method] = &[Method::RogersSatchell];
    /// The usual default of `--period`.
    pub const PERIODS: &[usize] = &[20];

    /// What `--trading-periods` says.
    pub fn annualization(&self) -> Annualization {
        self.year.annualization()
    }

    /// The volatility columns that these flags ask for.
    pub fn options(
        &self,
        default_methods: &[Method],
        default_periods: &[usize],
    ) -> Result<ColumnOptions> {
        let options = ColumnOptions {
            methods: distinct_or(self.method.concat(), default_methods),
            has_default_methods: self.method.is_empty(),
            periods: distinct_or(self.period.clone(), default_periods),
            has_default_periods: self.period.is_empty(),
            carry: self.rate.unwrap_or(0.0) - self.dividend_yield.unwrap_or(0.0),
            lambda: self.lambda,
            ..self.side_tables.options()
        };
        for (flag, value, user) in [
            ("--lambda", self.lambda, Method::Ewma),
            ("--rate", self.rate, Method::RiskNeutral),
            ("--dividend-yield", self.dividend_yield, Method::RiskNeutral),
        ] {
            if value.is_some() && !options.methods.contains(&user) {
                return usage(format!(
                    "{flag} is used only by {user}; add --method {user}, or drop {flag}"
                ));
            }
        }
        for (method, period) in options.volatilities() {
            if let Err(error) = options.settings(period).validate(method.spec()) {
                return usage(format!("--period: {error}"));
            }
        }
        within_limit(options)
    }
}

/// The `--events` flag.
#[derive(clap::Args)]
#[command(next_help_heading = "Volatility")]
pub struct EventArgs {
    /// Tell the forecast of scheduled news, past and to come: rows of [symbol,]date[,when]
    ///
    /// One file holds all the dates: past ones tell how far such news moves the price. A row with
    /// no symbol is for all. `when` is before or after the session, as in bmo, amc or 16:05.
    /// Without it, both that day and the next count as days of news.
    #[arg(long, value_name = "FILE")]
    pub events: Option<PathBuf>,
}

/// The tables that are read beside the prices.
#[derive(clap::Args)]
#[command(next_help_heading = "Volatility")]
pub struct SideTableArgs {
    #[command(flatten)]
    events: EventArgs,

    /// implied, V_spread: implied volatility in percent from another file, such as the VIX
    ///
    /// It takes the column named for implied volatility, else the close, and joins it by date and
    /// by symbol if it has symbols. A quote serves for up to 7 days.
    #[arg(long, value_name = "FILE")]
    implied_file: Option<PathBuf>,
}

impl SideTableArgs {
    /// Options that name these files, and nothing else.
    pub fn options(&self) -> ColumnOptions {
        ColumnOptions {
            events_file: self.events.events.clone(),
            quotes_file: self.implied_file.clone(),
            ..ColumnOptions::default()
        }
    }
}

/// The length of a year.
#[derive(clap::Args)]
#[command(next_help_heading = "Volatility")]
pub struct YearArgs {
    /// Bars in a year, or auto to take it from the dates [default: 252]
    ///
    /// Daily stock bars are 252, daily crypto 365, weekly 52, 15-minute stock bars 6552.
    /// 1 gives the volatility of one bar.
    #[arg(short, long, value_name = "N|auto", value_parser = values::year, allow_negative_numbers = true)]
    trading_periods: Option<Annualization>,
}

impl YearArgs {
    /// What `--trading-periods` says.
    pub fn annualization(&self) -> Annualization {
        self.trading_periods.unwrap_or_default()
    }
}

/// Columns beside the volatilities.
#[derive(clap::Args)]
#[command(next_help_heading = "More columns")]
pub struct ExtraColumnArgs {
    /// ratio_N: ctc / rs; high with overnight gaps or one-way bars
    #[arg(long, hide_short_help = true)]
    ratio: bool,

    /// overnight_N: the percentage of the movement that falls between bars
    #[arg(long, hide_short_help = true)]
    overnight: bool,

    /// atr_N: Wilder's average true range, in price
    #[arg(long, value_name = "N", value_parser = values::bars)]
    atr: Option<usize>,

    /// Bars that --var, --es, --range and --stop look ahead [default: 1]
    ///
    /// With no --period, it is also the period of --method forecast.
    #[arg(long, value_name = "N", value_parser = values::bars)]
    horizon: Option<usize>,

    #[command(flatten)]
    derived: DerivedColumnArgs,
}

impl ExtraColumnArgs {
    /// `options` with the columns that these flags add.
    pub fn add_to(&self, options: ColumnOptions) -> Result<ColumnOptions> {
        if self.ratio && options.periods.contains(&1) {
            return usage("--ratio needs a --period of at least 2");
        }
        let Self { ratio, overnight, atr, .. } = *self;
        let forecast_period = self.horizon.filter(|_| options.has_default_periods);
        let horizon = self.horizon.map(RiskHorizon::Bars);
        let options = ColumnOptions { ratio, overnight, atr, horizon, forecast_period, ..options };
        let options = self.derived.add_to(options)?;
        let has_forecast = options.methods.contains(&Method::Forecast);
        if horizon.is_some() && !has_forecast && options.risk_flags().is_empty() {
            return usage(
                "--horizon is used only by --var, --es, --range, --stop and --method forecast; \
                 add one of them, or drop --horizon",
            );
        }
        Ok(options)
    }
}

/// Columns that are worked out from each volatility V.
#[derive(clap::Args)]
#[command(next_help_heading = "More columns")]
pub struct DerivedColumnArgs {
    /// V_rank: each volatility's percentile among its last N values
    #[arg(long, value_name = "N", value_parser = values::bars)]
    rank: Option<usize>,

    /// V_change: each volatility less its value N bars before
    #[arg(long, value_name = "N", value_parser = values::bars, hide_short_help = true)]
    change: Option<usize>,

    /// V_var: the loss in percent that is exceeded PCT% of the time, such as 1 or 5
    #[arg(long, value_name = "PCT", value_parser = tail_percent)]
    var: Option<f64>,

    /// V_es: the mean loss in percent over the worst PCT% of outcomes, such as 2.5
    #[arg(long, value_name = "PCT", value_parser = tail_percent)]
    es: Option<f64>,

    /// V_price_lo, V_price_hi: the close ends between them this often, such as 80
    #[arg(long, value_name = "PCT", value_parser = values::confidence)]
    range: Option<f64>,

    /// V_stop: the price K standard deviations below the close; negative for a short
    #[arg(long, value_name = "K", value_parser = values::number, allow_negative_numbers = true)]
    stop: Option<f64>,

    /// V_size: the position weight that has this volatility a year
    ///
    /// With --returns diff, give money a year, and get the units to hold. A size rests on its row's
    /// close, so in a backtest it applies from the next row.
    #[arg(long, value_name = "PCT", value_parser = values::positive_percent)]
    target_vol: Option<f64>,

    /// V_spread: implied volatility in percent, a number or a column, less V
    #[arg(long, value_name = "PCT|COLUMN", value_parser = values::implied, conflicts_with = "implied_file", hide_short_help = true)]
    implied: Option<Implied>,

    #[command(flatten)]
    confidence: ConfidenceArgs,
}

impl DerivedColumnArgs {
    /// `options` with the columns that these flags add.
    pub fn add_to(&self, options: ColumnOptions) -> Result<ColumnOptions> {
        self.confidence.add_to(ColumnOptions {
            rank: self.rank,
            change: self.change,
            value_at_risk: self.var,
            shortfall: self.es,
            price_range: self.range,
            stop: self.stop,
            target: self.target_vol,
            implied: self.implied.clone(),
            ..options
        })
    }
}

/// The intervals.
#[derive(clap::Args)]
#[command(next_help_heading = "More columns")]
pub struct ConfidenceArgs {
    /// V_lo, V_hi: an interval that holds this often, such as 95
    #[arg(long, value_name = "PCT", value_parser = values::confidence)]
    pub ci: Option<f64>,

    /// What the estimators' intervals rest on [default: empirical]
    #[arg(long, value_name = "MODEL", hide_short_help = true)]
    ci_model: Option<ModelName>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum ModelName {
    /// The series' own past, so that they hold on real markets
    Empirical,
    /// Brownian motion, as in textbooks; too narrow for real markets
    Brownian,
}

impl ConfidenceArgs {
    /// `options` with these intervals. A level that they already have is the default.
    pub fn add_to(&self, options: ColumnOptions) -> Result<ColumnOptions> {
        let confidence = self.ci.or(options.confidence);
        if self.ci_model.is_some() && confidence.is_none() {
            return usage("--ci-model is used only by --ci; add --ci 95, or drop --ci-model");
        }
        let confidence_model = match self.ci_model {
            Some(ModelName::Brownian) if options.methods == [Method::Forecast] => {
                return usage(
                    "--ci-model brownian is used only by the estimators, since a forecast's \
                     interval is always empirical; drop --ci-model",
                );
            }
            Some(ModelName::Brownian) => ConfidenceModel::Brownian,
            Some(ModelName::Empirical) | None => ConfidenceModel::Empirical,
        };
        within_limit(ColumnOptions { confidence, confidence_model, ..options })
    }
}

/// The items in their order without repeats, or `default` if there are none.
pub fn distinct_or<T: Copy + Eq + Hash>(mut items: Vec<T>, default: &[T]) -> Vec<T> {
    let mut seen = HashSet::default();
    items.retain(|&item| seen.insert(item));
    if items.is_empty() { default.to_vec() } else { items }
}

/// Fails if `options` make more columns than a run may compute.
pub fn within_limit(options: ColumnOptions) -> Result<ColumnOptions> {
    // The quick count comes first, so that a huge request is not built only to be refused.
    if options.volatilities().count() > MOST_COLUMNS || options.shown_columns().len() > MOST_COLUMNS
    {
        return usage(
            "these flags make more than the limit of 4,096 computed columns; ask for fewer \
             methods, periods or added columns",
        );
    }
    Ok(options)
}

/// The share of the worst outcomes, in percent.
pub fn tail_percent(text: &str) -> Result<f64, String> {
    match values::percent(text) {
        Ok(percent) if percent > 0.0 && percent < 100.0 => Ok(percent),
        _ => Err("expected a percentage between 0 and 100, such as 1 or 5".to_owned()),
    }
}
