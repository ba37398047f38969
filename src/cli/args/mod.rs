//! The groups of flags that commands share.

mod estimation;
mod printing;
mod reading;
mod shaping;
pub mod values;

pub use estimation::{Decisions, Estimation};
pub use printing::{Figures, Printing, Style, Writing};
pub use reading::Reading;
pub use shaping::Shaping;
