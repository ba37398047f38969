//! JSON documents and JSON Lines.
//!
//! A document is held whole and searched for a table by shape. JSON Lines are streamed, a row to
//! a line. Values stay unparsed text until they are needed, so a number keeps its digits.

mod document;
mod fields;
mod join;
mod line_chunks;
mod line_layout;
mod lines;
mod reply;
mod search;
mod shapes;
mod syntax;
mod table;
mod value;
mod whole;

use std::io::{BufRead, BufReader, Cursor, Read};

use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::container::{Bytes, Opened};
use crate::diagnostics::InputError;
use crate::input::source::{OpenInput, ReadOptions};
use line_chunks::MAX_LINE_BYTES;
pub use whole::read_whole;

/// Opens JSON of either kind, and detects its schema.
pub fn open(opened: Opened, options: &ReadOptions) -> Result<OpenInput, InputError> {
    let mut bytes = BufReader::new(decoded(opened.bytes, options.overrides.encoding));
    let mut start = Vec::new();
    let mut first_line = bytes.by_ref().take(MAX_LINE_BYTES as u64);
    while start.trim_ascii().is_empty() && first_line.read_until(b'\n', &mut start)? > 0 {}
    let is_lines = (options.is_live() || !bytes.fill_buf()?.is_empty())
        && lines::is_row(&start, &options.overrides);
    let bytes: Bytes = Box::new(Cursor::new(start).chain(bytes));
    if is_lines { lines::open(bytes, options) } else { document::open(bytes, options) }
}

fn decoded(bytes: Bytes, encoding: Option<&'static Encoding>) -> impl Read + Send {
    let mut builder = DecodeReaderBytesBuilder::new();
    builder.encoding(encoding).utf8_passthru(true).strip_bom(true).build(bytes)
}
