//! Finds how a text is cut into rows and cells, and where its table starts.

use super::chunks::{Chunker, Pace, TextChunk};
use super::framing::Delimiter;
use super::sample::{self, Position};
use crate::data::quoted;
use crate::diagnostics::InputError;
use crate::input::detect::sample::{CellHints, HeadRows};
use crate::input::detect::table::{self, Table};
use crate::input::detect::{self, names};
use crate::input::overrides::Overrides;
use crate::input::schema::Schema;

/// The lines looked at first, and the most that are searched for a table.
const SAMPLE_LINES: [usize; 2] = [64, 1024];

const DELIMITERS: [Delimiter; 7] = [
    Delimiter::Byte(b','),
    Delimiter::Byte(b';'),
    Delimiter::Byte(b'\t'),
    Delimiter::Byte(b'|'),
    Delimiter::NONE,
    Delimiter::Spaces(2),
    Delimiter::Spaces(1),
];

/// How the rows of a text are found.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub delimiter: Delimiter,
    /// The first row of data.
    pub data_start: Position,
}

/// Describes `head`, which ends at the end of a line or of the input. `None` if it has no rows.
pub fn detect(
    head: &[u8],
    is_whole: bool,
    overrides: &Overrides,
) -> Result<Option<(Dialect, Schema)>, InputError> {
    let Some((delimiter, table)) = find_table(head, overrides)? else { return Ok(None) };
    let schema = detect::detect(&table, &TextHead { text: head, delimiter, is_whole }, overrides)?;
    let data_start = Position::of_line(schema.first_row, head);
    Ok(Some((Dialect { delimiter, data_start }, schema)))
}

fn hints(delimiter: Delimiter) -> CellHints {
    CellHints {
        is_aligned: matches!(delimiter, Delimiter::Spaces(_)),
        is_cut_at_every_space: delimiter == Delimiter::Spaces(1),
        suggests_decimal_comma: delimiter == Delimiter::Byte(b';'),
        has_typed_numbers: false,
    }
}

/// Why [`detect`] found no rows.
pub fn no_rows(head: &[u8], overrides: &Overrides) -> InputError {
    let mut lines =
        head.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.trim_ascii().is_empty());
    let first = lines.next().unwrap_or_default();
    let cells: Vec<String> =
        String::from_utf8_lossy(first).split([',', ';', '\t', '|']).map(str::to_owned).collect();
    InputError::new(if overrides.skip_lines > 0 {
        format!("there are no rows of prices after --skip-lines {}", overrides.skip_lines)
    } else if names::prices_named(&cells) > 0 && lines.next().is_none() {
        "there is a header but no rows: found 0 bars".to_owned()
    } else {
        format!(
            "found no rows of prices; the text starts {}. If there is a table, try --delimiter or --skip-lines",
            quoted(first)
        )
    })
}

fn find_table(
    head: &[u8],
    overrides: &Overrides,
) -> Result<Option<(Delimiter, Table)>, InputError> {
    let mut start = Position::of_line(overrides.skip_lines.saturating_add(1), head);
    // A spreadsheet's own hint, on a line of its own.
    let first_line = &head[start.byte..start.next_line(head).byte];
    let hint = match first_line.strip_prefix(b"\"").unwrap_or(first_line) {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', byte @ (b'\t' | b'#'..=b'~'), ..] => {
            Some(Delimiter::Byte(*byte))
        }
        _ => None,
    };
    start = if hint.is_some() { start.next_line(head) } else { start };
    let candidates = match overrides.delimiter.or(hint) {
        Some(Delimiter::Spaces(_)) => DELIMITERS[5..].to_vec(),
        Some(delimiter) => vec![delimiter],
        None => DELIMITERS.to_vec(),
    };
    let mut best: Option<(Delimiter, Table)> = None;
    for lines in SAMPLE_LINES {
        best = None;
        for &delimiter in &candidates {
            let Some(table) =
                table::find(sample::read(head, start, delimiter, lines)?, hints(delimiter))
            else {
                continue;
            };
            let plain_to_see =
                table.prices_named >= 3 && !matches!(delimiter, Delimiter::Spaces(_));
            if best.as_ref().is_none_or(|(_, best)| table.merit() > best.merit()) {
                best = Some((delimiter, table));
                if plain_to_see {
                    break;
                }
            }
        }
        if best.as_ref().is_some_and(|(_, table)| {
            table.is_beyond_doubt()
                || table
                    .rows
                    .last()
                    .is_some_and(|row| Position::of_line(row.next, head).byte == head.len())
        }) {
            break;
        }
    }
    Ok(best)
}

struct TextHead<'a> {
    text: &'a [u8],
    delimiter: Delimiter,
    is_whole: bool,
}

impl HeadRows for TextHead<'_> {
    fn scan(&self, first_row: u64, visit: &mut dyn FnMut(&csv::ByteRecord) -> bool) {
        let Self { text, delimiter, .. } = *self;
        let rows = &text[Position::of_line(first_row, text).byte..];
        let mut chunks = Chunker::new(rows, delimiter, 1, Pace::Bytes(64 << 10));
        let mut chunk = TextChunk::default();
        let mut scratch = Vec::new();
        let mut record = csv::ByteRecord::new();
        while chunks.next_text(&mut chunk) == Ok(true) {
            let mut reader = delimiter.reader(delimiter.unalign(chunk.text(), &mut scratch));
            while reader.read_byte_record(&mut record).unwrap_or(false) {
                if !visit(&record) {
                    return;
                }
            }
        }
    }

    fn is_whole(&self) -> bool {
        self.is_whole
    }
}
