//! Finds the columns that date the rows, and settles how their cells are read.

mod column;
mod eras;
mod order;
mod parts;
mod reading;
mod style;

pub use column::{distinct_times, find, find_labels, given, in_column};
pub use parts::starting_at;
pub use reading::{doubt, settle};
pub use style::{Trust, can_only_be_dates};
