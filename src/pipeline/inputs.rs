//! The files of a run: what each is called, and taking several at once.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use anyhow::{Result, bail};
use foldhash::HashMap;

use super::threads::{Turnstile, on_threads};

#[derive(Clone, Debug)]
pub struct Input {
    /// `None` is standard input.
    pub path: Option<PathBuf>,
    /// For messages.
    pub name: String,
    /// For rows that name no symbol.
    pub symbol: String,
}

/// The file's name without its extension, and without `.gz` or the like after that.
fn stem(path: &Path) -> String {
    let packed = path.extension().is_some_and(|end| {
        ["gz", "zst", "zip"].iter().any(|known| end.eq_ignore_ascii_case(known))
    });
    let name = if packed { path.with_extension("") } else { path.to_owned() };
    name.file_stem().unwrap_or(name.as_os_str()).to_string_lossy().into_owned()
}

impl Input {
    /// No paths, or `-`, is standard input. Files that share a stem go by their paths.
    pub fn list(paths: &[PathBuf]) -> Vec<Self> {
        let stdin = || Self { path: None, name: "stdin".into(), symbol: "stdin".into() };
        let file = |path: &PathBuf| Self {
            path: Some(path.clone()),
            name: path.display().to_string(),
            symbol: stem(path),
        };
        let mut inputs: Vec<Self> = paths
            .iter()
            .map(|path| if path.as_os_str() == "-" { stdin() } else { file(path) })
            .collect();
        inputs.extend(paths.is_empty().then(stdin));
        let mut uses: HashMap<String, usize> = HashMap::default();
        inputs.iter().for_each(|input| *uses.entry(input.symbol.clone()).or_default() += 1);
        for input in inputs.iter_mut().filter(|input| uses[&input.symbol] > 1) {
            input.symbol.clone_from(&input.name);
        }
        inputs
    }
}

/// One input's place in the queue for what all inputs share.
pub struct Turn<'a, S> {
    turnstile: &'a Turnstile<(S, Result<()>)>,
    ticket: usize,
}

impl<S> Turn<'_, S> {
    pub fn has_come(&self) -> bool {
        self.turnstile.is_serving(self.ticket)
    }

    /// Waits until the inputs before this one are done.
    pub fn wait(&self) {
        drop(self.turnstile.enter(self.ticket));
    }

    /// Waits likewise, and fails if one of them did.
    pub fn with<R>(&self, act: impl FnOnce(&mut S) -> Result<R>) -> Result<R> {
        match &mut *self.turnstile.enter(self.ticket) {
            (state, Ok(())) => act(state),
            _ => bail!("an earlier input failed"),
        }
    }
}

/// Calls `work` for each item, several at a time, and returns the state or the first error.
pub fn in_parallel<T: Sync, S: Send>(
    items: &[T],
    threads: usize,
    state: S,
    work: impl Fn(&T, &Turn<'_, S>) -> Result<()> + Sync,
) -> Result<S> {
    if items.len() > 1 {
        keep_freed_memory();
    }
    let (turnstile, tickets, failed) =
        (Turnstile::new((state, Ok(()))), AtomicUsize::new(0), AtomicBool::new(false));
    on_threads(threads.min(items.len()), || {
        while !failed.load(SeqCst) {
            let ticket = tickets.fetch_add(1, SeqCst);
            let Some(item) = items.get(ticket) else { return };
            let result = work(item, &Turn { turnstile: &turnstile, ticket });
            turnstile.pass(ticket, |(_, outcome)| {
                if outcome.is_ok() && result.is_err() {
                    *outcome = result;
                    failed.store(true, SeqCst);
                }
            });
        }
    });
    let (state, outcome) = turnstile.into_inner();
    outcome.map(|()| state)
}

/// glibc keeps twice as much freed memory as the largest block that it has unmapped. Without
/// this it hands each file's buffers back, and a third of the time goes to page faults.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(8 << 20)));
}
