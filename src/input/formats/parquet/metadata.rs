//! What pandas and Arrow note in a footer, because Parquet's own types cannot say it.
//!
//! Parquet stores a time with a zone as UTC. Without the zone, a daily bar at midnight in Tokyo
//! would fall on the day before.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use foldhash::HashMap;
use jiff::tz::TimeZone;
use parquet::file::metadata::KeyValue;
use serde_json::Value;

use super::period::Period;
use crate::input::typed::NESTING;
use crate::time::zone_named;

// The places of fields, and the tags of types, in Arrow's Message.fbs and Schema.fbs.
const MESSAGE_HEADER: usize = 2;
const SCHEMA_FIELDS: usize = 1;
const FIELD_NAME: usize = 0;
const FIELD_TYPE_TAG: usize = 2;
const FIELD_TYPE: usize = 3;
const FIELD_CHILDREN: usize = 5;
const INTEGER_TAG: u8 = 2;
const INTEGER_BITS: usize = 0;
const TIMESTAMP_TAG: u8 = 10;
const TIMESTAMP_ZONE: usize = 1;
const STRUCT_TAG: u8 = 13;
const DURATION_TAG: u8 = 18;
const DURATION_UNIT: usize = 0;

const MOST_PATH_BYTES: usize = 16 << 20;

/// The Arrow types that Parquet stores as bare integers or bytes.
#[derive(Clone, Copy)]
pub enum ArrowType {
    Duration {
        per_second: i64,
    },
    /// Sixteen bytes, least significant first, as polars writes them.
    WideInteger,
}

/// The notes that matter here. Any that cannot be read are left out.
#[derive(Default)]
pub struct WriterNotes {
    /// Whether the writer notes zones at all, so that a time without one is a bare time.
    pub notes_zones: bool,
    /// By each column's path, as the other maps.
    zones: HashMap<String, String>,
    arrow_types: HashMap<String, ArrowType>,
    index_columns: Vec<String>,
    periods: HashMap<String, Period>,
}

impl WriterNotes {
    /// Reads a footer's keys and values.
    pub fn read(entries: Option<&Vec<KeyValue>>) -> Self {
        let mut notes = Self::default();
        for KeyValue { key, value } in entries.into_iter().flatten() {
            let Some(value) = value else { continue };
            let is_read = match key.as_str() {
                "pandas" => notes.read_pandas(value),
                "ARROW:schema" => notes.read_arrow(value),
                _ => None,
            };
            notes.notes_zones |= is_read.is_some();
        }
        notes
    }

    /// The zone of a column's times, if one is noted. One that is not known counts as UTC.
    pub fn zone(&self, column: &str) -> Option<TimeZone> {
        Some(zone_named(self.zones.get(column)?).unwrap_or(TimeZone::UTC))
    }

    /// What Arrow held in a column, where Parquet's own type does not say.
    pub fn arrow_type(&self, column: &str) -> Option<ArrowType> {
        self.arrow_types.get(column).copied()
    }

    /// A column's place in the pandas index, if it has one.
    pub fn index_level(&self, column: &str) -> Option<usize> {
        self.index_columns.iter().position(|name| name == column)
    }

    /// The pandas period that a column's integers count, if any.
    pub fn period(&self, column: &str) -> Option<Period> {
        self.periods.get(column).copied()
    }

    fn read_pandas(&mut self, text: &str) -> Option<()> {
        let pandas: Value = serde_json::from_str(text).ok()?;
        let index = pandas["index_columns"].as_array()?;
        self.index_columns = index.iter().filter_map(Value::as_str).map(str::to_owned).collect();
        for column in pandas["columns"].as_array()? {
            let Some(name) = column["field_name"].as_str().or(column["name"].as_str()) else {
                continue;
            };
            if let Some(zone) = column["metadata"]["timezone"].as_str() {
                self.zones.entry(name.to_owned()).or_insert_with(|| zone.to_owned());
            }
            if let Some(period) = column["numpy_type"].as_str().and_then(Period::named) {
                self.periods.insert(name.to_owned(), period);
            }
        }
        Some(())
    }

