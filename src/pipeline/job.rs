//! Everything that is settled before an input is opened.

use std::sync::atomic::AtomicU64;
use std::sync::{Arc, OnceLock};

use crate::analysis::Recipe;
use crate::data::Stamp;
use crate::input::Head;
use crate::input::chunks::Pace;
use crate::input::overrides::Overrides;
use crate::input::plan::Request;
use crate::series::Shaping;

/// How many bars make a year.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Year {
    /// 252, with a warning if the dates say otherwise.
    #[default]
    Unstated,
    Given(f64),
    Auto,
}

/// Sizes and switches that change the speed of a run and nothing else.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    pub threads: usize,
    pub chunk_bytes: usize,
    pub use_shortcut: bool,
}

impl Default for Tuning {
    /// A chunk and the columns made from it fit a core's second-level cache.
    fn default() -> Self {
        Self { threads: 1, chunk_bytes: 128 << 10, use_shortcut: true }
    }
}

pub struct Job {
    pub overrides: Overrides,
    pub request: Request,
    /// What `--keep all` came to for the first file, which later files follow.
    pub all_columns: OnceLock<Vec<String>>,
    pub strict: bool,
    pub sort_input: bool,
    pub head: Head,
    pub shaping: Shaping,
    /// The flag, if any, that cannot do without true dates.
    pub dates_needed_by: Option<&'static str>,
    /// The flag or command, if any, that shows prices and so depends on their size.
    pub prices_shown_by: Option<&'static str>,
    pub recipe: Recipe,
    pub year: Year,
    /// The first and last second of the rows to pass on.
    pub between: Option<[Option<Stamp>; 2]>,
    pub skip_warm_up: bool,
    /// The last bar's age will be judged.
    pub judges_age: bool,
    /// Periods too long for a series are expected, and worth no warning.
    pub periods_may_not_fit: bool,
    pub tuning: Tuning,
    /// The bytes read so far.
    pub progress: Arc<AtomicU64>,
}

impl Default for Job {
    fn default() -> Self {
        Self {
            overrides: Overrides::default(),
            request: Request::default(),
            all_columns: OnceLock::new(),
            strict: false,
            sort_input: false,
            head: Head::Bytes(4 << 20),
            shaping: Shaping::default(),
            dates_needed_by: None,
            prices_shown_by: None,
            recipe: Recipe::default(),
            year: Year::default(),
            between: None,
            skip_warm_up: false,
            judges_age: false,
            periods_may_not_fit: false,
            tuning: Tuning::default(),
            progress: Arc::default(),
        }
    }
}

impl Job {
    pub fn is_live(&self) -> bool {
        self.head == Head::FirstRows
    }

    /// Whether a volatility given in percent is too small to be meant as one for a whole year.
    pub fn looks_like_fraction(&self, percent: f64) -> bool {
        let is_annual = !matches!(self.year, Year::Given(bars) if bars < 4.0);
        is_annual && percent > 0.0 && percent < 1.0
    }

    pub(super) fn pace(&self) -> Pace {
        if self.is_live() { Pace::Live } else { Pace::Bytes(self.tuning.chunk_bytes) }
    }
}
