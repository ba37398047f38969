//! Rows stored column by column, in buffers that are reused from one batch to the next.

use std::ops::{Index, IndexMut, Range};

use super::{Location, Price, TextColumn, Timestamp};

/// A batch with room for more rows than this holds a whole input, not one chunk of it.
const CHUNK_ROWS: usize = 1 << 14;

/// How a kept number is combined when bars are merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aggregate {
    First,
    Last,
    Max,
    Min,
    Sum,
}

/// Consecutive rows of a batch that belong to one series.
#[derive(Clone, Debug)]
pub struct Run {
    pub series: usize,
    pub rows: Range<usize>,
}

/// Some rows of an input. Each column has one entry per row or, where it is not needed, none.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    pub locations: Vec<Location>,
    pub symbols: TextColumn,
    /// Each symbol's number, in order of first appearance; empty for a single series.
    pub series: Vec<u32>,
    /// Empty in an input with no dates.
    pub timestamps: Vec<Timestamp>,
    /// Each bar's number in its series, from 1; only in an input with no dates.
    pub bar_numbers: Vec<u64>,
    /// Dates that are printed as typed.
    pub labels: TextColumn,
    /// Indexed by [`Price`].
    pub prices: [Vec<f64>; 5],
    /// NaN for a series' first bar.
    pub previous_close: Vec<f64>,
    /// Each day's sum of squared intraday returns, under `--realized`.
    pub realized_variance: Vec<f64>,
    /// Other input columns, kept as text.
    pub texts: Vec<TextColumn>,
    /// Other input columns, kept as numbers.
    pub numbers: Vec<Vec<f64>>,
    /// The computed columns; NaN is an empty cell.
    pub values: Vec<Vec<f64>>,
}

impl Index<Price> for Batch {
    type Output = Vec<f64>;

    fn index(&self, price: Price) -> &Vec<f64> {
        &self.prices[price as usize]
    }
}

impl IndexMut<Price> for Batch {
    fn index_mut(&mut self, price: Price) -> &mut Vec<f64> {
        &mut self.prices[price as usize]
    }
}

impl Batch {
    /// Which of the `numbers` is the column of `--implied`, where one is read.
    pub const IMPLIED: usize = 0;

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.locations.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.locations.is_empty()
    }

    /// The number of the series that a row belongs to.
    #[inline]
    pub fn series_of(&self, row: usize) -> usize {
        self.series.get(row).map_or(0, |&series| series as usize)
    }

    /// A row's symbol; empty if the input names none.
    pub fn symbol_of(&self, row: usize) -> &[u8] {
        if self.symbols.is_empty() { b"" } else { self.symbols.get(row) }
    }

    /// A row's open, high, low and close, with 0 for those not read.
    #[inline(always)]
    pub fn bar(&self, row: usize) -> [f64; 4] {
        let price = |price| self[price].get(row).copied().unwrap_or(0.0);
        [price(Price::Open), price(Price::High), price(Price::Low), price(Price::Close)]
    }

    /// Replaces `runs` with this batch's.
    pub fn find_runs(&self, runs: &mut Vec<Run>) {
        runs.clear();
        if self.series.is_empty() && !self.is_empty() {
            runs.push(Run { series: 0, rows: 0..self.len() });
        }
        let mut start = 0;
        for (row, &series) in self.series.iter().enumerate() {
            if self.series.get(row + 1) != Some(&series) {
                runs.push(Run { series: series as usize, rows: start..row + 1 });
                start = row + 1;
            }
        }
    }

    /// Removes every row, and keeps the buffers.
    pub fn clear(&mut self) {
        self.truncate(0);
    }

    /// Keeps the first `rows` rows.
    pub fn truncate(&mut self, rows: usize) {
        self.change_columns(&Change::Truncate(rows));
    }

    /// Turns the rows round.
    pub fn reverse(&mut self) {
        self.change_columns(&Change::Reverse);
    }

    /// Keeps the given rows, in the given order. Only one column at a time is held twice.
    pub fn select(&mut self, rows: &[usize]) {
        self.change_columns(&Change::Select(rows));
    }

    /// Keeps the rows for which `is_wanted` holds.
    pub fn retain(&mut self, mut is_wanted: impl FnMut(&Self, usize) -> bool) {
        let Some(first_dropped) = (0..self.len()).find(|&row| !is_wanted(self, row)) else {
            return;
        };
        let mut kept: Vec<usize> = (0..first_dropped).collect();
        for row in first_dropped + 1..self.len() {
            if is_wanted(self, row) {
                kept.push(row);
            }
        }
        self.select(&kept);
    }

    /// Appends the given rows of `other`.
    pub fn extend_from(&mut self, other: &Self, rows: &(impl Rows + ?Sized)) {
        rows.copy(&other.locations, &mut self.locations);
        rows.copy(&other.series, &mut self.series);
        rows.copy(&other.timestamps, &mut self.timestamps);
        rows.copy(&other.bar_numbers, &mut self.bar_numbers);
        rows.copy(&other.previous_close, &mut self.previous_close);
        rows.copy(&other.realized_variance, &mut self.realized_variance);
        rows.copy_text(&other.symbols, &mut self.symbols);
        rows.copy_text(&other.labels, &mut self.labels);
        for (from, to) in other.prices.iter().zip(&mut self.prices) {
            rows.copy(from, to);
        }
        self.texts.resize_with(other.texts.len().max(self.texts.len()), Default::default);
        for (from, to) in other.texts.iter().zip(&mut self.texts) {
            rows.copy_text(from, to);
        }
        for (from, to) in [(&other.numbers, &mut self.numbers), (&other.values, &mut self.values)] {
            to.resize_with(from.len().max(to.len()), Vec::new);
            for (from, to) in from.iter().zip(to) {
                rows.copy(from, to);
            }
        }
    }

    /// Appends every row of `other`.
    pub fn append(&mut self, other: &Self) {
        self.extend_from(other, &(0..other.len()));
    }

    /// Puts every row of `other` before this batch's.
    pub fn prepend(&mut self, other: &Self) {
        self.append(other);
        self.change_columns(&Change::MoveToFront(other.len()));
    }

    /// A copy of the given rows, in the given order.
    pub fn selection(&self, rows: &[usize]) -> Self {
        let mut selection = Self::default();
        selection.extend_from(self, rows);
        selection
    }

    fn change_columns(&mut self, change: &Change<'_>) {
        change.apply(&mut self.locations);
        change.apply(&mut self.series);
        change.apply(&mut self.timestamps);
        change.apply(&mut self.bar_numbers);
        change.apply(&mut self.previous_close);
        change.apply(&mut self.realized_variance);
        for column in self.prices.iter_mut().chain(&mut self.numbers).chain(&mut self.values) {
            change.apply(column);
        }
        for column in self.texts.iter_mut().chain([&mut self.symbols, &mut self.labels]) {
            change.apply_to_text(column);
        }
    }
}