    /// The schema is an Arrow IPC message in base64.
    fn read_arrow(&mut self, text: &str) -> Option<()> {
        let bytes = STANDARD.decode(text).ok()?;
        // A length comes first, and since Arrow 0.15 a marker before that.
        let buffer = FlatBuffer(bytes.strip_prefix(&[0xff; 4]).unwrap_or(&bytes).get(4..)?);
        let schema = buffer.child(buffer.follow(0)?, MESSAGE_HEADER)?;
        // Each entry is a list of fields, and the path of the struct that they are in.
        let mut lists = vec![(buffer.child(schema, SCHEMA_FIELDS)?, String::new())];
        // A damaged schema could make a struct hold itself.
        let mut bytes_left = MOST_PATH_BYTES;
        while let Some((fields, parent)) = lists.pop() {
            for index in 0..buffer.number(fields)? {
                let field = buffer.follow(fields + 4 + 4 * index)?;
                let path =
                    format!("{parent}{}", buffer.text(field, FIELD_NAME).unwrap_or_default());
                bytes_left = bytes_left.checked_sub(path.len() + size_of::<String>())?;
                match *buffer.0.get(buffer.field(field, FIELD_TYPE_TAG)?)? {
                    STRUCT_TAG => {
                        let children = buffer.child(field, FIELD_CHILDREN);
                        lists.extend(children.map(|list| (list, format!("{path}{NESTING}"))));
                    }
                    tag => _ = self.read_arrow_type(&buffer, tag, field, path),
                }
            }
        }
        Some(())
    }

    fn read_arrow_type(
        &mut self,
        buffer: &FlatBuffer<'_>,
        tag: u8,
        field: usize,
        path: String,
    ) -> Option<()> {
        let details = buffer.child(field, FIELD_TYPE)?;
        match tag {
            TIMESTAMP_TAG => {
                self.zones.insert(path, buffer.text(details, TIMESTAMP_ZONE)?.to_owned());
            }
            DURATION_TAG => {
                // The units count up from seconds, and milliseconds are the default.
                let unit = buffer
                    .field(details, DURATION_UNIT)
                    .map_or(Some([1]), |at| buffer.bytes(at))?;
                let per_second = 1000_i64.pow(unit[0].min(3).into());
                self.arrow_types.insert(path, ArrowType::Duration { per_second });
            }
            INTEGER_TAG if buffer.number(buffer.field(details, INTEGER_BITS)?)? == 128 => {
                self.arrow_types.insert(path, ArrowType::WideInteger);
            }
            _ => {}
        }
        Some(())
    }
}

/// As much of FlatBuffers as it takes to reach a zone, which spares the Arrow crates.
struct FlatBuffer<'a>(&'a [u8]);

impl<'a> FlatBuffer<'a> {
    fn bytes<const N: usize>(&self, at: usize) -> Option<[u8; N]> {
        self.0.get(at..)?.first_chunk().copied()
    }

    fn number(&self, at: usize) -> Option<usize> {
        Some(u32::from_le_bytes(self.bytes(at)?) as usize)
    }

    /// The place that the offset at `at` points to.
    fn follow(&self, at: usize) -> Option<usize> {
        at.checked_add(self.number(at)?)
    }

    /// The place of a table's field, as its vtable gives it; `None` if the field is absent.
    fn field(&self, table: usize, index: usize) -> Option<usize> {
        let distance = i32::from_le_bytes(self.bytes(table)?) as isize;
        let vtable = table.checked_add_signed(distance.checked_neg()?)?;
        let entry = 4 + 2 * index;
        if entry >= usize::from(u16::from_le_bytes(self.bytes(vtable)?)) {
            return None;
        }
        let offset = usize::from(u16::from_le_bytes(self.bytes(vtable + entry)?));
        if offset == 0 { None } else { Some(table + offset) }
    }

    fn child(&self, table: usize, index: usize) -> Option<usize> {
        self.follow(self.field(table, index)?)
    }

    fn text(&self, table: usize, index: usize) -> Option<&'a str> {
        let start = self.child(table, index)?;
        let length = self.number(start)?;
        str::from_utf8(self.0.get(start + 4..)?.get(..length)?).ok()
    }
}
