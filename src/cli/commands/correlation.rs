//! `rsvol correlation`: how each symbol moves with each other, or with one.

use anyhow::{Result, bail};

use crate::Method;
use crate::analysis::portfolio::{Forecasts, Relatable, clearest_lag, correlation_matrix};
use crate::analysis::{ColumnOptions, Unit};
use crate::cli::args::{Style, values};
use crate::cli::charts::has_colour;
use crate::cli::configure::RunOptions;
use crate::cli::together::{BARS_BEHIND_FORECAST, TogetherArgs, gather_series};
use crate::cli::{Status, usage};
use crate::data::date_of_day;
use crate::diagnostics::{Message, PortfolioError, PortfolioWarning};
use crate::output::sheet::{Cells, Emphasis, Sheet};
use crate::pipeline::RunConfig;
use crate::series::{AMPLE_SHARED_DAYS, Aligned, align, count_before};

/// A year of days.
const DEFAULT_PERIOD: usize = 252;
/// Four million cells.
const MOST_IN_MATRIX: usize = 2000;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Estimate {
    /// Pearson's, of the last --period log returns
    Plain,
    /// What `rsvol portfolio` expects of the next --period days
    Forecast,
}

/// The flags of `rsvol correlation`.
#[derive(clap::Args)]
#[group(id = "correlation")]
#[command(next_help_heading = "Correlation")]
#[command(mut_arg("from", |arg| arg.help("Use no return before this date")))]
#[command(mut_arg("units", |arg| arg.hide(true)))]
pub struct Args {
    /// Which correlation [default: plain]
    #[arg(short, long, value_name = "METHOD")]
    method: Option<Estimate>,

    /// Days in the window [default: 252], or ahead for the forecast [default: 1]
    #[arg(short, long, value_name = "N", value_parser = values::bars)]
    period: Option<usize>,

    /// Print the yearly covariances, as fractions
    #[arg(long)]
    covariance: bool,

    /// Print each symbol's correlation with this one, and its beta
    #[arg(long, value_name = "SYMBOL")]
    against: Option<String>,

    #[command(flatten)]
    common: TogetherArgs,
}

/// Prints the matrix, or a row for each symbol against one.
pub fn run(args: &Args) -> Result<Status> {
    let common = &args.common;
    let style = common.format.style(true)?;
    let context = common.context("correlation", args.run_options()?)?;
    let out = context.open_output(&common.format.output)?;
    let most = if args.against.is_some() { usize::MAX } else { MOST_IN_MATRIX };
    let gathered = gather_series(&context, most)?;
    gathered.refuse_partial(&out)?;
    let status = gathered.status();
    if gathered.results.is_empty() {
        return Ok(status);
    }

    let mut aligned = align(gathered.results, common.shaping.resample).map_err(Message::error)?;
    let against = args.against.as_deref().map(|symbol| place_of(&aligned, symbol)).transpose()?;
    let (profiles, basis) = args.profiles(context.config(), &mut aligned)?;
    warn_of_doubts(&mut aligned, &profiles, against);
    let year = args.covariance.then(|| aligned.days_a_year(common.year.annualization()));
    context.warn_of_all(&aligned.warnings)?;

    let mut sheet = args.sheet(&aligned, &profiles, against, year, style);
    let cell = if args.covariance { "yearly covariance, as a fraction," } else { "correlation" };
    if let Some(symbol) = &args.against {
        sheet.legend.add("correlation", &format!("with {symbol}, {basis}"));
        sheet.legend.add("beta", &format!("the return that goes with one of 1 in {symbol}"));
    } else {
        sheet.legend.add("each cell", &format!("the {cell} {basis}"));
        if !args.covariance && has_colour(style.is_table_on_terminal()) {
            sheet.emphasis = Emphasis::Shades;
        }
    }
    status.once_written(style.print(&sheet, out))
}

impl Args {
    fn is_forecast(&self) -> bool {
        self.method == Some(Estimate::Forecast)
    }

    fn run_options(&self) -> Result<RunOptions> {
        if !self.is_forecast() && self.period == Some(1) {
            return usage("a correlation needs a --period of at least 2");
        }
        if !self.is_forecast() && self.common.events.events.is_some() {
            return usage("--events is used only by the forecast; add --method forecast");
        }
        let method = if self.is_forecast() { Method::Forecast } else { Method::CloseToClose };
        let mut symbols = self.common.reading.symbol.clone();
        symbols.extend(self.against.clone().filter(|_| !self.common.reading.symbol.is_empty()));
        // A market that never closes has seven bars to five days.
        let window = self.period.unwrap_or(DEFAULT_PERIOD) * 7 / 5;
        let bars_used = if self.is_forecast() { BARS_BEHIND_FORECAST } else { window };
        let bars_used = self.common.shaping.from.is_none().then_some(bars_used);
        let columns = ColumnOptions { methods: vec![method], ..ColumnOptions::default() };
        Ok(RunOptions { columns, symbols, bars_used, ..RunOptions::default() })
    }

