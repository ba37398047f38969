//! Everything that is said on stderr without ending the run.

use super::{
    Code, Coded, FormatNote, IssueWarning, Message, PortfolioWarning, ReadingWarning, RunWarning,
    SeriesWarning,
};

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
    #[error(transparent)]
    Portfolio(#[from] PortfolioWarning),
}

impl Warning {
    fn coded(&self) -> &dyn Coded {
        match self {
            Self::Format(note) => note,
            Self::Reading(warning) => warning,
            Self::Issue(warning) => warning,
            Self::Series(warning) => warning,
            Self::Run(warning) => warning,
            Self::Portfolio(warning) => warning,
        }
    }

    /// Its kind.
    pub fn code(&self) -> Code {
        self.coded().code()
    }
}

/// What a warning is about.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Subject {
    #[error("{0}")]
    Input(String),
    #[error("{0}")]
    Flag(&'static str),
    #[error("all the inputs")]
    Run,
}

/// A warning with the file or flag that it is about.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub origin: Subject,
    pub warning: Warning,
}

impl Diagnostic {
    /// A warning about the input of this name.
    pub fn new(input: impl ToString, warning: impl Into<Warning>) -> Self {
        Self { origin: Subject::Input(input.to_string()), warning: warning.into() }
    }

    /// A warning about a flag.
    pub fn of_flag(flag: &'static str, warning: impl Into<Warning>) -> Self {
        Self { origin: Subject::Flag(flag), warning: warning.into() }
    }

    /// A warning about the inputs taken together.
    pub fn of_run(warning: impl Into<Warning>) -> Self {
        Self { origin: Subject::Run, warning: warning.into() }
    }

    /// As it is printed.
    pub fn message(&self) -> Message {
        let message = Message::new(self.warning.coded());
        match &self.origin {
            Subject::Run => message,
            Subject::Input(name) => message.about(name),
            Subject::Flag(flag) => Message { text: format!("{flag}: {}", message.text), ..message },
        }
    }
}
