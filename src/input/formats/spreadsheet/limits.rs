//! Refuses a workbook that would not fit in memory, before calamine allocates for it.
//!
//! A few kilobytes can unpack to gigabytes, or declare a rectangle of billions of cells, and a
//! failed allocation cannot be caught.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::compound;
use super::damage::damaged;
use crate::diagnostics::{ForeignFormat, FormatLimit, InputError};
use crate::input::formats::signature::WorkbookFormat;

const MAX_UNPACKED_MIB: u64 = 1024;
/// For what calamine holds whole: an xls file, and the parts of an xlsx file that are no sheets.
const MAX_HELD_MIB: u64 = 256;
const MAX_TEXT_RUN: usize = 1 << 20;
const MAX_STRING_TAGS: usize = 20_000_000;
const MAX_OTHER_TAGS: usize = 2_000_000;
/// calamine holds each sheet of an xls or ods file as a rectangle, at up to 112 bytes a cell.
const MAX_RECTANGLE_CELLS: usize = 10_000_000;

/// Looks through an xlsx or ods file. That also verifies its checksums, which calamine does not.
pub fn check_zipped(file: &File, format: WorkbookFormat) -> Result<(), InputError> {
    let mut archive = ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
    if archive.decompressed_size().is_some_and(|size| size > u128::from(MAX_UNPACKED_MIB << 20)) {
        return Err(FormatLimit::WorkbookBytes { mib: MAX_UNPACKED_MIB }.into());
    }
    if format == WorkbookFormat::Ods && has_password(&mut archive) {
        return Err(ForeignFormat::EncryptedWorkbook.into());
    }
    let mut unpacked = 0;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        if name.ends_with(".xml") || name.ends_with(".rels") {
            check_part(&name, part, &mut unpacked)?;
        }
    }
    if format == WorkbookFormat::Ods {
        check_ods_cells(archive.by_name("content.xml").map_err(damaged)?)?;
    }
    Ok(())
}

/// The manifest of an ods file says how each of its parts is encrypted.
fn has_password(archive: &mut ZipArchive<BufReader<&File>>) -> bool {
    let Ok(manifest) = archive.by_name("META-INF/manifest.xml") else { return false };
    let mut text = String::new();
    _ = manifest.take(MAX_TEXT_RUN as u64).read_to_string(&mut text);
    text.contains("encryption-data")
}

fn check_part(name: &str, part: impl Read, unpacked: &mut u64) -> Result<(), InputError> {
    let (most_tags, what) = if name.ends_with("sharedstrings.xml") {
        (MAX_STRING_TAGS, "shared strings")
    } else if ["styles.xml", "workbook.xml", ".rels"].iter().any(|end| name.ends_with(end)) {
        (MAX_OTHER_TAGS, "styles and names")
    } else {
        (usize::MAX, "")
    };
    let mut part = BufReader::with_capacity(64 << 10, part);
    let (mut bytes, mut tags, mut run) = (0, 0, 0);
    loop {
        let text = part.fill_buf().map_err(damaged)?;
        let length = text.len();
        if length == 0 {
            return Ok(());
        }
        tags += memchr::memchr_iter(b'<', text).count();
        run = memchr::memrchr(b'<', text).map_or(run + length, |tag| length - tag);
        bytes += length as u64;
        *unpacked += length as u64;
        if *unpacked > MAX_UNPACKED_MIB << 20 {
            return Err(FormatLimit::WorkbookBytes { mib: MAX_UNPACKED_MIB }.into());
        } else if run > MAX_TEXT_RUN {
            return Err(FormatLimit::WorkbookPart("longest text (1 MiB)").into());
        } else if tags > most_tags || (most_tags < usize::MAX && bytes > MAX_HELD_MIB << 20) {
            return Err(FormatLimit::WorkbookPart(what).into());
        }
        part.consume(length);
    }
}

/// The cells and text that the rectangles of all sheets will hold.
#[derive(Default)]
struct Rectangles {
    earlier_cells: usize,
    height: usize,
    width: usize,
    text_bytes: usize,
}

impl Rectangles {
    fn start_sheet(&mut self) {
        self.earlier_cells += self.height * self.width;
        self.height = 0;
        self.width = 0;
    }