    /// Each symbol's profile, and in words what they rest on.
    fn profiles(
        &self,
        config: &RunConfig,
        aligned: &mut Aligned,
    ) -> Result<(Vec<Relatable>, String)> {
        let days = aligned.shared_days();
        let last = date_of_day(days[days.len() - 1]);
        if self.is_forecast() {
            let horizon = self.period.unwrap_or(1);
            let events = config.columns.events.as_deref();
            let forecasts = Forecasts::new(aligned, &[horizon], 1, events, config.threads)
                .map_err(Message::error)?;
            return Ok((
                forecasts.profiles(0..aligned.series.len(), horizon),
                format!("as forecast on {last}"),
            ));
        }
        let known = days.len() - count_before(days, self.common.shaping.from).max(1);
        let usual = if self.common.shaping.from.is_some() { known } else { DEFAULT_PERIOD };
        let count = self.period.unwrap_or(usual).min(known);
        if count < 2 {
            return usage("--from leaves fewer than 2 returns");
        }
        let shared = aligned.shared_span();
        if self.period > Some(shared.days) && shared.days >= AMPLE_SHARED_DAYS {
            aligned.warn(PortfolioWarning::ShortWindow(shared));
        }
        let profile = |series| Relatable::plain(aligned.returns(series, count));
        let profiles = (0..aligned.series.len()).map(profile).collect();
        Ok((profiles, format!("of the {count} log returns up to {last}")))
    }

    /// With a `year`, the matrix is one of covariances.
    fn sheet<'a>(
        &self,
        aligned: &'a Aligned,
        profiles: &[Relatable],
        against: Option<usize>,
        year: Option<f64>,
        style: Style,
    ) -> Sheet<'a> {
        let digits = self.common.numbers.digits(Unit::Share, style.is_for_people());
        let fine_digits = self
            .common
            .numbers
            .or_precision(if style.is_for_people() { 4 } else { 10 })
            .digits(Unit::Number, false);
        let covariance = |correlation: f64, a: &Relatable, b: &Relatable| {
            correlation * (a.deviation * b.deviation) * year.unwrap_or(1.0)
        };
        let mut sheet = Sheet::new(profiles.len());
        sheet.push("symbol", Cells::of_text(aligned.series.iter().map(|one| &one.symbol)));
        if let Some(market) = against.map(|place| &profiles[place]) {
            let each = || profiles.iter().map(|own| (own.correlation(market), own));
            let betas =
                each().map(|(correlation, own)| correlation * own.deviation / market.deviation);
            sheet.push("correlation", Cells::of_numbers(each().map(|pair| pair.0), digits));
            sheet.push("beta", Cells::of_numbers(betas, digits));
            if year.is_some() {
                let covariances =
                    each().map(|(correlation, own)| covariance(correlation, own, market));
                sheet.push("covariance", Cells::of_numbers(covariances, fine_digits));
            }
            return sheet;
        }
        for (place, mut column) in correlation_matrix(profiles).into_iter().enumerate() {
            if year.is_some() {
                for (cell, other) in column.iter_mut().zip(profiles) {
                    *cell = covariance(*cell, &profiles[place], other);
                }
            }
            let digits = if year.is_some() { fine_digits } else { digits };
            sheet.push(&aligned.series[place].symbol, Cells::Numbers(column.into(), digits));
        }
        sheet
    }
}

fn place_of(aligned: &Aligned, symbol: &str) -> Result<usize> {
    let symbols = || aligned.series.iter().map(|one| one.symbol.as_str());
    let in_any_case = || symbols().position(|own| own.eq_ignore_ascii_case(symbol));
    match symbols().position(|own| own == symbol).or_else(in_any_case) {
        Some(place) => Ok(place),
        None => bail!(Message::error(PortfolioError::NoBenchmark(symbol.to_owned()))),
    }
}

fn warn_of_doubts(aligned: &mut Aligned, profiles: &[Relatable], against: Option<usize>) {
    let still = aligned.series.iter().zip(profiles).filter(|(_, profile)| profile.is_still());
    let still: Vec<String> = still.map(|(one, _)| one.symbol.clone()).collect();
    if !still.is_empty() {
        aligned.warn(PortfolioWarning::Still(still));
    }
    if let Some(lag) = clearest_lag(aligned, against) {
        aligned.warn(lag);
    }
}
