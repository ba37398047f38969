//! Turns a chunk into a batch: by the fast path where it is sure, else by the record reader.

use std::io::{Cursor, SeekFrom};
use std::sync::Arc;

use csv::ByteRecord;
use memchr::memchr;

use super::chunks::TextRows;
use super::fast_path::{FastPath, PlainLines};
use super::framing::count_lines;
use super::quotes::simple_lines;
use crate::data::{Batch, Location};
use crate::diagnostics::{InputError, IssueLog, ReadingError};
use crate::input::cells::delimiter::Delimiter;
use crate::input::cells::number::is_number;
use crate::input::plan::ReadPlan;
use crate::input::record_reader::RecordReader;
use crate::input::schema::Schema;
use crate::input::source::{Chunk, Decoder};

/// The fast path passes over a stretch once for each column, so it should fit the nearest cache.
const STRETCH_BYTES: usize = 16 << 10;

/// Decodes the chunks of one text.
pub struct TextDecoder {
    pub plan: Arc<ReadPlan>,
    pub delimiter: Delimiter,
    pub use_fast_path: bool,
}

impl Decoder for TextDecoder {
    fn decode(&self, chunk: &mut Chunk) -> Result<(), InputError> {
        let Chunk { raw, batch, issues } = chunk;
        let TextRows { chunk, fast_path, unaligned } = raw.get();
        let plan = &*self.plan;
        plan.prepare(batch);
        let text = self.delimiter.unalign(chunk.text(), unaligned);
        let mut reader = TextReader {
            plan,
            delimiter: self.delimiter,
            text,
            csv: None,
            record: ByteRecord::new(),
            batch,
            issues,
            placeholders: Vec::new(),
        };
        let is_fast =
            self.use_fast_path && FastPath::applies(plan) && !may_change_encoding(plan, text);
        let outcome = reader.read_all(is_fast.then_some(fast_path), chunk.first_line);
        reader.drop_placeholders();
        outcome
    }
}

/// Whether the fast path would copy text that is not UTF-8, which the record reader refuses.
fn may_change_encoding(plan: &ReadPlan, text: &[u8]) -> bool {
    let schema = &plan.schema;
    let copies_text = schema.symbol.is_some()
        || schema.date.as_ref().is_some_and(|date| date.prints_as_typed())
        || plan.groups.iter().any(|group| !group.texts.is_empty());
    schema.is_encoding_open && copies_text && !text.is_ascii() && str::from_utf8(text).is_err()
}

/// The text of one chunk on its way into a batch.
struct TextReader<'a> {
    plan: &'a ReadPlan,
    delimiter: Delimiter,
    text: &'a [u8],
    /// Built only when a record needs it.
    csv: Option<csv::Reader<Cursor<&'a [u8]>>>,
    record: ByteRecord,
    batch: &'a mut Batch,
    issues: &'a mut IssueLog,
    /// The fast path's rows for the lines that it skipped, in order. The record reader's rows for
    /// those lines come after their stretch.
    placeholders: Vec<usize>,
}

impl<'a> TextReader<'a> {
    fn read_all(
        &mut self,
        mut fast_path: Option<&mut FastPath>,
        mut line: u64,
    ) -> Result<(), InputError> {
        let mut at = 0;
        while at < self.text.len() {
            if let Some(fast_path) = &mut fast_path
                && let Some(stretch) = self.next_stretch(at, line)
            {
                line += self.read_stretch(fast_path, stretch, at)?;
                at += stretch.text.len();
            } else {
                let end = self.read_record(at, line)?;
                line += count_lines(&self.text[at..end]);
                at = end;
            }
        }
        Ok(())
    }

