//! The library's error.

/// Why a [`Bar`](crate::Bar), an estimator or a [`Method`](crate::Method) could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A price was zero, negative or not finite.
    #[error("a price must be positive and finite, not {0}")]
    InvalidPrice(f64),
    /// The high and low do not enclose the open and close.
    #[error("the open and close must lie between the low and the high")]
    OutsideRange,
    /// A period, annualization, decay or rate was out of range; the text says which.
    #[error("{0}")]
    InvalidSetting(String),
    /// No method has this name.
    #[error("there is no method named {0:?}")]
    UnknownMethod(String),
}
