//! Where the output goes and what it looks like.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;

use crate::analysis::{Unit, Units};
use crate::cli::{console, usage};
use crate::output::destination::{Destination, is_standard_output, is_terminal};
use crate::output::document::{Document, RowFormat};
use crate::output::emphasis;
use crate::output::lines::{Guards, LineFormat, Syntax};
use crate::output::number::Digits;
use crate::output::sheet::Sheet;
use crate::output::table::TableLook;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum OutputFormat {
    Csv,
    Tsv,
    Json,
    #[value(alias = "ndjson")]
    Jsonl,
    Table,
    #[value(alias = "md")]
    Markdown,
    Parquet,
}

/// The `--output` flag.
#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl OutputArgs {
    /// Whether the output goes straight to a terminal.
    pub fn reaches_terminal(&self) -> bool {
        self.output.as_deref().is_none_or(is_standard_output) && io::stdout().is_terminal()
    }

    /// The output file's extension, in lower case.
    pub fn extension(&self) -> Option<String> {
        Some(self.output.as_ref()?.extension()?.to_string_lossy().to_lowercase())
    }

    /// Opens the file, or standard output.
    pub fn open(&self) -> io::Result<Destination> {
        Destination::open(self.output.as_deref())
    }
}

/// The flags for how numbers are printed.
#[derive(clap::Args, Clone, Copy, Default)]
#[command(next_help_heading = "Output")]
pub struct NumberArgs {
    /// Volatility as 18.5 or as 0.185 [default: percent]
    #[arg(long, value_name = "UNITS", hide_short_help = true)]
    pub units: Option<Units>,

    /// Decimals, 0 to 15 [default: 4, or 6 for fractions; 2 fewer in tables]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(0..=15), hide_short_help = true)]
    precision: Option<u8>,
}

impl NumberArgs {
    /// Whether 18.5% is printed as 0.185.
    pub fn in_fractions(self) -> bool {
        self.units == Some(Units::Fraction)
    }

    /// These flags with `decimals` in percent, unless `--precision` is given.
    pub fn or_precision(self, decimals: u8) -> Self {
        let usual = if self.in_fractions() { decimals + 2 } else { decimals };
        Self { precision: self.precision.or(Some(usual)), ..self }
    }

    /// What a legend says of a column: what it is `about`, and then its unit.
    pub fn explanation(self, about: &str, unit: Unit) -> String {
        let unit = match unit {
            Unit::Volatility if self.in_fractions() => ", as a fraction",
            Unit::Volatility | Unit::Share => ", in percent",
            Unit::Price | Unit::PriceLevel => ", in price",
            Unit::Number | Unit::Count => "",
        };
        format!("{about}{unit}")
    }

    /// How a column of this unit is printed. A table for people gets two decimals fewer.
    pub fn digits(self, unit: Unit, for_people: bool) -> Digits {
        let usual = if self.in_fractions() { 6 } else { 4 } - if for_people { 2 } else { 0 };
        let decimals = self.precision.map_or(usual, usize::from);
        match unit {
            Unit::PriceLevel if for_people && self.precision.is_none() => Digits::Quote(decimals),
            Unit::Price | Unit::PriceLevel => Digits::Price(decimals),
            Unit::Count => Digits::Fixed(0),
            _ => Digits::Fixed(decimals),
        }
    }
}

/// The flags of a command that prints rows.
#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct FormatArgs {
    /// The format [default: by the -o file's extension, else table on a terminal, else csv]
    #[arg(short, long, value_name = "FORMAT", ignore_case = true)]
    format: Option<OutputFormat>,

    #[command(flatten)]
    pub output: OutputArgs,

    /// Leave out the header line
    #[arg(long, hide_short_help = true)]
    no_header: bool,

    /// In CSV and TSV, put no ' before text that a spreadsheet would run as a formula
    #[arg(long, hide_short_help = true)]
    no_escape: bool,
}

/// A format with all that was chosen for it.
#[derive(Clone, Copy)]
pub enum Style {
    Rows(RowFormat),
    Table { look: TableLook, was_asked_for: bool },
}

