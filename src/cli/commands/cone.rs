//! `rsvol cone`: how volatility has been spread for each window length.

use anyhow::Result;

use super::per_series::PerSeries;
use super::symbol_rows::{SymbolRows, SymbolSheet};
use crate::analysis::cone::{Cone, DEFAULT_PERIODS, Slice};
use crate::analysis::{ColumnOptions, Unit};
use crate::cli::Status;
use crate::cli::args::{EstimationArgs, FormatArgs, NumberArgs, ReadingArgs, ShapingArgs, Style};
use crate::cli::charts::{Canvas, unit_in_title, value_format};
use crate::cli::configure::RunOptions;
use crate::cli::context::CommandContext;
use crate::cli::gap_remark::GapRemark;
use crate::cli::rows::WithArgs;
use crate::output::chart::{self, Chart};
use crate::output::sheet::Sheet;

/// The flags of `rsvol cone`.
#[derive(clap::Args)]
#[group(id = "cone")]
#[command(mut_arg("with", |arg| arg.help("symbol: add that column").hide_possible_values(true).hide_short_help(true)))]
#[command(mut_arg("period", |arg| arg.help("Bars in each window: a comma list [default: those of 10,20,40,60,120,250 that fit]")))]
pub struct Args {
    /// Draw the cone: in the terminal, or as SVG with -o cone.svg
    #[arg(long, conflicts_with = "format")]
    plot: bool,

    #[command(flatten)]
    estimation: EstimationArgs,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    with: WithArgs,
    #[command(flatten)]
    numbers: NumberArgs,
    #[command(flatten)]
    shaping: ShapingArgs,
    #[command(flatten)]
    reading: ReadingArgs,
}

enum View {
    Chart(Canvas),
    Rows(Style),
}

/// Prints or draws each symbol's cone.
pub fn run(args: &Args) -> Result<Status> {
    let output = &args.format.output;
    let view = if args.plot || output.extension().as_deref() == Some("svg") {
        View::Chart(Canvas::for_output(output)?)
    } else {
        View::Rows(args.format.style(true)?)
    };
    let columns = ColumnOptions {
        units: args.numbers.units,
        tells_of_gaps: matches!(view, View::Rows(style) if style.is_table_on_terminal()),
        ..args.estimation.options(EstimationArgs::METHODS, &DEFAULT_PERIODS)?
    };
    let options = RunOptions {
        columns,
        annualization: args.estimation.annualization(),
        with: args.with.symbol_alone()?,
        periods_may_not_fit: args.estimation.period.is_empty(),
        ..RunOptions::default()
    };
    let context = CommandContext::new(&args.reading, &args.shaping, options)?;
    let out = context.open_output(output)?;
    let columns = context.config().columns.columns();
    let (empty, unit) = (Cone::new(&columns), columns[0].unit);
    let mut remark = GapRemark::default();
    let gathered = context.gather(
        || PerSeries::new(&empty),
        |outcome, cones| {
            remark.add(outcome);
            let cones = cones.into_iter().map(|cone| {
                SymbolRows::new(outcome, &outcome.series[cone.series].symbol, cone.summary)
            });
            cones.map(Ok).collect()
        },
    )?;
    gathered.refuse_partial(&out)?;
    let cones = &gathered.results;
    if cones.is_empty() {
        return Ok(gathered.status());
    }
    gathered.status().once_written(match view {
        View::Chart(canvas) => {
            out.write_whole(canvas.draw(charts(cones, unit, args.numbers)).as_bytes())
        }
        View::Rows(mut style) => {
            let mut numbers = args.numbers;
            // Twelve columns fit a terminal only with one decimal, and no lines between them.
            if let Style::Table { look, .. } = &mut style {
                look.is_tight = true;
                numbers = numbers.or_precision(1);
            }
            let mut sheet = sheet(&context, cones, unit, numbers, style);
            sheet.legend.remark = remark.of(cones.iter().map(|cone| &cone.symbol), &context);
            style.print(&sheet, out)
        }
    })
}

fn sheet<'a>(
    context: &CommandContext,
    cones: &'a [SymbolRows<Slice>],
    unit: Unit,
    numbers: NumberArgs,
    style: Style,
) -> Sheet<'a> {
    let digits = numbers.digits(unit, style.is_for_people());
    let mut table = SymbolSheet::new(context, cones);
    table.text("method", |slice| slice.volatility.method_name());
    table.counts("period", |slice| slice.volatility.period);
    table.sheet.explain("the bars in each window");
    table.counts("count", |slice| slice.count);
    table.sheet.explain("the windows that the row sums up");
    table.numbers("min", digits, |slice| slice.min);
    table.numbers("p10", digits, |slice| slice.p10);
    table.numbers("p25", digits, |slice| slice.p25);
    table.numbers("median", digits, |slice| slice.median);
    table.numbers("p75", digits, |slice| slice.p75);
    table.numbers("p90", digits, |slice| slice.p90);
    table.numbers("max", digits, |slice| slice.max);
    let volatility = numbers.explanation("yearly volatility", unit);
    let spread = format!("their {volatility}; p10 has 10% of them below it");
    table.sheet.legend.add("min … max", &spread);
    table.numbers("latest", digits, |slice| slice.latest);
    table.sheet.explain(&format!("the last window's {volatility}"));
    table.numbers("rank", numbers.digits(Unit::Number, style.is_for_people()), |slice| slice.rank);
    table.sheet.explain("the percentage of windows that are at most the latest");
    if context.config().columns.quotes.is_some() {
        table.numbers("implied", digits, |slice| slice.implied);
        table.sheet.explain(&format!("the latest quote of implied {volatility}"));
    }
    table.sheet
}

/// A chart for each symbol and method.
fn charts(cones: &[SymbolRows<Slice>], unit: Unit, numbers: NumberArgs) -> Vec<Chart> {
    let mut charts = Vec::new();
    for cone in cones {
        for slices in cone.rows.chunk_by(|a, b| a.volatility.method == b.volatility.method) {
            let mut slices = slices.to_vec();
            slices.sort_by_key(|slice| slice.volatility.period);
            let method = slices[0].volatility.title();
            let title = format!("{}: {method} cone{}", cone.symbol, unit_in_title(unit));
            charts.push(chart::cone(title, &slices, value_format(unit, numbers)));
        }
    }
    charts
}
