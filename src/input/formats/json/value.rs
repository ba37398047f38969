//! JSON values that are parsed one level at a time.
//!
//! A tree of a whole document takes ten times the memory of its text, and loses repeated keys.

use std::borrow::Cow;
use std::fmt;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use crate::data::Timestamp;
use crate::input::cells::date::DateStyle;
use crate::input::typed::{CellKind, Grid};
use crate::time::{ZoneClock, zone_named};

/// A longer list or object is a table of its own, and is not copied into a cell of another.
const LONGEST_NESTED_CELL: usize = 1 << 20;

/// A valid JSON value, as it was written.
#[derive(Clone, Copy, Deserialize)]
pub struct Value<'a>(#[serde(borrow)] &'a RawValue);

/// A key of an object, and its value.
#[derive(Clone)]
pub struct Member<'a> {
    pub key: Cow<'a, str>,
    pub value: Value<'a>,
}

/// The outermost level of a value.
#[derive(Clone)]
pub enum Node<'a> {
    List(Vec<Value<'a>>),
    Object(Vec<Member<'a>>),
    Scalar,
}

impl<'a> Value<'a> {
    /// The value's JSON text.
    pub fn raw(self) -> &'a str {
        self.0.get()
    }

    /// Whether it is `null`.
    pub fn is_null(self) -> bool {
        self.raw() == "null"
    }

    /// Whether it is a list.
    pub fn is_list(self) -> bool {
        self.raw().starts_with('[')
    }

    /// Whether it is an object.
    pub fn is_object(self) -> bool {
        self.raw().starts_with('{')
    }

    /// Whether it is a string.
    pub fn is_string(self) -> bool {
        self.raw().starts_with('"')
    }

    /// Whether it is neither a list nor an object.
    pub fn is_scalar(self) -> bool {
        !self.is_list() && !self.is_object()
    }

    /// Its elements, if it is a list.
    pub fn elements(self) -> Option<Vec<Value<'a>>> {
        if self.is_list() { serde_json::from_str(self.raw()).ok() } else { None }
    }

    /// Its members in the order written, if it is an object.
    pub fn members(self) -> Option<Vec<Member<'a>>> {
        if !self.is_object() {
            return None;
        }
        serde_json::Deserializer::from_str(self.raw()).deserialize_map(MembersVisitor).ok()
    }

    /// Its outermost level.
    pub fn node(self) -> Node<'a> {
        if let Some(elements) = self.elements() {
            return Node::List(elements);
        }
        self.members().map_or(Node::Scalar, Node::Object)
    }

    /// A string's characters, nothing for null, and any other value as it was written.
    pub fn text(self) -> Cow<'a, str> {
        let raw = self.raw();
        if self.is_null() {
            return Cow::Borrowed("");
        }
        if !self.is_string() {
            return Cow::Borrowed(raw);
        }
        if raw.contains('\\')
            && let Ok(unescaped) = serde_json::from_str(raw)
        {
            return Cow::Owned(unescaped);
        }
        Cow::Borrowed(&raw[1..raw.len() - 1])
    }

    /// The amount in `{"units": "12", "nanos": 500000000}`, as Protocol Buffers write money. A part
    /// that is zero may be left out.
    pub fn amount(self) -> Option<f64> {
        const LONGEST: usize = 200;
        let raw = self.raw();
        if !self.is_object()
            || raw.len() > LONGEST
            || !(raw.contains("units") || raw.contains("nano"))
        {
            return None;
        }
        let mut nanos = 0;
        for Member { key, value } in self.members()? {
            let scale = match &*key {
                "units" => 1_000_000_000,
                "nano" | "nanos" => 1,
                "currency" | "currencyCode" | "currency_code" => continue,
                _ => return None,
            };
            nanos += scale * i128::from(value.text().parse::<i64>().ok()?);
        }
        Some(nanos as f64 / 1e9)
    }

    /// Adds the value to the row that `grid` is building.
    pub fn push_to(self, grid: &mut Grid) {
        let raw = self.raw();
        if let Some(amount) = self.amount() {
            return grid.push_display(CellKind::Number, amount);
        }
        if raw.len() > LONGEST_NESTED_CELL && !self.is_scalar() {
            return grid.push(CellKind::Text, b"[...]");
        }
        if !raw.starts_with(|first: char| first == '-' || first.is_ascii_digit()) {
            let text = self.text();
            return match dotnet_time(&text) {
                Some(time) => grid.push_display(CellKind::Date, time),
                None => grid.push(CellKind::Text, text.as_bytes()),
            };
        }
        // Spell out an exponent: in text `1.7e9` is refused as a time that has lost digits.
        if raw.bytes().any(|byte| matches!(byte, b'e' | b'E'))
            && let Ok(number) = raw.parse::<f64>()
        {
            return grid.push_display(CellKind::Number, number);
        }
        grid.push(CellKind::Number, raw.as_bytes());
    }
}

/// The time in `/Date(1704153600000+0100)/`. .NET writes the milliseconds since 1970 in UTC, and
/// then the offset of the clock that the time is meant on.
fn dotnet_time(text: &str) -> Option<Timestamp> {
    let inner = text.strip_prefix("/Date(")?.strip_suffix(")/")?;
    let sign = inner.rfind(['+', '-']).filter(|&sign| sign > 0);
    let (millis, offset) = inner.split_at(sign.unwrap_or(inner.len()));
    let time = DateStyle::Epoch(3).parse(millis.as_bytes(), None)?;
    if offset.is_empty() {
        return Some(time);
    }
    Some(ZoneClock::new(zone_named(offset).ok()?).convert(time))
}

/// Borrows a key unless it has escapes, which a bare `Cow` would not.
#[derive(Deserialize)]
struct Key<'a>(#[serde(borrow)] Cow<'a, str>);

struct MembersVisitor;

impl<'a> Visitor<'a> for MembersVisitor {
    type Value = Vec<Member<'a>>;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut members = Vec::with_capacity(8);
        while let Some((Key(key), value)) = map.next_entry()? {
            members.push(Member { key, value });
        }
        Ok(members)
    }
}
