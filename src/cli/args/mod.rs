//! The groups of flags that commands share.

pub mod estimation;
mod exclude_file;
mod printing;
mod reading;
mod shaping;
pub mod values;

pub use estimation::{EstimationArgs, ExtraColumnArgs};
pub use printing::{FormatArgs, NumberArgs, OutputArgs, Style};
pub use reading::ReadingArgs;
pub use shaping::ShapingArgs;
