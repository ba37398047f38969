//! The binary, driven as a user drives it.

mod bad_input;
mod decisions;
mod dialects;
mod dirt;
mod docs;
mod doubts;
mod formats;
mod long_inputs;
mod methods;
mod pictures;
mod reading;
mod screening;
mod shaping;
mod statistics;
mod support;
mod symbols;
