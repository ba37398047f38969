//! Makes a row of cells from a JSON object or list.

use foldhash::HashMap;

use super::value::{Member, Value};
use crate::input::table::MAX_COLUMNS;
use crate::input::typed::{CellKind, Grid, NESTING, short_names};

/// Objects nested deeper than this within a row are kept as text.
const MAX_NESTING: usize = 4;
/// A string with as many commas is a row of its own: a time and four prices.
const COMMAS_IN_A_ROW: usize = 4;

/// The columns of a table of objects, in the order that their keys were first seen.
#[derive(Clone, Default)]
pub struct Fields {
    paths: Vec<String>,
    columns: HashMap<String, usize>,
}

impl Fields {
    /// The columns' names.
    pub fn names(&self) -> Vec<String> {
        short_names(&self.paths)
    }

    /// Adds a column for each key of `row` that is new.
    pub fn learn(&mut self, row: Value<'_>) {
        let Some(members) = named_cells(row) else { return };
        visit_leaves(&members, &mut String::new(), 0, &mut |path, _| {
            // One more than the limit, so that the table is refused.
            if !self.columns.contains_key(path) && self.paths.len() <= MAX_COLUMNS {
                self.columns.insert(path.to_owned(), self.paths.len());
                self.paths.push(path.to_owned());
            }
        });
    }

    /// Adds the cells of `row` to the row that `grid` is building.
    pub fn push_row(&self, row: Value<'_>, grid: &mut Grid) {
        if self.paths.is_empty() {
            return push_unnamed(row, grid);
        }
        let mut cells = vec![None; self.paths.len()];
        let mut next = 0;
        let members = named_cells(row).unwrap_or_default();
        visit_leaves(&members, &mut String::new(), 0, &mut |path, value| {
            // Most rows have the same keys in the same order.
            let is_next = self.paths.get(next).is_some_and(|expected| expected == path);
            let column = if is_next { Some(next) } else { self.columns.get(path).copied() };
            if let Some(column) = column {
                cells[column] = Some(value);
                next = column + 1;
            }
        });
        // Keep a value with none of the table's keys as one cell, so that it is reported as a bad row.
        if next == 0 {
            return row.push_to(grid);
        }
        for cell in cells {
            match cell {
                Some(value) => value.push_to(grid),
                None => grid.push_empty(),
            }
        }
    }
}

/// The members of a row that is an object, or a label and an object, as in `[1704153600, {...}]`.
pub fn named_cells(row: Value<'_>) -> Option<Vec<Member<'_>>> {
    let Some(elements) = row.elements() else { return row.members() };
    let [label, object] = elements[..] else { return None };
    let mut members = object.members()?;
    members.insert(0, Member { key: "".into(), value: label });
    label.is_scalar().then_some(members)
}

/// Visits the values in an object and in the objects within it, each with its path.
fn visit_leaves<'a>(
    members: &[Member<'a>],
    path: &mut String,
    depth: usize,
    visit: &mut dyn FnMut(&str, Value<'a>),
) {
    for Member { key, value } in members {
        if depth == 0 && !value.is_object() {
            visit(key, *value);
            continue;
        }
        let parent_length = path.len();
        path.push_str(key);
        match value.members() {
            Some(inner) if depth < MAX_NESTING && value.amount().is_none() => {
                path.push(NESTING);
                visit_leaves(&inner, path, depth + 1, visit);
            }
            _ => visit(path, *value),
        }
        path.truncate(parent_length);
    }
}

fn push_unnamed(row: Value<'_>, grid: &mut Grid) {
    if let Some(cells) = row.elements() {
        for cell in cells.into_iter().take(MAX_COLUMNS + 1) {
            cell.push_to(grid);
        }
    } else if is_joined_row(row) {
        for cell in row.text().split(',').take(MAX_COLUMNS + 1) {
            grid.push(CellKind::Text, cell.as_bytes());
        }
    } else {
        row.push_to(grid);
    }
}

/// Whether a value is a string of cells with commas between them.
pub fn is_joined_row(value: Value<'_>) -> bool {
    value.is_string() && value.raw().matches(',').count() >= COMMAS_IN_A_ROW
}
