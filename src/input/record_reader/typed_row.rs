//! Deserializes a record's prices into a struct of typed cells.
//!
//! csv's own deserializer knows neither decimal commas nor the words for a missing value, so each
//! cell has a deserializer that does. serde matches the cells to the struct's fields by role.

use std::fmt;

use serde::de::value::{Error, MapDeserializer};
use serde::de::{self, IntoDeserializer, Visitor};
use serde::{Deserialize, Deserializer, forward_to_deserialize_any};

use crate::data::Price;
use crate::input::cells::number::Cell;
use crate::input::plan::GroupPlan;
use crate::input::schema::Schema;

/// One bar's prices. Those that are not read are missing.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct PriceRow {
    open: PriceCell,
    high: PriceCell,
    low: PriceCell,
    close: PriceCell,
    adj_close: PriceCell,
}

impl PriceRow {
    /// Reads the cells that `group` names.
    pub fn from_cells(
        group: &GroupPlan,
        schema: &Schema,
        read: impl Fn(usize) -> Option<Cell>,
    ) -> Result<Self, Error> {
        let columns = group.prices.iter().chain(&group.optional_prices);
        let cells = columns.map(|&(price, column)| {
            (price.name(), CellDeserializer { cell: read(column), schema })
        });
        Self::deserialize(MapDeserializer::new(cells))
    }

    /// The cell of one price.
    pub fn get(&self, price: Price) -> PriceCell {
        match price {
            Price::Open => self.open,
            Price::High => self.high,
            Price::Low => self.low,
            Price::Close => self.close,
            Price::AdjClose => self.adj_close,
        }
    }
}

/// What a cell that should hold a price turns out to hold.
#[derive(Clone, Copy, Default)]
pub enum PriceCell {
    Price(f64),
    /// Infinite, or zero or negative where prices must be positive.
    NotPositive,
    #[default]
    Missing,
    /// Anything that cannot be read as one number.
    Text,
}

impl PriceCell {
    /// The price, or NaN if there is none.
    pub fn or_nan(self) -> f64 {
        if let Self::Price(price) = self { price } else { f64::NAN }
    }
}

impl<'de> Deserialize<'de> for PriceCell {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(PriceCellVisitor)
    }
}

struct PriceCellVisitor;

impl Visitor<'_> for PriceCellVisitor {
    type Value = PriceCell;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a price")
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<PriceCell, E> {
        Ok(PriceCell::Price(number))
    }

    fn visit_unit<E: de::Error>(self) -> Result<PriceCell, E> {
        Ok(PriceCell::NotPositive)
    }

    fn visit_none<E: de::Error>(self) -> Result<PriceCell, E> {
        Ok(PriceCell::Missing)
    }

    fn visit_bytes<E: de::Error>(self, _: &[u8]) -> Result<PriceCell, E> {
        Ok(PriceCell::Text)
    }
}

/// Presents a cell to serde as a number if it is a price, as a unit if it is another number, as
/// nothing if it is missing, and else as bytes.
struct CellDeserializer<'a> {
    cell: Option<Cell>,
    schema: &'a Schema,
}

impl<'de> Deserializer<'de> for CellDeserializer<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.cell {
            Some(Cell::Number(number)) if self.schema.is_price(number) => visitor.visit_f64(number),
            Some(Cell::Number(_)) => visitor.visit_unit(),
            Some(Cell::Missing) => visitor.visit_none(),
            Some(Cell::Text) | None => visitor.visit_bytes(b""),
        }
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl IntoDeserializer<'_, Error> for CellDeserializer<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