impl FormatArgs {
    /// `may_be_table` says whether a terminal gets a table when no format is named.
    pub fn style(&self, may_be_table: bool) -> Result<Style> {
        let chosen = self.chosen_format()?;
        let terminal = self.output.reaches_terminal();
        let usual = if terminal && may_be_table { OutputFormat::Table } else { OutputFormat::Csv };
        let header = !self.no_header;
        let syntax = match chosen.unwrap_or(usual) {
            OutputFormat::Table => {
                let look = TableLook { has_header: header, is_tight: false, has_legend: terminal };
                return Ok(Style::Table { look, was_asked_for: chosen.is_some() });
            }
            OutputFormat::Parquet => return self.parquet(),
            OutputFormat::Csv => Syntax::Delimited(b','),
            OutputFormat::Tsv => Syntax::Delimited(b'\t'),
            OutputFormat::Json => Syntax::Json,
            OutputFormat::Jsonl => Syntax::JsonLines,
            OutputFormat::Markdown => Syntax::Markdown,
        };
        let guards = Guards { formulas: !self.no_escape, terminal };
        Ok(Style::Rows(RowFormat::Lines(LineFormat { syntax, guards, header })))
    }

    fn parquet(&self) -> Result<Style> {
        if self.output.reaches_terminal() || self.output.output.as_deref().is_some_and(is_terminal)
        {
            return usage("Parquet is not text; write it to a file with -o, or into a pipe");
        }
        #[cfg(feature = "parquet")]
        return Ok(Style::Rows(RowFormat::Parquet));
        #[cfg(not(feature = "parquet"))]
        usage("rsvol was built without the `parquet` feature; build it with that, or write CSV")
    }

    /// The format of `--format`, or else of the output file's extension.
    fn chosen_format(&self) -> Result<Option<OutputFormat>> {
        const NOT_WRITTEN: [&str; 10] =
            ["svg", "png", "pdf", "html", "htm", "xlsx", "xls", "gz", "zst", "zip"];
        let (None, Some(extension)) = (self.format, self.output.extension()) else {
            return Ok(self.format);
        };
        if NOT_WRITTEN.contains(&extension.as_str()) {
            return usage(format!(
                "this command cannot write .{extension}; use .csv, .tsv, .json, .jsonl, .md or \
                 .parquet (`rsvol plot` writes .svg and `rsvol report` .html)"
            ));
        }
        Ok(OutputFormat::from_str(&extension, true).ok())
    }
}

impl Style {
    /// Whether it is read by people and not by programs.
    pub fn is_for_people(self) -> bool {
        match self {
            Self::Table { .. } => true,
            Self::Rows(format) => format.syntax() == Some(Syntax::Markdown),
        }
    }

    /// Prints nothing, for an alert that has not fired. An old file of alerts is emptied; in JSON
    /// and Parquet, which cannot be empty, it gets the columns of `empty` and no rows.
    pub fn print_no_alert(self, empty: &Sheet<'_>, out: Destination) -> io::Result<()> {
        match self {
            Self::Rows(format) if format.needs_closing() && out.is_file() => self.print(empty, out),
            _ => out.commit(),
        }
    }

    /// How the input's own prices are printed.
    pub fn price_digits(self) -> Digits {
        if self.is_for_people() { Digits::Brief } else { Digits::Natural }
    }

    /// Whether it is a table that goes straight to a terminal.
    pub fn is_table_on_terminal(self) -> bool {
        matches!(self, Self::Table { look, .. } if look.has_legend)
    }

    /// Prints a sheet that is all of the output, and on a terminal its legend.
    pub fn print(self, sheet: &Sheet<'_>, mut out: Destination) -> io::Result<()> {
        match self {
            Self::Table { look, .. } => {
                emphasis::draw(sheet, look, &mut out)?;
                out.commit()?;
                if look.has_legend {
                    console::explain(&sheet.legend);
                }
                Ok(())
            }
            Self::Rows(format) => {
                let mut document = Document::new(format, out);
                let mut rows = Vec::new();
                format.render(sheet, &mut rows);
                document.write(&sheet.headings(), &rows)?;
                document.finish()?.commit()
            }
        }
    }
}
