//! Clocks and calendars: zones, trading days, intervals, and the spacing of a series' bars.

mod breaks;
mod day_lengths;
mod interval;
mod intraday;
mod openings;
mod recent;
mod session;
mod spacing;
mod spacing_watch;
mod strides;
mod trading_days;
mod usual_days;
mod week;
mod weekend;
mod zone;

pub use breaks::BreakWatch;
pub use day_lengths::DayLengths;
pub use interval::Interval;
pub use openings::{DayFlags, FileClock};
pub use session::{HoursSeen, Session, clock_text};
pub use spacing::{Irregularity, SIX_DAY_YEAR, STOCK_SESSION, Spacing, TRADING_DAYS};
pub use spacing_watch::SpacingWatch;
pub use strides::HOLE_DAYS;
pub use trading_days::{BarTime, SeriesDays, TimeLimit, TradingDays};
pub use usual_days::UsualDays;
pub use week::{WeekStart, Weekdays};
pub use weekend::WeekendWatch;
pub use zone::{BareTime, ZoneClock, zone_named};
