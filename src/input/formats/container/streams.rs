//! Readers that unpack, count and verify the bytes that pass through them.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use flate2::CrcReader;
use flate2::bufread::GzDecoder;

use super::Bytes;
use crate::diagnostics::{FormatError, InputError};
use crate::input::formats::panics::require_memory;

/// The largest window that `zstd --long` writes, as a power of two.
const ZSTD_WINDOW_LOG: u32 = if usize::BITS < 64 { 30 } else { 31 };

/// Adds the bytes read to a total.
pub struct Counted {
    bytes: Bytes,
    total: Arc<AtomicU64>,
}

impl Counted {
    /// Counts `bytes` into `total`.
    pub fn new(bytes: Bytes, total: &Arc<AtomicU64>) -> Self {
        Self { bytes, total: Arc::clone(total) }
    }
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        self.total.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

/// Fails at the end unless the bytes had the right CRC-32.
pub struct Verified {
    bytes: CrcReader<Bytes>,
    checksum: u32,
}

impl Verified {
    /// Holds `bytes` to `checksum`.
    pub fn new(bytes: Bytes, checksum: u32) -> Self {
        Self { bytes: CrcReader::new(bytes), checksum }
    }
}

impl Read for Verified {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        if count == 0 && !buffer.is_empty() && self.bytes.crc().sum() != self.checksum {
            return Err(io::Error::other("wrong checksum"));
        }
        Ok(count)
    }
}

/// Says which container a read error came from.
pub struct Unpacked {
    bytes: Bytes,
    what: &'static str,
}

impl Unpacked {
    /// Blames the errors of `decoder` on `what`.
    pub fn new(decoder: impl Read + Send + 'static, what: &'static str) -> Self {
        Self { bytes: Box::new(decoder), what }
    }
}

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes
            .read(buffer)
            .map_err(|error| io::Error::new(error.kind(), FormatError::damaged(self.what, error)))
    }
}

/// Unpacks one gzip member after another, past the zeros that block-wise writers pad them with.
pub struct GzipMembers {
    /// `None` after the last.
    member: Option<GzDecoder<BufReader<Bytes>>>,
}

impl GzipMembers {
    /// Starts on the first member.
    pub fn new(bytes: Bytes) -> Self {
        Self { member: Some(GzDecoder::new(BufReader::with_capacity(32 << 10, bytes))) }
    }
}

impl Read for GzipMembers {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_more = skip_zeros(member.get_mut())?;
            let finished = self.member.take().filter(|_| has_more);
            self.member = finished.map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// Whether anything follows the zeros.
fn skip_zeros(bytes: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let buffered = bytes.fill_buf()?;
        let zeros = buffered.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!buffered.is_empty());
        }
        bytes.consume(zeros);
    }
}

/// Unpacks zstd frames, unless the first needs more memory than there is.
pub fn unzstd(mut bytes: Bytes) -> Result<impl Read + Send, InputError> {
    let mut header = Vec::new();
    bytes.by_ref().take(6).read_to_end(&mut header)?;
    if let Some(window_log) = window_log(&header) {
        if window_log > ZSTD_WINDOW_LOG {
            return Err(InputError::new(FormatError::ZstdWindow { mib: (1 << window_log) >> 20 }));
        }
        require_memory(1 << window_log);
    }
    let mut decoder = zstd::Decoder::new(Cursor::new(header).chain(bytes))?;
    decoder.window_log_max(ZSTD_WINDOW_LOG)?;
    Ok(decoder)
}

/// The window that a frame's header states (RFC 8878, section 3.1.1.1), as a power of two.
fn window_log(header: &[u8]) -> Option<u32> {
    const SINGLE_SEGMENT: u8 = 0x20;
    match *header {
        [0x28, _, _, _, flags, window] if flags & SINGLE_SEGMENT == 0 => {
            Some(10 + u32::from(window >> 3))
        }
        _ => None,
    }
}
