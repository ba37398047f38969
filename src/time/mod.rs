//! Clocks and calendars: intervals, trading days, and the spacing of a series' bars.

mod interval;
mod recent;
mod spacing;
mod strides;

pub use interval::Interval;
pub use spacing::{Calendar, STOCK_SESSION, Spacing, TRADING_DAYS};
pub use strides::HOLE_DAYS;
