//! Text taken from the input: storing it without an allocation per cell, and showing it safely.

use std::borrow::Cow;
use std::ops::Range;

/// Room for a short cell, such as a number or the longest date.
pub type Slot = [u8; 48];

/// A column of text cells in one buffer.
#[derive(Clone, Debug, Default)]
pub struct TextColumn {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl TextColumn {
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn truncate(&mut self, rows: usize) {
        self.ends.truncate(rows);
        self.bytes.truncate(self.ends.last().copied().unwrap_or(0));
    }

    pub fn push(&mut self, cell: &[u8]) {
        self.bytes.extend_from_slice(cell);
        self.ends.push(self.bytes.len());
    }

    pub fn extend_from(&mut self, other: &Self, rows: Range<usize>) {
        let (start, length) = (other.start(rows.start), self.bytes.len());
        self.bytes.extend_from_slice(&other.bytes[start..other.start(rows.end)]);
        self.ends.extend(other.ends[rows].iter().map(|end| end - start + length));
    }

    pub fn reverse(&mut self) {
        let forwards = std::mem::take(self);
        (0..forwards.ends.len()).rev().for_each(|row| self.push(forwards.get(row)));
    }

    fn start(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    pub fn get(&self, row: usize) -> &[u8] {
        &self.bytes[self.start(row)..self.ends[row]]
    }

    pub fn text(&self, row: usize) -> Cow<'_, str> {
        String::from_utf8_lossy(self.get(row))
    }
}

impl<T: AsRef<str>> FromIterator<T> for TextColumn {
    fn from_iter<I: IntoIterator<Item = T>>(cells: I) -> Self {
        let mut column = Self::default();
        cells.into_iter().for_each(|cell| column.push(cell.as_ref().as_bytes()));
        column
    }
}

/// The text with every character that could steer a terminal or reorder a line made visible.
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(steers) {
        return Cow::Borrowed(text);
    }
    let shown = |c| match c {
        '\t' | '\n' | '\r' => ' ',
        c if steers(c) => char::REPLACEMENT_CHARACTER,
        c => c,
    };
    Cow::Owned(text.chars().map(shown).collect())
}

/// A cell as a message cites it.
pub fn quoted(cell: impl AsRef<[u8]>) -> String {
    const LONGEST: usize = 48;
    let text = String::from_utf8_lossy(cell.as_ref());
    let start: String = text.trim().chars().take(LONGEST).collect();
    let more = if start.len() < text.trim().len() { "..." } else { "" };
    format!("\"{}{more}\"", printable(&start))
}

/// "1 bar", "2 bars".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
