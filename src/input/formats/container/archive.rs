//! Tells a zip archive from a workbook, and streams an archive's only file.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use flate2::read::DeflateDecoder;
use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use super::Bytes;
use super::streams::{Counted, Verified};
use crate::data::quoted;
use crate::diagnostics::{ForeignFormat, FormatError, InputError};
use crate::input::formats::signature::WorkbookFormat;

/// The format of a zip file that is a workbook, going by the names in it.
pub fn workbook_format(file: &File) -> Result<Option<WorkbookFormat>, InputError> {
    let archive = ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
    let mut format = None;
    for name in archive.file_names_raw() {
        match &name.to_ascii_lowercase()[..] {
            b"xl/workbook.bin" => return Err(ForeignFormat::Xlsb.into()),
            b"encrypted-package" => return Err(ForeignFormat::EncryptedWorkbook.into()),
            b"word/document.xml" | b"ppt/presentation.xml" | b"index/document.iwa" => {
                return Err(ForeignFormat::OfficeDocument.into());
            }
            b"[content_types].xml" | [b'x', b'l', b'/' | b'\\', ..] => {
                format = Some(WorkbookFormat::Xlsx)
            }
            b"content.xml" => format = Some(WorkbookFormat::Ods),
            _ => {}
        }
    }
    Ok(format)
}

/// The unpacked bytes of the one file in an archive.
pub fn only_member(mut file: File, progress: &Arc<AtomicU64>) -> Result<Verified, InputError> {
    let mut archive = ZipArchive::new(BufReader::new(&file)).map_err(damaged)?;
    if archive.has_duplicate_names() {
        return Err(InputError::new(FormatError::ZipRepeatsName));
    }
    let names: Vec<&[u8]> = archive.file_names_raw().collect();
    let members: Vec<usize> = (0..names.len()).filter(|&index| is_data(names[index])).collect();
    let [member] = members[..] else {
        let first = members.first().map(|&index| quoted(names[index]));
        return Err(InputError::new(FormatError::ZipMemberCount { count: members.len(), first }));
    };
    let entry = archive.by_index_raw(member).map_err(damaged)?;
    let method = entry.compression();
    let is_readable = !entry.encrypted()
        && [CompressionMethod::STORE, CompressionMethod::DEFLATE].contains(&method);
    let (Some(start), true) = (entry.data_start(), is_readable) else {
        return Err(InputError::new(FormatError::ZipMethod));
    };
    let size = entry.compressed_size();
    let checksum = entry.crc32();
    // The crate's reader borrows the archive, so it could not be handed on.
    drop(entry);
    file.seek(SeekFrom::Start(start))?;
    let mut bytes: Bytes = Box::new(Counted::new(Box::new(file.take(size)), progress));
    if method == CompressionMethod::DEFLATE {
        bytes = Box::new(DeflateDecoder::new(bytes));
    }
    Ok(Verified::new(bytes, checksum))
}

/// Whether a member is neither a folder nor something that macOS adds.
fn is_data(name: &[u8]) -> bool {
    !(name.ends_with(b"/") || name.starts_with(b"__MACOSX/") || name.ends_with(b".DS_Store"))
}

fn damaged(error: ZipError) -> InputError {
    InputError::new(FormatError::damaged("zip archive or workbook", error))
}
