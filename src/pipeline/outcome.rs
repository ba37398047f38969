//! What a run hands back.

use anyhow::anyhow;

use super::inputs::Input;
use crate::data::{Batch, DateShape, Fault, Findings, Stamp};
use crate::input::carry::Kept;
use crate::input::layout::Layout;
use crate::series::{Direction, Spacing};

/// Where joined files are read as one, a line number carries its file's index in its high bits.
pub(super) const LINE_BITS: u32 = 40;

fn split_line(line: u64) -> (usize, u64) {
    ((line >> LINE_BITS) as usize, line % (1 << LINE_BITS))
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Dates {
    /// There are none, and stamps count bars.
    #[default]
    Counted,
    Typed,
    Stamps(DateShape),
}

/// What must be known of an input to print its rows.
#[derive(Clone, Debug, Default)]
pub struct About {
    /// The symbol of all its rows, unless they name their own.
    pub symbol: Option<String>,
    pub dates: Dates,
    pub kept: Vec<Kept>,
}

impl About {
    pub fn date_text(&self, rows: &Batch, row: usize) -> String {
        match self.dates {
            Dates::Counted => rows.stamps[row].seconds.to_string(),
            Dates::Typed => rows.labels.text(row).into_owned(),
            Dates::Stamps(shape) => shape.text(rows.stamps[row]),
        }
    }
}

/// How an input was understood.
pub struct Reading {
    pub container: Option<&'static str>,
    pub encoding: &'static str,
    pub layout: Layout,
    pub direction: Option<Direction>,
}

pub struct Series {
    pub symbol: String,
    pub bars: u64,
    pub span: Option<(Stamp, Stamp)>,
    pub spacing: Option<Spacing>,
    /// The bars that a year has really held.
    pub density: Option<f64>,
    pub trading_periods: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Note {
    pub is_warning: bool,
    /// The file that it is about.
    pub origin: String,
    pub text: String,
}

/// Filled in as a run goes, so that after a failure it holds what was learnt until then.
#[derive(Default)]
pub struct Outcome {
    pub origin: String,
    /// The names of files that were joined, and whether one of them would fail `--strict`.
    pub parts: Vec<String>,
    pub parts_are_dirty: bool,
    pub reading: Option<Reading>,
    pub about: About,
    pub findings: Findings,
    pub notes: Vec<Note>,
    pub series: Vec<Series>,
    /// The rows that were asked to be retained.
    pub rows: Batch,
    /// How many rows there were to print.
    pub row_count: u64,
    /// Why there is no value at all, if there is none.
    pub shortfall: Option<String>,
}

impl Outcome {
    /// The retained rows of each series that has any.
    pub fn by_series(&self) -> impl Iterator<Item = (&Series, Vec<usize>)> {
        let mut rows = vec![Vec::new(); self.series.len()];
        (0..self.rows.len()).for_each(|row| rows[self.rows.series_of(row)].push(row));
        self.series.iter().zip(rows).filter(|(_, rows)| !rows.is_empty())
    }

    /// A line's number, after its file's name where files were joined.
    pub fn line_name(&self, line: u64) -> String {
        let (part, line) = split_line(line);
        self.parts.get(part).map_or(line.to_string(), |name| format!("{line} of {name}"))
    }

    pub(super) fn warn(&mut self, text: String) {
        self.notes.push(Note { is_warning: true, origin: self.origin.clone(), text });
    }
}

/// The file or files behind one series of rows.
#[derive(Clone, Copy)]
pub(super) struct Origin<'a>(pub &'a [Input]);

impl Origin<'_> {
    pub fn name(self) -> String {
        match self.0 {
            [first, _, ..] => format!("{} and {} more", first.name, self.0.len() - 1),
            _ => self.0[0].name.clone(),
        }
    }

    pub fn error(self, fault: Fault) -> anyhow::Error {
        match fault.line.map(split_line) {
            Some((part, line)) => anyhow!("{}, line {line}: {fault}", self.0[part].name),
            None => anyhow!("{}: {fault}", self.name()),
        }
    }
}
