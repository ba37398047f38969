//! Takes the workbook's stream out of an xls file, which is a compound file ([MS-CFB]).

use std::io::{Cursor, Read};

use super::damage::damaged;
use crate::diagnostics::{ForeignFormat, InputError};

/// Each entry of the directory has this size, and starts at a multiple of it.
const ENTRY_BYTES: usize = 128;
/// Where an entry has the length of its name, its two siblings and its child.
const NAME_LENGTH_AT: usize = 64;
const SIBLINGS_AT: usize = 68;
const CHILD_AT: usize = 76;
/// Where the header has the sectors' size, as a power of two, and the directory's first sector.
const SECTOR_SHIFT_AT: usize = 30;
const DIRECTORY_SECTOR_AT: usize = 48;

/// Excel 97 and later use the first name, and Excel 5 the second.
const STREAM_NAMES: [&str; 2] = ["Workbook", "Book"];

/// The records of the workbook in `file`, whose directory is mended if it needs to be.
pub fn workbook_stream(file: &mut [u8]) -> Result<Vec<u8>, InputError> {
    if !entries_named(file, "EncryptedPackage").is_empty() {
        return Err(ForeignFormat::EncryptedWorkbook.into());
    }
    if cfb::CompoundFile::open(Cursor::new(&*file)).is_err() {
        isolate_stream(file);
    }
    let mut compound = cfb::CompoundFile::open(Cursor::new(&*file)).map_err(damaged)?;
    let name = STREAM_NAMES.into_iter().find(|name| compound.is_stream(name));
    let stream = compound.open_stream(name.ok_or(ForeignFormat::OfficeDocument)?);
    let mut records = Vec::new();
    stream.map_err(damaged)?.take(file.len() as u64).read_to_end(&mut records).map_err(damaged)?;
    Ok(records)
}

/// Makes the workbook's entry the root's only child. Some writers leave the directory's tree
/// unsorted, which Excel accepts and the cfb crate does not.
fn isolate_stream(file: &mut [u8]) -> Option<()> {
    let mut found = STREAM_NAMES.into_iter().map(|name| entries_named(file, name));
    let [entry] = found.find(|entries| !entries.is_empty())?[..] else { return None };
    let shift = *file.get(SECTOR_SHIFT_AT).filter(|shift| matches!(shift, 9 | 12))?;
    let sector = u32::from_le_bytes(*file.get(DIRECTORY_SECTOR_AT..)?.first_chunk()?) as usize;
    let root = sector.checked_add(1)?.checked_mul(1 << shift)?;
    let second = root + ENTRY_BYTES;
    file.get(second..second + ENTRY_BYTES)?;
    file.copy_within(entry..entry + ENTRY_BYTES, second);
    file[second + SIBLINGS_AT..second + CHILD_AT].fill(0xff);
    file[root + CHILD_AT..][..4].copy_from_slice(&1_u32.to_le_bytes());
    Some(())
}

/// Where the directory entries with this name start.
fn entries_named(file: &[u8], name: &str) -> Vec<usize> {
    let spelled: Vec<u8> = name.encode_utf16().chain([0]).flat_map(u16::to_le_bytes).collect();
    let entries = file.chunks_exact(ENTRY_BYTES).enumerate().filter(|(_, entry)| {
        entry.starts_with(&spelled) && usize::from(entry[NAME_LENGTH_AT]) == spelled.len()
    });
    entries.map(|(index, _)| index * ENTRY_BYTES).collect()
}
