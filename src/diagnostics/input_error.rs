//! An error that ends the reading of an input, and where it was met.

use super::{
    Code, Coded, Details, ForeignFormat, FormatError, FormatLimit, JsonError, NamedPlace,
    PortfolioError, ReadingError, ReadingWarning, RunError, SeriesError, SideTableError,
    WorkbookError,
};
use crate::data::{Location, Place};

/// What is wrong, by the stage that found it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Problem {
    #[error(transparent)]
    Format(#[from] FormatError),
    #[error(transparent)]
    Reading(#[from] ReadingError),
    #[error("{0} (refused under --strict)")]
    Doubt(#[from] ReadingWarning),
    #[error(transparent)]
    Series(#[from] SeriesError),
    #[error(transparent)]
    SideTable(#[from] SideTableError),
    #[error(transparent)]
    Run(#[from] RunError),
    #[error(transparent)]
    Portfolio(#[from] PortfolioError),
    /// An error in a table whose format the pipeline has not yet been told.
    #[error("{place}: {problem}")]
    Located { place: NamedPlace, problem: Box<Problem> },
}

impl Problem {
    fn coded(&self) -> &dyn Coded {
        match self {
            Self::Format(error) => error,
            Self::Reading(error) => error,
            Self::Doubt(warning) => warning,
            Self::Series(error) => error,
            Self::SideTable(error) => error,
            Self::Run(error) => error,
            Self::Portfolio(error) => error,
            Self::Located { problem, .. } => problem.coded(),
        }
    }
}

impl Coded for Problem {
    fn code(&self) -> Code {
        self.coded().code()
    }

    fn details(&self) -> Details {
        match self {
            Self::Located { place, problem } => {
                Details { place: place.clone(), ..problem.details() }
            }
            _ => self.coded().details(),
        }
    }
}

/// A problem that ends the reading of an input. [`super::Origin::error`] adds the file's name.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{problem}")]
pub struct InputError {
    pub place: Option<Place>,
    pub problem: Box<Problem>,
}

impl InputError {
    /// A problem with one row or cell.
    pub fn at(place: impl Into<Place>, problem: impl Into<Problem>) -> Self {
        Self { place: Some(place.into()), problem: Box::new(problem.into()) }
    }

    /// A problem with the input as a whole.
    pub fn new(problem: impl Into<Problem>) -> Self {
        Self { place: None, problem: Box::new(problem.into()) }
    }

    /// Whether the input is sound, but has no rows.
    pub fn is_lack_of_rows(&self) -> bool {
        matches!(
            *self.problem,
            Problem::Format(FormatError::Empty | FormatError::NoRows(_))
                | Problem::Reading(ReadingError::OnlyHeader)
        )
    }

    /// Whether the input has no column for a price that is needed.
    pub fn is_absent_price(&self) -> bool {
        matches!(*self.problem, Problem::Reading(ReadingError::AbsentPrices(_)))
    }

    /// The row to blame, if there is one.
    pub fn location(&self) -> Option<Location> {
        self.place.map(|place| place.location)
    }
}

impl From<std::io::Error> for InputError {
    fn from(error: std::io::Error) -> Self {
        Self::new(FormatError::Io(error.to_string()))
    }
}

impl From<ForeignFormat> for InputError {
    fn from(format: ForeignFormat) -> Self {
        Self::new(FormatError::Foreign(format))
    }
}

impl From<FormatLimit> for InputError {
    fn from(limit: FormatLimit) -> Self {
        Self::new(FormatError::PastLimit(limit))
    }
}

impl From<JsonError> for InputError {
    fn from(error: JsonError) -> Self {
        Self::new(FormatError::Json(error))
    }
}

impl From<WorkbookError> for InputError {
    fn from(error: WorkbookError) -> Self {
        Self::new(FormatError::Workbook(error))
    }
}
