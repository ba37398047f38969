//! Rows stored column by column, in buffers that are reused from one batch to the next.

use std::ops::{Index, IndexMut, Range};

use super::{Stamp, TextColumn};

/// The price columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Price {
    Open,
    High,
    Low,
    Close,
    AdjClose,
}

impl Price {
    pub const ALL: [Self; 5] = [Self::Open, Self::High, Self::Low, Self::Close, Self::AdjClose];
    pub const OHLC: [Self; 4] = [Self::Open, Self::High, Self::Low, Self::Close];

    pub fn name(self) -> &'static str {
        ["open", "high", "low", "close", "adj-close"][self as usize]
    }
}

/// How a carried number is combined when bars are merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fold {
    First,
    Last,
    Max,
    Min,
    Sum,
}

/// Each column either has one entry per row or, where it is not needed, none.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    pub lines: Vec<u64>,
    pub symbols: TextColumn,
    /// Each symbol's number, in order of first appearance; empty for a single series.
    pub series: Vec<u32>,
    pub stamps: Vec<Stamp>,
    /// Dates that are printed as typed.
    pub labels: TextColumn,
    pub prices: [Vec<f64>; 5],
    pub previous_close: Vec<f64>,
    /// Other input columns, carried as text.
    pub texts: Vec<TextColumn>,
    /// Other input columns, carried as numbers.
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
    pub fn len(&self) -> usize {
        self.lines.len()
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    pub fn series_of(&self, row: usize) -> usize {
        self.series.get(row).map_or(0, |&series| series as usize)
    }

    /// A row's open, high, low and close, with 0 for those not read.
    pub fn bar(&self, row: usize) -> [f64; 4] {
        Price::OHLC.map(|price| self[price].get(row).copied().unwrap_or(0.0))
    }

    /// Lists the stretches of consecutive rows that belong to one series.
    pub fn find_runs(&self, runs: &mut Vec<(usize, Range<usize>)>) {
        runs.clear();
        if self.series.is_empty() && !self.is_empty() {
            runs.push((0, 0..self.len()));
        }
        let mut start = 0;
        for run in self.series.chunk_by(|a, b| a == b) {
            runs.push((run[0] as usize, start..start + run.len()));
            start += run.len();
        }
    }

    pub fn clear(&mut self) {
        self.truncate(0);
    }

    pub fn truncate(&mut self, rows: usize) {
        self.lines.truncate(rows);
        self.series.truncate(rows);
        self.stamps.truncate(rows);
        self.floats().for_each(|column| column.truncate(rows));
        self.text_columns().for_each(|column| column.truncate(rows));
    }

    fn floats(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        let carried = self.numbers.iter_mut().chain(&mut self.values);
        self.prices.iter_mut().chain(carried).chain([&mut self.previous_close])
    }

    fn text_columns(&mut self) -> impl Iterator<Item = &mut TextColumn> {
        self.texts.iter_mut().chain([&mut self.symbols, &mut self.labels])
    }

    /// Appends the given rows of `other`.
    pub fn extend_from(&mut self, other: &Self, rows: &(impl Rows + ?Sized)) {
        rows.copy(&other.lines, &mut self.lines);
        rows.copy(&other.series, &mut self.series);
        rows.copy(&other.stamps, &mut self.stamps);
        rows.copy(&other.previous_close, &mut self.previous_close);
        rows.copy_text(&other.symbols, &mut self.symbols);
        rows.copy_text(&other.labels, &mut self.labels);
        self.texts.resize_with(other.texts.len().max(self.texts.len()), Default::default);
        for (from, to) in other.texts.iter().zip(&mut self.texts) {
            rows.copy_text(from, to);
        }
        for (from, to) in other.prices.iter().zip(&mut self.prices) {
            rows.copy(from, to);
        }
        for (from, to) in [(&other.numbers, &mut self.numbers), (&other.values, &mut self.values)] {
            to.resize_with(from.len().max(to.len()), Vec::new);
            from.iter().zip(to).for_each(|(from, to)| rows.copy(from, to));
        }
    }

    pub fn append(&mut self, other: &Self) {
        self.extend_from(other, &(0..other.len()));
    }

    /// A copy of the given rows, in the given order.
    pub fn selection(&self, rows: &[usize]) -> Self {
        let mut selection = Self::default();
        selection.extend_from(self, rows);
        selection
    }

    pub fn reverse(&mut self) {
        self.lines.reverse();
        self.series.reverse();
        self.stamps.reverse();
        self.floats().for_each(|column| column.reverse());
        self.text_columns().for_each(TextColumn::reverse);
    }

    /// Keeps the rows for which `wanted` holds.
    pub fn retain(&mut self, mut wanted: impl FnMut(&Self, usize) -> bool) {
        let Some(first_dropped) = (0..self.len()).find(|&row| !wanted(self, row)) else { return };
        let later = (first_dropped + 1..self.len()).filter(|&row| wanted(self, row));
        let later = self.selection(&later.collect::<Vec<_>>());
        self.truncate(first_dropped);
        self.append(&later);
    }
}

/// A choice of rows: a range, which copies at memory speed, or a list.
pub trait Rows {
    fn each(&self) -> impl Iterator<Item = usize>;

    fn copy<T: Copy>(&self, from: &[T], to: &mut Vec<T>) {
        if !from.is_empty() {
            to.extend(self.each().map(|row| from[row]));
        }
    }

    fn copy_text(&self, from: &TextColumn, to: &mut TextColumn) {
        if !from.is_empty() {
            self.each().for_each(|row| to.push(from.get(row)));
        }
    }
}

impl Rows for [usize] {
    fn each(&self) -> impl Iterator<Item = usize> {
        self.iter().copied()
    }
}

impl Rows for Range<usize> {
    fn each(&self) -> impl Iterator<Item = usize> {
        self.clone()
    }

    fn copy<T: Copy>(&self, from: &[T], to: &mut Vec<T>) {
        to.extend_from_slice(from.get(self.clone()).unwrap_or_default());
    }

    fn copy_text(&self, from: &TextColumn, to: &mut TextColumn) {
        if !from.is_empty() {
            to.extend_from(from, self.clone());
        }
    }
}
