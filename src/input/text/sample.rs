//! The first lines of an input, split into cells under one delimiter.

use memchr::memchr2;

use super::chunks::endless_record;
use super::framing::{Delimiter, MAX_RECORD_BYTES, tidy};
use crate::diagnostics::InputError;
use crate::input::detect::sample::{MAX_COLUMNS, SampleRow, cells_of, too_many_columns};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Position {
    pub byte: usize,
    pub line: u64,
}

impl Position {
    pub const START: Self = Self { byte: 0, line: 1 };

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

/// Up to `most` records from `start` on. A quote that stays open, as a title's may, is dropped.
pub fn read(
    text: &[u8],
    mut start: Position,
    delimiter: Delimiter,
    most: usize,
) -> Result<Vec<SampleRow>, InputError> {
    const MOST_LINES_IN_A_RECORD: usize = 8;
    let (mut records, mut places) = (Vec::new(), Vec::new());
    while places.len() < most && start.byte < text.len() {
        let (mark, first_end) = (records.len(), start.next_line(text));
        if text[start.byte..first_end.byte].trim_ascii_end().len() > MAX_RECORD_BYTES {
            return Err(endless_record(start.line, &text[start.byte..], false));
        }
        let mut take = |end: Position, quotes: bool| {
            records.truncate(mark);
            let record = text[start.byte..end.byte].trim_ascii_end();
            records.extend(record.iter().filter(|&&byte| quotes || byte != b'"'));
            records.push(b'\n');
            !tidy(&mut records[mark..], delimiter).in_quotes
        };
        let ends = std::iter::successors(Some(first_end), |end| Some(end.next_line(text)));
        let end = ends.take(MOST_LINES_IN_A_RECORD).find(|&end| take(end, true));
        let end = end.unwrap_or_else(|| (take(first_end, false), first_end).1);
        match records[mark..].trim_ascii() {
            [] => records.truncate(mark),
            _ => places.push((start, end)),
        }
        start = end;
    }
    let mut scratch = Vec::new();
    let mut reader = delimiter.reader(delimiter.unalign(&records, &mut scratch));
    let (mut lines, mut record) = (Vec::new(), csv::ByteRecord::new());
    for (start, end) in places {
        if !reader.read_byte_record(&mut record).unwrap_or(false) {
            break;
        }
        if record.len() > MAX_COLUMNS {
            return Err(too_many_columns(start.line));
        }
        lines.push(SampleRow { number: start.line, next: end.line, cells: cells_of(&record) });
    }
    lines.retain(|line| !line.cells.is_empty());
    Ok(lines)
}
