//! The shapes that a table takes in JSON. None of them knows what the columns mean.

use foldhash::HashMap;

use super::fields::is_joined_row;
use super::path::{JsonPath, Step};
use super::table::{Body, Column, Index, JsonTable, is_time};
use super::value::{Member, Value};
use crate::data::TextColumn;
use crate::diagnostics::JsonError;
use crate::input::detect::sample::MAX_COLUMNS;
use crate::input::detect::{names, prices_named};
use crate::input::number;
use crate::input::typed::{MAX_CELLS, NESTING, short_names, tuple_parts};

/// How far below an object its parallel lists are looked for.
const MAX_LIST_DEPTH: usize = 4;
/// What a lone column is called if nothing else names it.
const UNNAMED_SERIES: &str = "value";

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
        } else if cells.len() == 2 {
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
    Some(JsonTable { names, index, ..JsonTable::new(path, Body::Rows { rows, first }) })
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

/// A lone column is named after its key: `price` for `prices`.
fn series_name(path: &JsonPath) -> String {
    let key = path.last_key();
    match key.strip_suffix('s') {
        Some(singular) if names::meaning(singular).is_some() => singular.to_owned(),
        _ if key.is_empty() => UNNAMED_SERIES.to_owned(),
        _ => key.to_owned(),
    }
}

/// The table that an object's members make, if any.
pub fn of_object<'a>(members: &[Member<'a>], path: &JsonPath) -> Option<JsonTable<'a>> {
    // Tickers can be numbers, so only dates are surely the keys of rows.
    if mostly_keyed_by(members, is_time) {
        return Some(keyed_rows(members, path));
    }
    if let Some(table) = keyed_columns(members, path) {
        return Some(table);
    }
    if mostly_keyed_by(members, is_label) {
        return Some(keyed_rows(members, path));
    }
    parallel_lists(members, path)
}

fn is_label(key: &str) -> bool {
    key.parse::<i64>().is_ok() || is_time(key)
}

fn mostly_keyed_by(members: &[Member<'_>], test: fn(&str) -> bool) -> bool {
    let sample = &members[..members.len().min(8)];
    let passed = sample.iter().filter(|member| tuple_parts(&member.key).into_iter().any(test));
    2 * passed.count() > sample.len()
}

/// `{"2024-01-02": {"close": 5}}`, or with a list or a single value for each row.
fn keyed_rows<'a>(members: &[Member<'a>], path: &JsonPath) -> JsonTable<'a> {
    let rows: Vec<Value<'a>> = members.iter().map(|member| member.value).collect();
    let is_series = rows.iter().all(|&row| row.is_scalar() && !is_joined_row(row));
    JsonTable {
        names: if is_series { vec![series_name(path)] } else { Vec::new() },
        index: Index::Keys(members.iter().map(|member| &member.key).collect()),
        ..JsonTable::new(path, Body::Rows { rows, first: 0 })
    }
}

/// `{"close": {"2024-01-02": 5}}`. The columns are matched by key, not by order.
fn keyed_columns<'a>(members: &[Member<'a>], path: &JsonPath) -> Option<JsonTable<'a>> {
    let mut keys = TextColumn::default();
    let mut rows_by_key = HashMap::default();
    let mut names = Vec::new();
    let mut columns: Vec<Column<'a>> = Vec::new();
    for member in members.iter().take(MAX_COLUMNS + 1) {
        let Some(entries) = member.value.members() else { continue };
        let is_flat = entries.iter().all(|entry| entry.value.is_scalar());
        if !is_flat || !mostly_keyed_by(&entries, is_label) {
            continue;
        }
        if columns.len() * rows_by_key.len() > MAX_CELLS {
            return None;
        }
        let mut cells = vec![None; rows_by_key.len()];
        // A key that comes twice makes two rows, as a date that comes twice in a CSV does.
        let mut repeats: HashMap<_, usize> = HashMap::default();
        for Member { key, value } in entries {
            let repeat = repeats.entry(key.clone()).or_default();
            *repeat += 1;
            let row = *rows_by_key.entry((key.clone(), *repeat)).or_insert(cells.len());
            if row == cells.len() {
                keys.push(key.as_bytes());
                cells.push(None);
            }
            cells[row] = Some(value);
        }
        names.push(member.key.to_string());
        columns.push(Column { path: path.then_key(&member.key), cells });
    }
    columns.first_mut()?.cells.resize(rows_by_key.len(), None);
    // A lone column is a table of its own, with a better name.
    if columns.len() == 1 {
        return None;
    }
    Some(JsonTable {
        names,
        index: Index::Keys(keys),
        ..JsonTable::new(path, Body::Columns(columns))
    })
}

/// A list of single values, somewhere below an object.
struct FoundList<'a> {
    /// Its keys from that object on.
    name: String,
    column: Column<'a>,
}

/// `{"t": [1, 2], "quote": {"close": [5, 6]}}`: the lists as long as the object's longest.
fn parallel_lists<'a>(members: &[Member<'a>], path: &JsonPath) -> Option<JsonTable<'a>> {
    let own_lengths = members.iter().filter_map(|member| Some(scalars(member.value)?.len()));
    let length = own_lengths.max()?;
    let mut lists = Vec::new();
    for member in members {
        gather_lists(member.value, &member.key, path.then_key(&member.key), 0, &mut lists);
    }
    let (lists, others): (Vec<_>, Vec<_>) =
        lists.into_iter().partition(|list| list.column.cells.len() == length);
    // Dates or prices that were left out for their length would go unnoticed.
    let stray = others.iter().find(|list| {
        names::look_up(list.column.path.last_key())
            .is_some_and(|name| name.price().is_some() || names::mentions_time(name.word))
    });
    let first = lists.first()?.column.path.to_string();
    let flaw =
        stray.map(|stray| JsonError::UnevenLists { first, second: stray.column.path.to_string() });
    let paths: Vec<String> = lists.iter().map(|list| list.name.clone()).collect();
    let columns = lists.into_iter().map(|list| list.column).collect();
    let names = short_names(&paths);
    Some(JsonTable { names, flaw, ..JsonTable::new(path, Body::Columns(columns)) })
}

/// The elements of a list of single values.
pub fn scalars(value: Value<'_>) -> Option<Vec<Value<'_>>> {
    let inner = value.raw().strip_prefix('[')?.trim_start();
    if inner.starts_with(['[', '{', ']']) {
        return None;
    }
    let elements = value.elements()?;
    let is_column = elements.iter().all(|cell| cell.is_scalar()) && !is_joined_row(elements[0]);
    if is_column { Some(elements) } else { None }
}

fn gather_lists<'a>(
    value: Value<'a>,
    name: &str,
    path: JsonPath,
    depth: usize,
    lists: &mut Vec<FoundList<'a>>,
) {
    if depth > MAX_LIST_DEPTH || lists.len() > MAX_COLUMNS {
        return;
    }
    if let Some(cells) = scalars(value) {
        let column = Column { path, cells: cells.into_iter().map(Some).collect() };
        lists.push(FoundList { name: name.to_owned(), column });
    } else if let Some(members) = value.members() {
        for Member { key, value } in members {
            let name = format!("{name}{NESTING}{key}");
            gather_lists(value, &name, path.then_key(&key), depth + 1, lists);
        }
    } else if let Some(&[only]) = value.elements().as_deref()
        && only.is_object()
    {
        gather_lists(only, name, path.then(Step::Index(0)), depth + 1, lists);
    }
}
