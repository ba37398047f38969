//! The first lines of an input, split into cells under one delimiter.

use memchr::memchr2;

use super::chunks::endless_record;
use super::framing::{MAX_RECORD_BYTES, closing_quote, tidy};
use crate::diagnostics::InputError;
use crate::input::cells::delimiter::Delimiter;
use crate::input::table::{MAX_COLUMNS, SampleRow, cells_of, too_many_columns};

/// The start of a line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Position {
    pub byte: usize,
    pub line: u64,
}

impl Position {
    const START: Self = Self { byte: 0, line: 1 };

    /// The start of the line with this number, or the end of the text.
    pub fn of_line(line: u64, text: &[u8]) -> Self {
        let mut position = Self::START;
        while position.line < line && position.byte < text.len() {
            position = position.next_line(text);
        }
        position
    }

    /// The start of the next line, or the end of the text.
    pub fn next_line(self, text: &[u8]) -> Self {
        let rest = &text[self.byte..];
        let length = match memchr2(b'\n', b'\r', rest) {
            Some(at) if rest[at..].starts_with(b"\r\n") => at + 2,
            Some(at) => at + 1,
            None => rest.len(),
        };
        Self { byte: self.byte + length, line: self.line + 1 }
    }
}

/// Up to `most` records from `start` on, without the blank ones, each cut off after `width` cells.
/// `start` moves past them.
pub fn read(
    text: &[u8],
    start: &mut Position,
    delimiter: Delimiter,
    most: usize,
    width: usize,
) -> Result<Vec<SampleRow>, InputError> {
    let mut rows = Vec::new();
    // The records that need a csv reader, and their places among the rows.
    let mut records = Vec::new();
    let mut places = Vec::new();
    while rows.len() < most && start.byte < text.len() {
        let mut end = start.next_line(text);
        let line = text[start.byte..end.byte].trim_ascii_end();
        if line.len() > MAX_RECORD_BYTES {
            return Err(endless_record(start.line, line, false));
        }
        match delimiter {
            _ if line.is_empty() => {}
            // Setting up a reader costs more than splitting a whole sample of such lines.
            Delimiter::Byte(byte) if line.is_ascii() && !line.contains(&b'"') => {
                let cells = cells_of(line.split(|&other| other == byte).take(width));
                rows.push(SampleRow { next: end.line, ..SampleRow::new(start.line, cells) });
            }
            _ => {
                let record = tidy_record(text, *start, &mut end, delimiter);
                if !record.trim_ascii().is_empty() {
                    records.extend(record);
                    places.push(rows.len());
                    let empty = SampleRow::new(start.line, cells_of([]));
                    rows.push(SampleRow { next: end.line, ..empty });
                }
            }
        }
        *start = end;
    }
    if !places.is_empty() {
        let mut scratch = Vec::new();
        let reader = delimiter.reader(delimiter.unalign(&records, &mut scratch));
        for (record, place) in reader.into_byte_records().map_while(Result::ok).zip(places) {
            rows[place].cells = cells_of(record.iter().take(width));
        }
    }
    if let Some(row) = rows.iter().find(|row| row.cells.len() > MAX_COLUMNS) {
        return Err(too_many_columns(row.number));
    }
    rows.retain(|row| !row.cells.is_empty());
    Ok(rows)
}

/// The record whose first line runs from `start` to `end`. If a quoted cell spans more lines,
/// `end` moves on. A quote that stays open, as a title's may, is dropped.
fn tidy_record(text: &[u8], start: Position, end: &mut Position, delimiter: Delimiter) -> Vec<u8> {
    // Each step takes in one more cell that spans lines.
    const MOST_STEPS: usize = 8;
    let mut longer_end = *end;
    for _ in 0..MOST_STEPS {
        let mut record = [text[start.byte..longer_end.byte].trim_ascii_end(), b"\n"].concat();
        if !tidy(&mut record, delimiter).in_quotes {
            *end = longer_end;
            return record;
        }
        let limit = text.len().min(start.byte + MAX_RECORD_BYTES);
        let Some(quote) = end_of_quoted_cell(&text[..limit], longer_end.byte, delimiter) else {
            break;
        };
        while longer_end.byte <= quote {
            longer_end = longer_end.next_line(text);
        }
    }
    let mut record = [text[start.byte..end.byte].trim_ascii_end(), b"\n"].concat();
    record.retain(|&byte| byte != b'"');
    tidy(&mut record, delimiter);
    record
}

/// The next closing quote from `at` on, if a cell can end there. One in the middle of a cell
/// belongs to another line.
fn end_of_quoted_cell(text: &[u8], at: usize, delimiter: Delimiter) -> Option<usize> {
    let quote = closing_quote(text, at.min(text.len()))?;
    let next = text.get(quote + 1).copied().unwrap_or(b'\n');
    (next == delimiter.byte() || next.is_ascii_whitespace()).then_some(quote)
}
