//! What a chart needs of one series, in bounded memory.
//!
//! A track is a row of strips, each with its first date and every column's lowest and highest
//! value, so that no spike is lost. A strip starts as one bar. When there are too many, those that
//! will not be shown are dropped, and if that is not enough, neighbours are merged in pairs.

use std::fmt;
use std::ops::Range;

use super::Accumulator;
use crate::data::{Batch, Price, Timestamp};
use crate::series::SeriesSummary;
use crate::time::TradingDays;

/// What stands for a bar's date.
#[derive(Clone, Debug)]
pub enum BarDate {
    Time(Timestamp),
    /// The input's own text.
    Label(String),
    /// There are no dates, so the bar's number.
    Number(u64),
}

impl BarDate {
    /// The date of one of a batch's rows.
    pub fn of(batch: &Batch, row: usize) -> Self {
        if !batch.labels.is_empty() {
            Self::Label(batch.labels.text(row).into_owned())
        } else if let Some(&time) = batch.timestamps.get(row) {
            Self::Time(time)
        } else {
            Self::Number(batch.bar_numbers[row])
        }
    }

    /// The time, if it is one.
    pub fn time(&self) -> Option<Timestamp> {
        match self {
            Self::Time(time) => Some(*time),
            _ => None,
        }
    }
}

impl fmt::Display for BarDate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Time(time) => time.fmt(out),
            Self::Label(label) => label.fmt(out),
            Self::Number(number) => number.fmt(out),
        }
    }
}

/// A column that a track follows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tracked {
    Close,
    /// By its place in a batch's `values`.
    Column(usize),
}

/// The lowest and highest value in a strip; NaN if all its cells are empty.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub low: f64,
    pub high: f64,
}

impl Extent {
    fn merge(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }
}

/// One column's part of a track.
#[derive(Clone, Debug)]
pub struct Trace {
    column: Tracked,
    /// One for each strip.
    pub extents: Vec<Extent>,
    /// The last bar's value.
    pub latest: f64,
}

/// How far back a track must reach: to both limits.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    pub bars: usize,
    pub seconds: i64,
}

/// Some columns of one series, thinned.
#[derive(Clone, Debug)]
pub struct Track {
    /// Each strip's first date.
    pub starts: Vec<BarDate>,
    pub last_date: BarDate,
    /// The bars in each strip but the last.
    pub stride: usize,
    pub bars: usize,
    traces: Vec<Trace>,
    most_strips: usize,
    reach: Reach,
}

impl Track {
    /// An empty track of `columns`.
    pub fn new(columns: &[Tracked], most_strips: usize, reach: Reach) -> Self {
        let traces =
            columns.iter().map(|&column| Trace { column, extents: Vec::new(), latest: f64::NAN });
        Self {
            starts: Vec::new(),
            last_date: BarDate::Number(0),
            stride: 1,
            bars: 0,
            traces: traces.collect(),
            most_strips,
            reach,
        }
    }

    /// `None` unless the track follows this column.
    pub fn trace(&self, column: Tracked) -> Option<&Trace> {
        self.traces.iter().find(|trace| trace.column == column)
    }

    /// Drops the strips that start before the last `bars` bars, but never the last one.
    pub fn keep_last(&mut self, bars: usize) {
        let surplus = self.bars.saturating_sub(bars).div_ceil(self.stride);
        self.drop_first(surplus.min(self.starts.len().saturating_sub(1)));
    }

    fn push(&mut self, batch: &Batch, row: usize) {
        if self.starts.len() == self.most_strips && self.bars.is_multiple_of(self.stride) {
            self.make_room();
        }
        let opens_strip = self.bars.is_multiple_of(self.stride);
        if opens_strip {
            self.starts.push(BarDate::of(batch, row));
        }
        self.bars += 1;
        for trace in &mut self.traces {
            let value = match trace.column {
                Tracked::Close => batch[Price::Close][row],
                Tracked::Column(index) => batch.values[index][row],
            };
            let extent = Extent { low: value, high: value };
            match trace.extents.last_mut() {
                Some(last) if !opens_strip => *last = last.merge(extent),
                _ => trace.extents.push(extent),
            }
            trace.latest = value;
        }
    }

    fn make_room(&mut self) {
        self.drop_first(self.strips_out_of_reach());
        if self.starts.len() <= self.most_strips * 3 / 4 {
            return;
        }
        self.stride *= 2;
        self.starts = self.starts.iter().step_by(2).cloned().collect();
        for trace in &mut self.traces {
            let pairs = trace.extents.chunks(2);
            trace.extents = pairs.map(|pair| pair[0].merge(pair[pair.len() - 1])).collect();
        }
    }

    fn strips_out_of_reach(&self) -> usize {
        let by_bars = self.bars.saturating_sub(self.reach.bars) / self.stride;
        let Some(latest) = self.starts.last().and_then(BarDate::time) else { return by_bars };
        let by_time = self.starts.partition_point(|start| {
            start.time().is_some_and(|time| latest.seconds_after(time) > self.reach.seconds)
        });
        by_bars.min(by_time)
    }

    fn drop_first(&mut self, strips: usize) {
        self.starts.drain(..strips);
        for trace in &mut self.traces {
            trace.extents.drain(..strips);
        }
        self.bars -= strips * self.stride;
    }
}

impl Accumulator for Track {
    type Summary = Self;

    fn add(&mut self, batch: &Batch, rows: Range<usize>, _: TradingDays) {
        self.last_date = BarDate::of(batch, rows.end - 1);
        for row in rows {
            self.push(batch, row);
        }
    }

    fn finish(mut self, _: &SeriesSummary) -> Self {
        self.keep_last(self.reach.bars);
        self
    }
}
