//! Column names as JSON and Parquet hold them, made into the header rows of a CSV.

use foldhash::HashMap;

use crate::input::cells::names;
use crate::input::cells::qualifiers::{disqualifies, prices_named};
use crate::input::table::{SampleRow, counts_columns};

/// The row of names and, where the names are pairs such as `('Close', 'SPY')`, the row of tickers.
pub fn rows_of(names: &[String]) -> Vec<SampleRow> {
    if counts_columns(names.iter().map(String::as_str)) {
        return Vec::new();
    }
    let parts: Vec<Vec<&str>> = names.iter().map(|name| tuple_parts(name)).collect();
    let rows = match split_levels(&parts) {
        Some(levels) => levels.to_vec(),
        None => vec![parts.iter().map(|parts| parts.join(" ").trim().to_owned()).collect()],
    };
    rows.into_iter().map(|cells| SampleRow { number: 0, next: 1, cells: cells.into() }).collect()
}

/// The names and the tickers of a header with two levels, whichever of them comes first.
fn split_levels(parts: &[Vec<&str>]) -> Option<[Vec<String>; 2]> {
    if !parts.iter().any(|parts| parts.len() == 2) || parts.iter().any(|parts| parts.len() > 2) {
        return None;
    }
    let [mut fields, mut tickers] = [Vec::new(), Vec::new()];
    for parts in parts {
        fields.push(parts[0].to_owned());
        tickers.push(parts.get(1).copied().unwrap_or_default().to_owned());
    }
    if prices_named(&tickers) > prices_named(&fields) {
        for (field, ticker) in fields.iter_mut().zip(&mut tickers) {
            if !ticker.is_empty() {
                std::mem::swap(field, ticker);
            }
        }
    }
    // A row of tickers is known by the label in its first cell, which must be free.
    if !tickers[0].is_empty() {
        return None;
    }
    tickers[0] = "Ticker".to_owned();
    Some([fields, tickers])
}

/// The quoted parts of a name such as `('Close', 'SPY')` or `["Close","SPY"]`; else the name.
pub fn tuple_parts(name: &str) -> Vec<&str> {
    let quote = match name.as_bytes() {
        [b'(', inner @ .., b')'] if inner.contains(&b'\'') => '\'',
        [b'[', b'"', .., b']'] => '"',
        _ => return vec![name],
    };
    name.split(quote).skip(1).step_by(2).collect()
}

/// Names for nested fields: `open` for `quote.USD.open`, where nothing is lost by that.
pub fn short_names(paths: &[String]) -> Vec<String> {
    let mut uses: HashMap<&str, usize> = HashMap::default();
    for path in paths {
        *uses.entry(split_leaf(path).1).or_default() += 1;
    }
    let mut shortened = Vec::new();
    for path in paths {
        let (parent, leaf) = split_leaf(path);
        let is_telling = leaf.len() == 1 || names::meaning(leaf).is_some();
        let stands_alone = uses[leaf] == 1 && is_telling && !disqualifies(parent);
        shortened.push(if stands_alone { leaf.to_owned() } else { path.replace(NESTING, ".") });
    }
    shortened
}

/// Stands between the steps of the paths that [`short_names`] takes, since a name may hold a point.
pub const NESTING: char = '\u{1f}';

fn split_leaf(path: &str) -> (&str, &str) {
    path.rsplit_once(NESTING).unwrap_or(("", path))
}
