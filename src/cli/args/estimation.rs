//! What is computed.

use anyhow::Result;

use super::values;
use crate::Method;
use crate::analysis::{ColumnOptions, Implied};
use crate::cli::usage;
use crate::series::Annualization;

#[derive(clap::Args)]
#[command(next_help_heading = "Volatility")]
pub struct EstimationArgs {
    /// Estimators: a comma list, or all [default: rs]
    #[arg(short, long, value_name = "LIST", value_delimiter = ',', value_parser = values::Methods)]
    method: Vec<&'static [Method]>,

    /// Bars in the window: a comma list [default: 20]
    #[arg(short, long, value_name = "LIST", value_delimiter = ',', value_parser = values::bars, allow_negative_numbers = true)]
    pub period: Vec<usize>,

    /// Bars in a year, or auto to take it from the dates [default: 252]
    ///
    /// Daily stock bars are 252, daily crypto 365, weekly 52, 15-minute stock bars 6552.
    /// 1 gives the volatility of one bar.
    #[arg(short, long, value_name = "N|auto", value_parser = values::year, allow_negative_numbers = true)]
    trading_periods: Option<Annualization>,

    /// The decay per bar of ewma [default: 0.94]
    #[arg(long, value_name = "L", value_parser = values::lambda)]
    lambda: Option<f64>,

    /// The interest rate for ctc-rn, in percent a year [default: 0]
    #[arg(long, value_name = "PCT", value_parser = values::percent, allow_negative_numbers = true)]
    rate: Option<f64>,

    /// The dividend yield for ctc-rn, in percent a year [default: 0]
    #[arg(long, value_name = "PCT", value_parser = values::percent, allow_negative_numbers = true)]
    dividend_yield: Option<f64>,
}

fn distinct_or<T: Copy + PartialEq>(given: impl Iterator<Item = T>, default: &[T]) -> Vec<T> {
    let mut distinct = Vec::new();
    for item in given {
        if !distinct.contains(&item) {
            distinct.push(item);
        }
    }
    if distinct.is_empty() { default.to_vec() } else { distinct }
}

impl EstimationArgs {
    pub const METHODS: &[Method] = &[Method::RogersSatchell];
    pub const PERIODS: &[usize] = &[20];

    /// What `--trading-periods` says.
    pub fn annualization(&self) -> Annualization {
        self.trading_periods.unwrap_or_default()
    }

    pub fn options(
        &self,
        default_methods: &[Method],
        default_periods: &[usize],
    ) -> Result<ColumnOptions> {
        let options = ColumnOptions {
            methods: distinct_or(self.method.iter().copied().flatten().copied(), default_methods),
            periods: distinct_or(self.period.iter().copied(), default_periods),
            carry: self.rate.unwrap_or(0.0) - self.dividend_yield.unwrap_or(0.0),
            lambda: self.lambda,
            ..ColumnOptions::default()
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
            options
                .settings(period, 1.0)
                .validate(method.spec())
                .or_else(|error| usage(format!("--period: {error}")))?;
        }
        Ok(options)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "More columns")]
pub struct ExtraColumnArgs {
    /// ratio_N: ctc / rs; high with overnight gaps or one-way bars
    #[arg(long)]
    ratio: bool,

    /// overnight_N: the percentage of the movement that falls between bars
    #[arg(long)]
    overnight: bool,

    /// V_rank: each volatility's percentile among its last N values
    #[arg(long, value_name = "N", value_parser = values::bars)]
    rank: Option<usize>,

    /// V_lo, V_hi: a confidence interval, such as 95
    #[arg(long, value_name = "PCT", value_parser = values::confidence)]
    ci: Option<f64>,

    /// V_stop: the price K one-bar volatilities below the close; negative for a short
    #[arg(long, value_name = "K", value_parser = values::number, allow_negative_numbers = true)]
    stop: Option<f64>,

    /// V_size: the position weight that has this volatility
    #[arg(long, value_name = "PCT", value_parser = values::positive_percent)]
    target_vol: Option<f64>,

    /// V_spread: implied volatility in percent, a number or a column, less realized
    #[arg(long, value_name = "PCT|COLUMN", value_parser = values::implied)]
    implied: Option<Implied>,
}

impl ExtraColumnArgs {
    pub fn add_to(&self, options: ColumnOptions) -> Result<ColumnOptions> {
        if self.ratio && options.periods.contains(&1) {
            return usage("--ratio needs a --period of at least 2");
        }
        Ok(ColumnOptions {
            ratio: self.ratio,
            overnight: self.overnight,
            rank: self.rank,
            confidence: self.ci,
            stop: self.stop,
            target: self.target_vol,
            implied: self.implied.clone(),
            ..options
        })
    }
}
