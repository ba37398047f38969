//! Runs the forecast over a series, once for all the horizons that are asked of it.

use crate::data::Batch;
use crate::estimator::batch::BatchMoves;
use crate::estimator::forecast::{Horizon, Model, Projection};
use crate::estimator::moves::Moves;

/// The forecast of one series.
#[derive(Clone, Default)]
pub struct Forecaster {
    model: Model,
}

impl Forecaster {
    /// Takes the bar of a trading day. A series' first bar has no return, and is not given.
    pub fn push(&mut self, _day: i64, moves: Moves) {
        self.model.push(moves);
    }

    /// The variance per bar to expect over `horizon`; NaN during the warm-up.
    pub fn variance(&self, horizon: &Horizon) -> f64 {
        self.model.projection().variance(horizon)
    }
}

/// The forecast at each row of a batch, which every column that rests on it reads.
#[derive(Default)]
pub struct BatchForecasts {
    series: Vec<Forecaster>,
    pub projections: Vec<Projection>,
}

impl BatchForecasts {
    /// Turns to the next batch.
    pub fn compute(&mut self, batch: &Batch, moves: &BatchMoves) {
        self.series.resize_with(moves.years.len(), Forecaster::default);
        self.projections.resize(batch.len(), Projection::default());
        let moves_of = moves.reader(batch.len());
        for run in &moves.runs {
            let model = &mut self.series[run.series].model;
            for row in run.rows.clone() {
                if !batch.previous_close[row].is_nan() {
                    model.push(moves_of(row));
                }
                self.projections[row] = model.projection();
            }
        }
    }
}
