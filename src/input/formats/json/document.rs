//! Reads a whole JSON document, and opens the table of prices in it.

use std::io::Read;
use std::sync::Arc;

use super::join::{self, JoinedTables};
use super::search::{self, Located, RatedTable};
use super::table::{JsonTable, NamedGrid, is_time};
use super::value::{Member, Node};
use super::{reply, syntax};
use crate::data::{counted, quoted};
use crate::diagnostics::list_columns;
use crate::diagnostics::{
    FormatError, FormatLimit, FormatNote, InputError, JsonError, JsonPlaces, RowNames,
};
use crate::input::cells::json_path::{JsonPath, Step};
use crate::input::formats::container::Bytes;
use crate::input::overrides::Overrides;
use crate::input::source::{FormatDescription, OpenInput, ReadOptions};
use crate::input::typed::{self, InMemory, Likeness, TypedHead};

const MAX_BYTES: usize = 256 << 20;
/// The keys that an error lists of an object.
const KEYS_LISTED: usize = 16;

/// Finds the document's table, and detects its schema.
pub fn open(bytes: Bytes, options: &ReadOptions) -> Result<OpenInput, InputError> {
    let (NamedGrid { names, grid }, places) = read_table(bytes, &options.overrides)?;
    let finding = typed::detect(TypedHead::whole(Some(&names), &grid), &options.overrides)
        .ok_or_else(|| InputError::new(FormatError::NoRows("JSON")))?;
    let facts = vec![("format", "JSON".to_owned())];
    let mut notes = Vec::new();
    let was_chosen = options.overrides.json_path.is_none() && !places.table.is_empty();
    if was_chosen && finding.likeness == Likeness::Series {
        notes.push(FormatNote::UnnamedSeries(places.table.clone()));
    }
    let row_names = RowNames::Json(Arc::new(places));
    let schema = finding.schema.map_err(|error| row_names.locate(error))?;
    Ok(OpenInput {
        source: Box::new(InMemory::new(grid, options.chunk_rows(&schema))),
        schema,
        format: FormatDescription { facts, row_names, notes },
    })
}

/// All of a document, ready for the parser.
pub fn read_text(bytes: Bytes) -> Result<String, InputError> {
    let mut text = Vec::new();
    if bytes.take(MAX_BYTES as u64 + 1).read_to_end(&mut text)? > MAX_BYTES {
        return Err(FormatLimit::JsonBytes.into());
    }
    syntax::prepare(text)
}

fn read_table(bytes: Bytes, overrides: &Overrides) -> Result<(NamedGrid, JsonPlaces), InputError> {
    let text = read_text(bytes)?;
    let values = syntax::parse_all(&text)?;
    let root = if let [only] = values[..] { only.node() } else { Node::List(values) };
    let message = reply::message(&root);
    let targets = match follow(root, &overrides.json_path.clone().unwrap_or_default()) {
        Ok(targets) => targets,
        Err(error) if has_prices(&text, overrides) => return Err(error.into()),
        Err(error) => return Err(message.map_or(error, JsonError::Reply).into()),
    };
    let is_single = targets.len() == 1;
    let mut joined = JoinedTables::default();
    for PathMatch { located, siblings, symbol } in targets {
        let Some(table) = table_at(located, &siblings, message.is_some(), overrides)? else {
            continue;
        };
        if is_single && symbol.is_none() {
            return Ok((table.cells(usize::MAX)?, table.places()?));
        }
        joined.add(&table, symbol.as_deref())?;
    }
    let no_table = || JsonError::NoTable(quoted(&text));
    joined.finish().ok_or_else(|| message.map_or_else(no_table, JsonError::Reply).into())
}

