//! Side tables: the calendars, implied volatilities and holdings that go with the prices.
//!
//! They are read whole, by the formats that read prices. No row between the header and the foot is
//! passed over, so that a mistyped one is an error and not a silent gap.

mod calendar;
mod calendar_reader;
mod columns;
mod layout;
mod quotes;
mod table;
mod values;
mod when;

pub use calendar::{CalendarEntry, EventCalendar};
pub use calendar_reader::{parse_entry, read_calendar};
pub use quotes::Quotes;
pub use table::SideTable;
pub use when::{MarketHours, When};

#[cfg(test)]
mod tests;
