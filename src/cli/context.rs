//! What every command that reads prices does: guard the output, run the inputs, give warnings.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Result, bail};
use same_file::Handle;

use super::args::{MessageArgs, OutputArgs, ReadingArgs, ShapingArgs, Treatment};
use super::configure::{RunOptions, run_config};
use super::console::{self, Progress};
use super::flag_warnings::flag_warnings;
use super::side_tables::Coverage;
use super::{Status, usage};
use crate::analysis::ColumnOptions;
use crate::diagnostics::{InputError, Message, RunError, RunWarning};
use crate::input::plan::SymbolFilter;
use crate::output::destination::Destination;
use crate::pipeline::{self, Collector, Input, Outcome, RunConfig};

/// A command's configuration and inputs.
pub struct CommandContext {
    config: RunConfig,
    inputs: Vec<Input>,
    /// Files that the output must not replace, besides the inputs.
    other_files: Vec<PathBuf>,
    /// The command itself says which holdings have no prices.
    is_for_book: bool,
    messages: MessageArgs,
    wants_symbol: bool,
    /// The symbols of `--symbol` that no input has had so far.
    unmatched: Mutex<SymbolFilter>,
    coverage: Mutex<Coverage>,
    /// The bar that was started while the input's head was read.
    early_progress: Mutex<Option<Progress>>,
}

/// What several inputs came to, in their order.
pub struct Gathered<T> {
    pub results: Vec<T>,
    /// These have been reported.
    pub failures: Vec<Message>,
}

impl<T> Gathered<T> {
    /// Failed if any input or symbol has.
    pub fn status(&self) -> Status {
        if self.failures.is_empty() { Status::Done } else { Status::Failed }
    }

    /// A file that lacks an input would look whole, so the old one stays.
    pub fn refuse_partial(&self, out: &Destination) -> Result<()> {
        if out.is_file() && !self.failures.is_empty() && !self.results.is_empty() {
            bail!(Message::error(RunError::OutputWithheld));
        }
        Ok(())
    }

    fn add(&mut self, result: Result<T>) {
        match result {
            Ok(result) => self.results.push(result),
            Err(error) => {
                console::error(&error);
                self.failures.push(console::message_of(&error));
            }
        }
    }
}

impl CommandContext {
    /// Checks the flags and builds the configuration.
    pub fn new(reading: &ReadingArgs, shaping: &ShapingArgs, options: RunOptions) -> Result<Self> {
        let mut inputs = Input::list(&reading.files)?;
        let ColumnOptions { events_file, quotes_file, .. } = &options.columns;
        let side_files = [&shaping.exclude_file, events_file, quotes_file, &options.side_file];
        let mut other_files: Vec<_> = side_files.into_iter().flatten().cloned().collect();
        let is_for_book = !options.held.is_empty();
        if is_for_book && !reading.concat && has_file_for_each(&inputs, &options.held) {
            let wanted = SymbolFilter::new(&options.symbols);
            let unheld = inputs.extract_if(.., |input| !wanted.wants(input.symbol.as_bytes()));
            other_files.extend(unheld.filter_map(|input| input.path));
        }
        if inputs.iter().filter(|input| input.path.is_none()).count() > 1 {
            return usage("- is given twice, but stdin can be read only once");
        }
        if reading.files.is_empty() && io::stdin().is_terminal() {
            return usage("name a FILE, or pipe one in; --help lists the flags");
        }
        widen_pipes();
        if inputs.len() > 1 {
            console::limit_repeats();
        }
        if reading.messages.quiet {
            console::set_quiet();
        }
        let mut messages = reading.messages.clone();
        if options.is_alert {
            messages.allow_notes();
        }
        let wants_symbol = options.with.has("symbol");
        let has_one_method = reading.concat || !options.mixes_methods;
        let mut config = run_config(&inputs, reading, shaping, options)?;
        let mut early_progress = None;
        // A single input decides the names of the columns, so its head is read now.
        if let Some(for_closes) = config.for_closes.take_if(|_| has_one_method) {
            early_progress =
                Some(Progress::start(!config.is_live(), &inputs, &config.read.progress));
            if inputs.iter().find_map(|input| input.has_closes_only(&config)) == Some(true) {
                config = *for_closes;
            }
        }
        let context = Self {
            coverage: Mutex::default(),
            early_progress: Mutex::new(early_progress),
            unmatched: Mutex::new(SymbolFilter::new(&reading.symbol)),
            config,
            inputs,
            other_files,
            is_for_book,
            messages,
            wants_symbol,
        };
        for (flag, warning) in flag_warnings(&context.config) {
            context.warn(&Message::of_flag(flag, warning))?;
        }
        if let Some(symbol) = Input::symbol_in_parts(&context.inputs, &context.config) {
            context.warn(&Message::new(RunWarning::PartsApart(symbol.clone())))?;
        }
        Ok(context)
    }

    /// The pipeline's configuration.
    pub fn config(&self) -> &RunConfig {
        &self.config
    }

    /// The files, in the order given.
    pub fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    /// How many inputs there are, counting joined files as one.
    pub fn input_count(&self) -> usize {
        if self.config.concat { 1 } else { self.inputs.len() }
    }

    /// Whether the output has a symbol column, even if no input names its symbols.
    pub fn always_shows_symbol(&self) -> bool {
        self.wants_symbol || self.input_count() > 1
    }

