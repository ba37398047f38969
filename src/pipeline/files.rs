//! The files of a run: which there are, what each is called, and opening one.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result, bail};
use foldhash::{HashMap, HashSet};

use super::config::RunConfig;
use super::path_columns::PathColumns;
use crate::diagnostics::{InputError, Message, RunError};
use crate::input::kept_columns::Catalog;
use crate::input::plan::ReadPlan;
use crate::input::schema::PriceColumns;
use crate::input::{self, HeadSize, OpenInput};

type Opening = Result<OpenInput, InputError>;

/// A file that is named on the command line, or lies in a folder that is.
#[derive(Clone)]
pub struct Input {
    /// `None` is standard input.
    pub path: Option<PathBuf>,
    /// For messages.
    pub name: String,
    /// For rows that name no symbol.
    pub symbol: String,
    pub(super) path_columns: PathColumns,
    /// Of a file with bars for some symbols and closes alone for others, only the latter are read.
    is_rest: bool,
    /// The file, if it was opened before its turn. A pipe cannot be opened twice.
    opened_early: Arc<Mutex<Option<Box<Opening>>>>,
}

impl Input {
    /// No paths, or `-`, is standard input. Files that share a stem go by their paths.
    pub fn list(paths: &[PathBuf]) -> Result<Vec<Self>> {
        let mut inputs = Vec::new();
        for path in paths {
            if path.as_os_str() == "-" || !path.is_dir() {
                inputs.push(Self::new(path));
                continue;
            }
            let files = files_under(path, &[])?;
            if files.is_empty() {
                bail!(Message::of_input(path.display(), RunError::EmptyFolder).into_error());
            }
            inputs.extend(files.iter().map(|file| Self::new(file)));
        }
        if inputs.is_empty() {
            inputs.push(Self::new(Path::new("-")));
        }
        let mut uses: HashMap<String, usize> = HashMap::default();
        for input in &inputs {
            *uses.entry(input.symbol.clone()).or_default() += 1;
        }
        for input in &mut inputs {
            if uses[&input.symbol] > 1 {
                input.symbol.clone_from(&input.name);
            }
        }
        PathColumns::mark_varying(inputs.iter_mut().map(|input| &mut input.path_columns).collect());
        Ok(inputs)
    }

