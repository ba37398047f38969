//! Reads all of a text, under the delimiter that suits it best.

use std::io::Read;

use super::dialect::{self, DELIMITERS};
use super::sample::{self, Position};
use super::{encoding, signature};
use crate::diagnostics::{FormatLimit, InputError};
use crate::input::cells::delimiter::Delimiter;
use crate::input::formats::container::Bytes;
use crate::input::formats::whole::{self, PREVIEW_ROWS, WholeTable};
use crate::input::typed::{CellKind, MAX_TEXT_BYTES};

/// The rows of the text, less its comment lines. `rate` judges its start under each delimiter.
pub fn read_whole<R: Ord>(
    bytes: Bytes,
    rate: impl Fn(&WholeTable) -> R,
) -> Result<WholeTable, InputError> {
    let mut raw = Vec::new();
    if bytes.take(MAX_TEXT_BYTES as u64 + 1).read_to_end(&mut raw)? > MAX_TEXT_BYTES {
        return Err(FormatLimit::CellText.into());
    }
    let (encoding, _) = encoding::detect(&raw, None);
    let mut text = encoding.decode(&raw).0.into_owned().into_bytes();
    drop(raw);
    if !text.trim_ascii().is_empty() {
        signature::refuse_other_text(&text)?;
    }
    blank_comments(&mut text);
    if let Some(delimiter) = dialect::declared_delimiter(&text) {
        return cut(&text, Position::of_line(2, &text), delimiter, usize::MAX);
    }
    let start = Position::of_line(1, &text);
    let mut rated = Vec::new();
    for delimiter in DELIMITERS {
        rated.push((delimiter, rate(&cut(&text, start, delimiter, PREVIEW_ROWS)?)));
    }
    cut(&text, start, whole::best(rated).unwrap_or_default(), usize::MAX)
}

/// A line that starts with `#` is a comment, unless that is a cell, as in `#,Symbol` or `#N/A,5`.
fn blank_comments(text: &mut [u8]) {
    for line in text.split_mut(|byte| b"\r\n".contains(byte)) {
        if let [b'#', rest @ ..] = line.trim_ascii_start()
            && !matches!(rest, [b',' | b';' | b'\t' | b'|', ..] | [b'N', b'/', b'A', ..])
        {
            line.fill(b' ');
        }
    }
}

fn cut(
    text: &[u8],
    mut position: Position,
    delimiter: Delimiter,
    most_rows: usize,
) -> Result<WholeTable, InputError> {
    let mut table = WholeTable { delimiter, ..WholeTable::default() };
    while position.byte < text.len() && table.grid.len() < most_rows {
        for row in sample::read(text, &mut position, delimiter, PREVIEW_ROWS, usize::MAX)? {
            for cell in &row.cells {
                table.grid.push(CellKind::Text, cell.as_bytes());
            }
            table.grid.end_row(row.number)?;
        }
    }
    Ok(table)
}
