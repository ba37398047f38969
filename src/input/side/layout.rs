//! Finds a side table's header and rows, between the titles above and the totals below.

use std::ops::Range;

use crate::input::cells::date::is_written_date;
use crate::input::cells::names;
use crate::input::cells::number::{is_currency, is_number};
use crate::input::cells::row::bare;
use crate::input::cells::vocabulary::is_listed;
use crate::input::formats::whole::{PREVIEW_ROWS, WholeTable};
use crate::input::table::{self, Merit, SampleRow, Table, counts_columns, is_rule};
use crate::input::typed::GridRow;

const TOTAL_WORDS: &str =
    "total totals subtotal sum summe gesamt totale totaal suma toplam итого 合计 总计 合計 합계";
const TOTAL_QUALIFIERS: &str = "account grand sub portfolio positions holdings net value of all";
/// A cell of this many words, alone under the rows, is a footnote and not a symbol.
const WORDS_OF_A_NOTE: usize = 3;

/// How well some cells suit the names that are sought. More is better; earlier fields count first.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fit {
    known_names: usize,
    is_mostly_rows: bool,
    merit: Option<Merit>,
}

/// Where the table stands in its grid.
pub struct SideLayout {
    /// Empty if there is no header.
    pub names: Vec<String>,
    pub rows: Range<usize>,
    pub fit: Fit,
}

impl SideLayout {
    /// `sought` are the lists of names that the caller will ask for.
    pub fn of(whole: &WholeTable, sought: &[&str]) -> Self {
        let grid = &whole.grid;
        let sample: Vec<SampleRow> = grid.rows().take(PREVIEW_ROWS).map(sample_row).collect();
        let found = table::find(sample.iter().map(without_percent).collect(), whole.delimiter);
        let (names, mut first) = names_and_first_row(whole, &sample, found.as_ref(), sought);
        while !names.is_empty() && sample.get(first).is_some_and(continues_header) {
            first += 1;
        }
        let mut end = grid.len();
        while end > first && is_foot(&sample_row(grid.row(end - 1)), names.len()) {
            end -= 1;
        }
        // Cut at its spaces, a title can seem to have more names than the header.
        let known_names =
            if whole.delimiter.is_aligned() { 0 } else { count_known(&names, sought) };
        let fit = Fit {
            known_names: if names.len() > 1 { known_names } else { 0 },
            is_mostly_rows: found
                .as_ref()
                .is_some_and(|table| 2 * table.rows.len() >= sample.len()),
            merit: found.map(|table| table.merit()),
        };
        Self { names, rows: first..end, fit }
    }
}

/// The header's names, if there is one, and the index of the row after it.
fn names_and_first_row(
    whole: &WholeTable,
    sample: &[SampleRow],
    found: Option<&Table>,
    sought: &[&str],
) -> (Vec<String>, usize) {
    if let Some(names) = &whole.names {
        let is_unnamed = counts_columns(names.iter().map(String::as_str));
        return (if is_unnamed { Vec::new() } else { names.clone() }, 0);
    }
    if sample.len() > 1 && counts_columns(sample[0].cells.iter()) {
        return (Vec::new(), 1);
    }
    let index_of = |row: &SampleRow| sample.partition_point(|own| own.number < row.number);
    let named = if whole.delimiter.is_aligned() { None } else { named_header(sample, sought) };
    let header = match (named, found) {
        (Some(header), _) => header,
        (None, Some(table)) => match table.header_line() {
            Some(line) => index_of(line),
            None => return (Vec::new(), index_of(&table.rows[0])),
        },
        (None, None) => 0,
    };
    match sample.get(header) {
        Some(row) if is_header(row, sought) => (row.texts(), header + 1),
        _ => (Vec::new(), header),
    }
}

/// A cell's text, trimmed.
pub fn cell_text(row: GridRow<'_>, column: usize) -> &str {
    str::from_utf8(bare(row.cell(column))).unwrap_or("\u{fffd}").trim()
}

