//! Reads several files as one input, for `--concat`.
//!
//! Long files that do not overlap in time are scanned once and then streamed one after another.
//! Any others are sorted together in memory.

mod in_turn;
mod scanner;
mod union;

use std::sync::Arc;

use anyhow::Result;

use super::config::RunConfig;
use super::files::Input;
use super::outcome::Outcome;
use crate::data::Batch;
use crate::input::HeadSize;
use crate::input::plan::ReadPlan;
use crate::series::{self, Preview, Survey};
use in_turn::{FilesInTurn, chronological};
use scanner::FileScanner;
use union::Union;

/// Joined files, ready for the driver.
pub struct Joined<'a> {
    /// The first file's.
    pub plan: Arc<ReadPlan>,
    pub preview: Preview,
    pub rows: JoinedRows<'a>,
}

/// The rows of joined files, each symbol's oldest first.
pub enum JoinedRows<'a> {
    Sorted(Box<Batch>),
    InTurn(FilesInTurn<'a>),
}

/// Scans the files, and adds their issues and warnings to `outcome`.
pub fn join<'a>(
    config: &'a RunConfig,
    files: &'a [Input],
    threads: usize,
    outcome: &mut Outcome,
) -> Result<Joined<'a>> {
    let scanner = FileScanner { config, files, threads };
    if are_worth_streaming(config, files) {
        let mut trial = Outcome {
            origin: outcome.origin.clone(),
            issues: config.new_issue_log(),
            ..Outcome::default()
        };
        let scanned = scanner.scan_all(false, &mut trial);
        let order = scanned.as_ref().ok().and_then(|all| chronological(&all.spans, &all.plan));
        if scanned.is_err() || order.is_some() {
            *outcome = trial;
        }
        let Union { plan, preview, unshared_prices, .. } = scanned?;
        if let Some(order) = order {
            let files = FilesInTurn::new(scanner, order, unshared_prices);
            return Ok(Joined { plan, preview, rows: JoinedRows::InTurn(files) });
        }
    }
    let Union { plan, mut preview, mut rows, .. } = scanner.scan_all(true, outcome)?;
    preview.renumber(&mut rows).map_err(|error| outcome.origin.error(error))?;
    let mut survey = Survey::default();
    survey.observe(&rows);
    series::sort(&mut rows, &survey);
    Ok(Joined { plan, preview, rows: JoinedRows::Sorted(Box::new(rows)) })
}

/// Whether the files can be read twice, and are together longer than one short input.
fn are_worth_streaming(config: &RunConfig, files: &[Input]) -> bool {
    let total: Option<u64> = files.iter().map(Input::size).sum();
    match (total, config.read.head) {
        (Some(total), HeadSize::Bytes(head)) => total > head as u64,
        _ => false,
    }
}