/// The table that is meant at or below `start`, if there is one.
fn table_at<'a>(
    start: Located<'a>,
    siblings: &[Member<'a>],
    has_message: bool,
    overrides: &Overrides,
) -> Result<Option<JsonTable<'a>>, InputError> {
    /// More than any list of errors has.
    const MANY_ROWS: usize = 8;

    let path = start.path.clone();
    let is_list = matches!(start.node, Node::List(_));
    let mut candidates = search::best_tables(start, siblings, overrides);
    if overrides.json_path.is_some() && candidates.iter().any(|one| one.table.path == path) {
        candidates.retain(|one| one.table.path == path);
    }
    let Some(RatedTable { table, likeness }) = search::choose(candidates)? else { return Ok(None) };
    let is_complaint =
        has_message && likeness <= Likeness::Numbers && table.row_count() < MANY_ROWS;
    // Numbers with neither dates nor a price's name are read only where they were pointed at.
    let is_stray = likeness == Likeness::Numbers && !(is_list && table.path == path);
    if is_complaint || is_stray {
        return Ok(None);
    }
    match table.flaw {
        Some(flaw) => Err(flaw.into()),
        None => Ok(Some(table)),
    }
}

/// Whether there is a table of prices anywhere in a valid document.
pub fn has_prices(text: &str, overrides: &Overrides) -> bool {
    let Some(first) = syntax::parse_all(text).ok().and_then(|values| values.first().copied())
    else {
        return false;
    };
    let start = Located { node: first.node(), path: JsonPath::default() };
    search::best_tables(start, &[], overrides).iter().any(|one| one.likeness > Likeness::Quotes)
}

/// A value that `--json-path` leads to.
struct PathMatch<'a> {
    located: Located<'a>,
    siblings: Vec<Member<'a>>,
    /// What a `*` on the way stood for, if that names a symbol.
    symbol: Option<String>,
}

fn follow<'a>(root: Node<'a>, path: &JsonPath) -> Result<Vec<PathMatch<'a>>, JsonError> {
    let located = Located { node: root, path: JsonPath::default() };
    let mut targets = vec![PathMatch { located, siblings: Vec::new(), symbol: None }];
    for step in &path.steps {
        let next: Vec<PathMatch<'a>> = targets.iter().flat_map(|from| from.take(step)).collect();
        if next.is_empty() {
            return Err(no_such_step(step, &targets[0].located));
        }
        targets = next;
    }
    Ok(targets)
}

impl<'a> PathMatch<'a> {
    fn take(&self, step: &Step) -> Vec<Self> {
        let Located { node, path } = &self.located;
        let mut targets = Vec::new();
        match node {
            Node::Scalar => {}
            Node::List(elements) => {
                for index in (0..elements.len()).filter(|&index| step.takes_index(index)) {
                    let node = elements[index].node();
                    let named = if *step == Step::All { join::symbol_in(&node) } else { None };
                    targets.push(Self {
                        located: Located { node, path: path.then(Step::Index(index)) },
                        siblings: Vec::new(),
                        symbol: named.or_else(|| self.symbol.clone()),
                    });
                }
            }
            Node::Object(members) => {
                for Member { key, value } in members.iter().filter(|one| step.takes_key(&one.key)) {
                    let is_symbol = *step == Step::All && !is_time(key);
                    targets.push(Self {
                        located: Located { node: value.node(), path: path.then_key(key) },
                        siblings: if *step == Step::All { Vec::new() } else { members.clone() },
                        symbol: if is_symbol { Some(key.to_string()) } else { self.symbol.clone() },
                    });
                }
            }
        }
        targets
    }
}

fn no_such_step(step: &Step, parent: &Located<'_>) -> JsonError {
    let holds = match &parent.node {
        Node::Object(members) if !members.is_empty() => {
            let keys: Vec<String> =
                members.iter().take(KEYS_LISTED).map(|one| one.key.to_string()).collect();
            list_columns(&keys)
        }
        Node::List(elements) => counted(elements.len() as u64, "element"),
        _ => counted(0, "member"),
    };
    JsonError::NoSuchPath {
        step: quoted(step.to_string().trim_start_matches('.')),
        parent: JsonPlaces::describe(&parent.path.to_string()).to_owned(),
        holds,
    }
}
