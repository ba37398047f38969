//! Everything that is said on stderr without ending the run.

use super::{FormatNote, IssueWarning, ReadingWarning, RunWarning, SeriesWarning};

/// A warning or a note, by the stage that found it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Warning {
    #[error(transparent)]
    Format(#[from] FormatNote),
    #[error(transparent)]
    Reading(#[from] ReadingWarning),
    #[error(transparent)]
    Issue(#[from] IssueWarning),
    #[error(transparent)]
    Series(#[from] SeriesWarning),
    #[error(transparent)]
    Run(#[from] RunWarning),
}

impl Warning {
    /// Whether it only informs, and casts no doubt on the figures.
    pub fn is_note(&self) -> bool {
        matches!(self, Self::Format(_) | Self::Series(SeriesWarning::YearChosen { .. }))
    }
}

/// A warning with the file or flag that it is about.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub origin: String,
    pub warning: Warning,
}

impl Diagnostic {
    /// A warning about the file or flag named `origin`.
    pub fn new(origin: impl ToString, warning: impl Into<Warning>) -> Self {
        Self { origin: origin.to_string(), warning: warning.into() }
    }
}
