//! Merges bars, or trades, into longer bars.

use std::ops::Range;

use super::symbols::state_of;
use super::unfinished::{RowTiming, TradingHabits};
use crate::data::{Aggregate, Batch, DAY, Price, Run, Timestamp};
use crate::diagnostics::{DataIssue, Evidence, IssueLog, Sighting};
use crate::time::{Interval, TimeLimit, WeekStart, Weekdays};

const PRICE_AGGREGATES: [(Price, Aggregate); 3] =
    [(Price::Open, Aggregate::First), (Price::High, Aggregate::Max), (Price::Low, Aggregate::Min)];

/// What becomes of a series' last bar if the data does not fill it.
#[derive(Clone, Copy)]
pub enum UnfinishedRule {
    Drop,
    /// Unless it lies past this limit, and so is not shown.
    Warn(Option<TimeLimit>),
}

/// The bar that a series is making: its bucket, and the row that holds it so far.
#[derive(Clone, Copy)]
struct OpenBar {
    bucket: i64,
    row: usize,
}

/// A bucket's last row absorbs the rows before it, and becomes its bar.
pub struct Resampler {
    interval: Interval,
    timing: RowTiming,
    rule: UnfinishedRule,
    /// For each kept number.
    aggregates: Vec<Aggregate>,
    habits: Vec<TradingHabits>,
    /// The bars so far of buckets that the next batch may add to, each at its last row's time.
    open_bars: Batch,
    pub rows_merged: u64,
    pub bars_made: u64,
}

impl Resampler {
    /// `weekdays` are what is known of each series beforehand.
    pub fn new(
        interval: Interval,
        timing: RowTiming,
        rule: UnfinishedRule,
        aggregates: Vec<Aggregate>,
        weekdays: Vec<Weekdays>,
    ) -> Self {
        let habits =
            weekdays.into_iter().map(|weekdays| TradingHabits { weekdays, ..Default::default() });
        Self {
            interval,
            timing,
            rule,
            aggregates,
            habits: habits.collect(),
            open_bars: Batch::default(),
            rows_merged: 0,
            bars_made: 0,
        }
    }

    /// Where a series' weeks start.
    pub fn week_start(&self, series: usize) -> WeekStart {
        self.habits.get(series).map_or(WeekStart::Monday, |habits| habits.weekdays.week_start())
    }

    /// Replaces the rows of `batch`, whose `runs` are given, with the bars that they finish.
    pub fn advance(
        &mut self,
        batch: &mut Batch,
        runs: &[Run],
        is_last: bool,
        issues: &mut IssueLog,
    ) {
        self.rows_merged += batch.len() as u64;
        batch[Price::AdjClose].clear();
        if self.timing.is_trades {
            let [opens, highs, lows, closes, _] = &mut batch.prices;
            for prices in [opens, highs, lows] {
                prices.clone_from(closes);
            }
        }
        // The open bars go after the new rows, which spares moving those.
        let first_open = batch.len();
        batch.append(&self.open_bars);
        let mut open: Vec<Option<OpenBar>> = Vec::new();
        for row in first_open..batch.len() {
            let series = batch.series_of(row);
            let bucket = self.bucket(series, batch.timestamps[row]).0;
            *state_of(&mut open, series) = Some(OpenBar { bucket, row });
        }
        let mut finished = Vec::new();
        for run in runs {
            self.merge_run(batch, run, state_of(&mut open, run.series), &mut finished);
        }
        let mut open: Vec<usize> = open.into_iter().flatten().map(|bar| bar.row).collect();
        if is_last {
            for row in open.drain(..) {
                if self.keeps_last_bar(batch, row, issues) {
                    finished.push(row);
                }
            }
            finished.sort_unstable_by_key(|&row| (row < first_open, row));
        }
        self.open_bars = batch.selection(&open);
        batch.select(&finished);
        self.bars_made += batch.len() as u64;
        for time in &mut batch.timestamps {
            *time = self.label(*time);
        }
    }

