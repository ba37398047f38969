//! What the files have in common, and why two cannot be joined.

use std::sync::Arc;

use crate::data::{Batch, Price, Timestamp, Zone};
use crate::diagnostics::JoinDifference;
use crate::input::plan::ReadPlan;
use crate::pipeline::replay::ReplayStep;
use crate::series::{Direction, Preview};

/// Where a file's rows lie in time, and how to read them oldest first.
#[derive(Clone)]
pub struct FileSpan {
    pub file: usize,
    pub times: Option<(Timestamp, Timestamp)>,
    pub direction: Direction,
    pub backward_steps: Vec<ReplayStep>,
}

/// One scanned file.
pub struct Part {
    pub preview: Preview,
    pub span: FileSpan,
    /// Sorted; empty unless they are to be held.
    pub rows: Batch,
}

impl Part {
    /// Puts the file's index into its rows' locations.
    fn name_file(&mut self) {
        for location in &mut self.rows.locations {
            *location = location.in_file(self.span.file);
        }
    }
}

/// The files that have been scanned so far.
pub struct Union {
    pub preview: Preview,
    pub spans: Vec<FileSpan>,
    /// The optional prices that some file lacks, and that are therefore taken from none.
    pub unshared_prices: Vec<Price>,
    pub rows: Batch,
}

impl Union {
    /// The first file alone.
    pub fn of(mut first: Part) -> Self {
        first.name_file();
        let Part { preview, span, rows } = first;
        Self { preview, spans: vec![span], unshared_prices: Vec::new(), rows }
    }

    /// Adds the next file, unless it differs from the others in something that matters.
    pub fn add(&mut self, mut part: Part) -> Result<(), JoinDifference> {
        if let Some(difference) = plan_difference(&self.preview.plan, &part.preview.plan) {
            return Err(difference);
        }
        if self.preview.plan.groups.is_empty() {
            self.preview.plan = Arc::clone(&part.preview.plan);
        }
        let both_have_times =
            part.span.times.is_some() && self.spans.iter().any(|span| span.times.is_some());
        if both_have_times
            && (self.preview.shape.zone == Zone::Unstated)
                != (part.preview.shape.zone == Zone::Unstated)
        {
            return Err(JoinDifference::Zone);
        }
        part.name_file();
        for price in Price::ALL {
            let is_unshared = !part.preview.plan.groups.is_empty()
                && self.preview.plan.reads(price) != part.preview.plan.reads(price);
            if is_unshared && !self.unshared_prices.contains(&price) {
                self.unshared_prices.push(price);
            }
        }
        for &price in &self.unshared_prices {
            self.rows[price].clear();
            part.rows[price].clear();
        }
        if self.rows.is_empty() {
            self.rows = part.rows;
        } else {
            self.rows.append(&part.rows);
        }
        self.preview.join(&part.preview);
        self.spans.push(part.span);
        Ok(())
    }
}

fn plan_difference(a: &ReadPlan, b: &ReadPlan) -> Option<JoinDifference> {
    let dating = |plan: &ReadPlan| plan.schema.date.as_ref().map(|date| date.is_dated());
    let kept = |plan: &ReadPlan| -> Vec<String> {
        plan.kept.iter().map(|kept| kept.name().to_lowercase()).collect()
    };
    if dating(a) != dating(b) {
        Some(JoinDifference::Dates)
    } else if a.schema.names_symbols() != b.schema.names_symbols() {
        Some(JoinDifference::Symbols)
    } else if kept(a) != kept(b) || a.aggregates != b.aggregates {
        Some(JoinDifference::KeptColumns)
    } else if a.is_trades != b.is_trades
        || a.needed_prices().zip(b.needed_prices()).is_some_and(|(a, b)| a != b)
    {
        Some(JoinDifference::Prices)
    } else {
        None
    }
}
