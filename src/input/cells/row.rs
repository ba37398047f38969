//! A row's cells, and the padding and wrapping that come off them.

/// What the format says that a cell is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CellKind {
    /// Anything that detection has to make sense of. An empty cell is text.
    Text,
    /// Digits, with a decimal point if any.
    Number,
    /// A date in ISO 8601.
    Date,
}

/// A row of text cells, wherever it is stored.
pub trait RowCells {
    /// A cell as the input has it; empty past the end of the row.
    fn bytes(&self, column: usize) -> &[u8];
}

impl RowCells for csv::ByteRecord {
    #[inline]
    fn bytes(&self, column: usize) -> &[u8] {
        self.get(column).unwrap_or_default()
    }
}

/// A cell without padding, and without the `'` or `="…"` that spreadsheets wrap text in.
pub fn bare(cell: &[u8]) -> &[u8] {
    match cell.trim_ascii() {
        [b'=', b'"', inner @ .., b'"'] | [b'\'', inner @ .., b'\''] | [b'\'', inner @ ..] => inner,
        cell => cell,
    }
}

/// A cell as `--keep` carries it: without spaces around it or a line's closing CR.
pub fn as_typed(mut cell: &[u8]) -> &[u8] {
    while let [b' ', rest @ ..] | [rest @ .., b' ' | b'\r'] = cell {
        cell = rest;
    }
    cell
}

/// A cell as text, for a message.
pub fn text_of(cell: &[u8]) -> String {
    String::from_utf8_lossy(cell).into_owned()
}
