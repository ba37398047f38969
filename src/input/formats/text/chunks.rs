//! Cuts text into chunks of whole records that can be parsed apart from one another.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use super::fast_path::FastPath;
use super::framing::{MAX_RECORD_BYTES, count_lines, tidy};
use crate::data::Location;
use crate::diagnostics::{InputError, ReadingError};
use crate::input::cells::delimiter::Delimiter;
use crate::input::cells::row::text_of;
use crate::input::formats::container::temporary_file;
use crate::input::source::{Chunk, Chunks, RawRows, StoredChunks};

/// A chunk of text, with the buffers that decoding it needs.
#[derive(Default)]
pub struct TextRows {
    pub chunk: TextChunk,
    pub fast_path: FastPath,
    /// The text of aligned columns, with tabs for their gaps.
    pub unaligned: Vec<u8>,
}

impl RawRows for TextRows {}

/// Whole records, the last one ended by a line feed.
#[derive(Default)]
pub struct TextChunk {
    /// Stays initialized past `length`, so that refilling it costs no zeroing.
    buffer: Vec<u8>,
    length: usize,
    pub first_line: u64,
}

impl TextChunk {
    /// The records.
    pub fn text(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    fn make_room(&mut self, bytes: usize) {
        if self.buffer.len() < bytes {
            self.buffer.resize(bytes, 0);
        }
    }
}

/// How much to gather before handing a chunk on.
#[derive(Clone, Copy)]
pub enum Pace {
    Bytes(usize),
    /// Whatever has arrived.
    Live,
}

/// The most that one read of a live input takes: what a pipe holds.
pub const LIVE_READ_BYTES: usize = 64 << 10;

/// A chunk has about this many rows at most, since its batch grows with rows and not with bytes.
const USUAL_ROWS: usize = 4096;

/// A longer run of blank lines is refused as endless. It is twice the rows that a sheet can have.
const MOST_BLANK_LINES: u64 = 2_000_000;

/// Cuts a stream of text into chunks.
pub struct Chunker<R> {
    source: R,
    delimiter: Delimiter,
    pace: Pace,
    /// The mean length of the last chunk's lines.
    line_bytes: usize,
    unfinished: Vec<u8>,
    next_line: u64,
    /// The first of the blank lines that the text so far ends with, or else the next line.
    first_blank_line: u64,
    ended: bool,
    cut_short: bool,
}

impl<R: Read> Chunker<R> {
    /// `source` starts at a record, on the line with the number `first_line`.
    pub fn new(source: R, delimiter: Delimiter, first_line: u64, pace: Pace) -> Self {
        Self {
            source,
            delimiter,
            pace,
            line_bytes: MAX_RECORD_BYTES / USUAL_ROWS,
            unfinished: Vec::new(),
            next_line: first_line,
            first_blank_line: first_line,
            ended: false,
            cut_short: false,
        }
    }

    /// If the source is only the start of an input, a last record with no end is left out.
    pub fn cut_short(self, cut_short: bool) -> Self {
        Self { cut_short, ..self }
    }

