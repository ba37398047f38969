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
    // Byte order marks, and the zeros of UTF-16, are passed over with the spaces.
    let is_padding =
        |byte: &u8| byte.is_ascii_whitespace() || b"\0\xef\xbb\xbf\xfe\xff".contains(byte);
    let mut bytes = start.iter().filter(|byte| !is_padding(byte));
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

/// Refuses decoded text that cannot be a table of prices, saying what it is.
pub fn refuse_other_text(head: &[u8]) -> Result<(), InputError> {
    let sample = &head[..head.len().min(4096)];
    let controls = sample.iter().filter(|byte| matches!(byte, 0..=8 | 14..=26 | 28..=31)).count();
    let start = String::from_utf8_lossy(sample).trim_start().to_lowercase();
    if start.is_empty() && head.trim_ascii().is_empty() {
        return Err(InputError::new(FormatError::Empty));
    }
    let foreign = if sample.get(257..262) == Some(b"ustar") {
        ForeignFormat::Tar
    } else if controls * 20 > sample.len() {
        ForeignFormat::Binary
    } else if HTML_STARTS.iter().any(|tag| start.starts_with(tag)) {
        ForeignFormat::Html
    } else if start.starts_with("<?xml") {
        ForeignFormat::Xml
    } else {
        return Ok(());
    };
    Err(InputError::new(FormatError::Foreign(foreign)))
}
