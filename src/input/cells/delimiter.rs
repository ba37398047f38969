//! What stands between the cells of a line of text.

use std::io::Cursor;

/// What stands between two cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delimiter {
    Byte(u8),
    /// Runs of at least this many spaces, as in aligned columns.
    Spaces(usize),
}

impl Default for Delimiter {
    fn default() -> Self {
        Self::NONE
    }
}

impl Delimiter {
    /// For a single column, and for formats that have cells of their own. It is the unit separator,
    /// which text does not hold.
    pub const NONE: Self = Self::Byte(0x1f);
    /// It goes with a decimal point.
    pub const COMMA: Self = Self::Byte(b',');
    /// It mostly goes with a decimal comma.
    pub const SEMICOLON: Self = Self::Byte(b';');
    /// Every space ends a cell, also one inside a name or a date.
    pub const EVERY_SPACE: Self = Self::Spaces(1);

    /// Whether the columns are aligned with spaces, so that an empty cell shifts those after it.
    pub fn is_aligned(self) -> bool {
        matches!(self, Self::Spaces(_))
    }

    /// The byte between cells once [`Self::unalign`] has run.
    pub fn byte(self) -> u8 {
        match self {
            Self::Byte(byte) => byte,
            Self::Spaces(_) => b'\t',
        }
    }

    /// Its name in `check`.
    pub fn describe(self) -> String {
        match self {
            Self::NONE => "none (one column)".into(),
            Self::COMMA => "comma".into(),
            Self::SEMICOLON => "semicolon".into(),
            Self::Byte(b'\t') => "tab".into(),
            Self::Byte(b'|') => "pipe".into(),
            Self::Byte(byte) => format!("'{}'", byte.escape_ascii()),
            Self::Spaces(_) => "spaces".into(),
        }
    }

    /// Returns `text` with a tab for each gap between aligned columns, written into `scratch`.
    pub fn unalign<'a>(self, text: &'a [u8], scratch: &'a mut Vec<u8>) -> &'a [u8] {
        let Self::Spaces(least) = self else { return text };
        scratch.clear();
        let mut gap = 0;
        let mut in_quotes = false;
        for &byte in text {
            if !in_quotes && matches!(byte, b' ' | b'\t') {
                gap += if byte == b'\t' { least } else { 1 };
                continue;
            }
            let inside_line =
                !matches!(byte, b'\r' | b'\n') && !matches!(scratch.last(), None | Some(b'\n'));
            if gap > 0 && inside_line {
                scratch.push(if gap >= least { b'\t' } else { b' ' });
            }
            if byte == b'"'
                && (in_quotes || matches!(scratch.last(), None | Some(b'\t' | b'\n' | b'"')))
            {
                in_quotes = !in_quotes;
            }
            gap = 0;
            scratch.push(byte);
        }
        scratch
    }

    /// A csv reader of tidied, unaligned text.
    pub fn reader(self, text: &[u8]) -> csv::Reader<Cursor<&[u8]>> {
        csv::ReaderBuilder::new()
            .delimiter(self.byte())
            .has_headers(false)
            .flexible(true)
            .terminator(csv::Terminator::Any(b'\n'))
            .buffer_capacity(512)
            .from_reader(Cursor::new(text))
    }
}
