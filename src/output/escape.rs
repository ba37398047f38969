//! Keeps text from the input from being taken for anything but text.

use crate::data::{Slot, printable};
use crate::input::cells::number::is_number;

/// Copies a short cell that CSV and Markdown can print as it is, and returns its length.
#[inline]
pub fn copy_plain(cell: &[u8], slot: &mut Slot) -> Option<usize> {
    let mut is_plain = !cell.starts_with(b"-");
    for (copy, &byte) in slot.get_mut(..cell.len())?.iter_mut().zip(cell) {
        *copy = byte;
        is_plain &= byte.is_ascii_alphanumeric() || matches!(byte, b'-'..=b':' | b' ' | b'^');
    }
    is_plain.then_some(cell.len())
}

/// What text in CSV and TSV is guarded against.
#[derive(Clone, Copy, Debug, Default)]
pub struct Guards {
    /// Put `'` before what a spreadsheet would run as a formula.
    pub formulas: bool,
    /// The text goes straight to a terminal.
    pub terminal: bool,
}

/// Appends a cell of CSV or TSV.
pub fn delimited(text: &str, delimiter: u8, guards: Guards, out: &mut Vec<u8>) {
    let mut cell = String::new();
    if guards.formulas && is_formula(text) {
        cell.push('\'');
    }
    if guards.terminal {
        cell += &printable(text);
    } else if guards.formulas {
        // A pipe may end at a terminal too, so only white space is spared.
        for piece in text.split_inclusive(['\t', '\r', '\n']) {
            let body = piece.trim_end_matches(['\t', '\r', '\n']);
            cell += &printable(body);
            cell += &piece[body.len()..];
        }
    } else {
        cell += text;
    }
    if cell.contains([char::from(delimiter), '"', '\r', '\n']) {
        cell = format!("\"{}\"", cell.replace('"', "\"\""));
    }
    out.extend_from_slice(cell.as_bytes());
}

fn is_formula(text: &str) -> bool {
    if text.starts_with(['+', '-']) {
        let has_digits = text.contains(|c: char| c.is_ascii_digit());
        return !(has_digits && is_number(text.trim_end_matches('%')));
    }
    text.starts_with(['=', '@', '\t', '\r'])
}

/// Appends a JSON string.
pub fn json(text: &str, out: &mut Vec<u8>) {
    // serde_json leaves DEL and the C1 controls as they are.
    for c in serde_json::Value::from(text).to_string().chars() {
        if c.is_control() {
            out.extend_from_slice(format!("\\u{:04x}", u32::from(c)).as_bytes());
        } else {
            out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
        }
    }
}

/// Appends a cell of a Markdown table.
pub fn markdown(text: &str, out: &mut Vec<u8>) {
    let chars: Vec<char> = printable(text).chars().collect();
    let mut escaped = String::new();
    for (index, &c) in chars.iter().enumerate() {
        // Inside a word an underscore marks nothing.
        let is_inside_word = index > 0
            && chars[index - 1].is_alphanumeric()
            && chars.get(index + 1).is_some_and(|next| next.is_alphanumeric());
        if "\\`*[]|~$".contains(c) || (c == '_' && !is_inside_word) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    out.extend_from_slice(html_escape::encode_text(&escaped).as_bytes());
}

/// For HTML and SVG, between tags or in a quoted attribute.
pub fn markup(text: &str) -> String {
    let legal = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    html_escape::encode_quoted_attribute(&legal).into_owned()
}
