//! Opens a file or standard input, and unwraps gzip, zstd and zip.

mod archive;
mod streams;

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use super::signature::{Format, WorkbookFormat};
use crate::diagnostics::{ForeignFormat, FormatError, InputError};
use streams::{Counted, GzipMembers, Unpacked};

/// An input's bytes, read once from the start.
pub type Bytes = Box<dyn Read + Send>;

/// An input with its container, if it had one, taken off.
pub struct Opened {
    pub bytes: Bytes,
    pub format: Format,
    pub container: Option<&'static str>,
    /// The same bytes, where they can be read again from disk.
    pub on_disk: Option<File>,
}

impl Opened {
    fn workbook(file: File, format: WorkbookFormat) -> Self {
        let format = Format::Workbook(format);
        Self { bytes: Box::new(io::empty()), format, container: None, on_disk: Some(file) }
    }

    /// The bytes as a file, for a format whose table of contents is at its end.
    pub fn into_file(mut self) -> Result<File, InputError> {
        let mut file = match self.on_disk {
            Some(file) => file,
            None => {
                let mut file = temporary_file()?;
                io::copy(&mut self.bytes, &mut file)?;
                file
            }
        };
        file.rewind()?;
        Ok(file)
    }
}

/// Opens `path`, or standard input for `None`, adding every byte read to `progress`.
pub fn open(path: Option<&Path>, progress: &Arc<AtomicU64>) -> Result<Opened, InputError> {
    let mut on_disk = None;
    let source: Bytes = match path {
        None => Box::new(io::stdin()),
        Some(path) => {
            let file = File::open(path)
                .map_err(|error| InputError::new(FormatError::CannotOpen(error.to_string())))?;
            let file_type = file.metadata()?.file_type();
            if file_type.is_dir() {
                return Err(InputError::new(FormatError::Folder));
            }
            if file_type.is_file() {
                on_disk = Some(file.try_clone()?);
            }
            Box::new(file)
        }
    };
    let opened = identify(Box::new(Counted::new(source, progress)))?;
    unpack(Opened { on_disk, ..opened }, progress)
}

fn unpack(opened: Opened, progress: &Arc<AtomicU64>) -> Result<Opened, InputError> {
    let (container, unpacked) = match opened.format {
        Format::Gzip => ("gzip", Unpacked::new(GzipMembers::new(opened.bytes), "gzip data")),
        Format::Zstd => ("zstd", Unpacked::new(streams::unzstd(opened.bytes)?, "zstd data")),
        Format::Zip => {
            let file = opened.into_file()?;
            if let Some(format) = archive::workbook_format(&file)? {
                return Ok(Opened::workbook(file, format));
            }
            ("zip", Unpacked::new(archive::only_member(file, progress)?, "zip data"))
        }
        _ => return Ok(opened),
    };
    let mut inner = identify(Box::new(unpacked))?;
    if inner.format == Format::Zip {
        let file = inner.into_file()?;
        let format = archive::workbook_format(&file)?.ok_or(ForeignFormat::NestedArchive)?;
        inner = Opened::workbook(file, format);
    }
    Ok(Opened { container: Some(container), ..inner })
}

/// Reads no more than it takes to tell the format, since a live input may be slow to send more.
fn identify(mut bytes: Bytes) -> io::Result<Opened> {
    const MOST_BYTES: usize = 4096;
    const STEP_BYTES: usize = 8;
    let mut start = Vec::new();
    while !Format::is_settled(&start) && start.len() < MOST_BYTES {
        if bytes.by_ref().take(STEP_BYTES as u64).read_to_end(&mut start)? < STEP_BYTES {
            break;
        }
    }
    let format = Format::of(&start);
    let bytes = Box::new(Cursor::new(start).chain(bytes));
    Ok(Opened { bytes, format, container: None, on_disk: None })
}

/// A file that vanishes when it is closed.
pub fn temporary_file() -> Result<File, InputError> {
    tempfile::tempfile()
        .map_err(|error| InputError::new(FormatError::TemporaryFile(error.to_string())))
}
