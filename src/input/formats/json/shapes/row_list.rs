//! A list with a row in each element, and the names that may stand beside it.

use jiff::tz::TimeZone;

use super::{UNNAMED_SERIES, series_name};
use crate::input::cells::json_path::JsonPath;
use crate::input::cells::names;
use crate::input::cells::number;
use crate::input::cells::qualifiers::prices_named;
use crate::input::formats::json::table::{Body, Index, JsonTable, is_time};
use crate::input::formats::json::value::{Member, Value};
use crate::time::zone_named;

/// A list of objects, of lists, or of single values. `siblings` may name its columns.
pub fn of_list<'a>(
    rows: Vec<Value<'a>>,
    path: &JsonPath,
    siblings: &[Member<'a>],
) -> Option<JsonTable<'a>> {
    let first_row = *rows.iter().find(|row| !row.is_null())?;
    let mut names = Vec::new();
    let mut index = Index::None;
    let mut first = 0;
    if let Some(cells) = first_row.elements() {
        if let Some(beside) = names_among(siblings, cells.len(), 0) {
            names = beside;
        } else if let Some(header) = as_header(rows[0]) {
            names = header;
            first = 1;
        } else if cells.len() == 2 && !cells[1].is_object() {
            names = vec![String::new(), series_name(path)];
        }
    }
    // pandas' split form, of a table or of a single series.
    if path.last_key() == "data"
        && first == 0
        && let Some(labels) = sibling(siblings, "index").and_then(Value::elements)
        && labels.len() == rows.len()
    {
        index = Index::List(labels);
        if first_row.is_scalar() {
            let name = sibling(siblings, "name").filter(|name| name.is_string());
            names = vec![name.map_or(UNNAMED_SERIES.into(), Value::text).into_owned()];
        }
    }
    let zones = zones_in_schema(siblings).unwrap_or_default();
    Some(JsonTable { names, index, zones, ..JsonTable::new(path, Body::Rows { rows, first }) })
}

/// pandas' table form writes times in UTC, and each column's zone in `schema.fields[].tz`.
fn zones_in_schema(siblings: &[Member<'_>]) -> Option<Vec<(String, TimeZone)>> {
    let fields = sibling(&sibling(siblings, "schema")?.members()?, "fields")?.elements()?;
    let zone_of = |field: &Value<'_>| {
        let field = field.members()?;
        let zone = zone_named(&sibling(&field, "tz")?.text()).ok()?;
        Some((sibling(&field, "name")?.text().into_owned(), zone))
    };
    Some(fields.iter().filter_map(zone_of).collect())
}

fn sibling<'a>(siblings: &[Member<'a>], key: &str) -> Option<Value<'a>> {
    Some(siblings.iter().find(|member| member.key == key)?.value)
}

/// The names in a row that is a list of words.
pub fn as_header(row: Value<'_>) -> Option<Vec<String>> {
    let mut names = Vec::new();
    for cell in row.elements()? {
        let name = cell.text();
        if !cell.is_string() || number::is_number(name.as_bytes()) || is_time(&name) {
            return None;
        }
        names.push(name.into_owned());
    }
    Some(names)
}

/// The list of `width` names among `members` or just below them, and of several the likeliest.
fn names_among(members: &[Member<'_>], width: usize, depth: usize) -> Option<Vec<String>> {
    let mut best: Option<(usize, Vec<String>)> = None;
    for Member { key, value } in members {
        let found = match value.members() {
            Some(inner) if depth == 0 => names_among(&inner, width, 1),
            _ => as_names(*value, width),
        };
        let Some(found) = found else { continue };
        let is_announced =
            ["column", "field", "header"].iter().any(|word| names::key(key).contains(word));
        let merit = prices_named(&found) + usize::from(is_announced);
        if merit > best.as_ref().map_or(0, |(merit, _)| *merit) {
            best = Some((merit, found));
        }
    }
    best.map(|(_, names)| names)
}

/// Names may be strings, objects that have a `name`, pairs, or one string with commas.
fn as_names(value: Value<'_>, width: usize) -> Option<Vec<String>> {
    if value.is_string() {
        let names: Vec<String> =
            value.text().split(',').take(width + 1).map(|name| name.trim().to_owned()).collect();
        return Some(names).filter(|names| names.len() == width);
    }
    let mut names = Vec::new();
    for element in value.elements().filter(|elements| elements.len() == width)? {
        let name = if let Some(parts) = element.elements() {
            let parts: Vec<_> = parts.iter().map(|part| part.text()).collect();
            serde_json::to_string(&parts).ok().filter(|_| parts.len() == 2)?
        } else if let Some(members) = element.members() {
            members
                .iter()
                .find(|member| names::key(&member.key) == "name")?
                .value
                .text()
                .into_owned()
        } else {
            element.text().into_owned()
        };
        names.push(name);
    }
    Some(names)
}
