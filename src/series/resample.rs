//! Merges bars, or trades, into longer bars.

use std::ops::Range;

use super::config::SeriesConfig;
use super::symbols::state_of;
use super::timetables::Timetables;
use super::unfinished::MergedRows;
use crate::data::{Aggregate, Batch, DAY, Price, Run, Timestamp};
use crate::diagnostics::{DataIssue, Evidence, IssueLog, SeriesWarning, Sighting};
use crate::input::plan::ReadPlan;
use crate::time::{Interval, SeriesDays, Timetable, TradingDays};

const PRICE_AGGREGATES: [(Price, Aggregate); 3] =
    [(Price::Open, Aggregate::First), (Price::High, Aggregate::Max), (Price::Low, Aggregate::Min)];

/// The bar that a series is making.
#[derive(Clone, Copy, Default)]
enum OpenBar {
    #[default]
    None,
    /// It is this row of the batch at hand, and fills this bucket.
    InBatch { row: usize, bucket: i64 },
    /// It is this row of the bars that wait for their series' next rows.
    Waiting { row: usize },
}

/// A bucket's last row absorbs the rows before it, and becomes its bar.
pub struct Resampler<'a> {
    config: &'a SeriesConfig,
    interval: Interval,
    is_trades: bool,
    /// For each kept number.
    aggregates: Vec<Aggregate>,
    /// Of the rows that are merged.
    pub times: Timetables,
    open_bars: Vec<OpenBar>,
    /// The open bars, each at its last row's time, among copies that have been outdated.
    waiting: Batch,
    rows_merged: u64,
    bars_made: u64,
}

impl<'a> Resampler<'a> {
    /// For rows that are read by `plan`, and whose `times` have yet to be taken.
    pub fn new(
        config: &'a SeriesConfig,
        interval: Interval,
        plan: &ReadPlan,
        times: Timetables,
    ) -> Self {
        Self {
            config,
            interval,
            is_trades: plan.is_trades,
            aggregates: plan.aggregates.clone(),
            times,
            open_bars: Vec::new(),
            waiting: Batch::default(),
            rows_merged: 0,
            bars_made: 0,
        }
    }

    /// Replaces the rows of `batch`, whose `runs` are given, with the bars that they finish.
    pub fn advance(
        &mut self,
        batch: &mut Batch,
        runs: &[Run],
        days: &SeriesDays,
        is_last: bool,
        issues: &mut IssueLog,
    ) {
        self.times.observe(batch, runs, days);
        self.rows_merged += batch.len() as u64;
        batch[Price::AdjClose].clear();
        if self.is_trades {
            let [opens, highs, lows, closes, _] = &mut batch.prices;
            for prices in [opens, highs, lows] {
                prices.clone_from(closes);
            }
        }
        // Only the series at hand are touched, so that the cost goes by the rows and not the symbols.
        let mut at_hand: Vec<usize> = runs.iter().map(|run| run.series).collect();
        if is_last {
            at_hand.extend(0..self.open_bars.len());
        }
        let first_resumed = batch.len();
        self.resume(batch, &at_hand, days);
        let mut finished = Vec::new();
        for run in runs {
            self.merge_run(batch, run, days.of(run.series), &mut finished);
        }
        let open = self.suspend(&at_hand);
        if is_last {
            finished.extend(
                open.into_iter().filter(|&row| self.keeps_last_bar(batch, row, days, issues)),
            );
            let place =
                |row| if row < first_resumed { (true, row) } else { (false, batch.series_of(row)) };
            finished.sort_unstable_by_key(|&row| place(row));
            (self.open_bars, self.waiting) = Default::default();
        } else {
            self.waiting.extend_from(batch, &open[..]);
            self.drop_outdated();
        }
        batch.select(&finished);
        self.bars_made += batch.len() as u64;
        for row in 0..batch.len() {
            batch.timestamps[row] =
                self.label(batch.timestamps[row], days.of(batch.series_of(row)));
        }
    }

    /// The warning that the rows are too few for what is made of them.
    pub fn warning(&self) -> Option<SeriesWarning> {
        /// With fewer prices in a bar, its range falls short of the true one by over a tenth.
        const FEW_PRICES: f64 = 40.0;
        if self.is_trades {
            let prices = self.rows_merged as f64 / self.bars_made as f64;
            let is_short = prices < FEW_PRICES && self.config.sensitivity.to_ranges;
            return is_short.then_some(SeriesWarning::FewPrices { prices });
        }
        let sampling = self.config.realized?;
        let mut lengths = self.times.series.iter().filter_map(Timetable::bar_length);
        lengths
            .any(|length| length > sampling)
            .then_some(SeriesWarning::RealizedTooFine(Interval::Seconds(sampling)))
    }

