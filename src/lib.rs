//! Rolling annualized volatility from open, high, low and close prices.
//!
//! Each estimator is a struct that implements [`Estimator`]. Feed it one [`Bar`] at a time, oldest
//! first, and it answers with the volatility of its window in percent a year.
//!
//! ```
//! use rsvol::{Bar, Estimator, RogersSatchell};
//!
//! let mut estimator = RogersSatchell::new(3, 252.0)?;
//! assert_eq!(estimator.update(Bar::new(102.0, 104.0, 101.0, 103.0)?), None);
//! assert_eq!(estimator.update(Bar::new(102.0, 103.0, 98.0, 99.0)?), None);
//! let percent = estimator.update(Bar::new(100.0, 105.0, 100.0, 104.0)?);
//! assert_eq!(percent.map(|value| format!("{value:.4}")).as_deref(), Some("37.1192"));
//! # Ok::<(), rsvol::Error>(())
//! ```
//!
//! [`Forecast`] is fed the same way, and answers with the volatility to expect of the next bars.
//! [`Method`] picks any of them by name at run time. Depend on this crate with
//! `default-features = false` to leave out the command line and its dependencies.

#![forbid(unsafe_code)]
// Parts of the estimator registry serve only the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

mod bar;
mod error;
mod estimator;

#[cfg(feature = "cli")]
mod analysis;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod data;
#[cfg(feature = "cli")]
mod diagnostics;
#[cfg(feature = "cli")]
mod input;
#[cfg(feature = "cli")]
mod output;
#[cfg(feature = "cli")]
mod pipeline;
#[cfg(feature = "cli")]
mod series;
#[cfg(all(test, feature = "cli"))]
mod testing;
#[cfg(feature = "cli")]
mod time;

pub use bar::Bar;
pub use error::Error;
pub use estimator::Estimator;
pub use estimator::registry::*;

// Only for this crate's own binary; these are no part of the API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{exit_out_of_memory, run_command_line};
