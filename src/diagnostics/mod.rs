//! Every warning and input error as a typed value, and the words for each.
//!
//! The other modules say what they found. Only this one turns that into sentences, so that no
//! code depends on a message's text and all messages can be read side by side.
//!
//! To add a message, give its stage's enum a variant with the words, and name its [`Code`] in that
//! enum's [`Coded::code`].

mod code;
mod data_issue;
mod evidence;
mod format_error;
mod input_error;
mod issue_log;
mod message;
mod origin;
mod portfolio;
mod reading_error;
mod reading_warning;
mod row_names;
mod run_error;
mod run_warning;
mod series_error;
mod series_warning;
mod side_table_error;

pub use code::{Code, Level};
pub use data_issue::{DataIssue, IssueContext, IssueWarning};
pub use evidence::{Evidence, TimeStep};
pub use format_error::*;
pub use input_error::{InputError, Problem};
pub use issue_log::{IssueLog, Sighting, Tally};
pub use message::{Coded, Details, Message, NamedPlace};
pub use origin::Origin;
pub use portfolio::{PortfolioError, PortfolioWarning, SharedSpan};
pub use reading_error::*;
pub use reading_warning::*;
pub use row_names::*;
pub use run_error::{JoinDifference, RunError};
pub use run_warning::{MissedGaps, RunWarning, Shortfall, ShortfallCause};
pub use series_error::{ConflictCause, RangeCause, SeriesError};
pub use series_warning::{SeriesWarning, SymbolList, year_text};
pub use side_table_error::SideTableError;
