//! Reads several files as one input, for `--concat`.
//!
//! Long files that do not overlap in time are scanned once and then streamed one after another.
//! Any others are sorted together in memory.

mod in_turn;
mod scanner;
mod union;

use anyhow::Result;

use super::config::RunConfig;
use super::driver::RowState;
use super::files::Input;
use super::outcome::Outcome;
use super::stream::Stream;
use crate::data::Batch;
use crate::input::HeadSize;
use crate::series::{self, Preview, Survey};
use in_turn::{FilesInTurn, chronological};
use scanner::FileScanner;
use union::Union;

/// The rows of joined files, each symbol's oldest first.
pub enum Joined<'a> {
    Sorted(Preview, Box<Batch>),
    InTurn(Stream<'a>),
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
        let order =
            scanned.as_ref().ok().and_then(|all| chronological(&all.spans, &all.preview.plan));
        if scanned.is_err() || order.is_some() {
            *outcome = trial;
        }
        let Union { preview, unshared_prices, .. } = scanned?;
        if let Some(order) = order {
            let supply = Box::new(FilesInTurn::new(scanner, order, unshared_prices));
            return Ok(Joined::InTurn(Stream { preview, supply, progress: RowState::Scanned }));
        }
    }
    let Union { mut preview, mut rows, .. } = scanner.scan_all(true, outcome)?;
    preview.renumber(&mut rows).map_err(|error| outcome.origin.error(error))?;
    let mut survey = Survey::default();
    survey.observe(&rows);
    series::sort(&mut rows, &survey);
    Ok(Joined::Sorted(preview, Box::new(rows)))
}

/// Whether the files can be read twice, and are together longer than one short input.
fn are_worth_streaming(config: &RunConfig, files: &[Input]) -> bool {
    let total: Option<u64> = files.iter().map(Input::size).sum();
    match (total, config.read.head) {
        (Some(total), HeadSize::Bytes(head)) => total > head as u64,
        _ => false,
    }
}
