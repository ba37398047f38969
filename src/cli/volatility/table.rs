//! Gathers every input's rows and prints them as one table.

use anyhow::Result;

use super::{Shortfalls, refuse_unlike};
use crate::cli::console;
use crate::cli::rows::RowLayout;
use crate::cli::session::Session;
use crate::data::counted;
use crate::output::destination::Destination;
use crate::output::table;
use crate::pipeline::{self, Outcome, Sink, in_parallel};

/// The rows of the table that a terminal gets by default.
const GLANCE_ROWS: usize = 20;

pub fn print_table(
    session: &Session<'_>,
    layout: &RowLayout,
    tail: Option<usize>,
    is_glance: bool,
    header: bool,
    mut out: Destination,
) -> Result<()> {
    let progress = session.progress(true);
    let per_series = if is_glance { GLANCE_ROWS } else { tail.unwrap_or(usize::MAX) };
    let outcomes =
        in_parallel(&session.groups(), session.job.tuning.threads, Vec::new(), |inputs, turn| {
            let mut outcome = Outcome::default();
            pipeline::run(&session.job, inputs, turn, Sink::Retain(per_series), &mut outcome)?;
            turn.with(|outcomes| {
                outcomes.push(outcome);
                Ok(())
            })
        })?;
    drop(progress);
    let series: usize = outcomes.iter().map(|outcome| outcome.series.len()).sum();
    let (mut sheets, mut first) = (Vec::new(), None);
    for outcome in outcomes.iter().filter(|outcome| !session.passed_over(outcome)) {
        let dates = outcome.about.dates;
        refuse_unlike(*first.get_or_insert(dates), dates, &outcome.origin)?;
        let sheet = layout.sheet(&outcome.about, &outcome.rows);
        let latest = |(_, rows): (_, Vec<usize>)| {
            rows[rows.len().saturating_sub((GLANCE_ROWS / series).max(1))..].to_vec()
        };
        let shown: Vec<usize> = if is_glance {
            outcome.by_series().flat_map(latest).collect()
        } else {
            (0..sheet.rows).collect()
        };
        sheets.push((sheet, shown));
    }
    let shown: usize = sheets.iter().map(|(_, shown)| shown.len()).sum();
    let hidden = outcomes.iter().map(|outcome| outcome.row_count).sum::<u64>() - shown as u64;
    // The warnings come after the table, where they cannot scroll out of sight.
    if outcomes.iter().any(|outcome| outcome.shortfall.is_none()) {
        let headings = sheets.first().map(|(sheet, _)| sheet.headings()).unwrap_or_default();
        let rows =
            sheets.iter().flat_map(|(sheet, shown)| shown.iter().map(|&row| sheet.row_text(row)));
        table::draw(&headings, rows, header, &mut out)?;
        out.commit()?;
        if is_glance && hidden > 0 {
            console::say(&format!(
                "{} hidden; --format table shows all, --tail N the last N",
                counted(hidden, "earlier row")
            ));
        }
    }
    let mut shortfalls = Shortfalls::default();
    outcomes.iter().for_each(|outcome| shortfalls.record(session, outcome));
    shortfalls.settle(session)
}
