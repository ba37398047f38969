//! Fills a batch's computed columns.

use super::confidence::Confidence;
use super::options::{Column, ColumnOptions, Implied};
use super::rank::Rank;
use crate::Method;
use crate::data::{Batch, Price, Run};
use crate::diagnostics::{InputError, RunError};
use crate::estimator::columns::{BatchEstimator, MoveColumns, Prices, annualize_all, bank};
use crate::estimator::gaps::{OvernightShare, SquaredGap};
use crate::estimator::moves::Uses;
use crate::estimator::range::Mean;
use crate::series::state_of;

/// One formula over one period, for every series.
struct Track {
    bank: Box<dyn BatchEstimator>,
    period: usize,
}

/// What every track reads for the batch at hand.
#[derive(Default)]
struct Inputs {
    runs: Vec<Run>,
    moves: MoveColumns,
    /// Each row's trading periods a year.
    years: Vec<f64>,
}

impl Track {
    fn run(&mut self, inputs: &Inputs, batch: &Batch, results: &mut Vec<f64>) {
        results.resize(batch.len(), 0.0);
        self.bank.run(&inputs.runs, &inputs.moves, &batch.previous_close, results);
    }

    fn volatility(&mut self, inputs: &Inputs, batch: &Batch, results: &mut Vec<f64>) {
        self.run(inputs, batch, results);
        annualize_all(results, &inputs.years);
    }
}

pub struct Analysis<'a> {
    options: &'a ColumnOptions,
    columns: Vec<Column>,
    uses: Uses,
    volatilities: Vec<Track>,
    /// Close-to-close and Rogers-Satchell.
    ratios: Vec<[Track; 2]>,
    overnights: Vec<Track>,
    cone: Vec<Track>,
    /// By volatility column, then by series.
    ranks: Vec<Vec<Rank>>,
    /// With the mean squared gap, where the interval depends on it.
    intervals: Vec<(Confidence, Option<Track>)>,
    years: Vec<f64>,
    inputs: Inputs,
    scratch: Vec<f64>,
    /// Some volatility has got past its warm-up.
    pub has_value: bool,
}

impl<'a> Analysis<'a> {
    pub fn new(options: &'a ColumnOptions) -> Self {
        let track = |method: Method, period| Track { bank: method.bank(), period };
        let periods = |wanted: bool| options.periods.iter().copied().filter(move |_| wanted);
        let interval = |(method, period)| {
            let confidence =
                Confidence::new(method, &options.settings(period, 1.0), options.confidence?);
            let gaps = confidence
                .weighs_gaps()
                .then(|| Track { bank: bank::<Mean<SquaredGap>>(Uses::GAP), period });
            Some((confidence, gaps))
        };
        Self {
            options,
            columns: options.columns(),
            uses: options.uses(),
            volatilities: options
                .volatilities()
                .map(|(method, period)| track(method, period))
                .collect(),
            ratios: periods(options.ratio)
                .map(|period| {
                    [Method::CloseToClose, Method::RogersSatchell]
                        .map(|method| track(method, period))
                })
                .collect(),
            overnights: periods(options.overnight)
                .map(|period| Track { bank: bank::<OvernightShare>(Uses::GAP), period })
                .collect(),
            cone: options.cone().map(|(method, period)| track(method, period)).collect(),
            ranks: options.volatilities().map(|_| Vec::new()).collect(),
            intervals: options.volatilities().filter_map(interval).collect(),
            years: Vec::new(),
            inputs: Inputs::default(),
            scratch: Vec::new(),
            has_value: false,
        }
    }

    /// `year_of` gives a series' trading periods. After a fault the batch holds the rows before it.
    pub fn advance(
        &mut self,
        batch: &mut Batch,
        year_of: impl Fn(usize) -> f64,
    ) -> Result<(), InputError> {
        self.prepare(batch, year_of);
        let mut values = std::mem::take(&mut batch.values);
        values.resize_with(self.columns.len(), Vec::new);
        let (volatilities, derived) = values.split_at_mut(self.volatilities.len());
        for (track, column) in self.volatilities.iter_mut().zip(&mut *volatilities) {
            track.volatility(&self.inputs, batch, column);
        }
        self.has_value =
            self.has_value || volatilities.iter().flatten().any(|value| !value.is_nan());
        let mut derived = derived.iter_mut();
        self.compare(batch, &mut derived);
        self.place(batch, volatilities, &mut derived);
        self.decide(batch, volatilities, &mut derived);
        for (track, column) in self.cone.iter_mut().zip(derived) {
            track.volatility(&self.inputs, batch, column);
        }
        if self.options.in_fractions {
            let percents = values
                .iter_mut()
                .zip(&self.columns)
                .filter(|(_, column)| column.measure.is_volatility());
            percents.flat_map(|(values, _)| values).for_each(|value| *value /= 100.0);
        }
        batch.values = values;
        self.refuse_overflow(batch)
    }

