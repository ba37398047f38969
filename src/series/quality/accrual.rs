//! Finds a price that only creeps upwards, as that of a fund which accrues interest does. Its
//! volatility is near zero, and says nothing of its risk.

use super::finding::{Finding, RowMark};
use crate::data::{Batch, Price, Run};
use crate::diagnostics::{DataIssue, Evidence};
use crate::series::symbols::state_of;

/// A price that is traded rises this often without a fall about once in a billion bars.
const FEWEST_RISES: u32 = 30;
/// A long weekend's interest at 25% a year is less than this.
const LARGEST_RISE: f64 = 1.003;

/// One series' small rises since its last other move.
#[derive(Default)]
struct Creep {
    rises: u32,
    /// The latest bar, once the rises are enough.
    last: Option<Box<RowMark>>,
}

/// Follows every series' closes.
#[derive(Default)]
pub struct AccrualWatch(Vec<Creep>);

impl AccrualWatch {
    /// Takes the next bars, which have their previous closes.
    pub fn observe(
        &mut self,
        batch: &Batch,
        runs: &[Run],
        is_last: bool,
        findings: &mut Vec<Finding>,
    ) {
        let (closes, previous) = (&batch[Price::Close][..], &batch.previous_close[..]);
        for Run { series, rows } in runs.iter().filter(|_| !closes.is_empty()) {
            let creep = state_of(&mut self.0, *series);
            for row in rows.clone() {
                let (close, before) = (closes[row], previous[row]);
                // Written without a branch, since a traded price rises and falls at random.
                let creeps = (before <= close) & (close < LARGEST_RISE * before);
                let rises = u32::from(creeps) * (creep.rises + u32::from(close > before));
                if rises >= FEWEST_RISES {
                    creep.last = Some(Box::new(RowMark::at(batch, row)));
                } else if creep.last.is_some() {
                    findings.extend(creep.finish(*series));
                }
                creep.rises = rises;
            }
        }
        if is_last {
            let creeps = std::mem::take(&mut self.0).into_iter().enumerate();
            findings.extend(creeps.filter_map(|(series, mut creep)| creep.finish(series)));
        }
    }
}

impl Creep {
    fn finish(&mut self, series: usize) -> Option<Finding> {
        let last = *self.last.take()?;
        let evidence = Evidence::Rises { count: self.rises, until: last.time };
        Some(Finding::new(series, last, DataIssue::Accruing, evidence))
    }
}
