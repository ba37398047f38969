//! What the head of an input shows about its column of symbols.

use foldhash::{HashMap, HashSet};

use super::sample::Sample;
use crate::diagnostics::ReadingWarning;
use crate::input::cells::number::is_number;
use crate::input::cells::row::{bare, text_of};
use crate::input::cells::vocabulary::{Meaning, SECURITY_IDS, is_listed};
use crate::input::schema::Schema;
use crate::input::table::{Head, Table};

/// The best column of symbols among the `free` ones.
pub fn find(sample: Sample<'_>, free: &[usize]) -> Option<usize> {
    let Sample { table, header, head, .. } = sample;
    let mut candidates = free.to_vec();
    candidates.retain(|&column| {
        matches!(
            header.meaning(column),
            Some(Meaning::Symbol | Meaning::SymbolName | Meaning::Group)
        )
    });
    candidates.sort_by_key(|&column| header.known[column].map(|name| name.rank));
    candidates.into_iter().find(|&column| match header.meaning(column) {
        // Codes may be whole numbers, but not prices.
        Some(Meaning::Symbol) => {
            table.mostly(column, |cell| !cell.contains('.') || !is_number(cell))
        }
        Some(Meaning::Group) => table.holds_words(column) && varies(table, head, column),
        _ => table.holds_words(column),
    })
}

fn varies(table: &Table, head: Head<'_>, column: usize) -> bool {
    let first = table.column(column).next().unwrap_or_default().as_bytes();
    let mut has_other = false;
    head.scan(|row| {
        let cell = bare(row.bytes(column));
        has_other = !cell.is_empty() && cell != first;
        !has_other
    });
    has_other
}

/// Adds what the head shows about the symbols to the schema.
pub fn describe(schema: &mut Schema, sample: Sample<'_>) {
    let Some(column) = schema.symbol else { return };
    if !sample.overrides.symbols.is_empty() {
        schema.exact_symbols = spelled_exactly(&sample.overrides.symbols, column, sample.head);
    }
    schema.warnings.extend(find_reuse(schema, column, sample));
}

/// Those of the `wanted` symbols that the head spells in just the same case.
fn spelled_exactly(wanted: &[String], column: usize, head: Head<'_>) -> Vec<String> {
    let mut unseen: HashSet<&[u8]> = wanted.iter().map(|symbol| symbol.trim().as_bytes()).collect();
    let mut seen = Vec::new();
    head.scan(|row| {
        if let Some(symbol) = unseen.take(bare(row.bytes(column))) {
            seen.push(text_of(symbol));
        }
        !unseen.is_empty()
    });
    seen
}

/// A warning if a column of permanent ids gives a wanted symbol two of them, as when a
/// ticker has passed from one company to another.
fn find_reuse(schema: &Schema, symbol_column: usize, sample: Sample<'_>) -> Option<ReadingWarning> {
    let (head, wanted) = (sample.head, &sample.overrides.symbols);
    let is_id = |column: usize| is_listed(SECURITY_IDS, &sample.header.keys[column]);
    if is_id(symbol_column) {
        return None;
    }
    let id_column = (0..schema.names.len()).find(|&column| is_id(column))?;
    let mut first_ids: HashMap<Vec<u8>, Vec<u8>> = HashMap::default();
    let mut warning = None;
    head.scan(|row| {
        let symbol = bare(row.bytes(symbol_column));
        let id = bare(row.bytes(id_column));
        if symbol.is_empty() || id.is_empty() || id == schema.names[id_column].as_bytes() {
            return true;
        }
        match first_ids.get(symbol) {
            None => _ = first_ids.insert(symbol.to_vec(), id.to_vec()),
            Some(first) if first != id && is_wanted(symbol, wanted) => {
                warning = Some(ReadingWarning::SymbolReused {
                    symbol: text_of(symbol),
                    column: schema.cite(id_column),
                    position: id_column + 1,
                    first: text_of(first),
                    second: text_of(id),
                });
            }
            Some(_) => {}
        }
        warning.is_none()
    });
    warning
}

fn is_wanted(symbol: &[u8], wanted: &[String]) -> bool {
    wanted.is_empty() || wanted.iter().any(|name| name.as_bytes().eq_ignore_ascii_case(symbol))
}
