//! The `key=value` folders of a path, which are columns of its file.
//!
//! pandas, DuckDB and Spark leave such a column out of the file itself. So it is added to the
//! file's schema, and its cells are filled in once the file's own have been decoded.

use std::borrow::Cow;
use std::path::Path;

use foldhash::{HashMap, HashSet};

use super::config::RunConfig;
use crate::data::{Batch, quoted};
use crate::diagnostics::{InputError, RunError};
use crate::input::ReadOptions;
use crate::input::cells::date::DateStyle;
use crate::input::cells::names;
use crate::input::cells::vocabulary::Meaning;
use crate::input::overrides::Role;
use crate::input::plan::ReadPlan;
use crate::input::schema::{DateColumn, Schema};

#[derive(Clone)]
struct PathColumn {
    key: String,
    value: String,
    /// It holds words, and other files of the run have other words under this key.
    varies: bool,
}

/// The columns in one file's path, outermost first.
#[derive(Clone, Default)]
pub struct PathColumns(Vec<PathColumn>);

impl PathColumns {
    /// Those of the file at `path`.
    pub fn of(path: &Path) -> Self {
        let mut columns = Vec::new();
        for folder in path.parent().into_iter().flatten() {
            if let Some((key, value)) = folder.to_string_lossy().split_once('=')
                && !key.is_empty()
            {
                let (key, value) = (unescaped(key), unescaped(value));
                columns.push(PathColumn { key, value, varies: false });
            }
        }
        Self(columns)
    }

    /// Notes which keys have different words among all the files of a run.
    pub fn mark_varying(files: Vec<&mut Self>) {
        let mut words: HashMap<String, HashSet<String>> = HashMap::default();
        for column in files.iter().flat_map(|file| &file.0) {
            if column.value.contains(char::is_alphabetic) {
                words.entry(column.key.clone()).or_default().insert(column.value.clone());
            }
        }
        for column in files.into_iter().flat_map(|file| &mut file.0) {
            column.varies = words.get(&column.key).is_some_and(|words| words.len() > 1);
        }
    }

    /// Whether the path has no such folder.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// `options` without the entries of `--columns` that name one of these columns.
    pub fn options<'a>(&self, options: &'a ReadOptions) -> Cow<'a, ReadOptions> {
        let mut options = Cow::Borrowed(options);
        if !self.is_empty() {
            options.to_mut().overrides.columns.retain(|(_, name)| self.named(name).is_none());
        }
        options
    }

    /// Adds the columns that `schema` lacks. They give the symbol and the date if it has none.
    pub fn add_to(&self, schema: &mut Schema, config: &RunConfig) -> PathCells {
        let (first_column, own_date) = (schema.names.len(), schema.date.clone());
        let mut added = self.clone();
        added.0.retain(|column| !schema.names.contains(&column.key));
        schema.names.extend(added.0.iter().map(|column| column.key.clone()));

        let is_given = self.given(Role::Symbol, config).flatten().is_some();
        if (is_given || !schema.names_symbols())
            && let Some(symbol) = self.symbol(config)
            && let [group] = &mut schema.groups[..]
        {
            (schema.symbol, group.symbol) = (None, Some(symbol.clone()));
        }
        let is_time = |own: &DateColumn| {
            !own.is_dated() && names::meaning(&schema.names[own.column]) == Some(Meaning::Time)
        };
        let mut date = None;
        if own_date.as_ref().is_none_or(is_time)
            && let Some((index, text)) = added.date(config)
        {
            let mut column = DateColumn::new(first_column + index, DateStyle::UNSETTLED);
            column.time = own_date.as_ref().map(|own| own.column);
            column.shows_clock = own_date.is_some();
            schema.may_be_trades = column.shows_clock && schema.has_one_price();
            (schema.date, date) = (Some(column), Some(text));
        }
        PathCells { columns: added, first_column, own_date, date }
    }

    fn named(&self, name: &str) -> Option<usize> {
        self.0.iter().rposition(|column| column.key.eq_ignore_ascii_case(name))
    }

    fn meaning(&self, meaning: Meaning) -> Option<usize> {
        self.0.iter().rposition(|column| names::meaning(&column.key) == Some(meaning))
    }

    /// If `--columns` names a column for this role: which of these it is, if any.
    fn given(&self, role: Role, config: &RunConfig) -> Option<Option<usize>> {
        let given = config.read.overrides.columns.iter().rfind(|(given, _)| *given == role);
        given.map(|(_, name)| self.named(name))
    }

    /// The symbol that the path gives. Joined files that differ in a key of any name are kept apart by it.
    pub fn symbol(&self, config: &RunConfig) -> Option<&String> {
        let varying = self.0.iter().rposition(|column| column.varies && config.concat);
        let detected = self.meaning(Meaning::Symbol).or(self.meaning(Meaning::SymbolName));
        Some(&self.0[self.given(Role::Symbol, config).unwrap_or(detected.or(varying))?].value)
    }

    /// The first column of the date, and the whole date's text.
    fn date(&self, config: &RunConfig) -> Option<(usize, String)> {
        let mut dates = Vec::new();
        if let [Some(year), Some(month), Some(day)] =
            ["year", "month", "day"].map(|key| self.named(key))
        {
            dates.push((year, [year, month, day].map(|part| &*self.0[part].value).join("-")));
        }
        let detected = self.meaning(Meaning::Date).or(self.named("dt"));
        if let Some(index) = self.given(Role::Date, config).unwrap_or(detected) {
            dates.push((index, self.0[index].value.clone()));
        }
        dates.into_iter().find(|(_, text)| DateStyle::UNSETTLED.reads(text))
    }
}

