//! Gives the parquet crate a file's bytes, and doubts the sizes that pages claim.
//!
//! The parquet crate allocates what a page's header asks for, and a failed allocation cannot be
//! caught.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, PoisonError};

use bytes::Bytes;
use parquet::errors::{ParquetError, Result};
use parquet::file::reader::{ChunkReader, Length};

use crate::diagnostics::FormatLimit;

/// The most that a page or the footer may take once unpacked. Writers aim at 1 MiB a page.
pub const MAX_PART_BYTES: usize = 256 << 20;

/// A file that looks at each page's header before the crate does.
pub struct CheckedFile {
    file: Arc<Mutex<File>>,
    length: u64,
}

/// Reads on from a place of its own in a file that others read too.
pub struct FileCursor {
    file: Arc<Mutex<File>>,
    position: u64,
}

impl CheckedFile {
    /// Wraps a file of this length.
    pub fn new(file: File, length: u64) -> Self {
        Self { file: Arc::new(Mutex::new(file)), length }
    }

    fn cursor(&self, position: u64) -> FileCursor {
        FileCursor { file: Arc::clone(&self.file), position }
    }
}

impl Read for FileCursor {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.position))?;
        let count = file.read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Length for CheckedFile {
    fn len(&self) -> u64 {
        self.length
    }
}

impl ChunkReader for CheckedFile {
    type T = BufReader<FileCursor>;

    /// The crate calls this where a page starts.
    fn get_read(&self, start: u64) -> Result<Self::T> {
        let mut reader = BufReader::with_capacity(512, self.cursor(start));
        if claimed_size(reader.fill_buf()?).is_some_and(|size| size > MAX_PART_BYTES as u64) {
            return Err(past_limit());
        }
        Ok(reader)
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes> {
        if length > MAX_PART_BYTES {
            return Err(past_limit());
        }
        let mut bytes = Vec::with_capacity(length);
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(start))?;
        if (&*file).take(length as u64).read_to_end(&mut bytes)? < length {
            return Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
        }
        Ok(bytes.into())
    }
}

/// A page's unpacked size. In Thrift's compact form it is the header's second field, after the
/// page's type: each a byte that says "the next field, an i32", and then a zigzag varint.
fn claimed_size(header: &[u8]) -> Option<u64> {
    let [0x15, _, 0x15, varint @ ..] = header else { return None };
    let mut zigzag = 0;
    for (index, &byte) in varint.iter().take(9).enumerate() {
        zigzag |= u64::from(byte & 0x7f) << (7 * index);
        if byte < 0x80 {
            break;
        }
    }
    Some(zigzag / 2)
}

/// The error for a page that is past the limit.
pub fn past_limit() -> ParquetError {
    ParquetError::External(Box::new(FormatLimit::ParquetPart("page")))
}
