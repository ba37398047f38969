//! Tells a column of returns from a column of prices.

use crate::input::cells::names::word_keys;
use crate::input::cells::vocabulary::{LEVEL_WORDS, RETURN_WORDS, is_listed};
use crate::input::table::{Table, value};

/// Whether a column under this name holds returns or changes.
///
/// Prices can be negative, as spreads and power prices are, but they then stay so for a while.
/// Returns change their sign about every other row.
pub fn holds_returns(table: &Table, column: usize, name: &str) -> bool {
    let values: Vec<f64> =
        table.column(column).filter_map(value).filter(|&value| value != 0.0).collect();
    if values.is_empty() {
        return false;
    }
    let negative = values.iter().filter(|&&value| value < 0.0).count();
    let sign_changes = values.windows(2).filter(|pair| (pair[0] < 0.0) != (pair[1] < 0.0)).count();
    let flips_like_coin = values.len() >= 10
        && 4 * sign_changes >= values.len()
        && 5 * negative.min(values.len() - negative) >= values.len();
    if flips_like_coin {
        return true;
    }
    // Gross returns such as 1.003 are positive, and so only their name gives them away.
    is_named_as_returns(name) && (negative > 0 || values.iter().all(|&value| value < 1.5))
}

fn is_named_as_returns(name: &str) -> bool {
    let words = word_keys(name);
    words.iter().any(|word| is_listed(RETURN_WORDS, word))
        && !words.iter().any(|word| is_listed(LEVEL_WORDS, word))
}
