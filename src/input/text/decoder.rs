//! Turns a chunk into a batch: by the fast path where it is sure, else by the record reader.

use std::io::{Cursor, SeekFrom};
use std::sync::Arc;

use csv::ByteRecord;
use memchr::{memchr, memrchr};

use super::fast_path::{FastPath, unquote};
use super::framing::{Delimiter, count_lines};
use crate::data::{Batch, Location};
use crate::diagnostics::{InputError, IssueLog, ReadingError};
use crate::input::plan::ReadPlan;
use crate::input::record_reader::RecordReader;
use crate::input::source::{Chunk, Decoder};

/// One thread's reusable buffers.
#[derive(Default)]
pub struct DecodeBuffers {
    fast_path: FastPath,
    unaligned: Vec<u8>,
    unquoted: Vec<u8>,
}

/// Decodes the chunks of one text.
pub struct TextDecoder {
    pub plan: Arc<ReadPlan>,
    pub delimiter: Delimiter,
    pub use_fast_path: bool,
}

impl Decoder for TextDecoder {
    fn decode(&self, chunk: &mut Chunk) -> Result<(), InputError> {
        let Chunk { text: chunk, batch, issues, buffers, .. } = chunk;
        let (plan, delimiter) = (&*self.plan, self.delimiter);
        plan.prepare(batch);
        let use_fast_path = self.use_fast_path && FastPath::applies(plan);
        let mut text = delimiter.unalign(chunk.text(), &mut buffers.unaligned);
        if use_fast_path {
            text = unquote(text, delimiter.byte(), &mut buffers.unquoted);
        }
        let mut general = General {
            plan,
            text,
            reader: None,
            record: ByteRecord::new(),
            delimiter,
            records: RecordReader::new(plan),
        };
        let fast_path = use_fast_path.then_some(&mut buffers.fast_path);
        let mut placeholders = Vec::new();
        let outcome =
            read_all(&mut general, fast_path, chunk.first_line, batch, issues, &mut placeholders);
        if !placeholders.is_empty() {
            let mut rows: Vec<usize> =
                (0..batch.len()).filter(|row| placeholders.binary_search(row).is_err()).collect();
            rows.sort_by_key(|&row| batch.locations[row]);
            *batch = batch.selection(&rows);
        }
        outcome
    }
}

/// The shortcut leaves a placeholder row for each line that it is unsure of; the general reader's
/// bar for that line, if any, is appended after them.
fn read_all(
    general: &mut General<'_>,
    mut fast_path: Option<&mut FastPath>,
    mut line: u64,
    batch: &mut Batch,
    issues: &mut IssueLog,
    placeholders: &mut Vec<usize>,
) -> Result<(), InputError> {
    let (text, mut at) = (general.text, 0);
    while at < text.len() {
        let length = fast_path.as_ref().map_or(0, |_| unquoted_stretch(&text[at..]));
        if let Some(fast_path) = fast_path.as_mut().filter(|_| length > 0) {
            let first_row = batch.len();
            fast_path.read(
                general.plan,
                general.delimiter.byte(),
                &text[at..at + length],
                line,
                batch,
            );
            let lines = (batch.len() - first_row) as u64;
            placeholders.extend(fast_path.unsure().map(|(row, _)| first_row + row));
            for (row, offset) in fast_path.unsure() {
                general.read(at + offset, line + row as u64, batch, issues)?;
            }
            (at, line) = (at + length, line + lines);
        } else {
            let end = general.read(at, line, batch, issues)?;
            (at, line) = (end, line + count_lines(&text[at..end]));
        }
    }
    Ok(())
}

/// The length of the next lines without quotes. The shortcut passes over them once for each
/// column, so they are few enough to stay in the nearest cache.
fn unquoted_stretch(text: &[u8]) -> usize {
    const STRETCH_BYTES: usize = 16 << 10;
    let line_end = text.get(STRETCH_BYTES..).and_then(|later| memchr(b'\n', later));
    let text = line_end.map_or(text, |end| &text[..=STRETCH_BYTES + end]);
    match memchr(b'"', text) {
        Some(quote) => memrchr(b'\n', &text[..quote]).map_or(0, |end| end + 1),
        None => text.len(),
    }
}

struct General<'a> {
    plan: &'a ReadPlan,
    text: &'a [u8],
    /// Built only when a record needs it.
    reader: Option<csv::Reader<Cursor<&'a [u8]>>>,
    record: ByteRecord,
    delimiter: Delimiter,
    records: RecordReader<'a>,
}

impl General<'_> {
    /// Reads the record that starts at byte `at` and returns where it ends.
    fn read(
        &mut self,
        at: usize,
        line: u64,
        batch: &mut Batch,
        issues: &mut IssueLog,
    ) -> Result<usize, InputError> {
        // csv would run on into the next record.
        if self.text[at] == b'\n' {
            return Ok(at + 1);
        }
        let reader = self.reader.get_or_insert_with(|| self.delimiter.reader(self.text));
        let error = |error: csv::Error| {
            InputError::at(Location::of_row(line), ReadingError::Malformed(error.to_string()))
        };
        if reader.position().byte() != at as u64 {
            let mut position = csv::Position::new();
            position.set_byte(at as u64);
            reader.seek_raw(SeekFrom::Start(at as u64), position).map_err(error)?;
        }
        if !reader.read_byte_record(&mut self.record).map_err(error)? {
            return Ok(self.text.len());
        }
        self.records.read(&self.record, Location::of_row(line), batch, issues)?;
        Ok(reader.position().byte() as usize)
    }
}
