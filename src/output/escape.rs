//! Keeps text from the input from being taken for anything but text.

use crate::data::{Slot, printable};
use crate::input::number::is_number;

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

#[derive(Clone, Copy, Debug, Default)]
pub struct Guards {
    /// Put `'` before what a spreadsheet would run as a formula.
    pub formulas: bool,
    /// The text goes straight to a terminal.
    pub terminal: bool,
}

pub fn delimited(text: &str, delimiter: u8, guards: Guards, out: &mut Vec<u8>) {
    let signed_number = || {
        text.starts_with(['+', '-'])
            && text.contains(|c: char| c.is_ascii_digit())
            && is_number(text.trim_end_matches('%').as_bytes())
    };
    let is_formula =
        guards.formulas && text.starts_with(['=', '+', '-', '@', '\t', '\r']) && !signed_number();
    let mut cell = String::from(if is_formula { "'" } else { "" });
    for piece in text.split_inclusive(['\t', '\r', '\n']) {
        // A pipe may end at a terminal too, so only white space is spared.
        let body = if guards.terminal { piece } else { piece.trim_end_matches(['\t', '\r', '\n']) };
        cell += &if guards.terminal || guards.formulas { printable(body) } else { body.into() };
        cell += &piece[body.len()..];
    }
    if cell.contains([char::from(delimiter), '"', '\r', '\n']) {
        cell = format!("\"{}\"", cell.replace('"', "\"\""));
    }
    out.extend_from_slice(cell.as_bytes());
}

pub fn json(text: &str, out: &mut Vec<u8>) {
    // serde_json leaves DEL and the C1 controls as they are.
    for c in serde_json::Value::from(text).to_string().chars() {
        match c.is_control() {
            true => out.extend_from_slice(format!("\\u{:04x}", u32::from(c)).as_bytes()),
            false => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
}

pub fn markdown(text: &str, out: &mut Vec<u8>) {
    let chars: Vec<char> = printable(text).chars().collect();
    let is_letter = |at: usize| chars.get(at).is_some_and(|c| c.is_alphanumeric());
    let mut escaped = String::new();
    for (at, &c) in chars.iter().enumerate() {
        // Inside a word an underscore marks nothing.
        let is_inert = c == '_' && is_letter(at.wrapping_sub(1)) && is_letter(at + 1);
        escaped.extend(("\\`*_[]|~$".contains(c) && !is_inert).then_some('\\'));
        escaped.push(c);
    }
    out.extend_from_slice(html_escape::encode_text(&escaped).as_bytes());
}

/// For HTML and SVG, between tags or in a quoted attribute.
pub fn markup(text: &str) -> String {
    let legal = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    html_escape::encode_quoted_attribute(&legal).into_owned()
}
