//! Everything that goes to stderr: warnings, errors and the progress bar.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, OnceLock};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::data::printable;
use crate::diagnostics::Diagnostic;
use crate::pipeline::Input;

static BAR: OnceLock<ProgressBar> = OnceLock::new();

/// Prints a line.
pub fn say(text: &str) {
    let line = format!("{}\n", printable(text));
    // With stderr gone there is no one left to tell.
    suspend_progress(|| _ = io::stderr().write_all(line.as_bytes()));
}

/// Takes the progress bar off the screen while `print` runs.
pub fn suspend_progress<R>(print: impl FnOnce() -> R) -> R {
    match BAR.get() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

/// Prints an error with its causes.
pub fn error(error: &anyhow::Error) {
    say(&format!("rsvol: error: {error:#}"));
}

/// Prints a warning or a note.
pub fn diagnostic(Diagnostic { origin, warning }: &Diagnostic) {
    let kind = if warning.is_note() { "note" } else { "warning" };
    say(&format!("rsvol: {kind}: {origin}: {warning}"));
}

/// Shows the bytes read once a run has lasted a second, until it is dropped.
pub struct Progress(Option<(Sender<()>, JoinHandle<()>)>);

impl Progress {
    /// Starts a bar for `inputs`, if it is `wanted` and stderr is a terminal.
    pub fn start(wanted: bool, inputs: &[Input], read: &Arc<AtomicU64>) -> Self {
        if !wanted || !io::stderr().is_terminal() {
            return Self(None);
        }
        let (inputs, read, (stop, stopped)) = (inputs.to_vec(), Arc::clone(read), mpsc::channel());
        let ticker = thread::Builder::new().spawn(move || {
            let mut pause = Duration::from_secs(1);
            while stopped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                let bar = BAR.get_or_init(|| new_bar(&inputs));
                bar.set_position(read.load(Ordering::Relaxed));
                pause = Duration::from_millis(100);
            }
        });
        Self(ticker.ok().map(|ticker| (stop, ticker)))
    }
}

fn new_bar(inputs: &[Input]) -> ProgressBar {
    let (bar, template) = match inputs.iter().map(Input::size).sum() {
        Some(total) => (ProgressBar::new(total), "{wide_bar} {bytes}/{total_bytes} {elapsed}"),
        None => (ProgressBar::no_length(), "{spinner} {bytes} read {elapsed}"),
    };
    bar.with_style(
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
    )
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, ticker)) = self.0.take() {
            drop(stop);
            _ = ticker.join();
            if let Some(bar) = BAR.get() {
                bar.finish_and_clear();
            }
        }
    }
}
