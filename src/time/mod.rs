//! Clocks and calendars: zones, trading days, intervals, and the spacing of a series' bars.

mod breaks;
mod interval;
mod intraday;
mod irregularity;
mod midnight;
mod openings;
mod session;
mod spacing;
mod strides;
mod timetable;
mod trading_days;
mod week;
mod zone;

pub use interval::Interval;
pub use irregularity::Irregularity;
pub use midnight::flags_for_days;
pub use openings::DayFlags;
pub use session::{HoursSeen, Session, clock_text};
pub use spacing::{SIX_DAY_YEAR, STOCK_SESSION, Spacing, TRADING_DAYS};
pub use strides::{HOLE_DAYS, YEAR_DAYS};
pub use timetable::Timetable;
pub use trading_days::{BarTime, SeriesDays, TimeLimit, TradingDays};
pub use week::{UsualDays, WeekStart, Weekdays, Weekends};
pub use zone::{BareTime, ZoneClock, usual_zone, zone_named, zone_with_summer_time};
