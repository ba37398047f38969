//! `rsvol compare`: which figure has best predicted a series' next bars.

use anyhow::Result;
use foldhash::HashSet;

use super::per_series::{PerSeries, Summarized};
use super::symbol_rows::{SymbolRows, SymbolSheet};
use crate::Method;
use crate::analysis::compare::{Comparison, Ranking, Score, Verdict};
use crate::analysis::{ColumnOptions, Supporting, Volatility};
use crate::cli::Status;
use crate::cli::args::{EstimationArgs, FormatArgs, ReadingArgs, ShapingArgs, Style, values};
use crate::cli::configure::RunOptions;
use crate::cli::context::CommandContext;
use crate::cli::rows::WithArgs;
use crate::data::counted;
use crate::diagnostics::{InputError, Message, RunError, RunWarning, Shortfall, ShortfallCause};
use crate::output::number::Digits;
use crate::output::sheet::Sheet;
use crate::pipeline::Outcome;
use crate::series::Annualization;

const DEFAULT_PERIODS: [usize; 3] = [10, 20, 60];

/// What the help and the legend say of the columns.
const COLUMNS: [(&str, &str); 3] = [
    ("loss", "how much worse than the best row it predicted (QLIKE); the best has 0"),
    ("bias", "how many percent it reads above the volatility that came"),
    ("verdict", "best; tie, if the data cannot tell it from the best; or worse"),
];

/// The end of the help.
pub fn help_on_columns() -> String {
    let lines = COLUMNS.map(|(name, about)| format!("\n  {name:8} {about}"));
    format!("Columns:{}", lines.concat())
}

/// The flags of `rsvol compare`.
#[derive(clap::Args)]
#[group(id = "compare")]
#[command(mut_arg("with", |arg| arg.help("symbol: add that column").hide_possible_values(true).hide_short_help(true)))]
#[command(next_help_heading = "Volatility")]
#[command(mut_arg("method", |arg| arg.help("Methods to score: a comma list, or all [default: all,forecast]")))]
#[command(mut_arg("period", |arg| arg.help("Bars in the estimators' windows: a comma list [default: 10,20,60]")))]
#[command(mut_arg("trading_periods", |arg| arg.hide_short_help(true)))]
pub struct Args {
    /// Bars ahead that each figure is scored on
    #[arg(long, value_name = "N", value_parser = values::bars, default_value_t = 21)]
    horizon: usize,

    #[command(flatten)]
    estimation: EstimationArgs,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    with: WithArgs,

    /// Decimals, 0 to 15 [default: 4, and 1 for the bias in tables]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(0..=15), help_heading = "Output", hide_short_help = true)]
    precision: Option<u8>,

    #[command(flatten)]
    shaping: ShapingArgs,
    #[command(flatten)]
    reading: ReadingArgs,
}

/// Prints each symbol's scores, best first.
pub fn run(args: &Args) -> Result<Status> {
    let columns = ColumnOptions {
        forecast_period: Some(args.horizon),
        supporting: vec![Supporting::Return("compare")],
        ..args.estimation.options(Method::ALL, &DEFAULT_PERIODS)?
    };
    let mut annualization = args.estimation.annualization();
    if annualization == Annualization::Unstated
        && columns.carry == 0.0
        && columns.quotes_file.is_none()
    {
        // No score then depends on the year's length, so a wrong one is worth no warning.
        annualization = Annualization::Given(annualization.trading_periods(None));
    }
    let style = args.format.style(true)?;
    let options = RunOptions {
        columns,
        annualization,
        with: args.with.symbol_alone()?,
        periods_may_not_fit: true,
        mixes_methods: true,
        ..RunOptions::default()
    };
    let context = CommandContext::new(&args.reading, &args.shaping, options)?;
    let out = context.open_output(&args.format.output)?;
    let options = &context.config().columns;
    let empty = Comparison::new(&options.columns(), args.horizon);
    let for_closes =
        Comparison::new(&context.config().columns_for_closes().columns(), args.horizon);
    let warm_up = options.warm_ups().iter().map(|warm_up| warm_up.bars).max().unwrap_or(0);
    let mut gathered = context.gather(
        || PerSeries::new(&empty).or_for_closes(&for_closes),
        |outcome, rankings| {
            let rankings = rankings.into_iter();
            rankings.map(|ranking| scores(outcome, ranking, warm_up, args.horizon)).collect()
        },
    )?;
    gathered.refuse_partial(&out)?;
    if gathered.results.is_empty() {
        return Ok(gathered.status());
    }
    warn_of_unscored_quotes(&context, &gathered.results)?;
    let advice = advice(&gathered.results, args.horizon);
    let is_glance = matches!(style, Style::Table { was_asked_for: false, .. });
    let hides_rows = is_glance && keep_best_periods(&mut gathered.results);
    let mut sheet = sheet(&context, &gathered.results, args, style.is_for_people());
    if hides_rows {
        sheet.legend.add("period", "each method's best; --format table shows them all");
    }
    for (name, about) in COLUMNS {
        sheet.legend.add(name, about);
    }
    sheet.legend.remark = Some(advice);
    gathered.status().once_written(style.print(&sheet, out))
}

