//! How the templates write text and numbers.

use std::fmt;

use askama::filters::Escaper;

use crate::output::escape::markup;
use crate::output::number::Digits;

/// Stands for a figure that cannot be given.
const DASH: &str = "–";

/// Escapes every value that a template prints.
#[derive(Clone, Copy)]
pub struct Markup;

impl Escaper for Markup {
    fn write_escaped_str<W: fmt::Write>(&self, mut out: W, text: &str) -> fmt::Result {
        out.write_str(&markup(text))
    }
}

/// The ways in which the page spells a number. Each gives a dash for NaN.
pub trait Spell {
    /// With two decimals.
    fn figure(self) -> String;
    /// With no decimals.
    fn whole(self) -> String;
    /// With two decimals, and a sign unless it rounds to zero.
    fn signed(self) -> String;
    /// As it was typed, if that is short.
    fn price(self) -> String;
    /// With two decimals, or three digits of a smaller price.
    fn price_move(self) -> String;
}

impl Spell for f64 {
    fn figure(self) -> String {
        spell(self, Digits::Fixed(2))
    }

    fn whole(self) -> String {
        spell(self, Digits::Fixed(0))
    }

    fn signed(self) -> String {
        let size = self.abs().figure();
        if self.is_nan() || self.abs() < 0.005 {
            size
        } else if self < 0.0 {
            format!("−{size}")
        } else {
            format!("+{size}")
        }
    }

    fn price(self) -> String {
        spell(self, Digits::Brief)
    }

    fn price_move(self) -> String {
        spell(self, Digits::Price(2))
    }
}

fn spell(number: f64, digits: Digits) -> String {
    if number.is_nan() { DASH.to_owned() } else { digits.text(number) }
}
