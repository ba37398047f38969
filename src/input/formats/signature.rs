//! Tells an input's format from its first bytes, whatever the file is called.

use crate::diagnostics::{ForeignFormat, FormatError, InputError};

/// What an input's first bytes say that it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Gzip,
    Zstd,
    /// An archive, until its contents show it to be a workbook.
    Zip,
    Workbook(WorkbookFormat),
    Parquet,
    Json,
    Foreign(ForeignFormat),
    /// None of the above.
    Text,
}

/// The formats that a workbook can have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WorkbookFormat {
    Xlsx,
    Xls,
    Ods,
}

impl WorkbookFormat {
    /// The format's usual extension.
    pub fn name(self) -> &'static str {
        match self {
            Self::Xlsx => "xlsx",
            Self::Xls => "xls",
            Self::Ods => "ods",
        }
    }
}

const SIGNATURES: &[(&[u8], Format)] = &[
    (b"\x1f\x8b", Format::Gzip),
    (b"\x28\xb5\x2f\xfd", Format::Zstd),
    (b"PK\x03\x04", Format::Zip),
    (b"PK\x05\x06", Format::Zip),
    (b"\xd0\xcf\x11\xe0", Format::Workbook(WorkbookFormat::Xls)),
    (b"\x09\x00\x04\x00", Format::Foreign(ForeignFormat::EarlyExcel)),
    (b"\x09\x02\x06\x00", Format::Foreign(ForeignFormat::EarlyExcel)),
    (b"\x09\x04\x06\x00", Format::Foreign(ForeignFormat::EarlyExcel)),
    (b"\x09\x08\x08\x00", Format::Foreign(ForeignFormat::EarlyExcel)),
    (b"\x09\x08\x10\x00", Format::Foreign(ForeignFormat::EarlyExcel)),
    (b"PAR1", Format::Parquet),
    (b"PARE\x15", Format::Foreign(ForeignFormat::EncryptedParquet)),
    (b"ARROW1", Format::Foreign(ForeignFormat::Arrow)),
    (b"Obj\x01", Format::Foreign(ForeignFormat::Avro)),
    (b"\x80\x04\x95", Format::Foreign(ForeignFormat::Pickle)),
    (b"\x80\x05\x95", Format::Foreign(ForeignFormat::Pickle)),
    (b"SQLite f", Format::Foreign(ForeignFormat::Sqlite)),
    (b"\x89HDF", Format::Foreign(ForeignFormat::Hdf5)),
    (b"%PDF-", Format::Foreign(ForeignFormat::Pdf)),
    (b"\xfd7zXZ", Format::Foreign(ForeignFormat::Xz)),
    (b"\x04\x22\x4d\x18", Format::Foreign(ForeignFormat::Lz4)),
    (b"7z\xbc\xaf", Format::Foreign(ForeignFormat::SevenZip)),
    (b"Rar!\x1a", Format::Foreign(ForeignFormat::Rar)),
];

/// How much of a text is looked at to tell whether it is something else.
const SAMPLE_BYTES: usize = 4096;
/// With a greater share of control characters, it is binary.
const MOST_CONTROLS: f64 = 0.05;
const TAR_SIGNATURE_AT: usize = 257;

const HTML_STARTS: &[&str] =
    &["<!doctype", "<html", "<head", "<body", "<table", "<div", "<script", "<meta", "<h1", "<!--"];

impl Format {
    /// The format of an input that starts with these bytes.
    pub fn of(start: &[u8]) -> Self {
        if let Some(&(_, format)) = SIGNATURES.iter().find(|(bytes, _)| start.starts_with(bytes)) {
            return format;
        }
        match start {
            // A skippable frame, which parallel compressors write first.
            [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Self::Zstd,
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, 0x41 | 0x72, ..] => {
                Self::Foreign(ForeignFormat::Bzip2)
            }
            _ if starts_json(start) == Some(true) => Self::Json,
            _ => Self::Text,
        }
    }

    /// Whether more bytes could not change what [`Self::of`] says.
    pub fn is_settled(start: &[u8]) -> bool {
        const LONGEST_SIGNATURE: usize = 8;
        start.len() >= LONGEST_SIGNATURE && starts_json(start).is_some()
    }
}

/// `None` if it is too early to tell. `[2024-01-02] 17.5` and `[Date],[Close]` are text.
fn starts_json(start: &[u8]) -> Option<bool> {
    // The bytes of a byte order mark, and the zeros of UTF-16.
    const PADDING: &[u8] = b"\0\xef\xbb\xbf\xfe\xff";
    let text: Vec<u8> = start.iter().copied().filter(|byte| !PADDING.contains(byte)).collect();
    let mut bytes =
        text[comments_length(&text)?..].iter().filter(|byte| !byte.is_ascii_whitespace());
    match bytes.next()? {
        b'{' => return Some(true),
        b'[' => {}
        _ => return Some(false),
    }
    match bytes.next()? {
        b'{' | b'[' | b']' | b'"' => Some(true),
        b'0'..=b'9' => Some(*bytes.find(|byte| !matches!(byte, b'0'..=b'9' | b'.'))? == b','),
        b'n' => Some(*bytes.next()? == b'u' && *bytes.next()? == b'l'),
        _ => Some(false),
    }
}

/// The length of the comments that a text starts with; `None` if nothing is known to follow them.
pub fn comments_length(text: &[u8]) -> Option<usize> {
    let mut rest = text.trim_ascii_start();
    loop {
        let end = match rest {
            [] | [b'/'] => return None,
            [b'#', ..] | [b'/', b'/', ..] => memchr::memchr2(b'\n', b'\r', rest)?,
            [b'/', b'*', ..] => memchr::memmem::find(rest, b"*/")? + 2,
            _ => return Some(text.len() - rest.len()),
        };
        rest = rest[end..].trim_ascii_start();
    }
}

/// Refuses decoded text that cannot be a table of prices, saying what it is.
pub fn refuse_other_text(head: &[u8]) -> Result<(), InputError> {
    let sample = &head[..head.len().min(SAMPLE_BYTES)];
    let controls = sample.iter().filter(|byte| matches!(byte, 0..=8 | 14..=26 | 28..=31)).count();
    let text = String::from_utf8_lossy(sample);
    let start = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let starts_with =
        |tag: &str| start.get(..tag.len()).is_some_and(|start| start.eq_ignore_ascii_case(tag));
    if head.trim_ascii().is_empty() {
        return Err(InputError::new(FormatError::Empty));
    }
    let foreign = if sample.get(TAR_SIGNATURE_AT..).is_some_and(|rest| rest.starts_with(b"ustar")) {
        ForeignFormat::Tar
    } else if controls as f64 > MOST_CONTROLS * sample.len() as f64 {
        ForeignFormat::Binary
    } else if (starts_with("<") || starts_with("mime-version:")) && is_markup_sheet(head) {
        ForeignFormat::MarkupSheet
    } else if HTML_STARTS.iter().any(|tag| starts_with(tag)) {
        ForeignFormat::Html
    } else if starts_with("<?xml") {
        ForeignFormat::Xml
    } else {
        return Ok(());
    };
    Err(foreign.into())
}

/// Whether markup is a spreadsheet's own, or has more cells than the layout of an error page.
fn is_markup_sheet(head: &[u8]) -> bool {
    const CELLS_OF_A_TABLE: usize = 10;
    let text = head.to_ascii_lowercase();
    let count = |part: &str| memchr::memmem::find_iter(&text, part).count();
    count("<td") >= CELLS_OF_A_TABLE || count("office:spreadsheet") + count("office:excel") > 0
}
