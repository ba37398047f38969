//! The line under a table on a terminal that says a method has been missing gaps.

use super::console;
use crate::analysis::ColumnOptions;
use crate::analysis::gap_effect::{GapShortfall, missed_gaps};
use crate::output::legend::Legend;
use crate::pipeline::Outcome;

/// The symbols of a table, and those of them in which gaps matter.
#[derive(Default)]
pub struct GapRemark {
    affected: Vec<(String, GapShortfall)>,
    symbols: usize,
}

impl GapRemark {
    /// Takes an input's symbols.
    pub fn add(&mut self, outcome: &Outcome) {
        self.symbols += outcome.series.len();
        for (series, &shortfall) in outcome.series.iter().zip(&outcome.gap_shortfalls) {
            self.affected.extend(shortfall.map(|shortfall| (series.symbol.clone(), shortfall)));
        }
    }

    /// Prints it, if it applies and no warning says the same.
    pub fn print(&self, options: &ColumnOptions) {
        if let Some(gaps) = missed_gaps(&self.affected, self.symbols)
            && options.flags_misled_by_gaps().is_empty()
        {
            console::explain(&Legend::remark(format!("{gaps}; yz and the forecast count them.")));
        }
    }
}
