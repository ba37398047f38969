//! The shapes that a table takes in JSON. What its columns mean is left to the detector.

mod keyed;
mod parallel;
mod row_list;

use super::table::JsonTable;
use super::value::Member;
use crate::input::cells::json_path::JsonPath;
use crate::input::cells::names;
pub use parallel::scalars;
pub use row_list::{as_header, of_list};

/// What a lone column is called if nothing else names it.
const UNNAMED_SERIES: &str = "value";

/// The table that an object's members make, if any.
pub fn of_object<'a>(members: &[Member<'a>], path: &JsonPath) -> Option<JsonTable<'a>> {
    keyed::table(members, path).or_else(|| parallel::table(members, path))
}

/// A lone column is named after its key: `price` for `prices`.
fn series_name(path: &JsonPath) -> String {
    let key = path.last_key();
    match key.strip_suffix('s') {
        Some(singular) if names::meaning(singular).is_some() => singular.to_owned(),
        _ if key.is_empty() => UNNAMED_SERIES.to_owned(),
        _ => key.to_owned(),
    }
}
