//! Cuts JSON Lines into chunks of whole lines.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use crate::data::Location;
use crate::diagnostics::{FormatError, FormatLimit, InputError};
use crate::input::formats::container::temporary_file;
use crate::input::source::{Chunk, Chunks, RawRows, StoredChunks};

/// The longest line, and so the longest row.
pub const MAX_LINE_BYTES: usize = 1 << 20;

/// Whole lines, and their indices in the input.
#[derive(Default)]
pub struct JsonLines {
    pub text: Vec<u8>,
    pub lines: Range<usize>,
}

impl RawRows for JsonLines {}

/// Gives a chunk whatever whole lines have arrived, up to about a size.
pub struct LineChunks<R> {
    source: R,
    chunk_bytes: usize,
    /// The start of a line whose end has not been read.
    unfinished: Vec<u8>,
    lines_given: usize,
    has_ended: bool,
}

impl<R: Read> LineChunks<R> {
    /// Starts at line 1 of `source`.
    pub fn new(source: R, chunk_bytes: usize) -> Self {
        Self { source, chunk_bytes, unfinished: Vec::new(), lines_given: 0, has_ended: false }
    }

    /// Appends the next lines to `text`, each with its line feed, and returns their indexes.
    pub fn append_to(&mut self, text: &mut Vec<u8>) -> Result<Range<usize>, InputError> {
        let start = text.len();
        text.append(&mut self.unfinished);
        while !self.has_ended {
            let filled = text.len();
            text.resize(filled + self.chunk_bytes, 0);
            let count = match self.source.read(&mut text[filled..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => 0,
                count => {
                    let count = count?;
                    self.has_ended = count == 0;
                    count
                }
            };
            text.truncate(filled + count);
            let line_end = memchr::memchr(b'\n', &text[filled..]).unwrap_or(count);
            if filled + line_end - start > MAX_LINE_BYTES {
                let limit = FormatError::PastLimit(FormatLimit::JsonLineBytes);
                return Err(InputError::at(Location::of_row(self.lines_given as u64 + 1), limit));
            }
            if let Some(last_end) = memchr::memrchr(b'\n', &text[filled..]) {
                self.unfinished.extend(text.drain(filled + last_end + 1..));
                break;
            }
        }
        if text.len() > start && !text.ends_with(b"\n") {
            text.push(b'\n');
        }
        let first = self.lines_given;
        self.lines_given += memchr::memchr_iter(b'\n', &text[start..]).count();
        Ok(first..self.lines_given)
    }

    /// What has not been given yet; `None` if the source has ended.
    pub fn into_rest(self) -> Option<impl Read> {
        if self.has_ended {
            None
        } else {
            Some(io::Cursor::new(self.unfinished).chain(self.source))
        }
    }
}

impl<R: Read + Send> Chunks for LineChunks<R> {
    fn next(&mut self, chunk: &mut Chunk) -> Result<bool, InputError> {
        let chunk: &mut JsonLines = chunk.raw.get();
        chunk.text.clear();
        chunk.lines = self.append_to(&mut chunk.text)?;
        Ok(!chunk.lines.is_empty())
    }
}

/// Chunks that have been copied to a temporary file.
pub struct StoredLines {
    file: File,
    spans: Vec<LineSpan>,
    /// What stopped the copying; it is met again after the last chunk.
    error: Option<InputError>,
}

struct LineSpan {
    offset: u64,
    length: usize,
    lines: Range<usize>,
}

impl StoredLines {
    /// Copies all of `chunks`.
    pub fn new(chunks: &mut dyn Chunks) -> Result<Self, InputError> {
        let mut file = temporary_file()?;
        let mut spans = Vec::new();
        let mut chunk = Chunk::default();
        let mut offset = 0;
        loop {
            match chunks.next(&mut chunk) {
                Ok(true) => {}
                ended => return Ok(Self { file, spans, error: ended.err() }),
            }
            let chunk: &JsonLines = chunk.raw.get();
            file.write_all(&chunk.text)
                .map_err(|error| InputError::new(FormatError::TemporaryFile(error.to_string())))?;
            spans.push(LineSpan { offset, length: chunk.text.len(), lines: chunk.lines.clone() });
            offset += chunk.text.len() as u64;
        }
    }
}

impl StoredChunks for StoredLines {
    fn read(&mut self, index: usize, chunk: &mut Chunk) -> Result<bool, InputError> {
        let Some(span) = self.spans.get(index) else {
            return self.error.clone().map_or(Ok(false), Err);
        };
        let chunk: &mut JsonLines = chunk.raw.get();
        chunk.lines = span.lines.clone();
        chunk.text.resize(span.length, 0);
        self.file.seek(SeekFrom::Start(span.offset))?;
        self.file.read_exact(&mut chunk.text)?;
        Ok(true)
    }
}
