//! The formats that are written a row at a time: CSV, TSV, JSON, JSON Lines and Markdown.

use super::escape;
pub use super::escape::Guards;
use super::row_writer::{self, ColumnWriter};
use super::sheet::{Cells, Heading, Sheet};
use crate::data::is_plain_number;
use crate::input::cells::number::is_missing_cell;

/// How cells and rows are marked off.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Syntax {
    Delimited(u8),
    Json,
    JsonLines,
    Markdown,
}

/// A format that is written a row at a time, with all that was chosen for it.
#[derive(Clone, Copy, Debug)]
pub struct LineFormat {
    pub syntax: Syntax,
    pub guards: Guards,
    pub header: bool,
}

impl LineFormat {
    /// Whether it is JSON or JSON Lines.
    fn is_json(self) -> bool {
        matches!(self.syntax, Syntax::Json | Syntax::JsonLines)
    }

    fn write_text(self, cell: &[u8], out: &mut Vec<u8>) {
        let text = String::from_utf8_lossy(cell);
        match self.syntax {
            Syntax::Delimited(delimiter) => escape::delimited(&text, delimiter, self.guards, out),
            Syntax::Json | Syntax::JsonLines => escape::json(&text, out),
            Syntax::Markdown => escape::markdown(&text, out),
        }
    }

    /// What stands before a column's cell. A JSON array's rows each begin with the comma.
    fn lead(self, index: usize, name: &str) -> Vec<u8> {
        let mut lead = match (self.syntax, index) {
            (Syntax::Delimited(_), 0) => Vec::new(),
            (Syntax::Delimited(delimiter), _) => vec![delimiter],
            (Syntax::Markdown, 0) => b"| ".to_vec(),
            (Syntax::Markdown, _) => b" | ".to_vec(),
            (Syntax::Json, 0) => b",\n{".to_vec(),
            (Syntax::JsonLines, 0) => b"{".to_vec(),
            (Syntax::Json | Syntax::JsonLines, _) => b",".to_vec(),
        };
        if self.is_json() {
            escape::json(name, &mut lead);
            lead.push(b':');
        }
        lead
    }

    fn row_end(self) -> &'static [u8] {
        match self.syntax {
            Syntax::Delimited(_) => b"\n",
            Syntax::Json => b"}",
            Syntax::JsonLines => b"}\n",
            Syntax::Markdown => b" |\n",
        }
    }

    /// Appends the sheet's rows, with no header.
    pub fn write_rows(self, sheet: &Sheet<'_>, out: &mut Vec<u8>) {
        // All that every row has alike joins the separator after the cell before it.
        let mut row_start = Vec::new();
        let mut columns: Vec<ColumnWriter<'_>> = Vec::new();
        for (index, (name, cells)) in sheet.columns.iter().enumerate() {
            let before = columns.last_mut().map_or(&mut row_start, |column| &mut column.separator);
            before.extend(self.lead(index, name));
            if let Cells::Same(text) = cells {
                self.write_text(text.as_bytes(), before);
                continue;
            }
            let mut column = ColumnWriter::new(cells);
            if self.is_json() && matches!(cells, Cells::Dates(..)) {
                before.push(b'"');
                column.separator.push(b'"');
            }
            columns.push(column);
        }
        let Some(last) = columns.last_mut() else { return };
        last.separator.extend(self.row_end().iter().chain(&row_start));
        out.extend_from_slice(&row_start);
        let write_cell =
            |cells: &Cells<'_>, row, out: &mut Vec<u8>| self.write_cell(cells, row, out);
        row_writer::write_rows(&columns, sheet.rows, self.is_json(), &write_cell, out);
        out.truncate(out.len() - row_start.len());
    }

    /// Appends any one cell. A date in JSON has its quotes in the separators.
    fn write_cell(self, cells: &Cells<'_>, row: usize, out: &mut Vec<u8>) {
        match cells {
            Cells::Numbers(numbers, _) if numbers[row].is_nan() => {
                if self.is_json() {
                    out.extend_from_slice(b"null");
                }
            }
            Cells::Numbers(numbers, digits) => digits.write(numbers[row], out),
            Cells::Dates(times, shape) => out.extend_from_slice(shape.text(times[row]).as_bytes()),
            Cells::Kept { cells, is_numeric } if self.is_json() => {
                write_kept_json(cells.get(row), *is_numeric, out);
            }
            Cells::Text(cells) | Cells::Kept { cells, .. } => self.write_text(cells.get(row), out),
            Cells::Same(text) => self.write_text(text.as_bytes(), out),
        }
    }

    /// What stands before the first row.
    pub(super) fn opening(self, headings: &[Heading]) -> Vec<u8> {
        let mut text = Vec::new();
        if self.syntax == Syntax::Json {
            text.push(b'[');
        }
        if !self.header || self.is_json() {
            return text;
        }
        for (index, heading) in headings.iter().enumerate() {
            text.extend(self.lead(index, ""));
            self.write_text(heading.name.as_bytes(), &mut text);
        }
        text.extend(self.row_end());
        if self.syntax == Syntax::Markdown {
            for heading in headings {
                text.extend(if heading.is_numeric { "| ---: " } else { "| --- " }.bytes());
            }
            text.extend(b"|\n");
        }
        text
    }
}

/// Text that comes late in a long column of numbers can only be a string.
fn write_kept_json(cell: &[u8], is_numeric: bool, out: &mut Vec<u8>) {
    if is_numeric && is_plain_number(cell) {
        out.extend_from_slice(cell);
    } else if cell.is_empty() || (is_numeric && is_missing_cell(cell)) {
        out.extend_from_slice(b"null");
    } else {
        escape::json(&String::from_utf8_lossy(cell), out);
    }
}