/// A number's text without its percent sign, which may stand inside brackets: `(5%)`.
pub fn strip_percent(cell: &str) -> &str {
    cell.strip_suffix("%)").unwrap_or(cell).trim_matches(['%', '％', ' ', '\u{a0}'])
}

/// The place in `list` of a column's name, with or without its currency or its part in brackets.
pub fn rank_in(list: &str, name: &str) -> Option<usize> {
    let mut words = names::word_keys(name.split(['(', '[']).next().unwrap_or(name));
    words.retain(|word| !is_currency(word));
    let keys = [names::key(name), words.concat()];
    list.split_whitespace().position(|entry| keys.iter().any(|key| key == entry))
}

fn sample_row(row: GridRow<'_>) -> SampleRow {
    let cells = (0..row.width).map(|column| cell_text(row, column)).collect();
    SampleRow::new(row.number, cells)
}

fn without_percent(row: &SampleRow) -> SampleRow {
    SampleRow::new(row.number, row.cells.iter().map(strip_percent).collect())
}

fn count_known(cells: &[String], sought: &[&str]) -> usize {
    let is_sought = |cell: &str| sought.iter().any(|list| rank_in(list, cell).is_some());
    cells.iter().filter(|cell| names::look_up(cell).is_some() || is_sought(cell)).count()
}

fn has_value(row: &SampleRow) -> bool {
    row.cells.iter().any(|cell| is_number(strip_percent(cell)) || is_written_date(cell))
}

/// The first row with the most known names. One alone may be a ticker, such as LOW or DAY.
fn named_header(sample: &[SampleRow], sought: &[&str]) -> Option<usize> {
    let mut header = None;
    let mut most = 1;
    for (index, row) in sample.iter().enumerate().filter(|(_, row)| !has_value(row)) {
        let known = count_known(&row.texts(), sought);
        if known > most {
            (header, most) = (Some(index), known);
        }
    }
    header
}

/// A line with digits is a row, perhaps a mistyped one, unless its names show it to be a header.
fn is_header(row: &SampleRow, sought: &[&str]) -> bool {
    const DIGITS_OF_A_DATE: usize = 6;
    let digits = row.cells.iter().flat_map(str::bytes).filter(u8::is_ascii_digit).count();
    match count_known(&row.texts(), sought) {
        0 => digits == 0,
        // One name may be a ticker, such as LOW.
        1 => digits < DIGITS_OF_A_DATE && !has_value(row),
        _ => !has_value(row),
    }
}

/// A rule of dashes, or the rows `Ticker,^VIX` and `Date,` that pandas puts under a header.
fn continues_header(row: &SampleRow) -> bool {
    row.cells.iter().all(is_rule)
        || (is_listed("ticker symbol date datetime", &names::key(row.cell(0))) && !has_value(row))
}

/// Whether a row at the bottom of a table of this width is a total or a footnote.
fn is_foot(row: &SampleRow, width: usize) -> bool {
    let mut filled = row.cells.iter().filter(|cell| !cell.chars().all(|c| "-=_ ".contains(c)));
    let Some(label) = filled.next() else { return true };
    let words = names::word_keys(label);
    let is_total = |word: &String| is_listed(TOTAL_WORDS, word);
    let is_qualifier = |word: &String| is_listed(TOTAL_QUALIFIERS, word);
    // SUM is a ticker, and `Total Bond Market` a fund.
    if label != "SUM" && words.iter().any(is_total) {
        return words.iter().all(|word| is_total(word) || is_qualifier(word));
    }
    let plain_words = words.iter().filter(|word| word.chars().all(char::is_alphabetic)).count();
    let is_sentence = plain_words >= WORDS_OF_A_NOTE || label.contains(": ");
    is_sentence && !has_value(row) && row.filled() <= (width / 2).max(1)
}
