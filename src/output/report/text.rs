//! How the templates write text and numbers.

use std::fmt;

use askama::filters::Escaper;

use crate::output::chart::ValueFormat;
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
    /// With the format's digits.
    fn figure(self, format: &ValueFormat) -> String;
    /// The same, with its unit.
    fn amount(self, format: &ValueFormat) -> String;
    /// With no decimals.
    fn whole(self) -> String;
    /// As a figure, with a sign unless it rounds to zero.
    fn signed(self, format: &ValueFormat) -> String;
    /// With the digits that a price is quoted with.
    fn price(self) -> String;
    /// With two decimals, or three digits of a smaller price.
    fn price_move(self) -> String;
}

impl Spell for f64 {
    fn figure(self, format: &ValueFormat) -> String {
        spell(self, format.digits)
    }

    fn amount(self, format: &ValueFormat) -> String {
        if self.is_nan() { DASH.to_owned() } else { self.figure(format) + format.suffix }
    }

    fn whole(self) -> String {
        spell(self, Digits::Fixed(0))
    }

    fn signed(self, format: &ValueFormat) -> String {
        let size = self.abs().figure(format);
        if self.is_nan() || size == 0.0.figure(format) {
            size
        } else if self < 0.0 {
            format!("−{size}")
        } else {
            format!("+{size}")
        }
    }

    fn price(self) -> String {
        spell(self, ValueFormat::PRICE.digits)
    }

    fn price_move(self) -> String {
        spell(self, Digits::Price(2))
    }
}

fn spell(number: f64, digits: Digits) -> String {
    if number.is_nan() { DASH.to_owned() } else { digits.text(number) }
}
