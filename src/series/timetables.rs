//! The timetable of each series of an input.

use crate::data::{Batch, Run};
use crate::time::{SeriesDays, Timetable};

/// Only this many series keep their breaks, which take some kilobytes each. Symbols in one input
/// keep the same hours as a rule.
pub const MOST_WITH_BREAKS: usize = 64;

/// By series number.
pub struct Timetables {
    keeps_breaks: bool,
    pub series: Vec<Timetable>,
}

impl Timetables {
    /// With `keeps_breaks`, they can tell whether midnight cuts the trading days.
    pub fn new(keeps_breaks: bool) -> Self {
        Self { keeps_breaks, series: Vec::new() }
    }

    /// Takes the times of the next rows, if they have any.
    pub fn observe(&mut self, batch: &Batch, runs: &[Run], days: &SeriesDays) {
        for Run { series, rows } in runs {
            let Some(times) = batch.timestamps.get(rows.clone()) else { return };
            while self.series.len() <= *series {
                let keeps_breaks = self.keeps_breaks && self.series.len() < MOST_WITH_BREAKS;
                self.series.push(if keeps_breaks {
                    Timetable::keeping_breaks()
                } else {
                    Timetable::default()
                });
            }
            self.series[*series].observe(times, days.of(*series));
        }
    }
}
