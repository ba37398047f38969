//! The formats that are written a row at a time: CSV, TSV, JSON, JSON Lines and Markdown.

use std::io::{self, Write};
use std::ops::Range;

use super::escape;
pub use super::escape::Guards;
use super::row_writer::{self, Strand, weave};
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

    pub fn write_rows(self, sheet: &Sheet<'_>, out: &mut Vec<u8>) {
        // All that every row has alike is the trail of the cell before it.
        let (mut opening, mut strands, mut varying) =
            (Vec::new(), Vec::<Strand>::new(), Vec::new());
        for (index, (name, cells)) in sheet.columns.iter().enumerate() {
            let before = strands.last_mut().map_or(&mut opening, |strand| &mut strand.trail);
            before.extend(self.lead(index, name));
            if let Cells::Same(text) = cells {
                self.write_text(text.as_bytes(), before);
                continue;
            }
            let quote = (self.is_json() && matches!(cells, Cells::Dates(..))).then_some(b'"');
            before.extend(quote);
            strands.push(Strand::default());
            strands[varying.len()].trail.extend(quote);
            varying.push(cells);
        }
        let Some(last) = strands.last_mut() else { return };
        last.trail.extend(self.row_end().iter().chain(&opening));
        out.extend_from_slice(&opening);
        let mut words = Vec::new();
        for rows in row_writer::blocks(sheet.rows, strands.len()) {
            for (cells, strand) in varying.iter().zip(&mut strands) {
                self.spell(cells, rows.clone(), strand, &mut words);
            }
            weave(&strands, out);
        }
        out.truncate(out.len() - opening.len());
    }

    fn spell(
        self,
        cells: &Cells<'_>,
        rows: Range<usize>,
        strand: &mut Strand,
        words: &mut Vec<u64>,
    ) {
        let json = self.is_json();
        match cells {
            Cells::Numbers(numbers, digits) => {
                digits.write_words(&numbers[rows.clone()], words);
                strand.spell(
                    words.iter().zip(&numbers[rows]),
                    |(&word, _), slot| {
                        slot[..8].copy_from_slice(&word.to_le_bytes());
                        Some(word.checked_ilog2()? as usize / 8 + 1)
                    },
                    |(_, &number), out| match number.is_nan() {
                        true => out.extend_from_slice(if json { b"null" } else { b"" }),
                        false => digits.write(number, out),
                    },
                );
            }
            Cells::Dates(stamps, shape) => {
                let mut dates = DateWriter::new(*shape);
                strand.spell(
                    stamps[rows].iter(),
                    |stamp, slot| Some(dates.write(*stamp, slot)),
                    |_, _| {},
                );
            }
            Cells::Text(column) | Cells::Typed(column) => strand.spell(
                rows.map(|row| column.get(row)),
                |cell, slot| escape::copy_plain(cell, slot).filter(|_| !json),
                |cell, out| match cells {
                    Cells::Typed(_) if json => write_typed_json(cell, out),
                    _ => self.write_text(cell, out),
                },
            ),
            Cells::Same(_) => {}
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
