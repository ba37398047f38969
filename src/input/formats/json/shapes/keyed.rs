//! Objects whose keys label rows: by date, or by pandas' row numbers.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use super::series_name;
use crate::input::cells::json_path::JsonPath;
use crate::input::formats::json::fields::is_joined_row;
use crate::input::formats::json::table::{Body, Index, JsonColumn, JsonTable, is_time};
use crate::input::formats::json::value::{Member, Value};
use crate::input::table::MAX_COLUMNS;
use crate::input::typed::{MAX_CELLS, tuple_parts};

/// The table that members make if they are keyed rows, or columns of keyed values.
pub fn table<'a>(members: &[Member<'a>], path: &JsonPath) -> Option<JsonTable<'a>> {
    // Keys that are dates label rows. Keys that are numbers are tried last: they may be tickers.
    if mostly_keyed_by(members, is_time) {
        return Some(keyed_rows(members, path));
    }
    if let Some(table) = keyed_columns(members, path) {
        return Some(table);
    }
    if mostly_keyed_by(members, is_label) {
        return Some(keyed_rows(members, path));
    }
    None
}

fn is_label(key: &str) -> bool {
    key.parse::<i64>().is_ok() || is_time(key)
}

fn mostly_keyed_by(members: &[Member<'_>], test: fn(&str) -> bool) -> bool {
    const KEYS_SAMPLED: usize = 8;
    let sample = &members[..members.len().min(KEYS_SAMPLED)];
    let passed = sample.iter().filter(|member| tuple_parts(&member.key).into_iter().any(test));
    2 * passed.count() > sample.len()
}

/// Puts members whose keys are all different row numbers in that order. An object has no order of
/// its own, and a writer that sorts its keys puts "10" before "2".
fn sort_by_row_number(members: &mut [Member<'_>]) {
    let number = |member: &Member<'_>| member.key.parse::<i64>().ok();
    let Some(numbers) = members.iter().map(number).collect::<Option<HashSet<i64>>>() else {
        return;
    };
    if numbers.len() == members.len() && !mostly_keyed_by(members, is_time) {
        members.sort_by_cached_key(number);
    }
}

/// `{"2024-01-02": {"close": 5}}`, or with a list or a single value for each row.
fn keyed_rows<'a>(members: &[Member<'a>], path: &JsonPath) -> JsonTable<'a> {
    let mut members = members.to_vec();
    sort_by_row_number(&mut members);
    let rows: Vec<Value<'a>> = members.iter().map(|member| member.value).collect();
    let is_series = rows.iter().all(|&row| row.is_scalar() && !is_joined_row(row));
    JsonTable {
        names: if is_series { vec![series_name(path)] } else { Vec::new() },
        index: Index::Keys(members.iter().map(|member| &member.key).collect()),
        ..JsonTable::new(path, Body::Rows { rows, first: 0 })
    }
}

/// `{"close": {"2024-01-02": 5}}`. A lone column is left to be a table of its own.
fn keyed_columns<'a>(members: &[Member<'a>], path: &JsonPath) -> Option<JsonTable<'a>> {
    let mut found = Vec::new();
    for member in members.iter().take(MAX_COLUMNS + 1) {
        let Some(mut entries) = member.value.members() else { continue };
        let is_flat = entries.iter().all(|entry| entry.value.is_scalar());
        if is_flat && mostly_keyed_by(&entries, is_label) {
            sort_by_row_number(&mut entries);
            found.push((&member.key, entries));
        }
    }
    // The fullest column sets the order of the rows, since the others may leave out their nulls.
    let (_, fullest) = found.iter().rev().max_by_key(|(_, entries)| entries.len())?;
    let mut keys: Vec<Cow<'a, str>> = fullest.iter().map(|entry| entry.key.clone()).collect();
    let mut names = Vec::new();
    let mut columns: Vec<JsonColumn<'a>> = Vec::new();
    for (name, entries) in found {
        if columns.len() * keys.len() > MAX_CELLS {
            return None;
        }
        names.push(name.to_string());
        let cells = align_by_key(entries, &mut keys);
        columns.push(JsonColumn { path: path.then_key(name), cells });
    }
    let [first, _, ..] = &mut columns[..] else { return None };
    first.cells.resize(keys.len(), None);
    let index = Index::Keys(keys.iter().collect());
    Some(JsonTable { names, index, ..JsonTable::new(path, Body::Columns(columns)) })
}

/// The value for each of `keys`, which gains the keys that are new or come again.
fn align_by_key<'a>(
    entries: Vec<Member<'a>>,
    keys: &mut Vec<Cow<'a, str>>,
) -> Vec<Option<Value<'a>>> {
    if entries.iter().map(|entry| &entry.key).eq(keys.iter()) {
        return entries.iter().map(|entry| Some(entry.value)).collect();
    }
    let rows: HashMap<&str, usize> =
        keys.iter().enumerate().map(|(row, key)| (key.as_ref(), row)).collect();
    let mut cells = vec![None; keys.len()];
    let mut new_keys = Vec::new();
    for Member { key, value } in entries {
        match rows.get(key.as_ref()) {
            Some(&row) if cells[row].is_none() => cells[row] = Some(value),
            _ => {
                new_keys.push(key);
                cells.push(Some(value));
            }
        }
    }
    keys.append(&mut new_keys);
    cells
}