/// What is done alike to every column.
enum Change<'a> {
    Truncate(usize),
    Reverse,
    /// So many of the last rows.
    MoveToFront(usize),
    Select(&'a [usize]),
}

impl Change<'_> {
    fn apply<T: Copy>(&self, column: &mut Vec<T>) {
        match *self {
            Self::Truncate(rows) => column.truncate(rows),
            Self::Reverse => column.reverse(),
            Self::MoveToFront(_) if column.is_empty() => {}
            Self::MoveToFront(rows) => column.rotate_right(rows),
            // A chunk's buffer is kept, or the next chunk would have to grow one again.
            Self::Select(rows) if column.capacity() <= CHUNK_ROWS => {
                let mut selected = Vec::new();
                rows.copy(column, &mut selected);
                column.clone_from(&selected);
            }
            Self::Select(rows) => rows.copy(&std::mem::take(column), column),
        }
    }

    fn apply_to_text(&self, column: &mut TextColumn) {
        match *self {
            Self::Truncate(rows) => column.truncate(rows),
            Self::Reverse => column.reverse(),
            Self::MoveToFront(rows) => column.move_to_front(rows),
            Self::Select(rows) => rows.copy_text(&std::mem::take(column), column),
        }
    }
}

/// A choice of rows: a range, which copies at memory speed, or a list.
pub trait Rows {
    /// Appends these rows of `from` to `to`, unless `from` is a column that is not in use.
    fn copy<T: Copy>(&self, from: &[T], to: &mut Vec<T>);

    /// The same for text.
    fn copy_text(&self, from: &TextColumn, to: &mut TextColumn);
}

impl Rows for [usize] {
    fn copy<T: Copy>(&self, from: &[T], to: &mut Vec<T>) {
        if !from.is_empty() {
            make_room(to, self.len());
            to.extend(self.iter().map(|&row| from[row]));
        }
    }

    fn copy_text(&self, from: &TextColumn, to: &mut TextColumn) {
        if !from.is_empty() {
            for &row in self {
                to.push(from.get(row));
            }
        }
    }
}

impl Rows for Range<usize> {
    fn copy<T: Copy>(&self, from: &[T], to: &mut Vec<T>) {
        if !from.is_empty() {
            make_room(to, self.len());
            to.extend_from_slice(&from[self.clone()]);
        }
    }

    fn copy_text(&self, from: &TextColumn, to: &mut TextColumn) {
        if !from.is_empty() {
            to.extend_from(from, self.clone());
        }
    }
}

/// A long column grows by a quarter. Doubling would spend a memory limit on room that stays empty.
fn make_room<T>(column: &mut Vec<T>, more: usize) {
    const LONG: usize = 4096;
    if column.len() >= LONG && column.len() + more > column.capacity() {
        column.reserve_exact(more.max(column.len() / 4));
    }
}
