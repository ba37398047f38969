//! The formats that are written a row at a time: CSV, TSV, JSON, JSON Lines and Markdown.

use std::io::{self, Write};

use super::escape;
pub use super::escape::Guards;
use super::sheet::{Cells, Heading, Sheet};
use crate::data::DateWriter;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Syntax {
    Delimited(u8),
    Json,
    JsonLines,
    Markdown,
}

#[derive(Clone, Copy, Debug)]
pub struct Lines {
    pub syntax: Syntax,
    pub guards: Guards,
    pub header: bool,
}

impl Lines {
    fn is_json(self) -> bool {
        matches!(self.syntax, Syntax::Json | Syntax::JsonLines)
    }

    #[inline]
    fn write_text(self, cell: &[u8], out: &mut Vec<u8>) {
        if !self.is_json() && escape::is_plain(cell) {
            return out.extend_from_slice(cell);
        }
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

    pub fn write_rows(self, sheet: &Sheet<'_>, out: &mut Vec<u8>) {
        let json = self.is_json();
        let prepare = |(index, (name, cells)): (usize, &(std::borrow::Cow<'_, str>, Cells<'_>))| {
            let mut lead = self.lead(index, name);
            let mut dates = DateWriter::new(Default::default());
            match cells {
                Cells::Same(text) => self.write_text(text.as_bytes(), &mut lead),
                Cells::Dates(_, shape) => {
                    dates = DateWriter::new(*shape);
                    lead.extend(json.then_some(b'"'));
                }
                _ => {}
            }
            (lead, dates)
        };
        let mut prepared: Vec<_> = sheet.columns.iter().enumerate().map(prepare).collect();
        let end = self.row_end();
        for row in 0..sheet.rows {
            for ((_, cells), (lead, dates)) in sheet.columns.iter().zip(&mut prepared) {
                put(lead, out);
                match cells {
                    Cells::Numbers(numbers, digits) if !numbers[row].is_nan() => {
                        digits.write(numbers[row], out)
                    }
                    Cells::Dates(stamps, _) => {
                        dates.write(stamps[row], out);
                        if json {
                            out.push(b'"');
                        }
                    }
                    Cells::Numbers(..) if json => out.extend_from_slice(b"null"),
                    Cells::Numbers(..) | Cells::Same(_) => {}
                    Cells::Typed(column) if json => write_typed_json(column.get(row), out),
                    Cells::Text(column) | Cells::Typed(column) => {
                        self.write_text(column.get(row), out)
                    }
                }
            }
            put(end, out);
        }
    }

    fn opening(self, headings: &[Heading]) -> Vec<u8> {
        let mut text = Vec::from_iter((self.syntax == Syntax::Json).then_some(b'['));
        if self.header && !self.is_json() {
            for (index, heading) in headings.iter().enumerate() {
                text.extend(self.lead(index, ""));
                self.write_text(heading.name.as_bytes(), &mut text);
            }
            text.extend(self.row_end());
            if self.syntax == Syntax::Markdown {
                let rules = headings
                    .iter()
                    .map(|heading| if heading.is_numeric { "| ---: " } else { "| --- " });
                text.extend(rules.chain(["|\n"]).flat_map(str::bytes));
            }
        }
        text
    }
}

/// Spares the commonest pieces a call to `memcpy`.
#[inline(always)]
fn put(piece: &[u8], out: &mut Vec<u8>) {
    match piece {
        [] => {}
        [byte] => out.push(*byte),
        _ => out.extend_from_slice(piece),
    }
}

fn write_typed_json(cell: &[u8], out: &mut Vec<u8>) {
    match cell {
        [] => out.extend_from_slice(b"null"),
        [.., b'0'..=b'9'] if cell[0] > b' ' && serde_json::from_slice::<f64>(cell).is_ok() => {
            out.extend_from_slice(cell)
        }
        _ => escape::json(&String::from_utf8_lossy(cell), out),
    }
}

/// Puts the header before rendered rows and closes them off.
pub struct Document<W> {
    lines: Lines,
    out: W,
    is_open: bool,
    has_rows: bool,
}

impl<W: Write> Document<W> {
    pub fn new(lines: Lines, out: W) -> Self {
        Self { lines, out, is_open: false, has_rows: false }
    }

    /// `rows` come from [`Lines::write_rows`]; the headings count only the first time.
    pub fn write(&mut self, headings: &[Heading], mut rows: &[u8]) -> io::Result<()> {
        if !std::mem::replace(&mut self.is_open, true) {
            self.out.write_all(&self.lines.opening(headings))?;
        }
        if !rows.is_empty()
            && !std::mem::replace(&mut self.has_rows, true)
            && self.lines.syntax == Syntax::Json
        {
            rows = &rows[1..];
        }
        self.out.write_all(rows)
    }

    pub fn finish(mut self) -> io::Result<W> {
        if self.lines.syntax == Syntax::Json {
            self.out.write_all(if self.has_rows { b"\n]\n" } else { b"]\n" })?;
        }
        Ok(self.out)
    }
}
