//! The flags that describe a book, and the way from them and the prices to its figures.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::ValueEnum;

use super::args::{Treatment, values};
use super::configure::RunOptions;
use super::context::{CommandContext, Gathered};
use super::together::check_count;
use crate::analysis::portfolio::{Briefing, Forecasts, Levels, Portfolio, Positions, symbols_held};
use crate::diagnostics::{Message, PortfolioError};
use crate::input::holdings::{HoldingRole, Holdings};
use crate::output::report::BookSection;
use crate::series::{Annualization, DailyBars, align, refuse_repeats};

/// The next day, and the ten days that regulators ask about.
pub const DEFAULT_HORIZONS: [usize; 2] = [1, 10];
/// A year of every day, and the day before it.
const DAYS_IN_REPORT: usize = 367;
/// A history keeps the matrix up to date on every day.
pub const MOST_IN_HISTORY: usize = 1000;

/// What is held.
#[derive(clap::Args)]
#[command(next_help_heading = "Holdings")]
pub struct BookArgs {
    /// A table of each symbol's weight, value or quantity; a short is negative
    ///
    /// It may also have the columns multiplier, side and fx: the symbol among the prices that gives
    /// one unit of the holding's currency in the book's, as in EURUSD or 1/USDJPY.
    #[arg(long, value_name = "FILE", conflicts_with = "symbol")]
    pub holdings: Option<PathBuf>,

    /// Its columns by name or by position from 1, as in symbol=Ticker,value=5
    #[arg(long, value_name = "ROLE=COL", value_delimiter = ',', value_parser = column, requires = "holdings")]
    holdings_columns: Vec<(HoldingRole, String)>,

    /// The money that weights and losses are a share of [default: longs plus shorts plus cash]
    #[arg(long, value_name = "AMOUNT", value_parser = values::positive)]
    capital: Option<f64>,
}

fn column(text: &str) -> Result<(HoldingRole, String), &'static str> {
    let pair = text.split_once('=').and_then(|(role, column)| {
        Some((HoldingRole::from_str(role.trim(), true).ok()?, column.trim().to_owned()))
    });
    pair.ok_or(
        "expected ROLE=NAME or ROLE=POSITION, with one of the roles symbol, weight, value, \
         quantity, multiplier, side, fx, currency",
    )
}

/// A book whose prices are yet to be read.
pub struct BookPlan {
    /// Without them, all the symbols weigh the same.
    holdings: Option<Holdings>,
    path: Option<PathBuf>,
    capital: Option<f64>,
}

impl BookArgs {
    /// Reads the holdings, and refuses more of them than the `most`.
    pub fn plan(&self, most: usize) -> Result<BookPlan> {
        let read = |path| Holdings::read(path, &self.holdings_columns);
        let holdings = self.holdings.as_deref().map(read).transpose()?;
        let plan = BookPlan { holdings, path: self.holdings.clone(), capital: self.capital };
        check_count(plan.symbols(false).len(), most)?;
        Ok(plan)
    }
}

impl BookPlan {
    /// The symbols to read, or only those that the book cannot do without.
    fn symbols(&self, with_optional: bool) -> Vec<String> {
        let held = self.holdings.iter().flat_map(symbols_held);
        let wanted = held.filter(|&(_, is_optional)| with_optional || !is_optional);
        let distinct: foldhash::HashSet<&str> = wanted.map(|(symbol, _)| symbol).collect();
        distinct.into_iter().map(str::to_owned).collect()
    }

    /// `options` for a run that reads only what is held.
    pub fn add_to(&self, options: RunOptions) -> RunOptions {
        let is_valued = self.holdings.as_ref().is_some_and(Holdings::needs_price_levels);
        RunOptions {
            symbols: self.symbols(true),
            held: self.symbols(false),
            aligned_by: Some("--holdings"),
            side_file: self.path.clone(),
            close_shown_by: options.close_shown_by.or(is_valued.then_some("--holdings")),
            ..options
        }
    }

    /// Sets the holdings against their prices, and gives the warnings.
    pub fn assess(
        self,
        context: &CommandContext,
        prices: Gathered<DailyBars>,
        terms: &Terms<'_>,
    ) -> Result<Portfolio> {
        let (config, mut series) = (context.config(), prices.results);
        let symbols = || series.iter().map(|one| one.symbol.clone()).collect();
        let holdings = self.holdings.unwrap_or_else(|| Holdings::equal(symbols()));
        let in_holdings = |error| holdings.origin.error(error);
        refuse_repeats(&series).map_err(Message::error)?;
        let positions = match Positions::find(&holdings, &mut series) {
            Err(error) if self.path.is_some() => return Err(in_holdings(error)),
            Ok(positions) if prices.failures.is_empty() => positions,
            _ => bail!(Message::error(PortfolioError::InputFailed)),
        };
        let mut aligned = align(series, config.series.resample).map_err(Message::error)?;
        for warning in positions.warnings(&aligned.series) {
            aligned.warnings.push(match &self.path {
                Some(_) => Message::of_input(&holdings.origin, warning),
                None => Message::new(warning),
            });
        }
        let book = positions.weigh(&aligned, self.capital).map_err(in_holdings)?;
        let trading_periods = aligned.days_a_year(terms.year);
        let horizons = match terms.until {
            Some(until) => &[aligned.days_until(until).map_err(Message::error)?],
            None => terms.horizons,
        };
        let events = config.columns.events.as_deref();
        let forecasts = Forecasts::new(&aligned, horizons, terms.told_days, events, config.threads)
            .map_err(Message::error)?;
        context.warn_of_all(&aligned.warnings)?;
        Ok(Portfolio { aligned, book, forecasts, trading_periods, levels: terms.levels })
    }

    /// The book's part of the report, whose figures look `horizon` days ahead.
    pub fn section(
        self,
        context: &CommandContext,
        prices: Gathered<DailyBars>,
        horizon: usize,
        levels: Levels,
    ) -> Result<BookSection> {
        let horizons = [horizon, if horizon == 1 { DEFAULT_HORIZONS[1] } else { 1 }];
        let year = context.config().series.annualization;
        let terms =
            Terms { horizons: &horizons, until: None, told_days: DAYS_IN_REPORT, levels, year };
        let portfolio = self.assess(context, prices, &terms)?;
        let mut messages = portfolio.aligned.warnings.clone();
        messages.retain(|message| context.messages().treatment(message.code) != Treatment::Hide);
        let step = portfolio.aligned.step();
        Ok(BookSection { figures: Briefing::of(&portfolio, horizons), step, messages })
    }
}

/// What a book's figures are to be about.
pub struct Terms<'a> {
    pub horizons: &'a [usize],
    /// The day that the one horizon ends on, in place of those.
    pub until: Option<i64>,
    /// For how many of the last days figures are wanted.
    pub told_days: usize,
    pub levels: Levels,
    pub year: Annualization,
}
