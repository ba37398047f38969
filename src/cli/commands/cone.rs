//! `rsvol cone`: how volatility has been spread for each window length.

use anyhow::Result;

use crate::analysis::cone::{DEFAULT_PERIODS, QUANTILES, Slice};
use crate::analysis::{ColumnOptions, Measure};
use crate::cli::Status;
use crate::cli::args::{EstimationArgs, FormatArgs, NumberArgs, ReadingArgs, ShapingArgs, Style};
use crate::cli::charts::{self, Canvas};
use crate::cli::configure::RunOptions;
use crate::cli::context::CommandContext;
use crate::output::chart;
use crate::output::number::Digits;
use crate::output::sheet::{Cells, Sheet};
use crate::pipeline::{KeptRows, LastRows, Outcome};

#[derive(clap::Args)]
#[group(id = "cone")]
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
    numbers: NumberArgs,
    #[command(flatten)]
    shaping: ShapingArgs,
    #[command(flatten)]
    reading: ReadingArgs,
}

struct Cone {
    symbol: String,
    /// The input named the symbol.
    is_named: bool,
    slices: Vec<Slice>,
}

enum View {
    Chart(Canvas),
    Rows(Style),
}

pub fn run(args: &Args) -> Result<Status> {
    let options = ColumnOptions {
        in_fractions: args.numbers.in_fractions(),
        ..args.estimation.options(EstimationArgs::METHODS, &DEFAULT_PERIODS)?
    };
    let output = &args.format.output;
    let view = match args.plot || output.extension().as_deref() == Some("svg") {
        true => View::Chart(Canvas::for_output(output)?),
        false => View::Rows(args.format.style(true)?),
    };
    let options = RunOptions {
        columns: options,
        annualization: args.estimation.annualization(),
        periods_may_not_fit: args.estimation.period.is_empty(),
        ..RunOptions::default()
    };
    let context = CommandContext::new(&args.reading, &args.shaping, options)?;
    let out = context.open_output(output)?;
    let gathered = context.gather(
        || LastRows::new(usize::MAX),
        |outcome, kept| cones(&context.config().columns, outcome, &kept),
    )?;
    gathered.refuse_partial(&out)?;
    let cones = &gathered.results;
    match view {
        _ if cones.is_empty() => {}
        View::Chart(canvas) => {
            out.write_whole(canvas.draw(draw(cones, args.numbers)).as_bytes())?
        }
        View::Rows(style) => {
            let with_symbol = context.input_count() > 1 || cones.iter().any(|cone| cone.is_named);
            style.print(
                &sheet(
                    cones,
                    with_symbol,
                    args.numbers.digits(Measure::Volatility, style.is_for_people()),
                ),
                out,
            )?;
        }
    }
    Ok(gathered.status())
}

fn cones(options: &ColumnOptions, outcome: &Outcome, kept: &KeptRows) -> Vec<Result<Cone>> {
    let cone = |symbol: &str, rows: Vec<usize>| {
        let columns = options.volatilities().zip(&kept.rows.values);
        let slices = columns.filter_map(|((method, period), values)| {
            Slice::of(method, period, rows.iter().map(|&row| values[row]))
        });
        Ok(Cone {
            symbol: symbol.to_owned(),
            is_named: outcome.schema.symbol.is_none(),
            slices: slices.collect(),
        })
    };
    kept.by_series(outcome).map(|(series, rows)| cone(&series.symbol, rows)).collect()
}

fn sheet(cones: &[Cone], with_symbol: bool, digits: Digits) -> Sheet<'_> {
    let rows: Vec<(&str, &Slice)> = cones
        .iter()
        .flat_map(|cone| cone.slices.iter().map(|slice| (&*cone.symbol, slice)))
        .collect();
    let numbers = |value: &dyn Fn(&Slice) -> f64, digits| {
        Cells::of_numbers(rows.iter().map(|(_, slice)| value(slice)), digits)
    };
    let mut sheet = Sheet::new(rows.len());
    if with_symbol {
        sheet.push("symbol", Cells::of_text(rows.iter().map(|(symbol, _)| symbol)));
    }
    sheet.push("method", Cells::of_text(rows.iter().map(|(_, slice)| slice.method.name())));
    sheet.push("period", numbers(&|slice| slice.period as f64, Digits::Fixed(0)));
    sheet.push("count", numbers(&|slice| slice.count as f64, Digits::Fixed(0)));
    for (index, (name, _)) in QUANTILES.into_iter().enumerate() {
        sheet.push(name, numbers(&|slice| slice.quantiles[index], digits));
    }
    sheet.push("latest", numbers(&|slice| slice.latest, digits));
    sheet.push("rank", numbers(&|slice| slice.rank, digits));
    sheet
}

fn draw(cones: &[Cone], numbers: NumberArgs) -> Vec<chart::Chart> {
    let mut drawn = Vec::new();
    for cone in cones {
        for slices in cone.slices.chunk_by(|a, b| a.method == b.method) {
            let mut slices = slices.to_vec();
            slices.sort_by_key(|slice| slice.period);
            let title = format!("{}: {} cone", cone.symbol, slices[0].method.spec().title);
            drawn.push(chart::cone(
                title,
                &slices,
                charts::unit(Measure::Volatility, numbers),
                numbers.digits(Measure::Volatility, true),
            ));
        }
    }
    drawn
}