/// Names the symbols that have quotes of implied volatility, and yet no row for them.
fn warn_of_unscored_quotes(context: &CommandContext, symbols: &[SymbolRows<Score>]) -> Result<()> {
    let Some(quotes) = &context.config().columns.quotes else { return Ok(()) };
    let mut unscored = Vec::new();
    for SymbolRows { symbol, rows, .. } in symbols {
        if quotes.of_symbol(symbol.as_bytes()).is_some()
            && rows.iter().all(|score| score.volatility.is_some())
        {
            unscored.push(symbol.clone());
        }
    }
    if unscored.is_empty() {
        return Ok(());
    }
    context.warn(&Message::of_input(&quotes.origin, RunWarning::QuotesNotScored(unscored)))
}

/// Keeps each method's first row, which is its best, and says whether there were others.
fn keep_best_periods(symbols: &mut [SymbolRows<Score>]) -> bool {
    let mut has_dropped = false;
    for symbol in symbols {
        let (mut seen, count) = (HashSet::default(), symbol.rows.len());
        symbol.rows.retain(|score| seen.insert(score.method_name()));
        has_dropped |= symbol.rows.len() < count;
    }
    has_dropped
}

/// Fails for a series in which no bar could be scored.
fn scores(
    outcome: &Outcome,
    ranking: Summarized<Ranking>,
    warm_up: u64,
    horizon: usize,
) -> Result<SymbolRows<Score>> {
    let series = &outcome.series[ranking.series];
    let Ranking { scores, bars } = ranking.summary;
    if !scores.is_empty() {
        return Ok(SymbolRows::new(outcome, &series.symbol, scores));
    }
    // Bars before --from may have warmed the windows.
    let unused_bars = series.bars.saturating_sub(bars);
    let shortfall = Shortfall {
        column: format!("a comparison of {} over --horizon {horizon}", series.symbol),
        needed: (warm_up.saturating_sub(unused_bars).max(1) + horizon as u64).max(bars + 1),
        most: bars,
        symbols: 1,
        cause: ShortfallCause::ShortHistory,
    };
    Err(outcome.origin.error(InputError::new(RunError::TooFewBars(shortfall))))
}

fn sheet<'a>(
    context: &CommandContext,
    symbols: &'a [SymbolRows<Score>],
    args: &Args,
    is_for_people: bool,
) -> Sheet<'a> {
    let loss_decimals = args.precision.unwrap_or(4);
    let bias_decimals = args.precision.unwrap_or(if is_for_people { 1 } else { 4 });
    let mut table = SymbolSheet::new(context, symbols);
    table.text("method", |score| score.method_name());
    table.counts("period", |score| score.volatility.map_or(args.horizon, |own| own.period));
    table.numbers("loss", Digits::Fixed(loss_decimals.into()), |score| score.loss);
    table.numbers("bias", Digits::Fixed(bias_decimals.into()), |score| score.bias);
    table.text("verdict", |score| score.verdict.name());
    table.sheet
}

/// One sentence on which figure to use.
fn advice(symbols: &[SymbolRows<Score>], horizon: usize) -> String {
    let ahead = counted(horizon as u64, "bar");
    let mut choice = symbols[0].rows[0].volatility;
    for score in &symbols[0].rows {
        if wins(symbols, score.volatility) > wins(symbols, choice) {
            choice = score.volatility;
        }
    }
    let flags = match choice {
        Some(Volatility { method: Some(method), period }) => {
            format!("--method {method} --period {period}")
        }
        Some(Volatility { method: None, period }) => format!("--realized with --period {period}"),
        None => "implied volatility".to_owned(),
    };
    let ending = match symbols {
        [only] => match only.rows.iter().filter(|score| score.verdict == Verdict::Tie).count() {
            0 => String::new(),
            ties => {
                format!(", though the data cannot tell it from {}", counted(ties as u64, "other"))
            }
        },
        _ => format!(" for {} of {} symbols", wins(symbols, choice), symbols.len()),
    };
    format!("Use {flags}: it has best predicted the next {ahead}{ending}.")
}

/// For how many symbols a volatility is the best.
fn wins(symbols: &[SymbolRows<Score>], volatility: Option<Volatility>) -> usize {
    symbols.iter().filter(|symbol| symbol.rows[0].volatility == volatility).count()
}
