//! The groups of flags that commands share.

mod estimation;
mod messages;
mod printing;
mod reading;
mod shaping;
pub mod values;

pub use estimation::{
    ConfidenceArgs, DerivedColumnArgs, EstimationArgs, EventArgs, ExtraColumnArgs, SideTableArgs,
    YearArgs, distinct_or, tail_percent, within_limit,
};
pub use messages::{MessageArgs, Treatment};
pub use printing::{FormatArgs, NumberArgs, OutputArgs, Style};
pub use reading::ReadingArgs;
pub use shaping::ShapingArgs;
