//! `rsvol plot`: the chosen columns over time.

use anyhow::{Result, bail};

use super::Status;
use super::args::{Decisions, Estimation, Figures, Reading, Shaping, Writing};
use super::charts::{Canvas, Timeline, Track};
use super::session::Session;
use crate::analysis::{Measure, Recipe};
use crate::output::chart::terminal::MOST_LINES;

/// Columns of different units get charts of their own.
const PANELS: [(Measure, &str); 7] = [
    (Measure::Volatility, "annualized volatility"),
    (Measure::Ratio, "close-to-close over Rogers-Satchell"),
    (Measure::Overnight, "overnight share of the movement"),
    (Measure::Rank, "rank"),
    (Measure::Stop, "close and stop"),
    (Measure::Size, "position weight"),
    (Measure::Spread, "implied less realized"),
];

#[derive(clap::Args)]
#[group(id = "plot")]
#[command(mut_arg("output", |arg| arg.help("Write to this file; a name that ends in .svg gets SVG")))]
pub struct Args {
    #[command(flatten)]
    estimation: Estimation,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    figures: Figures,

    /// Draw only the last N rows of each symbol
    #[arg(long, value_name = "N", help_heading = "Output")]
    tail: Option<usize>,

    #[command(flatten)]
    decisions: Decisions,
    #[command(flatten)]
    shaping: Shaping,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args) -> Result<Status> {
    let recipe =
        args.decisions.add_to(args.estimation.recipe(Estimation::METHODS, Estimation::PERIODS)?)?;
    let recipe = Recipe { in_fractions: args.figures.in_fractions(), ..recipe };
    let canvas = Canvas::for_output(&args.writing)?;
    let mut session = Session::new(&args.reading, &args.shaping, &args.estimation, recipe)?;
    session.job.skip_warm_up = true;
    let out = session.open_output(&args.writing)?;
    let gathered = session.gather(args.tail.unwrap_or(usize::MAX), |outcome| {
        outcome
            .by_series()
            .map(|(series, rows)| Ok(Track::new(&series.symbol, outcome, &rows)))
            .collect()
    })?;
    gathered.refuse_partial(&out)?;
    let (tracks, recipe) = (&gathered.results, &session.job.recipe);
    let lines = tracks.len() * recipe.volatilities().count();
    if lines > MOST_LINES {
        bail!(
            "that is {lines} lines, and a chart tells at most {MOST_LINES} apart; pick fewer with --symbol, --method or --period, or use `rsvol report`"
        );
    }
    if let [first, others @ ..] = &tracks[..] {
        let (timeline, columns) = (Timeline::new(tracks), recipe.columns());
        let subject = if others.is_empty() {
            first.symbol.clone()
        } else {
            format!("{} symbols", tracks.len())
        };
        let panels = PANELS
            .into_iter()
            .filter(|(measure, _)| columns.iter().any(|column| column.measure == *measure));
        let charts = panels.map(|(measure, what)| {
            timeline.measure(format!("{subject}: {what}"), measure, recipe, args.figures)
        });
        out.write_whole(canvas.draw(charts.collect()).as_bytes())?;
    }
    Ok(gathered.status())
}