    /// A symbol that the paths of several inputs give, although they are not joined.
    pub fn symbol_in_parts<'a>(inputs: &'a [Self], config: &RunConfig) -> Option<&'a String> {
        let mut seen = HashSet::default();
        let mut symbols = inputs.iter().filter_map(|input| input.path_columns.symbol(config));
        symbols.find(|&symbol| !config.concat && !seen.insert(symbol))
    }

    fn new(path: &Path) -> Self {
        let is_stdin = path.as_os_str() == "-";
        Self {
            path: (!is_stdin).then(|| path.to_owned()),
            name: if is_stdin { "stdin".into() } else { path.display().to_string() },
            symbol: if is_stdin { "stdin".into() } else { stem(path) },
            path_columns: PathColumns::of(path),
            is_rest: false,
            opened_early: Arc::default(),
        }
    }

    /// The length in bytes of a file on disk; `None` for a pipe.
    pub fn size(&self) -> Option<u64> {
        let metadata = self.path.as_ref()?.metadata().ok()?;
        metadata.is_file().then_some(metadata.len())
    }

    /// Whether the file is known, unopened, to outlast its head.
    pub(super) fn is_long(&self, config: &RunConfig) -> bool {
        match config.read.head {
            HeadSize::Bytes(head) => self.size().is_some_and(|size| size > head as u64),
            HeadSize::FirstRows => true,
        }
    }

    /// Reads the file's head and detects its columns.
    pub(super) fn open(&self, config: &RunConfig) -> Opening {
        match self.opened_early().take() {
            Some(opening) => *opening,
            None => input::open(self.path.as_deref(), &self.path_columns.options(&config.read)),
        }
    }

    /// Whether the file has closes, but not the other prices that `config` needs. `None` if it
    /// cannot be opened, which is reported in its turn.
    pub fn has_closes_only(&self, config: &RunConfig) -> Option<bool> {
        let opening = self.open(config);
        let has_closes_only = opening.as_ref().ok().map(|OpenInput { schema, .. }| {
            if !schema.groups.iter().any(PriceColumns::has_one_price) {
                return false;
            }
            let mut schema = schema.clone();
            self.path_columns.add_to(&mut schema, config);
            ReadPlan::new(schema, &config.required).is_err_and(|error| error.is_absent_price())
        });
        *self.opened_early() = Some(Box::new(opening));
        has_closes_only
    }

    /// If the file has bars for some symbols and closes alone for others, leaves it the bars and
    /// returns the rest as an input of its own. A pipe cannot be read again, and so stays whole.
    pub fn split_off_closes(&self, config: &RunConfig) -> Option<Self> {
        let mut opening = self.open(config);
        let mut rest = None;
        if let Ok(OpenInput { schema, .. }) = &mut opening {
            let is_wanted = |name: &String| config.required.symbols.wants(name.as_bytes());
            let wanted = || schema.groups.iter().filter(|it| it.symbol.iter().all(is_wanted));
            let closes = wanted().filter(|group| group.has_one_price()).count();
            if 0 < closes && closes < wanted().count() && self.size().is_some() {
                schema.groups.retain(|group| group.has_one_price() == self.is_rest);
                rest = (!self.is_rest).then(|| Self { is_rest: true, ..self.clone() });
            }
        }
        *self.opened_early() = Some(Box::new(opening));
        rest
    }

    /// Adds to `names` the file's other columns, for `--keep all`. An error waits for its turn.
    pub fn add_column_names(&self, config: &RunConfig, names: &mut Vec<String>) {
        let opening = self.open(config);
        if let Ok(OpenInput { schema, .. }) = &opening {
            let mut schema = schema.clone();
            self.path_columns.add_to(&mut schema, config);
            names.extend(Catalog::new(&schema).names_beyond(names));
        }
        // A file on disk is opened again, so that the heads of a whole folder are not held at once.
        if self.size().is_none() {
            *self.opened_early() = Some(Box::new(opening));
        }
    }

    fn opened_early(&self) -> MutexGuard<'_, Option<Box<Opening>>> {
        self.opened_early.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The files under `folder`, in name order. Names that start with `.` or `_` are passed over, and
/// so is a link back to one of the folders `above`.
fn files_under(folder: &Path, above: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let name = || folder.display().to_string();
    let real_path = folder.canonicalize().with_context(name)?;
    if above.contains(&real_path) {
        return Ok(Vec::new());
    }
    let above = [above, &[real_path]].concat();
    let mut entries: Vec<fs::DirEntry> =
        fs::read_dir(folder).and_then(Iterator::collect).with_context(name)?;
    entries.retain(|entry| !matches!(entry.file_name().as_encoded_bytes(), [b'.' | b'_', ..]));
    entries.sort_by_cached_key(fs::DirEntry::file_name);
    let mut files = Vec::new();
    for entry in entries {
        let path = entry.path();
        // A link that leads nowhere is listed, so that it is reported. A pipe would block the run.
        if entry.file_type().is_ok_and(|kind| kind.is_file()) || path.is_file() || !path.exists() {
            files.push(path);
        } else if path.is_dir() {
            files.extend(files_under(&path, &above)?);
        }
    }
    Ok(files)
}

/// The file's name without its extension, and without `.gz` or the like after that.
fn stem(path: &Path) -> String {
    let packed = path.extension().is_some_and(|end| {
        ["gz", "zst", "zip"].iter().any(|known| end.eq_ignore_ascii_case(known))
    });
    let name = if packed { path.with_extension("") } else { path.to_owned() };
    name.file_stem().unwrap_or(name.as_os_str()).to_string_lossy().into_owned()
}
