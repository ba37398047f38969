//! Everything that is settled before an input is opened.

use crate::analysis::ColumnOptions;
use crate::data::Price;
use crate::diagnostics::IssueLog;
use crate::input::plan::RequiredColumns;
use crate::input::{HeadSize, ReadOptions};
use crate::series::SeriesConfig;
use crate::time::{Interval, TimeLimit};

/// Which computed rows go on to the output.
#[derive(Clone, Copy, Default)]
pub struct RowFilter {
    pub from: Option<TimeLimit>,
    pub to: Option<TimeLimit>,
    pub skips_warm_up: bool,
}

/// One run of the pipeline, a part for each stage. It does not change once it is built.
#[derive(Clone, Default)]
pub struct RunConfig {
    pub read: ReadOptions,
    pub required: RequiredColumns,
    pub series: SeriesConfig,
    pub columns: ColumnOptions,
    /// The prices that `--with` prints.
    pub shown_prices: Vec<Price>,
    pub filter: RowFilter,
    /// The files are joined as one input.
    pub concat: bool,
    /// An input of any length is sorted in memory.
    pub sort_input: bool,
    /// The age past which a last bar is stale.
    pub max_age: Option<Interval>,
    /// Periods too long for a series are expected, and worth no warning.
    pub periods_may_not_fit: bool,
    pub threads: usize,
    /// What an input that has only closes is run with, if no `--method` was given.
    pub for_closes: Option<Box<RunConfig>>,
    /// This is such a configuration.
    pub is_for_closes: bool,
}

impl RunConfig {
    /// An empty log that keeps what this run's warnings need.
    pub(super) fn new_issue_log(&self) -> IssueLog {
        IssueLog::new(self.series.sensitivity.latest_bars.is_some())
    }

    /// The columns of an input that has only closes.
    pub fn columns_for_closes(&self) -> &ColumnOptions {
        &self.for_closes.as_deref().unwrap_or(self).columns
    }

    /// Whether each row is printed as it arrives.
    pub fn is_live(&self) -> bool {
        self.read.head == HeadSize::FirstRows
    }
}
