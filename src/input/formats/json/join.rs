//! Joins the tables that a `*` in `--json-path` leads to, each under its symbol.

use super::table::{JsonTable, NamedGrid};
use super::value::Node;
use crate::diagnostics::{InputError, JsonPlaces};
use crate::input::cells::names;
use crate::input::cells::vocabulary::Meaning;
use crate::input::typed::{CellKind, Grid};

/// Tables joined end to end. Columns are matched by name, or else by position.
#[derive(Default)]
pub struct JoinedTables {
    names: Vec<String>,
    grid: Grid,
    places: JsonPlaces,
    /// Whether the rows get their symbol from their place; `None` before the first table.
    adds_symbol: Option<bool>,
}

impl JoinedTables {
    /// Adds a table's rows, with the symbol that its place in the document gives it.
    pub fn add(&mut self, table: &JsonTable<'_>, symbol: Option<&str>) -> Result<(), InputError> {
        let mut cells = table.cells(usize::MAX)?;
        // A lone column is named after its key, which here is the symbol.
        if let [_, name] = &mut cells.names[..]
            && symbol == Some(name)
        {
            *name = "value".to_owned();
        }
        let adds_symbol = *self.adds_symbol.get_or_insert_with(|| {
            symbol.is_some() && !cells.names.iter().any(|name| is_symbol_name(name))
        });
        let columns = match_columns(&mut self.names, &cells.names);
        let grid = &mut self.grid;
        for row in cells.grid.rows() {
            if adds_symbol {
                grid.push(CellKind::Text, symbol.unwrap_or_default().as_bytes());
            }
            let by_position = (0..row.width).map(Some).filter(|_| columns.is_empty());
            for column in columns.iter().copied().chain(by_position) {
                match column {
                    Some(column) => grid.push(row.kind(column), row.cell(column)),
                    None => grid.push_empty(),
                }
            }
            grid.end_row(grid.len() as u64 + 1)?;
            let step = table.step_to(row.number as usize - 1);
            self.places.keys.push(table.path.then(step).to_string().as_bytes());
        }
        Ok(())
    }

    /// One table with all the rows; `None` if no table was added.
    pub fn finish(mut self) -> Option<(NamedGrid, JsonPlaces)> {
        if self.adds_symbol? && !self.names.is_empty() {
            self.names.insert(0, "symbol".to_owned());
        }
        Some((NamedGrid { names: self.names, grid: self.grid }, self.places))
    }
}

/// Adds a part's new names to `names`, and gives the part's column for each of them.
fn match_columns(names: &mut Vec<String>, own: &[String]) -> Vec<Option<usize>> {
    for name in own {
        if !names.contains(name) {
            names.push(name.clone());
        }
    }
    names.iter().map(|name| own.iter().position(|own| own == name)).collect()
}

/// The symbol that an object gives, in a member of its own or of an object within it.
pub fn symbol_in(node: &Node<'_>) -> Option<String> {
    let Node::Object(members) = node else { return None };
    let inner = members.iter().filter_map(|member| member.value.members()).flatten();
    let mut all = members.iter().cloned().chain(inner);
    let found = all.find(|member| member.value.is_string() && is_symbol_name(&member.key))?;
    Some(found.value.text().into_owned())
}

fn is_symbol_name(name: &str) -> bool {
    names::meaning(name) == Some(Meaning::Symbol)
}
