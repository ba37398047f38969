//! Everything that goes to stderr: messages, remarks for people, and the progress bar.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use terminal_size::{Width, terminal_size};

use crate::data::{counted, printable};
use crate::diagnostics::{Code, Level, Message};
use crate::output::legend::Legend;
use crate::pipeline::Input;

/// Over many inputs, text gives this many messages of one code and level.
const MOST_OF_A_KIND: u64 = 3;
/// The width of a terminal that does not tell its own.
const USUAL_WIDTH: u16 = 80;

static FORMAT: OnceLock<LogFormat> = OnceLock::new();
static IS_QUIET: AtomicBool = AtomicBool::new(false);
static BAR: OnceLock<ProgressBar> = OnceLock::new();
/// How many messages there have been of each kind, once [`limit_repeats`] is called.
static COUNTS: Mutex<Option<BTreeMap<(Level, Code), u64>>> = Mutex::new(None);

/// How messages are written.
#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum LogFormat {
    #[default]
    Text,
    Json,
}

/// Chooses the format for the rest of the run.
pub fn set_format(format: LogFormat) {
    _ = FORMAT.set(format);
}

/// From now on, prints only errors and what [`say`] is given.
pub fn set_quiet() {
    IS_QUIET.store(true, Ordering::Relaxed);
}

/// Whether `--quiet` is given.
pub fn is_quiet() -> bool {
    IS_QUIET.load(Ordering::Relaxed)
}

fn is_json() -> bool {
    FORMAT.get() == Some(&LogFormat::Json)
}

/// From now on, text gives only the first few messages of each kind.
pub fn limit_repeats() {
    if let Ok(mut counts) = COUNTS.lock() {
        counts.get_or_insert_default();
    }
}

/// Prints a line for people, which a log in JSON leaves out.
pub fn say(text: &str) {
    if !is_json() {
        write_line(text);
    }
}

/// Prints a table's legend.
pub fn explain(legend: &Legend) {
    if !is_quiet() {
        let width = terminal_size().map_or(USUAL_WIDTH, |(Width(columns), _)| columns);
        for line in legend.lines(width.into()) {
            say(&line);
        }
    }
}

fn write_line(text: &str) {
    let line = format!("{}\n", printable(text));
    // With stderr gone there is no one left to tell.
    suspend_progress(|| _ = io::stderr().write_all(line.as_bytes()));
}

/// Prints a note, a warning or an error.
pub fn report(message: &Message) {
    if is_quiet() && message.level != Level::Error {
        return;
    }
    if !is_json()
        && let Ok(mut counts) = COUNTS.lock()
        && let Some(counts) = counts.as_mut()
    {
        let count = counts.entry((message.level, message.code)).or_default();
        *count += 1;
        if *count > MOST_OF_A_KIND {
            return;
        }
    }
    write_line(&line_of(message));
}

/// A message in the log's format.
pub fn line_of(message: &Message) -> String {
    if is_json() {
        return serde_json::to_string(message).unwrap_or_default();
    }
    let Message { level, code, .. } = *message;
    let tag = if code == Code::Usage { String::new() } else { format!(" [{}]", code.name()) };
    format!("rsvol: {}: {message}{tag}", level.name())
}

/// Prints an error with its causes.
pub fn error(error: &anyhow::Error) {
    report(&message_of(error));
}

/// An error as a message. Only those of the operating system come with no code.
pub fn message_of(error: &anyhow::Error) -> Message {
    match error.downcast_ref::<Message>() {
        Some(message) => message.clone(),
        None => Message::of_text(Code::Io, format!("{error:#}")),
    }
}

/// Says how many messages [`limit_repeats`] has held back, and lifts the limit.
pub fn report_held_back() {
    let Some(counts) = COUNTS.lock().ok().and_then(|mut counts| counts.take()) else { return };
    let mut total = 0;
    let mut kinds = Vec::new();
    for (&(level, code), &count) in counts.iter().rev() {
        if count > MOST_OF_A_KIND {
            let rest = count - MOST_OF_A_KIND;
            total += rest;
            kinds.push(counted(rest, &format!("{} {}", code.name(), level.name())));
        }
    }
    if total > 0 {
        let (total, kinds) = (counted(total, "more message"), kinds.join(", "));
        say(&format!("rsvol: {total} ({kinds}); --log-format json gives them all"));
    }
}

/// Takes the progress bar off the screen while `print` runs.
pub fn suspend_progress<R>(print: impl FnOnce() -> R) -> R {
    match BAR.get() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

/// Shows the bytes read once a run has lasted a second, until it is dropped.
pub struct Progress(Option<(Sender<()>, JoinHandle<()>)>);

impl Progress {
    /// Starts a bar for `inputs`, if it is `wanted` and stderr is a terminal.
    pub fn start(wanted: bool, inputs: &[Input], read: &Arc<AtomicU64>) -> Self {
        if !wanted || is_quiet() || is_json() || !io::stderr().is_terminal() {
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
