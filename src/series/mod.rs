//! From rows to each symbol's series of bars: order, clean, adjust, resample, exclude.

mod align;
mod clean;
mod config;
mod daily_bars;
mod exclude;
mod history;
mod kept_texts;
mod labels;
mod latest_bars;
mod midnight_watch;
mod preview;
mod processor;
mod quality;
mod realized;
mod repeats;
mod resample;
mod session_filter;
mod sort;
mod summary;
mod survey;
mod symbols;
mod unfinished;
pub mod verdict;
pub mod warnings;

pub use align::{AMPLE_SHARED_DAYS, Aligned, align, latest_rows};
pub use clean::clean;
pub use config::{Annualization, Sensitivity, SeriesConfig};
pub use daily_bars::{DailyBars, DayBar};
pub use kept_texts::KeptTexts;
pub use preview::{Preview, Previewer};
pub use processor::SeriesProcessor;
pub use sort::sort;
pub use summary::SeriesSummary;
pub use survey::{Direction, Survey};
pub use symbols::state_of;
