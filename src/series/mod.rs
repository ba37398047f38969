//! From rows to each symbol's series of bars: order, clean, adjust, resample, exclude.

mod clean;
mod exclude;
mod jumps;
mod processor;
mod repeats;
mod resample;
mod sort;
mod summary;
mod survey;
mod symbols;
pub mod verdict;
pub mod warnings;

pub use clean::clean;
pub use exclude::{Exclusion, Exclusions};
pub use processor::{SeriesConfig, SeriesProcessor};
pub use sort::sort;
pub use summary::{Annualization, SeriesSummary};
pub use survey::{Direction, Survey};
pub use symbols::{Symbols, state_of};
