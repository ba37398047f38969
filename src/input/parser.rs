//! Turns a chunk into a batch: by the shortcut where it is sure, else by the general reader.

use std::io::{Cursor, SeekFrom};

use csv::ByteRecord;
use memchr::{memchr, memrchr};

use super::chunks::Chunk;
use super::framing::count_lines;
use super::general::Row;
use super::plan::Plan;
use super::shortcut::{Shortcut, unquote};
use crate::data::{Batch, Fault, Findings};

/// One thread's reusable buffers.
#[derive(Default)]
pub struct Parser {
    shortcut: Shortcut,
    unaligned: Vec<u8>,
    unquoted: Vec<u8>,
}

impl Parser {
    /// Replaces `batch` with the chunk's bars. After a fault it holds at least those before it.
    pub fn parse(
        &mut self,
        plan: &Plan,
        chunk: &Chunk,
        use_shortcut: bool,
        batch: &mut Batch,
        findings: &mut Findings,
    ) -> Result<(), Fault> {
        batch.clear();
        if let Some(group) = plan.groups.first() {
            batch.texts.resize_with(group.texts.len(), Default::default);
            batch.numbers.resize_with(group.numbers.len(), Vec::new);
        }
        let (delimiter, use_shortcut) =
            (plan.layout.delimiter, use_shortcut && Shortcut::applies(plan));
        let mut text = delimiter.unalign(chunk.text(), &mut self.unaligned);
        if use_shortcut {
            text = unquote(text, delimiter.byte(), &mut self.unquoted);
        }
        let mut general = General {
            plan,
            text,
            reader: None,
            record: ByteRecord::new(),
            scratch: ByteRecord::new(),
        };
        let shortcut = use_shortcut.then_some(&mut self.shortcut);
        let mut placeholders = Vec::new();
        let outcome =
            read_all(&mut general, shortcut, chunk.first_line, batch, findings, &mut placeholders);
        if !placeholders.is_empty() {
            let mut rows: Vec<usize> =
                (0..batch.len()).filter(|row| placeholders.binary_search(row).is_err()).collect();
            rows.sort_by_key(|&row| batch.lines[row]);
            *batch = batch.selection(&rows);
        }
        outcome
    }
}

/// The shortcut leaves a placeholder row for each line that it is unsure of; the general reader's
/// bar for that line, if any, is appended after them.
fn read_all(
    general: &mut General<'_>,
    mut shortcut: Option<&mut Shortcut>,
    mut line: u64,
    batch: &mut Batch,
    findings: &mut Findings,
    placeholders: &mut Vec<usize>,
) -> Result<(), Fault> {
    let (text, mut at) = (general.text, 0);
    while at < text.len() {
        let length = shortcut.as_ref().map_or(0, |_| unquoted_stretch(&text[at..]));
        if let Some(shortcut) = shortcut.as_mut().filter(|_| length > 0) {
            let first_row = batch.len();
            shortcut.read(general.plan, &text[at..at + length], line, batch);
            let lines = (batch.len() - first_row) as u64;
            placeholders.extend(shortcut.unsure().map(|(row, _)| first_row + row));
            for (row, offset) in shortcut.unsure() {
                general.read(at + offset, line + row as u64, batch, findings)?;
            }
            (at, line) = (at + length, line + lines);
        } else {
            let end = general.read(at, line, batch, findings)?;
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
    plan: &'a Plan,
    text: &'a [u8],
    /// Built only when a record needs it.
    reader: Option<csv::Reader<Cursor<&'a [u8]>>>,
    record: ByteRecord,
    scratch: ByteRecord,
}

impl General<'_> {
    /// Reads the record that starts at byte `at` and returns where it ends.
    fn read(
        &mut self,
        at: usize,
        line: u64,
        batch: &mut Batch,
        findings: &mut Findings,
    ) -> Result<usize, Fault> {
        // csv would run on into the next record.
        if self.text[at] == b'\n' {
            return Ok(at + 1);
        }
        let reader =
            self.reader.get_or_insert_with(|| self.plan.layout.delimiter.reader(self.text));
        let fault = |error: csv::Error| Fault::at(line, error.to_string());
        if reader.position().byte() != at as u64 {
            let mut position = csv::Position::new();
            position.set_byte(at as u64);
            reader.seek_raw(SeekFrom::Start(at as u64), position).map_err(fault)?;
        }
        if !reader.read_byte_record(&mut self.record).map_err(fault)? {
            return Ok(self.text.len());
        }
        Row { plan: self.plan, record: &self.record, line }.read(
            &mut self.scratch,
            batch,
            findings,
        )?;
        Ok(reader.position().byte() as usize)
    }
}