    /// Copies the open bars of these series to the end of `batch`, which spares moving its rows.
    fn resume(&mut self, batch: &mut Batch, all_series: &[usize], days: &SeriesDays) {
        let mut rows = Vec::new();
        for &series in all_series {
            if let OpenBar::Waiting { row } = *state_of(&mut self.open_bars, series) {
                let (bucket, _) = self.bucket(self.waiting.timestamps[row], days.of(series));
                self.open_bars[series] = OpenBar::InBatch { row: batch.len() + rows.len(), bucket };
                rows.push(row);
            }
        }
        batch.extend_from(&self.waiting, &rows[..]);
    }

    /// The rows that hold the open bars of these series, in the order that they are to wait in.
    fn suspend(&mut self, all_series: &[usize]) -> Vec<usize> {
        let mut rows = Vec::new();
        for &series in all_series {
            if let OpenBar::InBatch { row, .. } = self.open_bars[series] {
                self.open_bars[series] = OpenBar::Waiting { row: self.waiting.len() + rows.len() };
                rows.push(row);
            }
        }
        rows
    }

    /// Clears the outdated copies away once they outnumber the open bars.
    fn drop_outdated(&mut self) {
        if self.waiting.len() <= 2 * self.open_bars.len() {
            return;
        }
        let mut rows = Vec::new();
        for bar in &mut self.open_bars {
            if let OpenBar::Waiting { row } = bar {
                rows.push(std::mem::replace(row, rows.len()));
            }
        }
        self.waiting.select(&rows);
    }

    fn merge_run(
        &mut self,
        batch: &mut Batch,
        run: &Run,
        days: TradingDays,
        finished: &mut Vec<usize>,
    ) {
        let mut start = run.rows.start;
        while start < run.rows.end {
            let first = batch.timestamps[start];
            let (bucket, until) = self.bucket(first, days);
            let later = &batch.timestamps[start + 1..run.rows.end];
            let alike =
                later.iter().take_while(|time| time.seconds < until && time.offset == first.offset);
            let row = start + alike.count();
            let mut earlier = None;
            match std::mem::replace(
                &mut self.open_bars[run.series],
                OpenBar::InBatch { row, bucket },
            ) {
                OpenBar::InBatch { row, bucket: open } if open == bucket => earlier = Some(row),
                OpenBar::InBatch { row, .. } => finished.push(row),
                _ => {}
            }
            self.merge(batch, earlier, start..row + 1);
            start = row + 1;
        }
    }

    /// A number that the rows of one bucket share, and a time before which later rows have it too.
    fn bucket(&self, time: Timestamp, days: TradingDays) -> (i64, i64) {
        if let Interval::Seconds(length) = self.interval {
            let bucket = days.bucket_of(time, length);
            // When clocks go back an hour comes twice, told apart by its offset.
            let offset = time.offset.filter(|_| length <= 3600).unwrap_or(0);
            return (bucket.start - 60 * i64::from(offset), bucket.end);
        }
        let day = days.day_of(time);
        (self.interval.days_around(day, days.week_start).start, days.times_of(day).end)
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
    fn label(&self, last: Timestamp, days: TradingDays) -> Timestamp {
        match self.interval {
            Interval::Seconds(length) => {
                Timestamp { seconds: days.bucket_of(last, length).start, nanos: 0, ..last }
            }
            _ => Timestamp::at(days.day_of(last) * DAY),
        }
    }

    /// A last bar that the data does not fill is dropped, or else warned of if it is shown.
    fn keeps_last_bar(
        &self,
        batch: &Batch,
        row: usize,
        days: &SeriesDays,
        issues: &mut IssueLog,
    ) -> bool {
        let (series, last) = (batch.series_of(row), batch.timestamps[row]);
        let rows = MergedRows {
            times: &self.times.series[series],
            days: days.of(series),
            has_session: self.config.session.is_some(),
            is_trades: self.is_trades,
        };
        if !rows.is_unfinished(self.interval, last) {
            return true;
        }
        if self.config.drops_unfinished {
            return false;
        }
        if self
            .config
            .sensitivity
            .last_shown
            .is_none_or(|limit| limit.compare(last, rows.days).is_le())
        {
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
