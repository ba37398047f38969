//! The line under a table on a terminal that says a method has been missing gaps.

use foldhash::HashMap;

use super::context::CommandContext;
use crate::analysis::gap_effect::{GapShortfall, missed_gaps};
use crate::pipeline::Outcome;

/// The symbols in which gaps matter.
#[derive(Default)]
pub struct GapRemark(HashMap<String, GapShortfall>);

impl GapRemark {
    /// Takes an input's symbols.
    pub fn add(&mut self, outcome: &Outcome) {
        for (series, &shortfall) in outcome.series.iter().zip(&outcome.gap_shortfalls) {
            self.0.extend(shortfall.map(|shortfall| (series.symbol.clone(), shortfall)));
        }
    }

    /// The line for a table of these symbols, if it applies and no warning says the same.
    pub fn of<'a>(
        &self,
        shown: impl Iterator<Item = &'a String> + Clone,
        context: &CommandContext,
    ) -> Option<String> {
        let affected: Vec<_> =
            shown.clone().filter_map(|name| Some((&**name, *self.0.get(name)?))).collect();
        let gaps = missed_gaps(&affected, shown.count())?;
        let is_told = !context.config().columns.flags_misled_by_gaps().is_empty();
        (!is_told).then(|| format!("{gaps}; yz and the forecast count them."))
    }
}
