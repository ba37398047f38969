//! Prints rows as they are computed, each input in its turn.

use anyhow::Result;

use super::{Args, Shortfalls, refuse_unlike};
use crate::cli::rows::RowLayout;
use crate::cli::session::Session;
use crate::data::Batch;
use crate::output::destination::Destination;
use crate::output::lines::{Document, Lines};
use crate::output::sheet::Heading;
use crate::pipeline::{self, About, Dates, Outcome, Printer, Sink, Turn, in_parallel};

/// Rows wait, up to this size, for their turn and for proof that the run has a value to show.
const MOST_HELD_BYTES: usize = 4 << 20;

struct Shared {
    document: Document<Destination>,
    headings: Option<Vec<Heading>>,
    dates: Option<Dates>,
    /// Rows with no value, of a run that may turn out to have none.
    unproven: Vec<u8>,
    is_proven: bool,
    shortfalls: Shortfalls,
}

/// One input's way to the shared output.
struct Queue<'a> {
    turn: &'a Turn<'a, Shared>,
    layout: &'a RowLayout,
    session: &'a Session<'a>,
    origin: &'a str,
    waiting: Vec<u8>,
}

impl Queue<'_> {
    fn flush(&mut self, about: &About, text: &[u8], has_value: bool) -> Result<()> {
        self.turn.with(|shared| {
            refuse_unlike(*shared.dates.get_or_insert(about.dates), about.dates, self.origin)?;
            let headings = shared
                .headings
                .get_or_insert_with(|| self.layout.sheet(about, &Batch::default()).headings());
            shared.is_proven |= has_value || shared.unproven.len() > MOST_HELD_BYTES;
            if shared.is_proven {
                for rows in [&std::mem::take(&mut shared.unproven), &self.waiting, text] {
                    shared.document.write(headings, rows)?;
                }
            } else {
                shared.unproven.extend(self.waiting.iter().chain(text));
            }
            self.waiting.clear();
            Ok(())
        })
    }
}

impl Printer for Queue<'_> {
    fn print(&mut self, about: &About, text: &[u8], has_value: bool) -> Result<()> {
        if self.turn.has_come() || self.waiting.len() > MOST_HELD_BYTES {
            return self.flush(about, text, has_value);
        }
        self.waiting.extend_from_slice(text);
        Ok(())
    }

    fn warn(&mut self, origin: &str, text: &str) {
        self.session.warn(origin, text.to_owned());
    }
}

pub fn print_lines(
    args: &Args,
    session: &Session<'_>,
    layout: &RowLayout,
    lines: Lines,
    out: Destination,
) -> Result<()> {
    let rows_on_terminal = args.printing.writing.reaches_terminal();
    let progress = session.progress(!rows_on_terminal && !args.live);
    let render = |about: &About, batch: &Batch, text: &mut Vec<u8>| {
        lines.write_rows(&layout.sheet(about, batch), text)
    };
    let start = Shared {
        document: Document::new(lines, out),
        headings: None,
        dates: None,
        unproven: Vec::new(),
        is_proven: args.live,
        shortfalls: Shortfalls::default(),
    };
    let shared =
        in_parallel(&session.groups(), session.job.tuning.threads, start, |inputs, turn| {
            let mut queue =
                Queue { turn, layout, session, origin: &inputs[0].name, waiting: Vec::new() };
            let mut outcome = Outcome::default();
            let sink = args.tail.map_or(Sink::Stream(&render, &mut queue), Sink::Retain);
            pipeline::run(&session.job, inputs, turn, sink, &mut outcome)?;
            if !session.passed_over(&outcome) {
                render(&outcome.about, &outcome.rows, &mut queue.waiting);
                queue.flush(&outcome.about, &[], outcome.shortfall.is_none())?;
            }
            turn.with(|shared| {
                shared.shortfalls.record(session, &outcome);
                Ok(())
            })
        })?;
    drop(progress);
    shared.shortfalls.settle(session)?;
    Ok(shared.document.finish()?.commit()?)
}
