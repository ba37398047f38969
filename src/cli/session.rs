//! What every command that reads prices does: settle the job, guard the output, run the inputs.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::Mutex;

use anyhow::{Result, anyhow};
use same_file::Handle;

use super::args::{Estimation, Reading, Shaping, Writing};
use super::console::{self, Progress};
use super::{Status, usage};
use crate::analysis::{Implied, Recipe};
use crate::data::{DAY, Price, Stamp, counted};
use crate::input::plan::SymbolFilter;
use crate::output::destination::Destination;
use crate::pipeline::{self, Dates, Input, Job, Note, Outcome, Sink, Year, in_parallel};
use crate::series::Interval;

pub struct Session<'a> {
    pub job: Job,
    pub inputs: Vec<Input>,
    reading: &'a Reading,
    other_input: Option<&'a Path>,
    /// The symbols of `--symbol` that no input has had so far.
    unmatched: Mutex<SymbolFilter>,
}

/// What several inputs came to, in their order.
pub struct Gathered<T> {
    pub results: Vec<T>,
    /// These have been reported.
    pub failures: Vec<String>,
}

impl<T> Gathered<T> {
    pub fn status(&self) -> Status {
        if self.failures.is_empty() { Status::Done } else { Status::Failed }
    }

    /// A file that lacks an input would look whole, so the old one stays.
    pub fn refuse_partial(&self, out: &Destination) -> Result<()> {
        match out.is_file() && !self.failures.is_empty() && !self.results.is_empty() {
            true => Err(anyhow!("the --output file was not written, since an input failed")),
            false => Ok(()),
        }
    }
}

impl<'a> Session<'a> {
    /// A session that reads bars and computes nothing.
    pub fn for_reading(reading: &'a Reading) -> Result<Self> {
        let inputs = Input::list(&reading.files);
        if inputs.iter().filter(|input| input.path.is_none()).count() > 1 {
            return usage("- is given twice, but stdin can be read only once");
        }
        if reading.files.is_empty() && io::stdin().is_terminal() {
            return usage("name a FILE, or pipe one in; --help lists the flags");
        }
        widen_pipes();
        let job = reading.job();
        let unmatched = Mutex::new(job.request.symbols.clone());
        Ok(Self { job, inputs, reading, other_input: None, unmatched })
    }

    pub fn new(
        reading: &'a Reading,
        shaping: &'a Shaping,
        estimation: &Estimation,
        recipe: Recipe,
    ) -> Result<Self> {
        let mut session =
            Self { other_input: shaping.exclude_file.as_deref(), ..Self::for_reading(reading)? };
        let job = &mut session.job;
        shaping.apply(job)?;
        job.year = estimation.trading_periods.unwrap_or_default();
        job.dates_needed_by =
            job.dates_needed_by.or((job.year == Year::Auto).then_some("--trading-periods auto"));
        job.prices_shown_by = recipe.stop.map(|_| "--stop");
        job.shaping.watch_jumps = recipe.uses().previous_close()
            || job.shaping.resample.is_some_and(|interval| interval.seconds() > DAY);
        job.request.prices = recipe.prices();
        if let Some(Implied::Column(name)) = &recipe.implied {
            job.request.implied = Some(name.clone());
        }
        let implied = match recipe.implied {
            Some(Implied::Percent(percent)) => Some(percent),
            _ => None,
        };
        for (flag, percent) in [("--implied", implied), ("--target-vol", recipe.target)] {
            if let Some(percent) =
                percent.filter(|&percent| session.job.looks_like_fraction(percent))
            {
                session.warn(flag, format!("it is in percent, so this is {percent}% a year"));
            }
        }
        session.job.recipe = recipe;
        Ok(session)
    }

    /// For a command that prints the close, whatever the methods read.
    pub fn show_close(&mut self, command: &'static str) {
        self.job.prices_shown_by = Some(command);
        self.job.request.prices.push((Price::Close, command.to_owned()));
    }

    /// For a command that will call [`refuse_stale`].
    pub fn judge_age(&mut self, max_age: Option<Interval>) {
        self.job.judges_age = max_age.is_some();
        self.job.dates_needed_by = self.job.dates_needed_by.or(max_age.map(|_| "--max-age"));
    }

    /// The inputs of each run of the pipeline: one each, or all at once with `--concat`.
    pub fn groups(&self) -> Vec<&[Input]> {
        self.inputs.chunks(if self.reading.concat { self.inputs.len() } else { 1 }).collect()
    }

    pub fn open_output(&self, writing: &Writing) -> Result<Destination> {
        // Opening a pipe to compare it would wait for its other end.
        let handle = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
        if let Some(output) = writing.output.as_deref().and_then(handle) {
            let inputs = self
                .inputs
                .iter()
                .map(|input| input.path.as_deref().map_or_else(|| Handle::stdin().ok(), handle));
            if inputs
                .chain([self.other_input.and_then(handle)])
                .flatten()
                .any(|input| input == output)
            {
                return usage(
                    "--output names an input file, which would be lost; choose another name",
                );
            }
        }
        Ok(writing.open()?)
    }

