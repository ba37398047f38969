//! Where the output goes and what it looks like.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;

use crate::analysis::Unit;
use crate::cli::usage;
use crate::output::destination::{Destination, is_standard_output};
use crate::output::lines::{Document, Guards, Lines, Syntax};
use crate::output::number::Digits;
use crate::output::sheet::Sheet;
use crate::output::table;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Csv,
    Tsv,
    Json,
    #[value(alias = "ndjson")]
    Jsonl,
    Table,
    #[value(alias = "md")]
    Markdown,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
enum Units {
    #[default]
    Percent,
    Fraction,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl OutputArgs {
    pub fn reaches_terminal(&self) -> bool {
        self.output.as_deref().is_none_or(is_standard_output) && io::stdout().is_terminal()
    }

    pub fn extension(&self) -> Option<String> {
        Some(self.output.as_ref()?.extension()?.to_string_lossy().to_lowercase())
    }

    pub fn open(&self) -> io::Result<Destination> {
        Destination::open(self.output.as_deref())
    }
}

#[derive(clap::Args, Clone, Copy, Default)]
#[command(next_help_heading = "Output")]
pub struct NumberArgs {
    /// Volatility as 18.5 or as 0.185 [default: percent]
    #[arg(long, value_name = "UNITS")]
    units: Option<Units>,

    /// Decimals, 0 to 15 [default: 4, or 6 for fractions; 2 fewer in tables]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(0..=15))]
    precision: Option<u8>,
}

impl NumberArgs {
    pub fn in_fractions(self) -> bool {
        self.units == Some(Units::Fraction)
    }

    pub fn digits(self, unit: Unit, for_people: bool) -> Digits {
        let usual = if self.in_fractions() { 6 } else { 4 } - if for_people { 2 } else { 0 };
        let decimals = self.precision.map_or(usual, usize::from);
        if unit == Unit::Price { Digits::Price(decimals) } else { Digits::Fixed(decimals) }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct FormatArgs {
    /// The format [default: by the -o file's extension, else table on a terminal, else csv]
    #[arg(short, long, value_name = "FORMAT", ignore_case = true)]
    format: Option<Format>,

    #[command(flatten)]
    pub output: OutputArgs,

    /// Leave out the header line
    #[arg(long)]
    no_header: bool,

    /// In CSV and TSV, put no ' before text that a spreadsheet would run as a formula
    #[arg(long)]
    no_escape: bool,
}

/// A format with all that was chosen for it.
#[derive(Clone, Copy)]
pub enum Style {
    Lines(Lines),
    Table { header: bool, was_asked_for: bool },
}

impl FormatArgs {
    /// `may_be_table` says whether a terminal gets a table when no format is named.
    pub fn style(&self, may_be_table: bool) -> Result<Style> {
        const NOT_WRITTEN: [&str; 11] =
            ["svg", "png", "pdf", "html", "htm", "xlsx", "xls", "parquet", "gz", "zst", "zip"];
        let extension = self.output.extension().filter(|_| self.format.is_none());
        if let Some(extension) =
            extension.as_deref().filter(|extension| NOT_WRITTEN.contains(extension))
        {
            return usage(format!(
                "this command cannot write .{extension}; use .csv, .tsv, .json, .jsonl or .md \
                 (`rsvol plot` writes .svg and `rsvol report` .html)"
            ));
        }
        let terminal = self.output.reaches_terminal();
        let chosen = self.format.or_else(|| Format::from_str(&extension?, true).ok());
        let header = !self.no_header;
        let syntax = match chosen.unwrap_or(if terminal && may_be_table {
            Format::Table
        } else {
            Format::Csv
        }) {
            Format::Table => return Ok(Style::Table { header, was_asked_for: chosen.is_some() }),
            Format::Csv => Syntax::Delimited(b','),
            Format::Tsv => Syntax::Delimited(b'\t'),
            Format::Json => Syntax::Json,
            Format::Jsonl => Syntax::JsonLines,
            Format::Markdown => Syntax::Markdown,
        };
        Ok(Style::Lines(Lines {
            syntax,
            guards: Guards { formulas: !self.no_escape, terminal },
            header,
        }))
    }
}

impl Style {
    pub fn is_for_people(self) -> bool {
        matches!(self, Self::Table { .. } | Self::Lines(Lines { syntax: Syntax::Markdown, .. }))
    }

    /// Prints a sheet that is all of the output.
    pub fn print(self, sheet: &Sheet<'_>, mut out: Destination) -> io::Result<()> {
        match self {
            Self::Table { header, .. } => {
                let rows = (0..sheet.rows).map(|row| sheet.row_text(row));
                table::draw(&sheet.headings(), rows, header, &mut out)?;
                out.commit()
            }
            Self::Lines(lines) => {
                let (mut document, mut rows) = (Document::new(lines, out), Vec::new());
                lines.write_rows(sheet, &mut rows);
                document.write(&sheet.headings(), &rows)?;
                document.finish()?.commit()
            }
        }
    }
}