    fn extend_to(&mut self, height: usize, width: usize) -> Result<(), InputError> {
        self.height = self.height.max(height);
        self.width = self.width.max(width);
        if self.height.saturating_mul(self.width)
            > MAX_RECTANGLE_CELLS.saturating_sub(self.earlier_cells)
        {
            return Err(FormatLimit::WorkbookPart("cells (10,000,000 in xls and ods)").into());
        }
        Ok(())
    }

    fn add_cell(&mut self) -> Result<(), InputError> {
        self.earlier_cells += 1;
        self.extend_to(1, 1)
    }

    fn add_text(&mut self, bytes: usize) -> Result<(), InputError> {
        self.text_bytes = self.text_bytes.saturating_add(bytes);
        if self.text_bytes as u64 > MAX_HELD_MIB << 20 {
            return Err(FormatLimit::CellText.into());
        }
        Ok(())
    }
}

/// Follows the counts of repeats, by which one ods cell can stand for millions.
fn check_ods_cells(content: impl Read) -> Result<(), InputError> {
    let mut xml = quick_xml::Reader::from_reader(BufReader::new(content));
    xml.config_mut().expand_empty_elements = true;
    let mut buffer = Vec::new();
    let mut rectangles = Rectangles::default();
    let (mut height, mut width) = (0_usize, 0_usize);
    let (mut row_repeats, mut copies) = (1_usize, 0_usize);
    loop {
        buffer.clear();
        let tag = match xml.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(()),
            Event::Start(tag) => tag,
            Event::Text(text) => {
                rectangles.add_text(text.trim().len().saturating_mul(copies))?;
                continue;
            }
            _ => continue,
        };
        match tag.name().as_ref() {
            "table:table" => {
                rectangles.start_sheet();
                height = 0;
            }
            "table:table-row" => {
                row_repeats = count(&tag, "table:number-rows-repeated");
                height = height.saturating_add(row_repeats);
                width = 0;
                // An empty row takes some room too.
                rectangles.add_cell()?;
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let repeats = count(&tag, "table:number-columns-repeated");
                width = width.saturating_add(repeats);
                copies = repeats.saturating_mul(row_repeats);
                if tag.contains("value") || tag.contains("table:formula") {
                    rectangles.extend_to(height, width)?;
                    // Count the tag's length for each further copy, since its value may be a long text.
                    rectangles.add_text(tag.len().saturating_mul(copies.saturating_sub(1)))?;
                }
            }
            "text:s" => rectangles.add_text(count(&tag, "text:c").saturating_mul(copies))?,
            _ => {}
        }
    }
}

fn count(tag: &BytesStart<'_>, attribute: &str) -> usize {
    let found = tag.try_get_attribute(attribute).ok().flatten();
    found.and_then(|found| found.value.parse().ok()).unwrap_or(1)
}

/// The bytes of an xls file, once its records ([MS-XLS] section 2.3) have been walked for the
/// places of its cells.
pub fn read_xls(mut file: &File) -> Result<Vec<u8>, InputError> {
    const BEGIN_SHEET: u16 = 0x0809;
    const PASSWORD: u16 = 0x002f;
    const MANY_NUMBERS: u16 = 0x00bd;
    /// Formula, RString, LabelSst, Number, Label, BoolErr and RK, which start with their place.
    const CELLS: [u16; 7] = [0x0006, 0x00d6, 0x00fd, 0x0203, 0x0204, 0x0205, 0x027e];

    if file.metadata()?.len() > MAX_HELD_MIB << 20 {
        return Err(FormatLimit::WorkbookBytes { mib: MAX_HELD_MIB }.into());
    }
    let mut whole = Vec::new();
    file.read_to_end(&mut whole)?;
    let bytes = compound::workbook_stream(&mut whole)?;

    let mut rectangles = Rectangles::default();
    let mut rest = &bytes[..];
    while let Some(kind) = word(rest, 0)
        && let Some(length) = word(rest, 2).map(usize::from)
        && let Some((data, later)) = rest[4..].split_at_checked(length)
    {
        rest = later;
        if kind == PASSWORD {
            return Err(ForeignFormat::EncryptedWorkbook.into());
        } else if kind == BEGIN_SHEET {
            rectangles.start_sheet();
        } else if (CELLS.contains(&kind) || kind == MANY_NUMBERS)
            && let (Some(row), Some(column)) = (word(data, 0), word(data, 2))
        {
            let cells = if kind == MANY_NUMBERS { length / 6 } else { 1 };
            rectangles.extend_to(usize::from(row) + 1, usize::from(column) + cells)?;
        }
    }
    Ok(whole)
}

fn word(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}
