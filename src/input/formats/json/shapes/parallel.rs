//! Lists of one length, each a column.

use crate::diagnostics::JsonError;
use crate::input::cells::json_path::{JsonPath, Step};
use crate::input::cells::names;
use crate::input::formats::json::fields::is_joined_row;
use crate::input::formats::json::table::{Body, JsonColumn, JsonTable};
use crate::input::formats::json::value::{Member, Value};
use crate::input::table::MAX_COLUMNS;
use crate::input::typed::{NESTING, short_names};

/// How far below an object its parallel lists are looked for.
const MAX_LIST_DEPTH: usize = 4;

/// A list of single values, somewhere below an object.
struct FoundList<'a> {
    /// Its keys from that object on.
    name: String,
    column: JsonColumn<'a>,
}

/// `{"t": [1, 2], "quote": {"close": [5, 6]}}`: the lists as long as the object's longest.
pub fn table<'a>(members: &[Member<'a>], path: &JsonPath) -> Option<JsonTable<'a>> {
    let own_lengths = members.iter().filter_map(|member| Some(scalars(member.value)?.len()));
    let length = own_lengths.max()?;
    let mut lists = Vec::new();
    for member in members {
        gather_lists(member.value, &member.key, path.then_key(&member.key), 0, &mut lists);
    }
    let (lists, others): (Vec<_>, Vec<_>) =
        lists.into_iter().partition(|list| list.column.cells.len() == length);
    // A list of dates or prices with another length is an error, and is not just left out.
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
        let column = JsonColumn { path, cells: cells.into_iter().map(Some).collect() };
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
