//! `rsvol cone`: how volatility has been spread for each window length.

use anyhow::Result;

use super::Status;
use super::args::{Estimation, Figures, Printing, Reading, Shaping, Style};
use super::charts::{self, Canvas};
use super::session::Session;
use crate::analysis::cone::{DEFAULT_PERIODS, QUANTILES, Slice};
use crate::analysis::{Measure, Recipe};
use crate::output::chart;
use crate::output::number::Digits;
use crate::output::sheet::{Cells, Sheet};
use crate::pipeline::Outcome;

#[derive(clap::Args)]
#[group(id = "cone")]
#[command(mut_arg("period", |arg| arg.help("Bars in each window: a comma list [default: those of 10,20,40,60,120,250 that fit]")))]
pub struct Args {
    /// Draw the cone: in the terminal, or as SVG with -o cone.svg
    #[arg(long, conflicts_with = "format")]
    plot: bool,

    #[command(flatten)]
    estimation: Estimation,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    figures: Figures,
    #[command(flatten)]
    shaping: Shaping,
    #[command(flatten)]
    reading: Reading,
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
    let recipe = Recipe {
        in_fractions: args.figures.in_fractions(),
        ..args.estimation.recipe(Estimation::METHODS, &DEFAULT_PERIODS)?
    };
    let writing = &args.printing.writing;
    let view = match args.plot || writing.extension().as_deref() == Some("svg") {
        true => View::Chart(Canvas::for_output(writing)?),
        false => View::Rows(args.printing.style(true)?),
    };
    let mut session = Session::new(&args.reading, &args.shaping, &args.estimation, recipe)?;
    session.job.periods_may_not_fit = args.estimation.period.is_empty();
    let out = session.open_output(writing)?;
    let gathered = session.gather(usize::MAX, |outcome| cones(&session.job.recipe, outcome))?;
    gathered.refuse_partial(&out)?;
    let cones = &gathered.results;
    match view {
        _ if cones.is_empty() => {}
        View::Chart(canvas) => {
            out.write_whole(canvas.draw(draw(cones, args.figures)).as_bytes())?
        }
        View::Rows(style) => {
            let with_symbol = session.groups_count() > 1 || cones.iter().any(|cone| cone.is_named);
            style.print(
                &sheet(
                    cones,
                    with_symbol,
                    args.figures.digits(Measure::Volatility, style.is_for_people()),
                ),
                out,
            )?;
        }
    }
    Ok(gathered.status())
}

fn cones(recipe: &Recipe, outcome: &Outcome) -> Vec<Result<Cone>> {
    let cone = |symbol: &str, rows: Vec<usize>| {
        let columns = recipe.volatilities().zip(&outcome.rows.values);
        let slices = columns.filter_map(|((method, period), values)| {
            Slice::of(method, period, rows.iter().map(|&row| values[row]))
        });
        Ok(Cone {
            symbol: symbol.to_owned(),
            is_named: outcome.about.symbol.is_none(),
            slices: slices.collect(),
        })
    };
    outcome.by_series().map(|(series, rows)| cone(&series.symbol, rows)).collect()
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

fn draw(cones: &[Cone], figures: Figures) -> Vec<chart::Chart> {
    let mut drawn = Vec::new();
    for cone in cones {
        for slices in cone.slices.chunk_by(|a, b| a.method == b.method) {
            let mut slices = slices.to_vec();
            slices.sort_by_key(|slice| slice.period);
            let title = format!("{}: {} cone", cone.symbol, slices[0].method.spec().title);
            drawn.push(chart::cone(
                title,
                &slices,
                charts::unit(Measure::Volatility, figures),
                figures.digits(Measure::Volatility, true),
            ));
        }
    }
    drawn
}