    /// The lines from byte `at` on that the fast path can take; `None` if the first is not one.
    fn next_stretch(&self, at: usize, first_line: u64) -> Option<PlainLines<'a>> {
        let delimiter = self.delimiter.byte();
        let mut text = &self.text[at..];
        if let Some(line_end) = text.get(STRETCH_BYTES..).and_then(|later| memchr(b'\n', later)) {
            text = &text[..=STRETCH_BYTES + line_end];
        }
        let has_quotes = memchr(b'"', text).is_some();
        if has_quotes {
            text = &text[..simple_lines(text, delimiter)];
        }
        (!text.is_empty()).then_some(PlainLines { text, delimiter, has_quotes, first_line })
    }

    /// Reads a stretch that starts at byte `at`, and returns its number of lines.
    fn read_stretch(
        &mut self,
        fast_path: &mut FastPath,
        stretch: PlainLines<'_>,
        at: usize,
    ) -> Result<u64, InputError> {
        let rows_per_line = self.plan.groups.len();
        let first_row = self.batch.len();
        let skipped = fast_path.read(self.plan, stretch, self.batch);
        let lines = (self.batch.len() - first_row) / rows_per_line;
        for line in &skipped {
            let row = first_row + line.index * rows_per_line;
            self.placeholders.extend(row..row + rows_per_line);
        }
        for line in skipped {
            if let Some(offset) = line.unsure_at {
                self.read_record(at + offset, stretch.first_line + line.index as u64)?;
            }
        }
        Ok(lines as u64)
    }

    /// Reads the record that starts at byte `at`, and returns where it ends.
    fn read_record(&mut self, at: usize, line: u64) -> Result<usize, InputError> {
        // Skip an empty line here, since csv would read on into the next record.
        if self.text[at] == b'\n' {
            return Ok(at + 1);
        }
        let location = Location::of_row(line);
        let end = match self.parse_record(at) {
            Ok(Some(end)) => end,
            Ok(None) => return Ok(self.text.len()),
            Err(error) => {
                return Err(InputError::at(location, ReadingError::Malformed(error.to_string())));
            }
        };
        let text = &self.text[at..end];
        let lines = count_lines(text);
        if lines > 1 && rows_within(text, self.delimiter.byte(), &self.plan.schema) > 1 {
            return Err(InputError::at(location, ReadingError::StrayQuotes { lines }));
        }
        RecordReader::new(self.plan).read(&self.record, location, self.batch, self.issues)?;
        Ok(end)
    }

    fn parse_record(&mut self, at: usize) -> csv::Result<Option<usize>> {
        let csv = self.csv.get_or_insert_with(|| self.delimiter.reader(self.text));
        if csv.position().byte() != at as u64 {
            let mut position = csv::Position::new();
            position.set_byte(at as u64);
            csv.seek_raw(SeekFrom::Start(at as u64), position)?;
        }
        let has_record = csv.read_byte_record(&mut self.record)?;
        Ok(has_record.then_some(csv.position().byte() as usize))
    }

    /// Takes the placeholders out, and puts the other rows in file order.
    fn drop_placeholders(self) {
        if self.placeholders.is_empty() {
            return;
        }
        let mut rows = Vec::with_capacity(self.batch.len() - self.placeholders.len());
        let mut next = 0;
        for placeholder in self.placeholders {
            rows.extend(next..placeholder);
            next = placeholder + 1;
        }
        rows.extend(next..self.batch.len());
        rows.sort_by_key(|&row| self.batch.locations[row]);
        *self.batch = self.batch.selection(&rows);
    }
}

/// How many lines of one record would each be a row, were its quotes left out. A note of several
/// lines makes at most one; two stray quotes make one of every line between them.
fn rows_within(record: &[u8], delimiter: u8, schema: &Schema) -> usize {
    let unquoted: Vec<u8> = record.iter().copied().filter(|&byte| byte != b'"').collect();
    let mut rows = 0;
    for line in unquoted.split(|&byte| byte == b'\n') {
        let cells: ByteRecord = line.split(|&byte| byte == delimiter).collect();
        let has_date = match &schema.date {
            // A line with too many cells counts as dated: a delimiter may have moved its date.
            Some(date) if date.is_dated() => {
                date.read_row(&cells).is_some() || cells.len() > schema.usual_width
            }
            _ => true,
        };
        if has_date
            && cells.len() >= schema.usual_width
            && cells.iter().filter(is_number).count() >= schema.groups[0].bar_columns().count()
        {
            rows += 1;
        }
    }
    rows
}
