//! Runs a command's inputs, several at once where they are short.

use anyhow::Result;

use super::config::RunConfig;
use super::files::Input;
use super::input_run::InputRun;
use super::outcome::{Outcome, OutputSchema};
use super::scheduler::{Limits, Scheduler};
use super::sink::{Collector, Printer, Renderer, Sink};

/// The most cells of text that an input may hold while it waits for its turn.
const MOST_WAITING_CELLS: usize = 250_000;

/// Prints every input's rows in turn, and stops at the first that fails.
pub fn print(
    config: &RunConfig,
    inputs: &[Input],
    renderer: &dyn Renderer,
    printer: &mut dyn Printer,
) -> Result<()> {
    let run_early = |run: &mut InputRun<'_>| {
        let mut buffer = PrintBuffer::default();
        let result = run.finish(Sink::Print(renderer, &mut buffer), 1);
        result.map(|()| buffer)
    };
    let most_rows = MOST_WAITING_CELLS / config.columns.columns().len().max(1);
    run_all(config, inputs, most_rows, run_early, |mut run, early| {
        match early.transpose()? {
            None => run.finish(Sink::Print(renderer, printer), config.threads)?,
            Some(PrintBuffer { text, has_value: Some(has_value) }) => {
                printer.print(&run.outcome.schema, &text, has_value)?;
            }
            Some(_) => {}
        }
        printer.finish_input(run.outcome)
    })
}

/// The rows of a short input that is run before its turn.
#[derive(Default)]
struct PrintBuffer {
    text: Vec<u8>,
    /// `None` if the input was passed over.
    has_value: Option<bool>,
}

impl Printer for PrintBuffer {
    fn print(&mut self, _: &OutputSchema, text: &[u8], has_value: bool) -> Result<()> {
        self.text.extend_from_slice(text);
        self.has_value = Some(has_value);
        Ok(())
    }
}

/// Gives each input's rows to a collector of its own, and hands the results to `deliver` in turn.
/// A failed input stops the others only if `deliver` returns an error.
pub fn collect<C: Collector + Send>(
    config: &RunConfig,
    inputs: &[Input],
    new_collector: impl Fn() -> C + Sync,
    mut deliver: impl FnMut(Outcome, Result<C::Summary>) -> Result<()> + Send,
) -> Result<()> {
    let summarize = |run: &mut InputRun<'_>, threads| {
        let mut collector = new_collector();
        run.finish(Sink::Collect(&mut |batch, schema| collector.collect(batch, schema)), threads)?;
        Ok(collector.finish(&run.outcome))
    };
    run_all(
        config,
        inputs,
        usize::MAX,
        |run| summarize(run, 1),
        |mut run, early| {
            let summary = early.unwrap_or_else(|| summarize(&mut run, config.threads));
            deliver(run.outcome, summary)?;
            let Some(rest) = &run.rest else { return Ok(()) };
            let mut run = InputRun::new(config, std::slice::from_ref(rest));
            let summary = summarize(&mut run, config.threads);
            deliver(run.outcome, summary)
        },
    )
}

/// Short inputs of up to `most_rows` go to `run_early` on any thread. Then each input goes to
/// `run_in_turn`, with what `run_early` made of it.
fn run_all<T: Send>(
    config: &RunConfig,
    inputs: &[Input],
    most_rows: usize,
    run_early: impl Fn(&mut InputRun<'_>) -> T + Sync,
    mut run_in_turn: impl FnMut(InputRun<'_>, Option<T>) -> Result<()> + Send,
) -> Result<()> {
    if config.concat || inputs.len() == 1 {
        return run_in_turn(InputRun::new(config, inputs), None);
    }
    keep_freed_memory();
    let mut files = inputs.chunks(1);
    Scheduler::reading(|work: &mut Option<(InputRun<'_>, Option<T>)>| {
        *work = files.next().map(|file| (InputRun::new(config, file), None));
        work.is_some()
    })
    .in_parallel(|work| {
        if let Some((run, early)) = work
            && run.prepare(most_rows)
        {
            *early = Some(run_early(run));
        }
    })
    .run(Limits::for_files(config.threads, inputs.len()), |work| match work.take() {
        Some((run, early)) => run_in_turn(run, early),
        None => Ok(()),
    })
}

/// glibc keeps twice as much freed memory as the largest block that it has unmapped. Without
/// this it hands each file's buffers back, and a third of the time goes to page faults.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(8 << 20)));
}
