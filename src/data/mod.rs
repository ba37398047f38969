//! The values that the stages hand to one another.

mod batch;
mod findings;
mod iso;
mod stamp;
mod text;

pub use batch::{Batch, Fold, Price};
pub use findings::{Dirt, Fault, Findings};
pub use iso::{DateShape, DateWriter, Zone};
pub use stamp::{DAY, Stamp, date_of_day, day_of_date, weekday_of_day};
pub use text::{Slot, TextColumn, counted, printable, quoted};
