//! The first lines of an input, split into cells under one delimiter.

use memchr::memchr2;

use crate::data::Fault;
use crate::input::chunks::endless_record;
use crate::input::framing::{Delimiter, MAX_COLUMNS, MAX_RECORD_BYTES, bare, tidy};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Position {
    pub byte: usize,
    pub line: u64,
}

impl Position {
    pub const START: Self = Self { byte: 0, line: 1 };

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

/// A record that is not blank.
#[derive(Clone, Debug)]
pub struct Line {
    pub start: Position,
    pub end: Position,
    /// Trimmed, without the empty ones at the end.
    pub cells: Vec<String>,
}

impl Line {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

pub fn cells_of(record: &csv::ByteRecord) -> Vec<String> {
    let clean = |cell| {
        let text = String::from_utf8_lossy(bare(cell));
        text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}').to_owned()
    };
    let mut cells: Vec<String> = record.iter().map(clean).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// Up to `most` records from `start` on. A quote that stays open, as a title's may, is dropped.
pub fn read(
    text: &[u8],
    mut start: Position,
    delimiter: Delimiter,
    most: usize,
) -> Result<Vec<Line>, Fault> {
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
        lines.push(Line { start, end, cells: cells_of(&record) });
    }
    lines.retain(|line| !line.cells.is_empty());
    Ok(lines)
}

pub fn too_many_columns(line: u64) -> Fault {
    Fault::at(
        line,
        "the record has more than the limit of 65,536 columns; is the table on its side?",
    )
}
