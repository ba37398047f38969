//! Reads all of the table in some JSON that suits a caller best, whether or not it has prices.

use std::sync::Arc;

use super::line_layout::LineLayout;
use super::table::{Body, Index, JsonTable};
use super::value::{Member, Node};
use super::{shapes, syntax};
use crate::diagnostics::{FormatError, InputError, RowNames};
use crate::input::cells::json_path::JsonPath;
use crate::input::formats::whole::{self, PREVIEW_ROWS, WholeTable};
use crate::input::overrides::Overrides;

/// How many objects deep, and under how many keys of each, a table is looked for.
const DEPTH_SEARCHED: usize = 4;
const MEMBERS_SEARCHED: usize = 16;

/// The rows of JSON Lines, or of the table in a document whose start `rate` rates highest.
pub fn best_table<R: Ord>(
    text: String,
    rate: impl Fn(&WholeTable) -> R,
) -> Result<WholeTable, InputError> {
    let [root] = syntax::parse_all(&text)?[..] else { return read_lines(text) };
    let mut tables = Vec::new();
    gather_tables(root.node(), &JsonPath::default(), &[], &mut tables);
    let mut rated = Vec::new();
    for table in tables {
        let rating = (rate(&cells(&table, PREVIEW_ROWS)?), table.row_count());
        rated.push((table, rating));
    }
    match whole::best(rated) {
        Some(JsonTable { flaw: Some(flaw), .. }) => Err(flaw.into()),
        Some(table) => {
            let row_names = RowNames::Json(Arc::new(table.places()?));
            Ok(WholeTable { row_names, ..cells(&table, usize::MAX)? })
        }
        None => Err(InputError::new(FormatError::NoRows("JSON"))),
    }
}

fn read_lines(text: String) -> Result<WholeTable, InputError> {
    let text = text + "\n";
    let layout = LineLayout::learn(text.as_bytes(), &Overrides::default());
    let mut table = WholeTable { names: Some(layout.names.clone()), ..WholeTable::default() };
    layout.fill(text.as_bytes(), 0, &mut table.grid)?;
    Ok(table)
}

fn cells(table: &JsonTable<'_>, most_rows: usize) -> Result<WholeTable, InputError> {
    let cells = table.cells(most_rows)?;
    Ok(WholeTable { names: Some(cells.names), grid: cells.grid, ..WholeTable::default() })
}

fn gather_tables<'a>(
    node: Node<'a>,
    path: &JsonPath,
    siblings: &[Member<'a>],
    tables: &mut Vec<JsonTable<'a>>,
) {
    match node {
        Node::Scalar => {}
        Node::List(elements) => tables.extend(shapes::of_list(elements, path, siblings)),
        Node::Object(members) => {
            tables.extend(shapes::of_object(&members, path).or_else(|| pairs(&members, path)));
            if path.steps.len() < DEPTH_SEARCHED {
                for Member { key, value } in members.iter().take(MEMBERS_SEARCHED) {
                    gather_tables(value.node(), &path.then_key(key), &members, tables);
                }
            }
        }
    }
}

/// `{"A": 0.6, "B": 0.4}` as a row for each key.
fn pairs<'a>(members: &[Member<'a>], path: &JsonPath) -> Option<JsonTable<'a>> {
    if members.is_empty() || !members.iter().all(|member| member.value.is_scalar()) {
        return None;
    }
    let rows = members.iter().map(|member| member.value).collect();
    let index = Index::Keys(members.iter().map(|member| &member.key).collect());
    Some(JsonTable { index, ..JsonTable::new(path, Body::Rows { rows, first: 0 }) })
}