    /// Reads more after the first `filled` bytes and returns the new count.
    fn fill(&mut self, chunk: &mut TextChunk, mut filled: usize) -> io::Result<usize> {
        let step = match self.pace {
            Pace::Bytes(bytes) => bytes.min(self.line_bytes.saturating_mul(USUAL_ROWS)),
            Pace::Live => LIVE_READ_BYTES,
        };
        // Doubling keeps a long record from being scanned over and over.
        let goal = filled + step.max(filled).min(MAX_RECORD_BYTES);
        chunk.make_room(goal + 1);
        while filled < goal && !self.ended {
            match self.source.read(&mut chunk.buffer[filled..goal]) {
                Ok(0) => self.ended = true,
                Ok(count) if matches!(self.pace, Pace::Live) => return Ok(filled + count),
                Ok(count) => filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        if self.ended && !self.cut_short && filled > 0 && chunk.buffer[filled - 1] != b'\n' {
            chunk.buffer[filled] = b'\n';
            filled += 1;
        }
        Ok(filled)
    }
}

impl<R: Read + Send> Chunks for Chunker<R> {
    fn next(&mut self, chunk: &mut Chunk) -> Result<bool, InputError> {
        self.next_text(&mut chunk.raw.get::<TextRows>().chunk)
    }
}

impl<R: Read> Chunker<R> {
    /// Fills `chunk` with the next records; false at the end.
    pub fn next_text(&mut self, chunk: &mut TextChunk) -> Result<bool, InputError> {
        let mut filled = self.unfinished.len();
        chunk.make_room(filled);
        chunk.buffer[..filled].copy_from_slice(&self.unfinished);
        loop {
            filled = self.fill(chunk, filled)?;
            let text = &mut chunk.buffer[..filled];
            let framed = tidy(text, self.delimiter);
            let first_record = if framed.end == 0 { filled } else { framed.first_end - 1 };
            let never_closed = self.ended && !self.cut_short && framed.end == 0 && filled > 0;
            if first_record > MAX_RECORD_BYTES || never_closed {
                return Err(endless_record(
                    self.next_line,
                    text,
                    framed.end == 0 && framed.in_quotes,
                ));
            }
            if framed.end > 0 || self.ended {
                self.unfinished.clear();
                self.unfinished.extend_from_slice(&text[framed.end..]);
                chunk.length = framed.end;
                chunk.first_line = self.next_line;
                let lines = count_lines(chunk.text());
                self.next_line += lines;
                self.line_bytes = (framed.end / lines.max(1) as usize).max(1);
                self.refuse_endless_blanks(chunk)?;
                return Ok(framed.end > 0);
            }
        }
    }

    /// Follows the run of lines with nothing but spaces and delimiters, from chunk to chunk.
    fn refuse_endless_blanks(&mut self, chunk: &TextChunk) -> Result<(), InputError> {
        let text = chunk.text();
        let delimiter = self.delimiter.byte();
        let mut filled =
            (0..text.len()).filter(|&at| !text[at].is_ascii_whitespace() && text[at] != delimiter);
        let first_filled = filled.clone().next().unwrap_or(text.len());
        let end_of_run = chunk.first_line + count_lines(&text[..first_filled]);
        if end_of_run - self.first_blank_line > MOST_BLANK_LINES {
            let location = Location::of_row(self.first_blank_line);
            return Err(InputError::at(location, ReadingError::EndlessBlankLines));
        }
        if let Some(last_filled) = filled.next_back() {
            self.first_blank_line = self.next_line + 1 - count_lines(&text[last_filled..]);
        }
        Ok(())
    }
}

/// The error for a record that starts `text` and does not end.
pub fn endless_record(line: u64, text: &[u8], in_quotes: bool) -> InputError {
    let start = text_of(text.split(|&byte| byte == b'\n').next().unwrap_or(text));
    let problem = if in_quotes {
        ReadingError::UnclosedQuote { start }
    } else {
        ReadingError::RecordTooLong { start }
    };
    InputError::at(Location::of_row(line), problem)
}

/// An input whose chunks can be read more than once, and from last to first.
pub struct StoredText {
    file: File,
    delimiter: Delimiter,
    spans: Vec<Span>,
    /// What stopped the first reading; it is met again after the last chunk.
    error: Option<InputError>,
}

/// Where a chunk stands in the file.
struct Span {
    offset: u64,
    length: usize,
    first_line: u64,
}

impl StoredText {
    /// Indexes `chunks`. They stand in `original` from the given offset on, or else are copied
    /// to a temporary file.
    pub fn new(
        chunks: &mut Chunker<impl Read>,
        delimiter: Delimiter,
        original: Option<(File, u64)>,
    ) -> Result<Self, InputError> {
        let copying = original.is_none();
        let (mut file, mut offset) = match original {
            Some(original) => original,
            None => (temporary_file()?, 0),
        };
        let mut chunk = TextChunk::default();
        let mut spans = Vec::new();
        let error = loop {
            match chunks.next_text(&mut chunk) {
                Ok(true) => {}
                other => break other.err(),
            }
            if copying && let Err(error) = file.write_all(chunk.text()) {
                return Err(InputError::new(ReadingError::TemporaryCopy(error.to_string())));
            }
            spans.push(Span { offset, length: chunk.length, first_line: chunk.first_line });
            offset += chunk.length as u64;
        };
        Ok(Self { file, delimiter, spans, error })
    }
}

impl StoredChunks for StoredText {
    fn read(&mut self, index: usize, chunk: &mut Chunk) -> Result<bool, InputError> {
        let chunk = &mut chunk.raw.get::<TextRows>().chunk;
        let Some(&Span { offset, length, first_line }) = self.spans.get(index) else {
            return self.error.clone().map_or(Ok(false), Err);
        };
        chunk.make_room(length);
        chunk.length = length;
        chunk.first_line = first_line;
        let mut file = &self.file;
        file.seek(SeekFrom::Start(offset))?;
        // On disk the closing line feed may be a CR, or absent.
        file.read_exact(&mut chunk.buffer[..length - 1])?;
        chunk.buffer[length - 1] = b'\n';
        tidy(&mut chunk.buffer[..length], self.delimiter);
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_run_of_blank_lines_ends() {
        let endless = Read::chain(&b"1,2\n3,4\n"[..], io::repeat(b'\n'));
        let mut chunks = Chunker::new(endless, Delimiter::Byte(b','), 1, Pace::Live);
        let mut chunk = TextChunk::default();
        let error = (0..100).find_map(|_| chunks.next_text(&mut chunk).err()).unwrap();
        assert_eq!(error, InputError::at(Location::of_row(3), ReadingError::EndlessBlankLines));
    }
}