    fn merge_run(
        &mut self,
        batch: &mut Batch,
        run: &Run,
        open: &mut Option<OpenBar>,
        finished: &mut Vec<usize>,
    ) {
        let days = self.timing.days;
        let habits = state_of(&mut self.habits, run.series);
        habits.day_lengths.observe(&batch.timestamps[run.rows.clone()], days);
        let mut start = run.rows.start;
        while start < run.rows.end {
            let first = batch.timestamps[start];
            self.habits[run.series].weekdays.add(days.day_of(first));
            let (bucket, until) = self.bucket(run.series, first);
            let later = &batch.timestamps[start + 1..run.rows.end];
            let alike =
                later.iter().take_while(|time| time.seconds < until && time.offset == first.offset);
            let row = start + alike.count();
            let mut earlier = None;
            match open.replace(OpenBar { bucket, row }) {
                Some(bar) if bar.bucket == bucket => earlier = Some(bar.row),
                Some(bar) => finished.push(bar.row),
                None => {}
            }
            self.merge(batch, earlier, start..row + 1);
            start = row + 1;
        }
    }

    /// A number that the rows of one bucket share, and a time before which later rows have it too.
    fn bucket(&self, series: usize, time: Timestamp) -> (i64, i64) {
        let days = self.timing.days;
        if let Interval::Seconds(length) = self.interval {
            let bucket = days.bucket_of(time, length);
            // When clocks go back an hour comes twice, told apart by its offset.
            let offset = time.offset.filter(|_| length <= 3600).unwrap_or(0);
            return (bucket.start - 60 * i64::from(offset), bucket.end);
        }
        let day = days.day_of(time);
        let bucket = self.interval.days_around(day, self.week_start(series));
        // Its Monday names a week, wherever the week starts.
        let number = match self.interval {
            Interval::Weeks(_) => bucket.start + self.week_start(series) as i64,
            _ => bucket.start,
        };
        (number, days.times_of(day).end)
    }

    /// Merges `rows`, and before them the `earlier` row, into the last of `rows`.
    fn merge(&self, batch: &mut Batch, earlier: Option<usize>, rows: Range<usize>) {
        let last = rows.end - 1;
        if let Some(earlier) = earlier {
            // The bucket's start is on the clock of its first bar.
            batch.timestamps[last].offset = batch.timestamps[earlier].offset;
        }
        for (price, aggregate) in PRICE_AGGREGATES {
            merge_column(&mut batch[price], aggregate, earlier, rows.clone());
        }
        for (column, &aggregate) in batch.numbers.iter_mut().zip(&self.aggregates) {
            merge_column(column, aggregate, earlier, rows.clone());
        }
    }

    /// An intraday bar carries its bucket's start, and a longer one its last trading day.
    fn label(&self, last: Timestamp) -> Timestamp {
        let days = self.timing.days;
        match self.interval {
            Interval::Seconds(length) => {
                Timestamp { seconds: days.bucket_of(last, length).start, nanos: 0, ..last }
            }
            _ => Timestamp::at(days.day_of(last) * DAY),
        }
    }

    fn keeps_last_bar(&self, batch: &Batch, row: usize, issues: &mut IssueLog) -> bool {
        let last = batch.timestamps[row];
        if !self.timing.is_unfinished(self.interval, last, &self.habits[batch.series_of(row)]) {
            return true;
        }
        let UnfinishedRule::Warn(limit) = self.rule else { return false };
        if limit.is_none_or(|limit| limit.compare(last, self.timing.days).is_le()) {
            let evidence = || Evidence::EndsAt(last);
            issues.record(DataIssue::Unfinished, Sighting::of_row(batch, row), evidence);
        }
        true
    }
}

/// Empty cells are passed over.
fn merge_column(
    column: &mut [f64],
    aggregate: Aggregate,
    earlier: Option<usize>,
    rows: Range<usize>,
) {
    let Some(later) = column.get(rows.clone()) else { return };
    let earlier = earlier.map(|row| column[row]);
    let mut values =
        earlier.into_iter().chain(later.iter().copied()).filter(|value| !value.is_nan());
    let merged = match aggregate {
        Aggregate::First => values.next(),
        Aggregate::Last => values.next_back(),
        Aggregate::Max => values.reduce(|a, b| if b > a { b } else { a }),
        Aggregate::Min => values.reduce(|a, b| if b < a { b } else { a }),
        Aggregate::Sum => values.reduce(|a, b| a + b).map(|sum| sum.min(f64::MAX)),
    };
    column[rows.end - 1] = merged.unwrap_or(f64::NAN);
}
