//! Gathers every input's rows and prints them as one table.

use anyhow::Result;

use super::{Shortfalls, refuse_unlike};
use crate::cli::context::CommandContext;
use crate::cli::gap_remark::GapRemark;
use crate::cli::rows::RowLayout;
use crate::cli::{Status, console};
use crate::data::counted;
use crate::output::destination::Destination;
use crate::output::table::{self, TableLook};
use crate::pipeline::{self, KeptRows, LastRows, Outcome};

/// The rows of the table that a terminal gets by default.
const GLANCE_ROWS: usize = 20;

/// Prints each symbol's last `tail` rows, or else a screenful shared among them. The warnings come
/// after it, where they cannot scroll out of sight.
pub fn print_table(
    context: &CommandContext,
    layout: &RowLayout,
    tail: Option<usize>,
    look: TableLook,
    mut out: Destination,
) -> Result<()> {
    let inputs = read_inputs(context, tail.unwrap_or(GLANCE_ROWS))?;
    let series: usize = inputs.iter().map(|(outcome, _)| outcome.series.len()).sum();
    let mut first_dates = None;
    let mut sheets = Vec::new();
    for (outcome, kept) in &inputs {
        if context.is_passed_over(outcome) {
            continue;
        }
        refuse_unlike(*first_dates.get_or_insert(outcome.schema.dates), &outcome.schema)?;
        let shown = match tail {
            None => last_of_each(outcome, kept, (GLANCE_ROWS / series.max(1)).max(1)),
            Some(_) => (0..kept.rows.len()).collect(),
        };
        sheets.push((layout.sheet(&outcome.schema, &kept.rows), shown));
    }
    // A warning that may be denied has to come before the figures.
    let warns_first = context.messages().denies_any();
    if warns_first {
        warn_about_all(context, &inputs)?;
    }
    if inputs.iter().any(|(outcome, _)| outcome.shortfall.is_none()) {
        let headings = sheets.first().map(|(sheet, _)| sheet.headings()).unwrap_or_default();
        let rows =
            sheets.iter().flat_map(|(sheet, shown)| shown.iter().map(|&row| sheet.row_text(row)));
        Status::Done.once_written(
            table::draw(&headings, rows, look, &mut out).and_then(|()| out.commit()),
        )?;
        let total: u64 = inputs.iter().map(|(outcome, _)| outcome.row_count).sum();
        let hidden = total - sheets.iter().map(|(_, shown)| shown.len() as u64).sum::<u64>();
        if tail.is_none() && hidden > 0 {
            console::say(&format!(
                "{} hidden; --format table shows all, --tail N the last N",
                counted(hidden, "earlier row")
            ));
        }
        if look.has_legend {
            let mut gaps = GapRemark::default();
            for (outcome, _) in &inputs {
                gaps.add(outcome);
            }
            let symbols = inputs.iter().flat_map(|(outcome, _)| &outcome.series);
            let mut legend = sheets.swap_remove(0).0.legend;
            legend.remark = gaps.of(symbols.map(|series| &series.symbol), context);
            console::explain(&legend);
        }
    }
    if warns_first { Ok(()) } else { warn_about_all(context, &inputs) }
}

fn warn_about_all(context: &CommandContext, inputs: &[(Outcome, KeptRows)]) -> Result<()> {
    let mut shortfalls = Shortfalls::default();
    for (outcome, _) in inputs {
        shortfalls.record(context, outcome)?;
    }
    shortfalls.report(context)
}

fn read_inputs(context: &CommandContext, per_series: usize) -> Result<Vec<(Outcome, KeptRows)>> {
    let _progress = context.progress(true);
    let mut inputs = Vec::new();
    pipeline::collect(
        context.config(),
        context.inputs(),
        || LastRows::new(per_series),
        |outcome, kept| {
            inputs.push((outcome, kept?));
            Ok(())
        },
    )?;
    Ok(inputs)
}

fn last_of_each(outcome: &Outcome, kept: &KeptRows, count: usize) -> Vec<usize> {
    let mut shown = Vec::new();
    for (_, rows) in kept.by_series(outcome) {
        shown.extend(&rows[rows.len().saturating_sub(count)..]);
    }
    shown
}