    pub fn progress(&self, wanted: bool) -> Progress {
        Progress::start(wanted && !self.reading.quiet, &self.inputs, &self.job.progress)
    }

    pub fn is_quiet(&self) -> bool {
        self.reading.quiet
    }

    pub fn tell(&self, outcome: &Outcome) {
        outcome.notes.iter().filter(|_| !self.is_quiet()).for_each(console::note);
        if let Ok(mut unmatched) = self.unmatched.lock()
            && unmatched.is_set()
        {
            outcome.series.iter().for_each(|series| unmatched.remove(&series.symbol));
        }
    }

    pub fn warn(&self, origin: &str, text: String) {
        if !self.is_quiet() {
            console::note(&Note { is_warning: true, origin: origin.to_owned(), text });
        }
    }

    /// A mistyped symbol, or one that has left the feed, would otherwise go unwatched.
    pub fn warn_of_unmatched(&self) {
        if let Some(unmatched) = self.unmatched.lock().ok().filter(|symbols| symbols.is_set()) {
            self.warn("--symbol", format!("found no bars of {}", unmatched.list()));
        }
    }

    /// Runs every input, keeping `per_series` rows of each series for `digest`. An input that
    /// fails is reported and the others go on.
    pub fn gather<T: Send>(
        &self,
        per_series: usize,
        digest: impl Fn(&Outcome) -> Vec<Result<T>> + Sync,
    ) -> Result<Gathered<T>> {
        let _progress = self.progress(true);
        let start = Gathered { results: Vec::new(), failures: Vec::new() };
        let gathered =
            in_parallel(&self.groups(), self.job.tuning.threads, start, |inputs, turn| {
                let mut outcome = Outcome::default();
                let results = match (
                    pipeline::run(&self.job, inputs, turn, Sink::Retain(per_series), &mut outcome),
                    &outcome.shortfall,
                ) {
                    (Err(error), _) => vec![Err(error)],
                    (Ok(()), Some(_)) if self.passed_over(&outcome) => Vec::new(),
                    (Ok(()), Some(shortfall)) => {
                        vec![Err(anyhow!("{}: {shortfall}", outcome.origin))]
                    }
                    (Ok(()), None) => digest(&outcome),
                };
                turn.with(|gathered| {
                    self.tell(&outcome);
                    for result in results {
                        match result {
                            Ok(result) => gathered.results.push(result),
                            Err(error) => {
                                console::error(&error);
                                gathered.failures.push(format!("{error:#}"));
                            }
                        }
                    }
                    Ok(())
                })
            })?;
        if gathered.results.is_empty() && gathered.failures.is_empty() {
            return Err(anyhow!("no bar is left to show; check --symbol, --from and --to"));
        }
        if !gathered.results.is_empty() {
            self.warn_of_unmatched();
        }
        Ok(gathered)
    }

    /// Whether `--symbol` left nothing of one input among several, which is no failure.
    pub fn passed_over(&self, outcome: &Outcome) -> bool {
        self.job.request.symbols.is_set() && outcome.series.is_empty() && self.groups_count() > 1
    }

    pub fn groups_count(&self) -> usize {
        if self.reading.concat { 1 } else { self.inputs.len() }
    }
}

/// A pipe's usual 64 KiB make the two ends take turns. Where this fails the run is only slower.
fn widen_pipes() {
    #[cfg(target_os = "linux")]
    for stream in [rustix::stdio::stdin(), rustix::stdio::stdout()] {
        _ = rustix::pipe::fcntl_setpipe_size(stream, 512 << 10);
    }
}

/// Fails if the retained `row`, a symbol's last, is older than `max_age`.
pub fn refuse_stale(
    outcome: &Outcome,
    row: usize,
    symbol: &str,
    max_age: Option<Interval>,
) -> Result<()> {
    let (Some(max_age), Dates::Stamps(shape)) = (max_age, outcome.about.dates) else {
        return Ok(());
    };
    let stamp = outcome.rows.stamps[row];
    let since = Stamp::now().seconds - stamp.instant().0;
    // A bar with a date alone lasts until that day ends.
    if since - if shape.clock { 0 } else { DAY } <= max_age.seconds() {
        return Ok(());
    }
    let age = if since < 2 * DAY {
        counted(since as u64 / 60, "minute")
    } else {
        counted((since / DAY) as u64, "day")
    };
    Err(anyhow!(
        "{}: {symbol} is stale: its last bar, {}, is {age} old, past --max-age {max_age}; update the file",
        outcome.origin,
        shape.text(stamp)
    ))
}
