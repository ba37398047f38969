//! From bars to figures: volatility columns, what is derived from them, cones and screens.

mod compute;
pub mod cone;
mod confidence;
mod counted;
mod rank;
mod recipe;
pub mod screen;
pub mod simulate;
pub mod standing;

pub use compute::Analysis;
pub use recipe::{Column, Implied, Measure, Recipe};
