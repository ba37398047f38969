//! The groups of flags that commands share.

// These comments are the help, where brackets are no links.
#![allow(rustdoc::broken_intra_doc_links)]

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