/// Fills in the cells of one file's path columns.
pub struct PathCells {
    columns: PathColumns,
    /// The place of the first of them in the schema.
    first_column: usize,
    /// The date as the file itself has it: none, or the time of day, if the path has `date`.
    own_date: Option<DateColumn>,
    date: Option<String>,
}

impl PathCells {
    /// The part of `plan` that is read from the file itself.
    pub fn plan_of_file(&self, mut plan: ReadPlan) -> ReadPlan {
        plan.schema.names.truncate(self.first_column);
        if self.date.is_some() {
            plan.schema.date.clone_from(&self.own_date);
        }
        for group in &mut plan.groups {
            for column in group.texts.iter_mut().chain(&mut group.numbers) {
                column.take_if(|column| *column >= self.first_column);
            }
        }
        plan
    }

    /// Completes a batch of the file's own cells, so that it is what `plan` asks for.
    pub fn fill(&self, plan: &ReadPlan, batch: &mut Batch) -> Result<(), InputError> {
        let Some(group) = plan.groups.first() else { return Ok(()) };
        let rows = batch.len();
        for (column, texts) in group.texts.iter().zip(&mut batch.texts) {
            if let Some(index) = column.and_then(|column| column.checked_sub(self.first_column)) {
                *texts = std::iter::repeat_n(&self.columns.0[index].value, rows).collect();
            }
        }
        let Some(date) = &self.date else { return Ok(()) };
        let (times, style) = (std::mem::take(&mut batch.labels), DateStyle::UNSETTLED);
        for row in 0..rows {
            let time = (!times.is_empty()).then(|| times.get(row));
            let Some(timestamp) = style.parse(date.as_bytes(), time) else {
                let problem = RunError::NoTimeOfDay { cell: quoted(time.unwrap_or_default()) };
                return Err(InputError::at(batch.locations[row], problem));
            };
            batch.timestamps.push(timestamp);
        }
        Ok(())
    }
}

/// The text with each `%2F` or the like replaced by its byte.
fn unescaped(text: &str) -> String {
    let mut parts = text.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        match part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(part[2..].bytes())),
            None => bytes.extend(format!("%{part}").bytes()),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
