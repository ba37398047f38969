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

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::container::{Bytes, Opened};
use super::signature;
use super::whole::WholeTable;
use crate::diagnostics::InputError;
use crate::input::source::{OpenInput, ReadOptions};
use line_chunks::MAX_LINE_BYTES;

/// Opens JSON of either kind, and detects its schema.
pub fn open(opened: Opened, options: &ReadOptions) -> Result<OpenInput, InputError> {
    let mut bytes = BufReader::new(decoded(opened.bytes, options.overrides.encoding));
    let start = first_line(&mut bytes)?;
    let is_lines = (options.is_live() || !bytes.fill_buf()?.is_empty())
        && lines::is_row(&start, &options.overrides);
    let bytes: Bytes = Box::new(Cursor::new(start).chain(bytes));
    if is_lines { lines::open(bytes, options) } else { document::open(bytes, options) }
}

/// The rows of JSON Lines, or of the table in a document whose start `rate` rates highest.
pub fn read_whole<R: Ord>(
    opened: Opened,
    rate: impl Fn(&WholeTable) -> R,
) -> Result<WholeTable, InputError> {
    let mut bytes = BufReader::new(decoded(opened.bytes, None));
    let start = first_line(&mut bytes)?;
    whole::best_table(document::read_text(Box::new(Cursor::new(start).chain(bytes)))?, rate)
}

/// The text up to the end of the first line that holds JSON, with the comments above it blanked.
fn first_line(bytes: &mut impl BufRead) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    let mut bytes = bytes.take(MAX_LINE_BYTES as u64);
    while bytes.read_until(b'\n', &mut start)? > 0 {
        if let Some(length) = signature::comments_length(&start) {
            for byte in start[..length].iter_mut().filter(|byte| **byte != b'\n') {
                *byte = b' ';
            }
            break;
        }
    }
    Ok(start)
}

fn decoded(bytes: Bytes, encoding: Option<&'static Encoding>) -> impl Read + Send {
    let mut builder = DecodeReaderBytesBuilder::new();
    builder.encoding(encoding).utf8_passthru(true).strip_bom(true).build(bytes)
}
