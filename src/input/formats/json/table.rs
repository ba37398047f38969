//! A table that was found in a document, and its cells.

use jiff::tz::TimeZone;

use super::fields::{Fields, named_cells};
use super::value::Value;
use crate::data::TextColumn;
use crate::diagnostics::{InputError, JsonError, JsonPlaces};
use crate::input::cells::date::{is_written_date, parse_any_order};
use crate::input::cells::json_path::{JsonPath, Step};
use crate::input::formats::rewrite::rewritten;
use crate::input::typed::{CellKind, Grid, tuple_parts};
use crate::time::ZoneClock;

/// Values that have the shape of a table.
pub struct JsonTable<'a> {
    pub path: JsonPath,
    /// The names of the body's columns, where its rows do not hold them.
    pub names: Vec<String>,
    pub index: Index<'a>,
    pub body: Body<'a>,
    /// The zones that a schema beside the table gives for columns of times in UTC, by their names.
    pub zones: Vec<(String, TimeZone)>,
    /// What is wrong with the table, if it is the one that is meant.
    pub flaw: Option<JsonError>,
}

/// What labels the rows, and makes the table's first columns.
pub enum Index<'a> {
    None,
    /// The keys that the rows stand under.
    Keys(TextColumn),
    /// A list beside the rows.
    List(Vec<Value<'a>>),
}

/// How a table's cells are laid out.
pub enum Body<'a> {
    /// Objects, lists or single values. Those before `first` are the header.
    Rows {
        rows: Vec<Value<'a>>,
        first: usize,
    },
    Columns(Vec<JsonColumn<'a>>),
}

/// One column of a table that is stored by columns.
pub struct JsonColumn<'a> {
    pub path: JsonPath,
    pub cells: Vec<Option<Value<'a>>>,
}

/// A table's cells, as the detector takes them.
pub struct NamedGrid {
    pub names: Vec<String>,
    pub grid: Grid,
}

impl<'a> JsonTable<'a> {
    /// A table with no names and no index.
    pub fn new(path: &JsonPath, body: Body<'a>) -> Self {
        let (names, zones) = (Vec::new(), Vec::new());
        Self { path: path.clone(), names, index: Index::None, body, zones, flaw: None }
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        match &self.body {
            Body::Rows { rows, .. } => rows.len(),
            Body::Columns(columns) => columns.first().map_or(0, |column| column.cells.len()),
        }
    }

    /// The names and at most `most` rows.
    pub fn cells(&self, most: usize) -> Result<NamedGrid, InputError> {
        let end = self.row_count().min(most);
        let mut fields = Fields::default();
        let mut start = 0;
        if let Body::Rows { rows, first } = &self.body {
            start = *first;
            if self.names.is_empty()
                && rows.iter().find(|row| !row.is_null()).copied().and_then(named_cells).is_some()
            {
                for &row in &rows[..end] {
                    fields.learn(row);
                }
            }
        }
        let mut names = self.index_names()?;
        let mut grid = Grid::default();
        for row in start..end {
            self.push_index(row, &mut grid);
            while grid.open_width() < names.len() {
                grid.push_empty();
            }
            match &self.body {
                Body::Rows { rows, .. } => fields.push_row(rows[row], &mut grid),
                Body::Columns(columns) => push_across(columns, row, &mut grid),
            }
            grid.end_row(row as u64 + 1)?;
        }
        let own_names = if self.names.is_empty() { fields.names() } else { self.names.clone() };
        if own_names.is_empty() {
            names.clear();
        }
        names.extend(own_names);
        for (name, zone) in &self.zones {
            let zoned = names.iter().position(|own| own == name);
            let mut clock = ZoneClock::new(zone.clone());
            grid = rewritten(&grid, |row, column| {
                let cell =
                    str::from_utf8(row.cell(column)).ok().filter(|_| zoned == Some(column))?;
                Some((CellKind::Date, clock.convert(parse_any_order(cell)?).to_string()))
            })?;
        }
        Ok(NamedGrid { names, grid })
    }

    /// How messages name the rows and cells.
    pub fn places(&self) -> Result<JsonPlaces, InputError> {
        let mut places = JsonPlaces { table: self.path.to_string(), ..JsonPlaces::default() };
        if let Body::Columns(columns) = &self.body {
            let paths = columns.iter().map(|column| column.path.to_string());
            places.columns = vec![columns[0].path.to_string(); self.index_names()?.len()];
            places.columns.extend(paths);
        }
        if matches!(self.index, Index::Keys(_)) {
            places.keys = (0..self.row_count()).map(|row| self.step_to(row).to_string()).collect();
        }
        Ok(places)
    }

    /// The step from the table, or from one of its columns, to a row.
    pub fn step_to(&self, row: usize) -> Step {
        match &self.index {
            Index::Keys(keys) => Step::Key(keys.text(row).into_owned()),
            _ => Step::Index(row),
        }
    }

    /// One label gets no name, as in the CSV that pandas writes. Where a row has several, a time is
    /// named `date` and anything else `symbol`.
    fn index_names(&self) -> Result<Vec<String>, InputError> {
        let mut grid = Grid::default();
        self.push_index(0, &mut grid);
        grid.end_row(1)?;
        let labels = grid.row(0);
        if labels.width == 1 {
            return Ok(vec![String::new()]);
        }
        let mut names = Vec::new();
        for column in 0..labels.width {
            let label = String::from_utf8_lossy(labels.cell(column));
            names.push(if is_time(&label) { "date" } else { "symbol" }.to_owned());
        }
        Ok(names)
    }

    fn push_index(&self, row: usize, grid: &mut Grid) {
        match &self.index {
            Index::None => {}
            Index::Keys(keys) => {
                for part in tuple_parts(&keys.text(row)) {
                    grid.push(CellKind::Text, part.as_bytes());
                }
            }
            Index::List(labels) => {
                for label in labels[row].elements().unwrap_or_else(|| vec![labels[row]]) {
                    label.push_to(grid);
                }
            }
        }
    }
}

fn push_across(columns: &[JsonColumn<'_>], row: usize, grid: &mut Grid) {
    for column in columns {
        match column.cells.get(row) {
            Some(Some(value)) => value.push_to(grid),
            _ => grid.push_empty(),
        }
    }
}

/// Whether a key is a date, or a number long enough to be a date or an epoch time.
pub fn is_time(key: &str) -> bool {
    let is_long_number = key.len() >= 8 && key.parse::<f64>().is_ok_and(f64::is_finite);
    is_long_number || is_written_date(key)
}
