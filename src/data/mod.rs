//! The values that the stages hand to one another.

mod batch;
mod findings;
mod stamp;
mod text;

pub use batch::{Batch, Fold, Price};
pub use findings::{Dirt, Fault, Findings};
pub use stamp::{
    DAY, DateShape, DateWriter, Stamp, Zone, date_of_day, day_of_date, weekday_of_day,
};
pub use text::{TextColumn, counted, printable, quoted};
