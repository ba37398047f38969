//! Where computed rows go: into a command's summary, or out as text.

use anyhow::Result;

use super::outcome::{Outcome, OutputSchema};
use crate::data::Batch;
use crate::diagnostics::{InputError, Message};

/// Keeps what a command needs of one input's rows.
pub trait Collector {
    /// What the rows come to.
    type Summary: Send;

    /// Takes the next rows. Each series' come oldest first, and the batch may be changed.
    fn collect(&mut self, batch: &mut Batch, schema: &OutputSchema) -> Result<(), InputError>;

    /// Sums up an input that was read to its end. Short files do this on any thread.
    fn finish(self, outcome: &Outcome) -> Self::Summary;
}

/// Turns rows into text, on any thread.
pub trait Renderer: Sync {
    /// Appends the text of `batch`.
    fn render(&self, schema: &OutputSchema, batch: &Batch, text: &mut Vec<u8>);
}

/// Writes rendered rows, input after input.
pub trait Printer: Send {
    /// Takes the next rows. `has_value` says whether any so far is past its warm-up.
    fn print(&mut self, schema: &OutputSchema, text: &[u8], has_value: bool) -> Result<()>;

    /// Tells of something now, in a run that may never end.
    fn warn(&mut self, _diagnostics: &[Message]) -> Result<()> {
        Ok(())
    }

    /// Ends an input whose rows have all been printed.
    fn finish_input(&mut self, _outcome: Outcome) -> Result<()> {
        Ok(())
    }
}

/// [`Collector::collect`], for a collector of any type.
pub(super) type Collect<'a> =
    &'a mut (dyn FnMut(&mut Batch, &OutputSchema) -> Result<(), InputError> + Send);

/// What the driver does with an input's rows.
pub(super) enum Sink<'a> {
    Collect(Collect<'a>),
    Print(&'a dyn Renderer, &'a mut dyn Printer),
}
