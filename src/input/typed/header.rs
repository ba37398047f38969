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
    let joined = || vec![parts.iter().map(|parts| parts.join(" ").trim().to_owned()).collect()];
    let rows = split_levels(&parts).unwrap_or_else(joined);
    rows.into_iter().map(|cells| SampleRow::new(0, cells.into())).collect()
}

/// The names and the tickers of a header with two levels, whichever of them comes first. As in a
/// CSV, the first column must be no ticker's.
fn split_levels(parts: &[Vec<&str>]) -> Option<Vec<Vec<String>>> {
    let cell = |parts: &Vec<&str>, level: usize| parts.get(level).copied().unwrap_or("").to_owned();
    let [mut fields, mut tickers] =
        [0, 1].map(|level| Vec::from_iter(parts.iter().map(|parts| cell(parts, level))));
    if prices_named(&tickers) > prices_named(&fields) {
        for (field, ticker) in fields.iter_mut().zip(&mut tickers).filter(|it| !it.1.is_empty()) {
            std::mem::swap(field, ticker);
        }
    }
    let has_two_levels = parts.iter().map(Vec::len).max() == Some(2);
    (has_two_levels && tickers[0].is_empty()).then(|| vec![fields, tickers])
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
