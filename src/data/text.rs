//! Text taken from the input: storing it without an allocation per cell, and showing it safely.

use std::borrow::Cow;
use std::ops::Range;

/// Room for a short cell, such as a number or the longest date.
pub type Slot = [u8; 47];

/// A column of text cells in one buffer.
#[derive(Clone, Debug, Default)]
pub struct TextColumn {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl TextColumn {
    /// The number of cells.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are no cells.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// Whether no cell has any text.
    pub fn is_blank(&self) -> bool {
        self.bytes.is_empty()
    }

    /// Appends so many empty cells.
    pub fn push_empty(&mut self, cells: usize) {
        self.ends.resize(self.ends.len() + cells, self.bytes.len());
    }

    /// Keeps the first `rows` cells.
    pub fn truncate(&mut self, rows: usize) {
        self.ends.truncate(rows);
        self.bytes.truncate(self.ends.last().copied().unwrap_or(0));
    }

    /// Adds a cell.
    pub fn push(&mut self, cell: &[u8]) {
        self.bytes.extend_from_slice(cell);
        self.ends.push(self.bytes.len());
    }

    /// Adds these cells of `other`.
    pub fn extend_from(&mut self, other: &Self, rows: Range<usize>) {
        let (start, length) = (other.start(rows.start), self.bytes.len());
        self.bytes.extend_from_slice(&other.bytes[start..other.start(rows.end)]);
        self.ends.extend(other.ends[rows].iter().map(|end| end - start + length));
    }

    /// Turns the cells round.
    pub fn reverse(&mut self) {
        let forwards = std::mem::take(self);
        for row in (0..forwards.ends.len()).rev() {
            self.push(forwards.get(row));
        }
    }

    /// Moves the last `rows` cells to the front.
    pub fn move_to_front(&mut self, rows: usize) {
        let Some(first_moved) = self.ends.len().checked_sub(rows) else { return };
        let staying_bytes = self.start(first_moved);
        let moved_bytes = self.bytes.len() - staying_bytes;
        let (staying, moved) = self.ends.split_at_mut(first_moved);
        for end in staying {
            *end += moved_bytes;
        }
        for end in moved {
            *end -= staying_bytes;
        }
        self.bytes.rotate_right(moved_bytes);
        self.ends.rotate_right(rows);
    }

    fn start(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    /// One cell.
    pub fn get(&self, row: usize) -> &[u8] {
        &self.bytes[self.start(row)..self.ends[row]]
    }

    /// One cell, with bytes that are not UTF-8 replaced.
    pub fn text(&self, row: usize) -> Cow<'_, str> {
        String::from_utf8_lossy(self.get(row))
    }
}

impl<T: AsRef<str>> FromIterator<T> for TextColumn {
    fn from_iter<I: IntoIterator<Item = T>>(cells: I) -> Self {
        let mut column = Self::default();
        for cell in cells {
            column.push(cell.as_ref().as_bytes());
        }
        column
    }
}

/// The text with every character that could steer a terminal or reorder a line made visible.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(steers_terminal) {
        return Cow::Borrowed(text);
    }
    let shown = text.chars().map(|c| match c {
        '\t' | '\n' | '\r' => ' ',
        c if steers_terminal(c) => char::REPLACEMENT_CHARACTER,
        c => c,
    });
    Cow::Owned(shown.collect())
}

fn steers_terminal(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Whether JSON can hold the cell as a number, and it is meant as one. The `E` in an identifier
/// such as `92343E102` has no sign after it, and several digits with no point before it.
pub fn is_plain_number(cell: &[u8]) -> bool {
    let is_identifier = match cell.iter().position(|byte| byte.eq_ignore_ascii_case(&b'e')) {
        Some(digits) => digits > 1 && cell.iter().all(u8::is_ascii_alphanumeric),
        None => false,
    };
    matches!(cell, [b'-' | b'0'..=b'9', ..])
        && cell.last().is_some_and(u8::is_ascii_digit)
        && !is_identifier
        && serde_json::from_slice::<f64>(cell).is_ok()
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
