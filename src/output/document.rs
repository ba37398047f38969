//! The formats that stream: rows are rendered on any thread, and then written in their turn.

use std::io::{self, Write};

use super::lines::{LineFormat, Syntax};
#[cfg(feature = "parquet")]
use super::parquet::{ParquetWriter, pack_rows};
use super::sheet::{Heading, Sheet};

/// A format that is written as its rows come.
#[derive(Clone, Copy)]
pub enum RowFormat {
    Lines(LineFormat),
    #[cfg(feature = "parquet")]
    Parquet,
}

impl RowFormat {
    /// Appends the sheet's rows, as [`Document::write`] takes them.
    pub fn render(self, sheet: &Sheet<'_>, out: &mut Vec<u8>) {
        match self {
            Self::Lines(lines) => lines.write_rows(sheet, out),
            #[cfg(feature = "parquet")]
            Self::Parquet => pack_rows(sheet, out),
        }
    }

    /// The syntax of a format that is text.
    pub fn syntax(self) -> Option<Syntax> {
        match self {
            Self::Lines(lines) => Some(lines.syntax),
            #[cfg(feature = "parquet")]
            Self::Parquet => None,
        }
    }

    /// Whether it is valid only once it is closed, and so is never empty.
    pub fn needs_closing(self) -> bool {
        matches!(self.syntax(), Some(Syntax::Json) | None)
    }
}

/// Puts the header before rendered rows and closes them off.
pub struct Document<W> {
    format: RowFormat,
    out: W,
    is_open: bool,
    has_rows: bool,
    #[cfg(feature = "parquet")]
    parquet: Option<ParquetWriter>,
}

impl<W: Write> Document<W> {
    /// A document of which nothing is written yet.
    pub fn new(format: RowFormat, out: W) -> Self {
        Self {
            format,
            out,
            is_open: false,
            has_rows: false,
            #[cfg(feature = "parquet")]
            parquet: None,
        }
    }

    /// `rows` come from [`RowFormat::render`]; the headings count only the first time.
    pub fn write(&mut self, headings: &[Heading], rows: &[u8]) -> io::Result<()> {
        match self.format {
            RowFormat::Lines(lines) => self.write_lines(lines, headings, rows),
            #[cfg(feature = "parquet")]
            RowFormat::Parquet => {
                let parquet = self.parquet.get_or_insert_with(|| ParquetWriter::new(headings));
                parquet.write(rows, &mut self.out)
            }
        }
    }

    fn write_lines(
        &mut self,
        lines: LineFormat,
        headings: &[Heading],
        mut rows: &[u8],
    ) -> io::Result<()> {
        if !self.is_open {
            self.is_open = true;
            self.out.write_all(&lines.opening(headings))?;
        }
        if !self.has_rows && !rows.is_empty() {
            self.has_rows = true;
            if lines.syntax == Syntax::Json {
                // No comma stands before the first row.
                rows = &rows[1..];
            }
        }
        self.out.write_all(rows)
    }

    /// Closes the document, and gives back where it went.
    pub fn finish(mut self) -> io::Result<W> {
        #[cfg(feature = "parquet")]
        if let Some(parquet) = self.parquet {
            parquet.finish(&mut self.out)?;
        }
        if self.format.syntax() == Some(Syntax::Json) {
            self.out.write_all(if self.has_rows { b"\n]\n" } else { b"]\n" })?;
        }
        Ok(self.out)
    }
}
