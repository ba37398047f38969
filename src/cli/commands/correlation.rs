//! `rsvol correlation`: how each symbol moves with each other, or with one.

use anyhow::{Result, bail};

use crate::Method;
use crate::analysis::Unit;
use crate::analysis::portfolio::{Profile, clearest_lead, correlation_matrix};
use crate::cli::args::{
    EventArgs, FormatArgs, NumberArgs, ReadingArgs, ShapingArgs, Style, YearArgs, values,
};
use crate::cli::charts::has_colour;
use crate::cli::configure::RunOptions;
use crate::cli::context::CommandContext;
use crate::cli::together::{self, SymbolLimit, WholeSeries};
use crate::cli::{Status, usage};
use crate::data::{DAY, Timestamp, date_of_day};
use crate::diagnostics::{Message, PortfolioError, PortfolioWarning};
use crate::output::sheet::{Cells, Emphasis, Sheet};
use crate::series::{AMPLE_SHARED_DAYS, Aligned};
use crate::time::{Interval, TradingDays};

/// A year of days.
const DEFAULT_PERIOD: usize = 252;
const MATRIX_LIMIT: SymbolLimit = SymbolLimit {
    job: "a matrix",
    most: 2000,
    remedy: "pick some with --symbol, or set all --against one",
};

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Estimate {
    /// Pearson's, of the last --period log returns
    #[default]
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

    /// Fail for a symbol whose last bar is older than this, as in 4d
    #[arg(long, value_name = "AGE")]
    max_age: Option<Interval>,

    #[command(flatten)]
    year: YearArgs,
    #[command(flatten)]
    events: EventArgs,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    numbers: NumberArgs,
    #[command(flatten)]
    shaping: ShapingArgs,
    #[command(flatten)]
    reading: ReadingArgs,
}

/// Prints the matrix, or a row for each symbol against one.
pub fn run(args: &Args) -> Result<Status> {
    let style = args.format.style(true)?;
    together::check_flags(&args.reading, &args.shaping, args.year.annualization())?;
    let context = CommandContext::new(&args.reading, &args.shaping, args.run_options()?)?;
    let limit = if args.against.is_some() { SymbolLimit::NONE } else { MATRIX_LIMIT };
    limit.check_inputs(&context)?;
    let out = context.open_output(&args.format.output)?;
    let mut gathered = context
        .gather(|| WholeSeries::new(limit), |outcome, all| all.results(&context, outcome))?;
    gathered.refuse_partial(&out)?;
    if gathered.results.is_empty() {
        return Ok(gathered.status());
    }
    let series = std::mem::take(&mut gathered.results);
    limit.check(series.len()).map_err(Message::error)?;
    together::refuse_repeats(&series)?;

    let mut warnings = Vec::new();
    let aligned = together::align_series(&context, series, &mut warnings)?;
    let against = args.against.as_deref().map(|symbol| place_of(&aligned, symbol)).transpose()?;
    let (profiles, basis) = args.profiles(&context, &aligned, &mut warnings)?;
    warnings.extend(doubts(&aligned, &profiles, against).into_iter().map(Message::new));
    let year = args.year.annualization();
    let year = args.covariance.then(|| together::days_a_year(&aligned, year, &mut warnings));
    context.warn_of_all(&warnings)?;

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
    gathered.status().once_written(style.print(&sheet, out))
}

impl Args {
    fn is_forecast(&self) -> bool {
        self.method == Some(Estimate::Forecast)
    }

    fn run_options(&self) -> Result<RunOptions> {
        if !self.is_forecast() && self.period == Some(1) {
            return usage("a correlation needs a --period of at least 2");
        }
        if !self.is_forecast() && self.events.events.is_some() {
            return usage("--events is used only by the forecast; add --method forecast");
        }
        let method = if self.is_forecast() { Method::Forecast } else { Method::CloseToClose };
        let mut symbols = self.reading.symbol.clone();
        symbols.extend(self.against.clone().filter(|_| !self.reading.symbol.is_empty()));
        // A market that never closes has seven bars to five days.
        let window = self.period.unwrap_or(DEFAULT_PERIOD) * 7 / 5;
        let bars_used = if self.is_forecast() { together::BARS_BEHIND_FORECAST } else { window };
        Ok(RunOptions {
            symbols,
            max_age: self.max_age,
            bars_used: self.shaping.from.is_none().then_some(bars_used),
            ..together::run_options("correlation", method, &self.events)
        })
    }

    /// Each symbol's profile, and in words what they rest on.
    fn profiles(
        &self,
        context: &CommandContext,
        aligned: &Aligned,
        warnings: &mut Vec<Message>,
    ) -> Result<(Vec<Profile>, String)> {
        let days = aligned.shared_days();
        let last = date_of_day(days[days.len() - 1]);
        if self.is_forecast() {
            let horizon = self.period.unwrap_or(1);
            let forecasts = together::forecasts(context, aligned, &[horizon], 1)?;
            return Ok((
                forecasts.profiles(0..aligned.series.len(), horizon),
                format!("as forecast on {last}"),
            ));
        }
        let is_early = |&day: &i64| {
            let (time, days) = (Timestamp::at(day * DAY), TradingDays::default());
            self.shaping.from.is_some_and(|from| from.compare(time, days).is_lt())
        };
        let known = days.len() - days.partition_point(is_early).max(1);
        let usual = if self.shaping.from.is_some() { known } else { DEFAULT_PERIOD };
        let count = self.period.unwrap_or(usual).min(known);
        if count < 2 {
            return usage("--from leaves fewer than 2 returns");
        }
        let shared = aligned.shared_span();
        if self.period > Some(shared.days) && shared.days >= AMPLE_SHARED_DAYS {
            warnings.push(Message::of_flag("--period", PortfolioWarning::ShortWindow(shared)));
        }
        let profile = |series| Profile::plain(aligned.returns(series, count));
        let profiles = (0..aligned.series.len()).map(profile).collect();
        Ok((profiles, format!("of the {count} log returns up to {last}")))
    }

    /// With a `year`, the matrix is one of covariances.
    fn sheet<'a>(
        &self,
        aligned: &'a Aligned,
        profiles: &[Profile],
        against: Option<usize>,
        year: Option<f64>,
        style: Style,
    ) -> Sheet<'a> {
        let digits = self.numbers.digits(Unit::Share, style.is_for_people());
        let fine_digits = self
            .numbers
            .or_precision(if style.is_for_people() { 4 } else { 10 })
            .digits(Unit::Number, false);
        let covariance = |correlation: f64, a: &Profile, b: &Profile| {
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

/// Why some correlations may mislead.
fn doubts(
    aligned: &Aligned,
    profiles: &[Profile],
    against: Option<usize>,
) -> Vec<PortfolioWarning> {
    let symbol = |place: usize| aligned.series[place].symbol.clone();
    let still = (0..profiles.len()).filter(|&place| profiles[place].is_still());
    let still: Vec<String> = still.map(symbol).collect();
    let lag = clearest_lead(aligned, against).map(|lead| PortfolioWarning::Lag {
        leader: symbol(lead.leader),
        follower: symbol(lead.follower),
        correlation: lead.correlation,
        is_daily: aligned.interval == Interval::Days(1),
    });
    (!still.is_empty()).then_some(PortfolioWarning::Still(still)).into_iter().chain(lag).collect()
}
