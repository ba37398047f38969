//! Finds how a text is cut into rows and cells, and where its table starts.

use super::sample::{self, Position};
use crate::diagnostics::{InputError, ReadingError};
use crate::input::cells::delimiter::Delimiter;
use crate::input::cells::qualifiers::prices_named;
use crate::input::cells::row::text_of;
use crate::input::detect;
use crate::input::overrides::Overrides;
use crate::input::schema::Schema;
use crate::input::table::{self, HeadRows, SampleRow, Table};

/// The lines that are looked at first.
const FIRST_SAMPLE_LINES: usize = 64;
/// The lines that are searched if those leave a doubt.
const MOST_SAMPLE_LINES: usize = 1024;
/// The lines after the sample that are cut at once.
const LATER_LINES: usize = 256;

/// The delimiters that are tried. Of equals, the first wins.
pub const DELIMITERS: [Delimiter; 7] = [
    Delimiter::COMMA,
    Delimiter::SEMICOLON,
    Delimiter::Byte(b'\t'),
    Delimiter::Byte(b'|'),
    Delimiter::NONE,
    Delimiter::Spaces(2),
    Delimiter::EVERY_SPACE,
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

/// Why [`detect()`] found no rows.
pub fn no_rows(head: &[u8], overrides: &Overrides) -> InputError {
    let mut lines =
        head.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.trim_ascii().is_empty());
    let start = text_of(lines.next().unwrap_or_default());
    let cells: Vec<String> = start.split([',', ';', '\t', '|']).map(str::to_owned).collect();
    InputError::new(if overrides.skip_lines > 0 {
        ReadingError::NoRowsAfterSkip(overrides.skip_lines)
    } else if prices_named(&cells) > 0 && lines.next().is_none() {
        ReadingError::OnlyHeader
    } else {
        ReadingError::NoTable { start }
    })
}

/// The table in `head`, under the delimiter that explains it best.
fn find_table(
    head: &[u8],
    overrides: &Overrides,
) -> Result<Option<(Delimiter, Table)>, InputError> {
    let mut start = Position::of_line(overrides.skip_lines.saturating_add(1), head);
    let declared = declared_delimiter(&head[start.byte..]);
    if declared.is_some() {
        start = start.next_line(head);
    }
    let candidates = match overrides.delimiter.or(declared) {
        Some(Delimiter::Spaces(_)) => vec![Delimiter::Spaces(2), Delimiter::EVERY_SPACE],
        Some(delimiter) => vec![delimiter],
        None => DELIMITERS.to_vec(),
    };
    let found = best_table(head, start, &candidates, FIRST_SAMPLE_LINES)?;
    if let Some((_, table)) = &found
        && (table.is_beyond_doubt() || reaches_end(table, head))
    {
        return Ok(found);
    }
    best_table(head, start, &candidates, MOST_SAMPLE_LINES)
}

/// A spreadsheet's own hint, such as `sep=;`, on the first line.
pub fn declared_delimiter(text: &[u8]) -> Option<Delimiter> {
    let (word, rest) = text.strip_prefix(b"\"").unwrap_or(text).split_at_checked(4)?;
    match rest.first() {
        Some(&byte @ (b'\t' | b'#'..=b'~')) if word.eq_ignore_ascii_case(b"sep=") => {
            Some(Delimiter::Byte(byte))
        }
        _ => None,
    }
}

fn reaches_end(table: &Table, head: &[u8]) -> bool {
    table.rows.last().is_some_and(|row| Position::of_line(row.next, head).byte == head.len())
}

fn best_table(
    head: &[u8],
    start: Position,
    candidates: &[Delimiter],
    lines: usize,
) -> Result<Option<(Delimiter, Table)>, InputError> {
    let mut best: Option<(Delimiter, Table)> = None;
    for &delimiter in candidates {
        let mut position = start;
        let rows = sample::read(head, &mut position, delimiter, lines, usize::MAX)?;
        let Some(table) = table::find(rows, delimiter) else { continue };
        if best.as_ref().is_none_or(|(_, best)| table.merit() > best.merit()) {
            let is_obvious = table.prices_named >= 3 && !delimiter.is_aligned();
            best = Some((delimiter, table));
            if is_obvious {
                break;
            }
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
    fn rows_from(&self, number: u64, width: usize) -> Box<dyn Iterator<Item = SampleRow> + '_> {
        let Self { text, delimiter, .. } = *self;
        let mut position = Position::of_line(number, text);
        let stretches = std::iter::from_fn(move || {
            let has_more = position.byte < text.len();
            sample::read(text, &mut position, delimiter, LATER_LINES, width)
                .ok()
                .filter(|_| has_more)
        });
        Box::new(stretches.flatten())
    }

    fn is_whole(&self) -> bool {
        self.is_whole
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::RngSeed;

    use super::*;

    const CELLS: &str = "date|time|open|High|low|close|Last|bid|A.Close|close_B|Ticker|symbol|p|o|h|l|c|\
        year|month||||x|é|\"|#|%|-|0|1|2|2|3|3|-1|1,5|1.234|1e308|-1e308|inf|nan|0930|09:30|45000|\
        20240115|1700000000|2024-01-15|2024-01-16|01/02/24|Apr 14|Dec 23|true";

    proptest! {
        #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_table_is_refused_or_gets_roles_within_its_columns(
            rows in prop::collection::vec(prop::collection::vec(select(Vec::from_iter(CELLS.split('|'))), 0..8), 1..5),
            repeats in select(&[1, 2, 12][..]),
            delimiter in select(&[",", ";", " "][..]),
        ) {
            let lines: Vec<String> = rows.iter().map(|row| row.join(delimiter) + "\n").collect();
            let text = lines[0].clone() + &lines[1..].concat().repeat(repeats);
            if let Ok(Some((_, schema))) = detect(text.as_bytes(), true, &Overrides::default()) {
                prop_assert!(schema.roles().all(|(_, column)| column < schema.names.len()));
            }
        }
    }
}
