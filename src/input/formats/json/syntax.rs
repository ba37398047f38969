//! Makes bytes ready for the JSON parser, and words its errors.

use super::value::Value;
use crate::diagnostics::{FormatError, FormatLimit, InputError, JsonError};
use crate::input::typed::MAX_CELLS;

const MAX_DEPTH: usize = 64;
const MAX_ENTRIES: usize = 8_000_000;

/// Refuses JSON that is past a limit, and empties the `NaN` and `Infinity` that Python writes.
pub fn prepare(mut bytes: Vec<u8>) -> Result<String, InputError> {
    let mut entries_by_depth = vec![0];
    let mut values = 0;
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'"' => at = closing_quote(&bytes, at),
            b'[' | b'{' => {
                values += 1;
                entries_by_depth.push(1);
                if entries_by_depth.len() > MAX_DEPTH + 1 {
                    return Err(FormatLimit::JsonDepth.into());
                }
            }
            b']' | b'}' if entries_by_depth.len() > 1 => _ = entries_by_depth.pop(),
            b',' => {
                values += 1;
                let depth = entries_by_depth.len() - 1;
                entries_by_depth[depth] += 1;
                if entries_by_depth[depth] > MAX_ENTRIES {
                    return Err(FormatLimit::JsonEntries.into());
                }
            }
            b'N' | b'I' | b'-' => at += empty_non_number(&mut bytes[at..]),
            _ => {}
        }
        at += 1;
    }
    if values > MAX_CELLS {
        return Err(FormatLimit::Cells.into());
    }
    Ok(String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()))
}

/// The index of the quote that ends the string opened at `start`, or one past the text.
fn closing_quote(bytes: &[u8], start: usize) -> usize {
    let mut at = start + 1;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'"' => break,
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
    at
}

/// Writes an empty string over such a word, and returns how many more bytes it covers.
fn empty_non_number(bytes: &mut [u8]) -> usize {
    for word in [&b"NaN"[..], b"Infinity", b"-Infinity"] {
        if bytes.starts_with(word) {
            bytes[..word.len()].fill(b' ');
            bytes[..2].fill(b'"');
            return word.len() - 1;
        }
    }
    0
}

/// The values at the top level. Some tools write several, one after another.
pub fn parse_all(text: &str) -> Result<Vec<Value<'_>>, InputError> {
    let mut values = Vec::new();
    for value in serde_json::Deserializer::from_str(text).into_iter() {
        values.push(value.map_err(|error| InputError::new(explain(&error)))?);
        if values.len() > MAX_ENTRIES {
            return Err(FormatLimit::JsonEntries.into());
        }
    }
    Ok(values)
}

fn explain(error: &serde_json::Error) -> FormatError {
    if error.is_eof() { JsonError::CutShort } else { JsonError::Syntax(error.to_string()) }.into()
}

/// The parser's error for one line, whose own count of lines would mislead.
pub fn explain_line(error: &serde_json::Error) -> FormatError {
    if error.is_eof() { JsonError::CutShort } else { JsonError::LineSyntax(error.column()) }.into()
}
