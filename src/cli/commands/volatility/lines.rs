//! Prints rows as they are computed, each input in its turn.

use std::io::{BufRead, BufReader, Seek, Write};

use anyhow::Result;
use tempfile::SpooledTempFile;

use super::{Args, Shortfalls, refuse_unlike};
use crate::cli::context::CommandContext;
use crate::cli::rows::RowLayout;
use crate::data::Batch;
use crate::diagnostics::Message;
use crate::output::destination::Destination;
use crate::output::document::{Document, RowFormat};
use crate::output::sheet::Heading;
use crate::pipeline::{self, Dates, LastRows, Outcome, OutputSchema, Printer, Renderer};

/// Rows wait, up to this size, for proof that the run has a value to show.
const MOST_UNPROVEN_BYTES: usize = 4 << 20;
/// Under `--deny`, an input's rows past this size wait in a temporary file.
const MOST_WITHHELD_BYTES: usize = 4 << 20;

/// Prints every row, or with `--tail` each symbol's last.
pub fn print_lines(
    args: &Args,
    context: &CommandContext,
    layout: &RowLayout,
    format: RowFormat,
    out: Destination,
) -> Result<()> {
    let rows_on_terminal = args.format.output.reaches_terminal();
    let progress = context.progress(!rows_on_terminal && !args.live);
    let renderer = LineRenderer { layout, format };
    let mut printer = LinePrinter {
        context,
        layout,
        document: Document::new(format, out),
        first_input: None,
        unproven: Vec::new(),
        is_proven: args.live,
        withheld: (context.messages().denies_any() && !args.live)
            .then(|| SpooledTempFile::new(MOST_WITHHELD_BYTES)),
        shortfalls: Shortfalls::default(),
    };
    let (config, inputs) = (context.config(), context.inputs());
    match args.tail {
        None => pipeline::print(config, inputs, &renderer, &mut printer)?,
        Some(tail) => pipeline::collect(
            config,
            inputs,
            || LastRows::new(tail),
            |outcome, kept| {
                let rows = kept?.rows;
                if !context.is_passed_over(&outcome) {
                    let mut text = Vec::new();
                    renderer.render(&outcome.schema, &rows, &mut text);
                    printer.print(&outcome.schema, &text, outcome.shortfall.is_none())?;
                }
                printer.finish_input(outcome)
            },
        )?,
    }
    drop(progress);
    printer.shortfalls.report(context)?;
    Ok(printer.document.finish()?.commit()?)
}

struct LineRenderer<'a> {
    layout: &'a RowLayout,
    format: RowFormat,
}

impl Renderer for LineRenderer<'_> {
    fn render(&self, schema: &OutputSchema, batch: &Batch, text: &mut Vec<u8>) {
        self.format.render(&self.layout.sheet(schema, batch), text);
    }
}

struct LinePrinter<'a> {
    context: &'a CommandContext,
    layout: &'a RowLayout,
    document: Document<Destination>,
    /// What the header and the date column were made for.
    first_input: Option<(Vec<Heading>, Dates)>,
    /// Rows with no value, of a run that may turn out to have none.
    unproven: Vec<u8>,
    is_proven: bool,
    /// Under `--deny`, the rows of an input whose warnings are not yet known.
    withheld: Option<SpooledTempFile>,
    shortfalls: Shortfalls,
}

impl Printer for LinePrinter<'_> {
    fn print(&mut self, schema: &OutputSchema, text: &[u8], has_value: bool) -> Result<()> {
        let (headings, dates) = self.first_input.get_or_insert_with(|| {
            (self.layout.sheet(schema, &Batch::default()).headings(), schema.dates)
        });
        refuse_unlike(*dates, schema)?;
        self.is_proven |= has_value || self.unproven.len() > MOST_UNPROVEN_BYTES;
        if !self.is_proven {
            self.unproven.extend_from_slice(text);
            return Ok(());
        }
        for rows in [&std::mem::take(&mut self.unproven), text] {
            match &mut self.withheld {
                Some(withheld) => withheld.write_all(rows)?,
                None => self.document.write(headings, rows)?,
            }
        }
        Ok(())
    }

    fn warn(&mut self, diagnostics: &[Message]) -> Result<()> {
        self.context.warn_of_all(diagnostics)
    }

    fn finish_input(&mut self, outcome: Outcome) -> Result<()> {
        self.shortfalls.record(self.context, &outcome)?;
        if let (Some(withheld), Some((headings, _)), true) =
            (&mut self.withheld, &self.first_input, self.is_proven)
        {
            let mut rows = std::mem::replace(withheld, SpooledTempFile::new(MOST_WITHHELD_BYTES));
            rows.rewind()?;
            let mut rows = BufReader::new(rows);
            loop {
                let block = rows.fill_buf()?;
                self.document.write(headings, block)?;
                match block.len() {
                    0 => break,
                    length => rows.consume(length),
                }
            }
        }
        Ok(())
    }
}
