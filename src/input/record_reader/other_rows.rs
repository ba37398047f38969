//! Rows that are no bars: blanks, comments, headers that come again, and rows with no date.

use csv::StringRecord;

use super::Row;
use crate::data::quoted;
use crate::diagnostics::{DataIssue, Evidence, InputError, IssueLog, ReadingError, Sighting};
use crate::input::cells::names;
use crate::input::cells::number::{is_missing_cell, is_number};
use crate::input::cells::qualifiers::prices_named;
use crate::input::cells::row::bare;
use crate::input::schema::DateColumn;
use crate::input::table::cells_of;

/// A ticker and a price, as in `AAPL Open`. A longer cell is a name only if the vocabulary knows it.
const WORDS_OF_QUALIFIED_NAME: usize = 2;
/// A longer cell is a sentence.
const MOST_WORDS_OF_NAME: usize = 4;

impl Row<'_> {
    /// Whether the row is empty, a rule of dashes, or the mark at the end of a file or a listing.
    pub(super) fn is_blank(&self) -> bool {
        let text = self.record.as_slice().trim_ascii();
        if matches!(text, b"" | b"\x1a" | b"```") {
            return true;
        }
        // A lone dash in a cell is a missing value.
        text.iter().all(|byte| b"-=:+ \r".contains(byte))
            && text.windows(3).any(|run| run == b"---" || run == b"===")
            && self.record.iter().all(|cell| cell.trim_ascii().len() != 1)
    }

    /// Whether the row starts with `//` or `#`. But `#AAPL` is a symbol and `#N/A` a missing value.
    pub(super) fn is_comment(&self) -> bool {
        let first = self.cell(0).trim_ascii();
        if !first.starts_with(b"#") {
            return first.starts_with(b"//");
        }
        let is_symbol = self.plan.schema.symbol == Some(0) && !first.contains(&b' ');
        !(is_symbol || (first.len() > 1 && is_missing_cell(first)))
    }

    /// Whether the row is a title or header again, as where files were joined.
    pub(super) fn repeats_header(&self) -> bool {
        let above = &self.plan.schema.lines_above;
        let first = bare(self.cell(0));
        above.iter().any(|line| line[0].as_bytes() == first && *line == cells_of(self.record))
    }

    /// Logs a row that has no valid date, or refuses it if the rows after it would be misread.
    pub(super) fn pass_over_undated(
        &self,
        date: &DateColumn,
        issues: &mut IssueLog,
    ) -> Result<(), InputError> {
        if self.repeats_header() {
            return Ok(());
        }
        self.refuse_other_order(date)?;
        let day = date.date_text(self.record);
        if self.record.iter().any(is_number) || day.first().is_some_and(u8::is_ascii_digit) {
            let column = match date.time {
                Some(time) if date.read(&day, None).is_some() => time,
                _ => date.column,
            };
            let sighting = Sighting { place: self.place(column), symbol: b"", time: None };
            issues.record(DataIssue::NoDate, sighting, || self.evidence(column));
            return Ok(());
        }
        let cells = cells_of(self.record);
        if !self.is_header(&cells) {
            let sighting = Sighting { place: self.location.into(), symbol: b"", time: None };
            issues.record(DataIssue::Prose, sighting, || {
                Evidence::Row(quoted(Vec::from_iter(&cells).join(" ")))
            });
            return Ok(());
        }
        if self.keeps_prices_in_place(&cells) {
            return Ok(());
        }
        Err(InputError::at(self.location, ReadingError::AnotherHeader { row: self.text() }))
    }

    /// Whether a row of text names prices, and reaches as far as they do. A row of footnotes may
    /// mention prices too, but in sentences or before a colon.
    fn is_header(&self, cells: &StringRecord) -> bool {
        let group = &self.plan.schema.groups[0];
        let names = cells.iter().filter(|cell| match cell.split_whitespace().count() {
            ..=WORDS_OF_QUALIFIED_NAME => !cell.contains(": "),
            words => words <= MOST_WORDS_OF_NAME && names::look_up(cell).is_some(),
        });
        cells.len() > group.bar_columns().max().unwrap_or(0).max(1)
            && prices_named(names) >= group.bar_columns().count().min(2)
    }

    /// Whether a header in other words names each price where the first header did.
    fn keeps_prices_in_place(&self, header: &StringRecord) -> bool {
        let mut prices = self.plan.groups.iter().flat_map(|group| &group.prices);
        prices.all(|&(price, column)| {
            header.get(column).is_some_and(|name| names::price_named(name) == Some(price))
        })
    }
}
