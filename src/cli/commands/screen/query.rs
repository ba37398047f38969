//! Picks and orders the rows of `screen`.

use anyhow::Result;

use super::Args;
use super::latest_row::LatestRow;
use crate::analysis::Unit;
use crate::analysis::screen::{Condition, Test, compare, find_column};
use crate::cli::context::CommandContext;
use crate::cli::usage;
use crate::diagnostics::{Message, RunWarning};

/// As a fraction this would be a volatility of 500%.
const LEAST_LIKE_PERCENT: f64 = 5.0;

enum SortKey {
    Symbol,
    Date,
    Figure(usize),
}

/// The flags that pick and order rows, with their columns found.
pub struct Query {
    filters: Vec<Test>,
    alerts: Vec<Test>,
    sort_key: Option<SortKey>,
}

impl Query {
    /// Finds the flags' columns among `names`.
    pub fn new(args: &Args, names: &[String]) -> Result<Self> {
        let filters = bind("--where", &args.filters, names)?;
        let alerts = bind("--alert", &args.alerts, names)?;
        let sort_key = match args.sort.as_deref().map(str::to_lowercase).as_deref() {
            None => None,
            Some("symbol") => Some(SortKey::Symbol),
            Some("date") => Some(SortKey::Date),
            Some(name) => match find_column(names, name) {
                Ok(column) => Some(SortKey::Figure(column)),
                Err(problem) => return usage(format!("--sort: {problem}")),
            },
        };
        Ok(Self { filters, alerts, sort_key })
    }

    /// Under `--units fraction`, a test against 40 was probably meant as one against 0.4.
    pub fn warn_of_percentages(&self, context: &CommandContext, names: &[String]) -> Result<()> {
        let computed = context.config().columns.columns();
        for (column, number) in self.filters.iter().chain(&self.alerts).filter_map(Test::threshold)
        {
            let name = &names[column];
            let is_fraction =
                computed.iter().any(|known| known.name == *name && known.unit == Unit::Volatility);
            if is_fraction && number >= LEAST_LIKE_PERCENT {
                let warning = RunWarning::TestIsFraction { column: name.clone(), number };
                context.warn(&Message::of_flag("--units fraction", warning))?;
            }
        }
        Ok(())
    }

    /// Whether a row passes `--where` and `--alert`.
    pub fn keeps(&self, row: &LatestRow) -> bool {
        self.filters.iter().all(|test| test.holds(&row.figures))
            && (self.alerts.is_empty() || self.alerts.iter().any(|test| test.holds(&row.figures)))
    }

    /// Puts the rows in the order of `--sort`, with empty cells last.
    pub fn sort(&self, rows: &mut [LatestRow], reverse: bool) {
        match self.sort_key {
            Some(SortKey::Figure(column)) => {
                return rows.sort_by(|a, b| compare(a.figures[column], b.figures[column], reverse));
            }
            Some(SortKey::Symbol) => rows.sort_by(|a, b| a.symbol.cmp(&b.symbol)),
            Some(SortKey::Date) => {
                rows.sort_by(|a, b| (b.moment, &b.date).cmp(&(a.moment, &a.date)));
            }
            None => {}
        }
        if reverse {
            rows.reverse();
        }
    }
}

fn bind(flag: &str, conditions: &[Condition], names: &[String]) -> Result<Vec<Test>> {
    let mut tests = Vec::new();
    for condition in conditions {
        match condition.bind(names) {
            Ok(test) => tests.push(test),
            Err(problem) => return usage(format!("{flag}: {problem}")),
        }
    }
    Ok(tests)
}
