//! The values that the stages hand to one another.

mod batch;
mod iso;
mod location;
mod price;
mod text;
mod timestamp;

pub use batch::{Aggregate, Batch, Run};
pub use iso::{DateShape, DateWriter, Zone};
pub use location::{Location, Place};
pub use price::Price;
pub use text::{Slot, TextColumn, counted, is_plain_number, printable, quoted};
pub use timestamp::{DAY, HOUR, Timestamp, date_of_day, day_of_date, weekday_of_day};
