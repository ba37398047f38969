//! Delimited text: its encoding, its dialect, and its rows.

mod chunks;
mod decoder;
mod dialect;
mod encoding;
mod fast_path;
mod framing;
mod quotes;
mod sample;
mod whole;

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::sync::Arc;

use encoding_rs::UTF_8;
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::container::{Bytes, Opened};
use super::signature;
use crate::diagnostics::{InputError, ReadingError};
use crate::input::cells::delimiter::Delimiter;
use crate::input::plan::ReadPlan;
use crate::input::source::{
    Chunks, Decoder, FormatDescription, HeadSize, OpenInput, ReadOptions, Source, StoredChunks,
};
use chunks::{Chunker, LIVE_READ_BYTES, Pace, StoredText};
use decoder::TextDecoder;
use framing::{MAX_RECORD_BYTES, count_lines};
pub use whole::read_whole;

/// The lines of a live input that are waited for before an error in them is reported.
const MOST_LIVE_TITLES: u64 = 4;

/// A text whose head is in memory, and the rest still to be read.
struct TextSource {
    pace: Pace,
    use_fast_path: bool,
    /// The head from the first row of data on.
    rows: Cursor<Vec<u8>>,
    /// `None` if the input ended within the head.
    rest: Option<Bytes>,
    /// The file and the offset of its first row, where it is plain UTF-8.
    on_disk: Option<(File, u64)>,
    delimiter: Delimiter,
    first_line: u64,
}

/// Reads the head of a text, and detects its encoding, dialect and schema.
pub fn open(opened: Opened, options: &ReadOptions) -> Result<OpenInput, InputError> {
    let Opened { mut bytes, mut on_disk, .. } = opened;
    let (overrides, size) = (&options.overrides, options.head);
    let length = on_disk.as_ref().and_then(|file| file.metadata().ok()).map(|about| about.len());
    let mut head = Vec::new();
    let mut ended = read_head(&mut bytes, &mut head, size, length)?;
    let (encoding, mut mark) = encoding::detect(&head, overrides.encoding);
    if encoding != UTF_8 {
        let mut raw = Cursor::new(std::mem::take(&mut head));
        raw.set_position(std::mem::take(&mut mark) as u64);
        // Do not read an input that has ended: a terminal would wait for a second end.
        let raw = raw.chain(if ended { Box::new(io::empty()) } else { bytes });
        bytes = Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(raw));
        let size = if ended { HeadSize::Bytes(usize::MAX - 1) } else { size };
        (ended, on_disk) = (read_head(&mut bytes, &mut head, size, length)?, None);
    }
    signature::refuse_other_text(&head[mark..])?;

    let (dialect, mut schema) = loop {
        let lines = whole_lines(&head[mark..], ended);
        let waiting = size == HeadSize::FirstRows && !ended && head.len() <= MAX_RECORD_BYTES;
        match dialect::detect(lines, ended, overrides) {
            Ok(Some(found)) => break found,
            Ok(None) if !waiting && !ended && overrides.skip_lines == 0 => {
                return Err(InputError::new(ReadingError::NoRowsInHead {
                    mebibytes: head.len() >> 20,
                }));
            }
            Ok(None) if !waiting => return Err(dialect::no_rows(lines, overrides)),
            // A live input's first lines may be titles, so an error waits for a few more.
            Err(error) if !waiting || count_lines(lines) > MOST_LIVE_TITLES => return Err(error),
            _ => ended = read_head(&mut bytes, &mut head, size, None)?,
        }
    };
    schema.is_encoding_open =
        !ended && encoding == UTF_8 && overrides.encoding.is_none() && mark == 0;
    let start = (mark + dialect.data_start.byte) as u64;
    let mut rows = Cursor::new(head);
    rows.set_position(start);
    let source = TextSource {
        pace: if size == HeadSize::FirstRows {
            Pace::Live
        } else {
            Pace::Bytes(options.chunk_bytes)
        },
        use_fast_path: options.use_fast_path,
        rows,
        rest: (!ended).then_some(bytes),
        on_disk: on_disk.map(|file| (file, start)),
        delimiter: dialect.delimiter,
        first_line: dialect.data_start.line,
    };
    let facts =
        vec![("encoding", encoding.name().to_owned()), ("delimiter", dialect.delimiter.describe())];
    let format = FormatDescription { facts, ..FormatDescription::default() };
    Ok(OpenInput { source: Box::new(source), schema, format })
}

impl TextSource {
    fn into_chunker(self) -> Chunker<impl Read + Send> {
        let text = self.rows.chain(self.rest.unwrap_or_else(|| Box::new(io::empty())));
        Chunker::new(text, self.delimiter, self.first_line, self.pace)
    }
}

impl Source for TextSource {
    fn is_short(&self) -> bool {
        self.rest.is_none()
    }

    fn decoder(&self, plan: &Arc<ReadPlan>) -> Arc<dyn Decoder> {
        let Self { delimiter, use_fast_path, .. } = *self;
        Arc::new(TextDecoder { plan: Arc::clone(plan), delimiter, use_fast_path })
    }

    fn head_chunks(&self, _: &Arc<ReadPlan>) -> Result<Box<dyn Chunks + '_>, InputError> {
        let rows = &self.rows.get_ref()[self.rows.position() as usize..];
        let chunker = Chunker::new(rows, self.delimiter, self.first_line, self.pace);
        Ok(Box::new(chunker.cut_short(self.rest.is_some())))
    }

    fn into_chunks(self: Box<Self>, _: &Arc<ReadPlan>) -> Result<Box<dyn Chunks>, InputError> {
        Ok(Box::new(self.into_chunker()))
    }

    fn into_stored(
        mut self: Box<Self>,
        _: &Arc<ReadPlan>,
    ) -> Result<Box<dyn StoredChunks>, InputError> {
        let (delimiter, on_disk) = (self.delimiter, self.on_disk.take());
        Ok(Box::new(StoredText::new(&mut self.into_chunker(), delimiter, on_disk)?))
    }
}

/// Reads on into `head`, and says whether the input has ended.
fn read_head(
    bytes: &mut Bytes,
    head: &mut Vec<u8>,
    size: HeadSize,
    length: Option<u64>,
) -> io::Result<bool> {
    if let HeadSize::Bytes(size) = size {
        let limit = size as u64 + 1;
        head.reserve_exact(length.map_or(0, |length| length.min(limit) as usize + 1));
        return Ok(bytes.take(limit).read_to_end(head)? <= size);
    }
    let mut arrived = vec![0; LIVE_READ_BYTES];
    loop {
        let count = bytes.read(&mut arrived)?;
        head.extend_from_slice(&arrived[..count]);
        let has_line = arrived[..count].iter().any(|byte| b"\r\n".contains(byte));
        if count == 0 || has_line || head.len() > MAX_RECORD_BYTES {
            return Ok(count == 0);
        }
    }
}

/// Drops a line that is still arriving, unless it is already too long to be one.
fn whole_lines(head: &[u8], ended: bool) -> &[u8] {
    let end = memchr::memrchr2(b'\n', b'\r', head).map_or(0, |at| at + 1);
    if ended || head.len() - end > MAX_RECORD_BYTES { head } else { &head[..end] }
}
