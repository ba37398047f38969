//! From rows to each symbol's series of bars: order, clean, adjust, resample, exclude.

mod calendar;
mod clean;
mod exclude;
mod interval;
mod jumps;
pub mod notes;
mod order;
mod recent;
mod resample;
mod sequence;
mod shaper;
mod strides;
mod symbols;

pub use calendar::{STOCK_SESSION, Spacing, TRADING_DAYS};
pub use clean::clean;
pub use exclude::{Exclusion, Exclusions};
pub use interval::Interval;
pub use order::{Direction, Survey};
pub use resample::Part;
pub use sequence::Sequencer;
pub use shaper::{Dating, History, Shaper, Shaping};
pub use symbols::{Symbols, state_of};
