//! Opens a file or standard input and unwraps gzip, zstd and zip, known by their first bytes.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use flate2::CrcReader;
use flate2::read::{DeflateDecoder, MultiGzDecoder};
use zip::{CompressionMethod, ZipArchive};

use crate::data::quoted;
use crate::diagnostics::InputError;

pub type Bytes = Box<dyn Read + Send>;

/// First bytes of files that are not text, and what to call them.
const FOREIGN: &[(&[u8], &str)] = &[
    (b"PAR1", "a Parquet file; export it as CSV"),
    (b"ARROW1", "an Arrow (Feather) file; export it as CSV"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook (xls); save the sheet as CSV"),
    (b"SQLite f", "an SQLite database; export the table as CSV"),
    (b"\x89HDF", "an HDF5 file; export it as CSV"),
    (b"%PDF-", "a PDF document; download the data as CSV"),
    (b"BZh91AY", "compressed with bzip2; pipe it through bzcat"),
    (b"\xfd7zXZ", "compressed with xz; pipe it through xzcat"),
    (b"7z\xbc\xaf", "a 7z archive; unpack it first"),
    (b"Rar!\x1a", "a RAR archive; unpack it first"),
];

pub struct Opened {
    pub bytes: Bytes,
    pub container: Option<&'static str>,
    /// The same bytes, where they can be read again from disk.
    pub on_disk: Option<File>,
}

/// Opens `path`, or standard input for `None`, adding every byte read to `progress`.
pub fn open(path: Option<&Path>, progress: &Arc<AtomicU64>) -> Result<Opened, InputError> {
    let (source, on_disk): (Bytes, _) = match path {
        None => (Box::new(io::stdin()), None),
        Some(path) => {
            let file = File::open(path)
                .map_err(|error| InputError::new(format!("cannot open it: {error}")))?;
            let kind = file.metadata()?.file_type();
            if kind.is_dir() {
                return Err(InputError::new(
                    "this is a folder; name the files in it, as in FOLDER/*.csv",
                ));
            }
            let again = kind.is_file().then(|| file.try_clone()).transpose()?;
            (Box::new(file), again)
        }
    };
    let (magic, bytes) = peek(Box::new(Counted(source, Arc::clone(progress))))?;
    let (container, bytes): (_, Bytes) = match magic[..] {
        [0x1f, 0x8b, ..] => ("gzip", Box::new(MultiGzDecoder::new(bytes))),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            ("zstd", Box::new(zstd::Decoder::new(bytes)?))
        }
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => {
            ("zip", unzip(bytes, on_disk, progress)?)
        }
        _ => {
            refuse_foreign(&magic)?;
            return Ok(Opened { bytes, container: None, on_disk });
        }
    };
    let (magic, bytes) = peek(Box::new(Unpacked(bytes, container)))?;
    refuse_foreign(&magic)?;
    Ok(Opened { bytes, container: Some(container), on_disk: None })
}

fn peek(mut bytes: Bytes) -> io::Result<(Vec<u8>, Bytes)> {
    let mut magic = Vec::new();
    bytes.by_ref().take(8).read_to_end(&mut magic)?;
    Ok((magic.clone(), Box::new(Cursor::new(magic).chain(bytes))))
}

fn refuse_foreign(magic: &[u8]) -> Result<(), InputError> {
    match FOREIGN.iter().find(|(start, _)| magic.starts_with(start)) {
        Some((_, what)) => Err(InputError::new(format!("this is {what}"))),
        None => Ok(()),
    }
}

/// A file that vanishes when it is closed.
pub fn temporary_file() -> Result<File, InputError> {
    let explain =
        |error| InputError::new(format!("cannot make a temporary file ({error}); set TMPDIR"));
    tempfile::tempfile().map_err(explain)
}

/// A zip's table of contents is at its end, so a pipe goes to disk first.
fn unzip(
    mut bytes: Bytes,
    on_disk: Option<File>,
    progress: &Arc<AtomicU64>,
) -> Result<Bytes, InputError> {
    let mut file = match on_disk {
        Some(file) => file,
        None => {
            let mut file = temporary_file()?;
            io::copy(&mut bytes, &mut file)?;
            file
        }
    };
    let damaged =
        |error| InputError::new(format!("the zip archive is damaged or cut short ({error})"));
    let mut archive = ZipArchive::new(BufReader::new(&file)).map_err(damaged)?;
    let names: Vec<_> = archive.file_names_raw().map(String::from_utf8_lossy).collect();
    if names.iter().any(|name| name.starts_with("xl/") || name == "content.xml") {
        return Err(InputError::new(
            "this is a spreadsheet (Excel xlsx or ods); save the sheet as CSV",
        ));
    }
    let is_data = |name: &str| {
        !(name.ends_with('/') || name.starts_with("__MACOSX/") || name.ends_with(".DS_Store"))
    };
    let members: Vec<_> = (0..names.len()).filter(|&index| is_data(&names[index])).collect();
    let [member] = members[..] else {
        let first = members
            .first()
            .map_or(String::new(), |&at| format!(", such as {}", quoted(&*names[at])));
        return Err(InputError::new(format!(
            "the zip archive holds {} files{first}; unpack it, or pipe one in with unzip -p",
            members.len()
        )));
    };
    let entry = archive.by_index_raw(member).map_err(damaged)?;
    let (method, size, checksum) = (entry.compression(), entry.compressed_size(), entry.crc32());
    let known = [CompressionMethod::STORE, CompressionMethod::DEFLATE].contains(&method);
    let Some(start) = entry.data_start().filter(|_| known && !entry.encrypted()) else {
        return Err(InputError::new(
            "the zip archive is encrypted or not deflated; unpack it first",
        ));
    };
    drop(entry);
    file.seek(SeekFrom::Start(start))?;
    let packed = Counted(Box::new(file.take(size)), Arc::clone(progress));
    let plain: Bytes = match method == CompressionMethod::STORE {
        true => Box::new(packed),
        false => Box::new(DeflateDecoder::new(packed)),
    };
    Ok(Box::new(Verified(CrcReader::new(plain), checksum)))
}

struct Counted(Bytes, Arc<AtomicU64>);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| _ = self.1.fetch_add(count as u64, Ordering::Relaxed))
    }
}

/// Fails at the end unless the bytes had this CRC-32.
struct Verified(CrcReader<Bytes>, u32);

impl Read for Verified {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.read(buffer)? {
            0 if !buffer.is_empty() && self.0.crc().sum() != self.1 => {
                Err(io::Error::other("wrong checksum"))
            }
            count => Ok(count),
        }
    }
}

/// Says which container a read error came from.
struct Unpacked(Bytes, &'static str);

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| {
            let message =
                format!("the {} data is damaged or cut short ({error}); fetch it again", self.1);
            io::Error::new(error.kind(), message)
        })
    }
}
