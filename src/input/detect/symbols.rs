//! What the head of an input shows about its column of symbols.

use foldhash::{HashMap, HashSet};

use super::sample::Sample;
use crate::diagnostics::ReadingWarning;
use crate::input::cells::number::is_number;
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
    let first = sample.table.column(column).next().unwrap_or_default();
    sample.rows_up_to(column).any(|row| !["", first].contains(&row.cell(column)))
}

/// Those of `--symbol` that the head spells in just the same case.
pub fn spelled_exactly(column: usize, sample: &Sample<'_>) -> Vec<String> {
    let mut unseen: HashSet<&str> = sample.overrides.symbols.iter().map(|it| it.trim()).collect();
    let wanted = unseen.len();
    let seen = sample.rows_up_to(column).filter_map(|row| unseen.take(row.cell(column)));
    seen.take(wanted).map(str::to_owned).collect()
}

/// A warning if a column of permanent ids gives a wanted symbol two of them, as when a
/// ticker has passed from one company to another.
pub fn find_reuse(schema: &Schema, column: usize, sample: &Sample<'_>) -> Option<ReadingWarning> {
    let is_id = |column: usize| is_listed(SECURITY_IDS, &sample.header.keys[column]);
    let id_column = (0..schema.names.len()).find(|&at| is_id(at)).filter(|_| !is_id(column))?;
    let wanted = &sample.overrides.symbols;
    let mut first_ids: HashMap<String, String> = HashMap::default();
    for row in sample.rows() {
        let (symbol, id) = (row.cell(column), row.cell(id_column));
        if symbol.is_empty() || id.is_empty() || id == schema.names[id_column] {
            continue;
        }
        let first = first_ids.entry(symbol.to_owned()).or_insert_with(|| id.to_owned());
        let is_symbol = |name: &String| name.eq_ignore_ascii_case(symbol);
        if first != id && (wanted.is_empty() || wanted.iter().any(is_symbol)) {
            return Some(ReadingWarning::SymbolReused {
                symbol: symbol.to_owned(),
                column: schema.cite(id_column),
                position: id_column + 1,
                first: first.clone(),
                second: id.to_owned(),
            });
        }
    }
    None
}
