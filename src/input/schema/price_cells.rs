//! Reads a price cell by what the head of the input has shown, and has not.

use super::Schema;
use crate::bar::is_price;
use crate::input::cells::number::{self, Cell, Decimal};
use crate::input::cells::row::CellKind;

/// What is known of the decimal mark while no price has proven it.
#[derive(Clone, Copy, Debug)]
pub enum OpenDecimal {
    /// The head has only whole numbers. `last_price` is its last one, in an input of one series.
    Unseen { last_price: Option<f64>, is_point_trusted: bool },
    /// The head has only prices such as `1.234`, read as about one. A whole number from `ceiling`
    /// up would show that they are about a thousand.
    Assumed { ceiling: f64 },
}

/// Neighbouring prices are less than this factor apart.
const LIKE_SIZE: f64 = 30.0;

impl Schema {
    /// What a price cell holds; `None` if that depends on a decimal mark that is not known.
    pub fn read_price(&self, cell: &[u8], kind: CellKind) -> Option<Cell> {
        let value = match self.open_decimal {
            _ if kind == CellKind::Number => number::parse(cell, Decimal::Point),
            None => number::parse(cell, self.decimal),
            Some(open) => open.read(cell, self.decimal)?,
        };
        Some(match value {
            Cell::Number(number) if self.has_signed_midpoints => Cell::Number(number.abs()),
            value => value,
        })
    }

    /// Whether a number can be a price of this input.
    #[inline(always)]
    pub fn is_price(&self, number: f64) -> bool {
        is_price(number) | (self.takes_any_sign & number.is_finite())
    }

    /// The mark that may stand among a price's digits with no doubt about it.
    pub fn sure_decimal(&self) -> Option<Decimal> {
        match self.open_decimal {
            Some(OpenDecimal::Unseen { is_point_trusted: false, .. }) => None,
            _ => Some(self.decimal),
        }
    }

    /// The size from which a price of plain digits is in doubt.
    pub fn price_ceiling(&self) -> Option<f64> {
        match self.open_decimal {
            Some(OpenDecimal::Assumed { ceiling }) => Some(ceiling),
            _ => None,
        }
    }
}

impl OpenDecimal {
    fn read(self, cell: &[u8], assumed: Decimal) -> Option<Cell> {
        match self {
            Self::Assumed { ceiling } => match number::parse(cell, assumed) {
                Cell::Number(number) if number >= ceiling && !cell.contains(&assumed.mark()) => {
                    None
                }
                value => Some(value),
            },
            Self::Unseen { is_point_trusted: true, .. } if !cell.contains(&b',') => {
                Some(number::parse(cell, Decimal::Point))
            }
            Self::Unseen { last_price, .. } => read_under_either_mark(cell, last_price),
        }
    }
}

/// `120,5` can be read only one way. `1,002` is about a thousand after a price of 998.
fn read_under_either_mark(cell: &[u8], last_price: Option<f64>) -> Option<Cell> {
    match Decimal::ALL.map(|mark| number::parse(cell, mark)) {
        [Cell::Number(point), Cell::Number(comma)] if point != comma => {
            let like_last = last_price? / LIKE_SIZE..last_price? * LIKE_SIZE;
            [point, comma].into_iter().find(|price| like_last.contains(price)).map(Cell::Number)
        }
        [Cell::Text, value] | [value, _] => Some(value),
    }
}