    /// Opens the output, unless that would replace an input.
    pub fn open_output(&self, output: &OutputArgs) -> Result<Destination> {
        if let Some(target) = output.output.as_deref().and_then(file_handle) {
            let inputs = self.inputs.iter().map(|input| match &input.path {
                Some(path) => file_handle(path),
                None => Handle::stdin().ok(),
            });
            let others = self.other_files.iter().map(|path| file_handle(path));
            if inputs.chain(others).flatten().any(|input| input == target) {
                return usage(
                    "--output names an input file, which would be lost; choose another name",
                );
            }
        }
        Ok(output.open()?)
    }

    /// Shows a progress bar on a terminal, if `is_wanted`, until the result is dropped.
    pub fn progress(&self, is_wanted: bool) -> Progress {
        let early = self.early_progress.lock().ok().and_then(|mut early| early.take());
        let start = || Progress::start(is_wanted, &self.inputs, &self.config.read.progress);
        early.filter(|_| is_wanted).unwrap_or_else(start)
    }

    /// The flags for messages.
    pub fn messages(&self) -> &MessageArgs {
        &self.messages
    }

    /// Prints a note or a warning, unless the flags hide it. One that is denied is the error.
    pub fn warn(&self, message: &Message) -> Result<()> {
        match self.messages.treatment(message.code) {
            Treatment::Fail => bail!(message.clone().into_error()),
            Treatment::Show => console::report(message),
            Treatment::Hide => {}
        }
        Ok(())
    }

    /// The same for several. Of those that are denied, the last is the error.
    pub fn warn_of_all(&self, messages: &[Message]) -> Result<()> {
        let mut denied = None;
        for message in messages {
            if let Err(error) = self.warn(message)
                && let Some(earlier) = denied.replace(error)
            {
                console::error(&earlier);
            }
        }
        denied.map_or(Ok(()), Err)
    }

    /// Gives the warnings about an input, and notes which symbols it had.
    pub fn warn_about(&self, outcome: &Outcome) -> Result<()> {
        if let Ok(mut unmatched) = self.unmatched.lock()
            && unmatched.is_set()
        {
            for series in &outcome.series {
                unmatched.remove(&series.symbol);
            }
        }
        if let Ok(mut coverage) = self.coverage.lock() {
            coverage.add(&self.config, outcome);
        }
        self.warn_of_all(&outcome.diagnostics)
    }

    /// Warns of symbols and rows of side tables that no input had, which are probably mistyped.
    pub fn warn_of_unmatched(&self) -> Result<()> {
        if let Ok(unmatched) = self.unmatched.lock()
            && unmatched.is_set()
        {
            let warning = RunWarning::SymbolsNotFound(unmatched.list());
            self.warn(&Message::of_flag("--symbol", warning))?;
        }
        match self.coverage.lock() {
            Ok(coverage) => self.warn_of_all(&coverage.unmatched(&self.config)),
            Err(_) => Ok(()),
        }
    }

    /// Runs every input into a collector, and turns each summary into results with `to_results`.
    /// An input or a result that fails is reported, and the others go on.
    pub fn gather<C: Collector + Send, T: Send>(
        &self,
        new_collector: impl Fn() -> C + Sync,
        mut to_results: impl FnMut(&Outcome, C::Summary) -> Vec<Result<T>> + Send,
    ) -> Result<Gathered<T>> {
        let _progress = self.progress(true);
        let mut gathered = Gathered { results: Vec::new(), failures: Vec::new() };
        pipeline::collect(&self.config, &self.inputs, new_collector, |outcome, summary| {
            match (self.warn_about(&outcome).and(summary), &outcome.shortfall) {
                (Err(error), _) => gathered.add(Err(error)),
                (Ok(_), Some(_)) if self.is_passed_over(&outcome) => {}
                (Ok(_), Some(shortfall)) => {
                    gathered.add(Err(outcome
                        .origin
                        .error(InputError::new(RunError::TooFewBars(shortfall.clone())))));
                }
                (Ok(summary), None) => {
                    for result in to_results(&outcome, summary) {
                        gathered.add(result);
                    }
                }
            }
            Ok(())
        })?;
        if gathered.results.is_empty() && gathered.failures.is_empty() && !self.is_for_book {
            bail!(Message::error(RunError::NothingToShow));
        }
        if !gathered.results.is_empty() {
            self.warn_of_unmatched()?;
        }
        Ok(gathered)
    }

    /// Whether `--symbol` left nothing of one input among several, which is no failure.
    pub fn is_passed_over(&self, outcome: &Outcome) -> bool {
        self.config.required.symbols.is_set() && outcome.series.is_empty() && self.input_count() > 1
    }
}

fn has_file_for_each(inputs: &[Input], symbols: &[String]) -> bool {
    let files: foldhash::HashSet<String> =
        inputs.iter().map(|input| input.symbol.to_ascii_uppercase()).collect();
    symbols.iter().all(|symbol| files.contains(&symbol.to_ascii_uppercase()))
}

/// Opening a pipe to compare it would wait for its other end.
fn file_handle(path: &Path) -> Option<Handle> {
    if path.is_file() { Handle::from_path(path).ok() } else { None }
}

/// A pipe's usual 64 KiB make the two ends take turns. Where this fails the run is only slower.
fn widen_pipes() {
    #[cfg(target_os = "linux")]
    for stream in [rustix::stdio::stdin(), rustix::stdio::stdout()] {
        _ = rustix::pipe::fcntl_setpipe_size(stream, 512 << 10);
    }
}
