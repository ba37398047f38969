//! Finds intraday bars whose overnight moves swamp the few windows that hold one.

use crate::data::{Batch, Price, Run};
use crate::diagnostics::SeriesWarning;
use crate::estimator::moves::Returns;
use crate::series::summary::SeriesSummary;
use crate::series::symbols::state_of;
use crate::series::warnings::symbol_list;
use crate::time::SeriesDays;

/// The nights that settle it. Later bars are not looked at.
const NIGHTS: u32 = 40;

/// One series' squared returns, across nights and within days.
#[derive(Default)]
struct Squares {
    day: Option<i64>,
    across_nights: f64,
    nights: u32,
    within_days: f64,
    bars: u64,
}

/// Sets each series' overnight returns against its others.
pub struct NightWatch {
    returns: Returns,
    period: usize,
    series: Vec<Squares>,
}

impl NightWatch {
    /// For windows of `period` bars.
    pub fn new(returns: Returns, period: usize) -> Self {
        Self { returns, period, series: Vec::new() }
    }

    /// Takes the next bars, which have their previous closes.
    pub fn observe(&mut self, batch: &Batch, runs: &[Run], days: &SeriesDays) {
        if batch.previous_close.is_empty() {
            return;
        }
        for run in runs {
            let squares = state_of(&mut self.series, run.series);
            for row in run.rows.clone() {
                if squares.nights == NIGHTS {
                    break;
                }
                let square = self
                    .returns
                    .between(batch.previous_close[row], batch[Price::Close][row])
                    .powi(2);
                let day = days.of(run.series).day_of(batch.timestamps[row]);
                match squares.day.replace(day) {
                    None => {}
                    Some(same) if same == day => {
                        squares.within_days += square;
                        squares.bars += 1;
                    }
                    Some(_) => {
                        squares.across_nights += square;
                        squares.nights += 1;
                    }
                }
            }
        }
    }

    /// The warning, if a usual night raises a window's figure by half, and many windows hold none.
    pub fn warning(&self, summaries: &[SeriesSummary]) -> Option<SeriesWarning> {
        let period = self.period as f64;
        let mut swamped = Vec::new();
        let mut highest_factor = 0.0;
        for (squares, summary) in self.series.iter().zip(summaries) {
            let nights = f64::from(squares.nights);
            let bars_a_night =
                (squares.across_nights / nights) / (squares.within_days / squares.bars as f64);
            let factor = (1.0 + (bars_a_night - 1.0) / period).sqrt();
            let has_short_windows = period < squares.bars as f64 / (nights + 1.0);
            if factor.is_finite() && factor >= 1.5 && has_short_windows && self.period >= 5 {
                swamped.push(summary);
                highest_factor = factor.max(highest_factor);
            }
        }
        let symbols = symbol_list(&swamped, summaries);
        (!swamped.is_empty())
            .then_some(SeriesWarning::NightsSwampWindows { symbols, factor: highest_factor })
    }
}