    fn prepare(&mut self, batch: &Batch, year_of: impl Fn(usize) -> f64) {
        batch.find_runs(&mut self.inputs.runs);
        self.inputs.years.clear();
        for Run { series, rows } in &self.inputs.runs {
            while self.years.len() <= *series {
                let year = year_of(self.years.len());
                self.years.push(year);
                let gaps = self.intervals.iter_mut().flat_map(|(_, gaps)| gaps);
                let tracks = self.volatilities.iter_mut().chain(self.ratios.iter_mut().flatten());
                for track in tracks.chain(&mut self.overnights).chain(&mut self.cone).chain(gaps) {
                    track.bank.open_series(&self.options.settings(track.period, year));
                }
            }
            self.inputs.years.resize(rows.end, self.years[*series]);
        }
        let [open, high, low, close, _] = &batch.prices;
        let prices = Prices { open, high, low, close, previous_close: &batch.previous_close };
        self.inputs.moves.compute(&prices, batch.len(), self.uses);
    }

    /// `--ratio` and `--overnight`.
    fn compare<'v>(&mut self, batch: &Batch, columns: &mut impl Iterator<Item = &'v mut Vec<f64>>) {
        for ([closes, ranges], ratios) in self.ratios.iter_mut().zip(&mut *columns) {
            closes.volatility(&self.inputs, batch, ratios);
            ranges.volatility(&self.inputs, batch, &mut self.scratch);
            ratios
                .iter_mut()
                .zip(&self.scratch)
                .for_each(|(ratio, &range)| *ratio = divide(*ratio, range));
        }
        for (track, shares) in self.overnights.iter_mut().zip(columns) {
            track.run(&self.inputs, batch, shares);
        }
    }

    /// `--rank` and `--ci`.
    fn place<'v>(
        &mut self,
        batch: &Batch,
        volatilities: &[Vec<f64>],
        columns: &mut impl Iterator<Item = &'v mut Vec<f64>>,
    ) {
        if let Some(length) = self.options.rank {
            for ((values, ranks), column) in
                volatilities.iter().zip(&mut self.ranks).zip(&mut *columns)
            {
                fill(column, values, |row, value| {
                    state_of(ranks, batch.series_of(row)).push(value, length)
                });
            }
        }
        for (values, (confidence, gaps)) in volatilities.iter().zip(&mut self.intervals) {
            let (Some(lows), Some(highs)) = (columns.next(), columns.next()) else { return };
            if let Some(gaps) = gaps {
                gaps.volatility(&self.inputs, batch, &mut self.scratch);
            }
            highs.clear();
            highs.resize(values.len(), f64::NAN);
            fill(lows, values, |row, value| {
                let gap_share = if gaps.is_some() && value > 0.0 {
                    (self.scratch[row] / value).powi(2)
                } else {
                    0.0
                };
                let (low, high) = confidence.factors(batch.series_of(row), gap_share);
                highs[row] = value * high;
                value * low
            });
        }
    }

    /// `--stop`, `--target-vol` and `--implied`.
    fn decide<'v>(
        &self,
        batch: &Batch,
        volatilities: &[Vec<f64>],
        columns: &mut impl Iterator<Item = &'v mut Vec<f64>>,
    ) {
        let mut derive = |formula: &dyn Fn(usize, f64) -> f64| {
            volatilities
                .iter()
                .zip(&mut *columns)
                .for_each(|(values, column)| fill(column, values, formula));
        };
        if let Some(multiple) = self.options.stop {
            let per_bar =
                |row: usize, percent: f64| percent / 100.0 / self.inputs.years[row].sqrt();
            derive(&|row, value| batch[Price::Close][row] * (1.0 - multiple * per_bar(row, value)));
        }
        if let Some(target) = self.options.target {
            derive(&|_, value| divide(target, value));
        }
        match self.options.implied {
            Some(Implied::Percent(implied)) => derive(&|_, value| implied - value),
            Some(Implied::Column(_)) => derive(&|row, value| batch.numbers[0][row] - value),
            None => {}
        }
    }

    fn refuse_overflow(&self, batch: &mut Batch) -> Result<(), InputError> {
        let overflows =
            |values: &[f64]| values.iter().fold(false, |any, value| any | value.is_infinite());
        let columns =
            batch.values.iter().zip(&self.columns).filter(|(values, _)| overflows(values));
        let firsts = columns.filter_map(|(values, column)| {
            Some((values.iter().position(|value| value.is_infinite())?, column))
        });
        let Some((row, column)) = firsts.min_by_key(|&(row, _)| row) else { return Ok(()) };
        let error = InputError::at(
            batch.locations[row],
            RunError::Overflow { column: column.name.clone() },
        );
        batch.truncate(row);
        Err(error)
    }
}

/// Sets `column` from `values`, leaving the rows of the warm-up empty.
fn fill(column: &mut Vec<f64>, values: &[f64], mut formula: impl FnMut(usize, f64) -> f64) {
    column.clear();
    column.extend(
        values
            .iter()
            .enumerate()
            .map(|(row, &value)| if value.is_nan() { value } else { formula(row, value) }),
    );
}

fn divide(above: f64, below: f64) -> f64 {
    if below > 0.0 { above / below } else { f64::NAN }
}
