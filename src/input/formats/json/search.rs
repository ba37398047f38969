//! Walks a document, and picks the table that looks most like prices.

use super::shapes;
use super::table::JsonTable;
use super::value::{Member, Node};
use crate::diagnostics::{InputError, JsonError};
use crate::input::cells::json_path::{JsonPath, Step};
use crate::input::overrides::Overrides;
use crate::input::typed::{self, Likeness, SAMPLE_ROWS, TypedHead};

/// The rest of a long list or object is taken to be like these first entries.
const ELEMENTS_SEARCHED: usize = 16;
const MEMBERS_SEARCHED: usize = 256;

/// A value, and where it stands.
#[derive(Clone)]
pub struct Located<'a> {
    pub node: Node<'a>,
    pub path: JsonPath,
}

/// A table, and how much it looks like prices.
pub struct RatedTable<'a> {
    pub table: JsonTable<'a>,
    pub likeness: Likeness,
}

impl RatedTable<'_> {
    /// A table of bare numbers ranks with one that has an error, since JSON is full of such lists.
    fn rank(&self) -> Likeness {
        self.likeness.max(Likeness::Numbers)
    }
}

/// The tables at or below `start` that look most like prices. `siblings` stand beside it.
pub fn best_tables<'a>(
    start: Located<'a>,
    siblings: &[Member<'a>],
    overrides: &Overrides,
) -> Vec<RatedTable<'a>> {
    let Located { node, path } = start;
    let mut found = Vec::new();
    let table = match node {
        Node::Scalar => None,
        Node::List(elements) => {
            for (index, element) in elements.iter().enumerate().take(ELEMENTS_SEARCHED) {
                // Do not search a list of single values: it is one of this list's rows.
                if !element.is_scalar() && shapes::scalars(*element).is_none() {
                    let inner =
                        Located { node: element.node(), path: path.then(Step::Index(index)) };
                    keep_best(&mut found, best_tables(inner, &[], overrides));
                }
            }
            shapes::of_list(elements, &path, siblings)
        }
        Node::Object(members) => {
            let table = shapes::of_object(&members, &path);
            let is_long = members.len() > MEMBERS_SEARCHED;
            let searched = if is_long { &members[..ELEMENTS_SEARCHED] } else { &members[..] };
            for Member { key, value } in searched {
                if !value.is_scalar() {
                    let inner = Located { node: value.node(), path: path.then_key(key) };
                    keep_best(&mut found, best_tables(inner, searched, overrides));
                }
            }
            table
        }
    };
    if let Some(table) = table {
        let own = RatedTable { likeness: rate(&table, overrides), table };
        // Drop the tables inside this one, unless they look more like prices or are longer.
        found.retain(|inner| {
            let is_longer = inner.table.row_count() > own.table.row_count();
            inner.rank() > own.rank() || is_longer
        });
        keep_best(&mut found, vec![own]);
    }
    found
}

/// Adds the candidates, all of one rank, unless there are better ones.
fn keep_best<'a>(best: &mut Vec<RatedTable<'a>>, more: Vec<RatedTable<'a>>) {
    let Some(rank) = more.first().map(RatedTable::rank) else { return };
    best.retain(|candidate| candidate.rank() >= rank);
    if best.first().is_none_or(|candidate| candidate.rank() == rank) {
        best.extend(more);
    }
}

fn rate(table: &JsonTable<'_>, overrides: &Overrides) -> Likeness {
    let Ok(cells) = table.cells(SAMPLE_ROWS) else { return Likeness::Nothing };
    let finding = typed::detect(TypedHead::whole(Some(&cells.names), &cells.grid), overrides);
    finding.map_or(Likeness::Nothing, |finding| finding.likeness)
}

/// The one table that is meant among equals; `None` if there is none at all.
pub fn choose(mut candidates: Vec<RatedTable<'_>>) -> Result<Option<RatedTable<'_>>, InputError> {
    // If none looks like prices, take the longest: its error is the most likely to help.
    if candidates.iter().all(|candidate| candidate.rank() == Likeness::Numbers) {
        return Ok(candidates.into_iter().max_by_key(|candidate| candidate.table.row_count()));
    }
    if candidates.len() == 1 {
        return Ok(candidates.pop());
    }
    let paths: Vec<&JsonPath> = candidates.iter().map(|candidate| &candidate.table.path).collect();
    let all = JsonPath::covering(&paths).map(|path| path.to_string());
    let paths = paths.iter().map(|path| typed_path(path)).collect();
    Err(JsonError::SeveralTables { paths, all }.into())
}

/// A path as the user would type it.
fn typed_path(path: &JsonPath) -> String {
    if path.steps.is_empty() { ".".to_owned() } else { path.to_string() }
}
