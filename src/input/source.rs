//! An opened input: its head in memory, decoded and described, and the rest still to be read.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::chunks::{Chunker, Chunks, Pace, Stored};
use super::container::{self, Bytes, Opened};
use super::framing::{Delimiter, MAX_RECORD_BYTES, count_lines};
use super::layout::Layout;
use super::overrides::Overrides;
use super::{detect, encoding};
use crate::data::Fault;

/// How much is read before the layout is decided.
#[derive(Clone, Copy, PartialEq)]
pub enum Head {
    Bytes(usize),
    FirstRows,
}

pub struct Source {
    pub container: Option<&'static str>,
    pub encoding: &'static Encoding,
    /// The head from the first row of data on.
    rows: Cursor<Vec<u8>>,
    /// `None` if the input ended within the head.
    rest: Option<Bytes>,
    /// The file and the offset of its first row, where it is plain UTF-8.
    on_disk: Option<(File, u64)>,
    delimiter: Delimiter,
    first_line: u64,
}

impl Source {
    pub fn open(
        path: Option<&Path>,
        overrides: &Overrides,
        size: Head,
        progress: &Arc<AtomicU64>,
    ) -> Result<(Self, Layout), Fault> {
        let Opened { mut bytes, container, mut on_disk } = container::open(path, progress)?;
        let length =
            on_disk.as_ref().and_then(|file| file.metadata().ok()).map(|about| about.len());
        let mut head = Vec::new();
        let mut ended = read_head(&mut bytes, &mut head, size, length)?;
        let (encoding, mut mark) = encoding::detect(&head, overrides.encoding);
        if encoding != UTF_8 {
            let mut raw = Cursor::new(std::mem::take(&mut head));
            raw.set_position(std::mem::take(&mut mark) as u64);
            // A terminal would wait for a second end of input.
            let raw = raw.chain(if ended { Box::new(io::empty()) } else { bytes });
            bytes = Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(raw));
            let size = if ended { Head::Bytes(usize::MAX - 1) } else { size };
            (ended, on_disk) = (read_head(&mut bytes, &mut head, size, length)?, None);
        }
        encoding::refuse_other_text(&head[mark..])?;

        let layout = loop {
            let lines = whole_lines(&head[mark..], ended);
            let waiting = size == Head::FirstRows && !ended && head.len() <= MAX_RECORD_BYTES;
            match detect::detect(lines, overrides) {
                Ok(Some(layout)) => break layout,
                Ok(None) if !waiting => return Err(detect::no_rows(lines, overrides)),
                // A title or two can pass for a table until the header arrives.
                Err(fault) if !waiting || count_lines(lines) > 4 => return Err(fault),
                _ => ended = read_head(&mut bytes, &mut head, size, None)?,
            }
        };
        let start = (mark + layout.data_start.byte) as u64;
        let mut rows = Cursor::new(head);
        rows.set_position(start);
        let source = Self {
            container,
            encoding,
            rows,
            rest: (!ended).then_some(bytes),
            on_disk: on_disk.map(|file| (file, start)),
            delimiter: layout.delimiter,
            first_line: layout.data_start.line,
        };
        Ok((source, layout))
    }

    pub fn ends_within_head(&self) -> bool {
        self.rest.is_none()
    }

    /// The whole records of the head. They come again in [`Self::into_chunks`].
    pub fn head_chunks(&self, pace: Pace) -> impl Chunks {
        let rows = &self.rows.get_ref()[self.rows.position() as usize..];
        Chunker::new(rows, self.delimiter, self.first_line, pace).cut_short(self.rest.is_some())
    }

    pub fn into_chunks(self, pace: Pace) -> impl Chunks {
        let text = self.rows.chain(self.rest.unwrap_or_else(|| Box::new(io::empty())));
        Chunker::new(text, self.delimiter, self.first_line, pace)
    }

    pub fn into_stored(mut self, pace: Pace) -> Result<Stored, Fault> {
        let (delimiter, on_disk) = (self.delimiter, self.on_disk.take());
        Stored::new(&mut self.into_chunks(pace), delimiter, on_disk)
    }
}

/// Reads on into `head`, and says whether the input has ended.
fn read_head(
    bytes: &mut Bytes,
    head: &mut Vec<u8>,
    size: Head,
    length: Option<u64>,
) -> io::Result<bool> {
    if let Head::Bytes(size) = size {
        let limit = size as u64 + 1;
        head.reserve_exact(length.map_or(0, |length| length.min(limit) as usize + 1));
        return Ok(bytes.take(limit).read_to_end(head)? <= size);
    }
    let mut arrived = vec![0; 64 << 10];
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
