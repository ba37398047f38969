//! What the head of an input shows about its column of symbols.

use foldhash::{HashMap, HashSet};

use super::sample::Sample;
use crate::diagnostics::ReadingWarning;
use crate::input::cells::number::is_number;
use crate::input::cells::row::{bare, text_of};
use crate::input::cells::vocabulary::{Meaning, SECURITY_IDS, is_listed};
use crate::input::schema::Schema;

/// The best column of symbols among the `free` ones.
pub fn find(sample: &Sample<'_>, free: &[usize]) -> Option<usize> {
    let Sample { table, header, .. } = sample;
    let mut candidates = free.to_vec();
    candidates.sort_by_key(|&column| header.known[column].map(|name| name.rank));
    candidates.into_iter().find(|&column| match header.meaning(column) {
        // Codes may be whole numbers, but not prices.
        Some(Meaning::Symbol) => table.mostly(column, |it| !it.contains('.') || !is_number(it)),
        Some(Meaning::SymbolName) => table.holds_words(column),
        Some(Meaning::Group) => table.holds_words(column) && varies(column, sample),
        _ => false,
    })
}

fn varies(column: usize, sample: &Sample<'_>) -> bool {
    let first = sample.table.column(column).next().unwrap_or_default().as_bytes();
    let mut has_other = false;
    sample.scan(|row| {
        let cell = bare(row.bytes(column));
        has_other = !cell.is_empty() && cell != first;
        !has_other
    });
    has_other
}

/// Those of `--symbol` that the head spells in just the same case.
pub fn spelled_exactly(column: usize, sample: &Sample<'_>) -> Vec<String> {
    let wanted = &sample.overrides.symbols;
    if wanted.is_empty() {
        return Vec::new();
    }
    let mut unseen: HashSet<&[u8]> = wanted.iter().map(|symbol| symbol.trim().as_bytes()).collect();
    let mut seen = Vec::new();
    sample.scan(|row| {
        if let Some(symbol) = unseen.take(bare(row.bytes(column))) {
            seen.push(text_of(symbol));
        }
        !unseen.is_empty()
    });
    seen
}

/// A warning if a column of permanent ids gives a wanted symbol two of them, as when a
/// ticker has passed from one company to another.
pub fn find_reuse(schema: &Schema, column: usize, sample: &Sample<'_>) -> Option<ReadingWarning> {
    let is_id = |column: usize| is_listed(SECURITY_IDS, &sample.header.keys[column]);
    let id_column = (0..schema.names.len()).find(|&at| is_id(at)).filter(|_| !is_id(column))?;
    let mut first_ids: HashMap<Vec<u8>, Vec<u8>> = HashMap::default();
    let mut warning = None;
    sample.scan(|row| {
        let symbol = bare(row.bytes(column));
        let id = bare(row.bytes(id_column));
        if symbol.is_empty() || id.is_empty() || id == schema.names[id_column].as_bytes() {
            return true;
        }
        match first_ids.get(symbol) {
            None => _ = first_ids.insert(symbol.to_vec(), id.to_vec()),
            Some(first) if first != id && is_wanted(symbol, &sample.overrides.symbols) => {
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
