//! Runs the forecast over a series, once for all the horizons that are asked of it.

use std::sync::LazyLock;

use super::events::{EventOutlook, EventTracker, EventsAhead, USUAL_HORIZON};
use super::facts::SeriesFacts;
use crate::data::{Batch, Price};
use crate::estimator::batch::BatchMoves;
use crate::estimator::forecast::{Horizon, Model, Projection};
use crate::estimator::moves::Moves;
use crate::input::side::EventCalendar;

static USUAL: LazyLock<Horizon> = LazyLock::new(|| Horizon::new(USUAL_HORIZON));

/// The forecast of one series.
#[derive(Clone, Default)]
pub struct Forecaster<'a> {
    model: Model,
    events: Option<Box<EventTracker<'a>>>,
}

impl<'a> Forecaster<'a> {
    /// For a symbol that has had no bar. With a calendar, it knows of that symbol's events.
    pub fn new(calendar: Option<&'a EventCalendar>, symbol: &[u8]) -> Self {
        let events = calendar.map(|calendar| EventTracker::new(&calendar.of_symbol(symbol)));
        Self { model: Model::default(), events: events.map(Box::new) }
    }

    /// Takes the bar of a trading day. A series' first bar has no return, and is not given.
    ///
    /// The model passes over an event bar, which says nothing of ordinary ones. During the warm-up
    /// it takes every bar, so that the first forecast comes no later.
    #[inline(always)]
    pub fn push(&mut self, day: i64, moves: Moves) {
        if let Some(events) = &mut self.events
            && events.advance(day)
            && self.model.is_warm()
        {
            events.learn(moves.log_return.powi(2), self.model.projection().variance(&USUAL));
        } else {
            self.model.push(moves);
        }
    }

    /// Passes the events before `day`, whose bars were excluded.
    pub fn skip_to(&mut self, day: i64) {
        if let Some(events) = &mut self.events {
            events.skip_to(day);
        }
    }

    /// The variance per bar to expect over `horizon`; NaN during the warm-up.
    pub fn variance(&self, horizon: &Horizon) -> f64 {
        let ordinary = self.model.projection().variance(horizon);
        self.ahead(self.outlook(), horizon.bars).variance(ordinary, horizon.bars)
    }

    /// The parts of the forecast, which leave out the events to come.
    #[inline(always)]
    pub fn projection(&self) -> Projection {
        self.model.projection()
    }

    fn outlook(&self) -> EventOutlook {
        let Some(events) = &self.events else { return EventOutlook::default() };
        events.outlook(self.model.projection().variance(&USUAL))
    }

    fn ahead(&self, outlook: EventOutlook, bars: usize) -> EventsAhead {
        self.events.as_ref().map(|events| events.ahead(outlook, bars)).unwrap_or_default()
    }
}

/// The forecast at each row of a batch, which every column that rests on it reads.
pub struct BatchForecasts<'a> {
    calendar: Option<&'a EventCalendar>,
    series: Vec<Forecaster<'a>>,
    /// Each series' latest close. A bar with another close before it follows an excluded one.
    closes: Vec<f64>,
    pub projections: Vec<Projection>,
    /// Empty if there is no calendar.
    pub outlooks: Vec<EventOutlook>,
}

impl<'a> BatchForecasts<'a> {
    /// For an input that has had no row.
    pub fn new(calendar: Option<&'a EventCalendar>) -> Self {
        let (series, closes, projections, outlooks) = Default::default();
        Self { calendar, series, closes, projections, outlooks }
    }

    /// Turns to the next batch.
    pub fn compute(&mut self, batch: &Batch, moves: &BatchMoves, facts: &SeriesFacts<'_>) {
        self.series.resize_with(moves.years.len(), Forecaster::default);
        self.projections.resize(batch.len(), Projection::default());
        if self.calendar.is_some() {
            return self.compute_with_events(batch, moves, facts);
        }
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

    fn compute_with_events(&mut self, batch: &Batch, moves: &BatchMoves, facts: &SeriesFacts<'_>) {
        self.closes.resize(moves.years.len(), f64::NAN);
        self.outlooks.clear();
        let moves_of = moves.reader(batch.len());
        for row in 0..batch.len() {
            let series = batch.series_of(row);
            let forecaster = &mut self.series[series];
            if forecaster.events.is_none() {
                *forecaster = Forecaster::new(self.calendar, facts.symbol(batch, row));
            }
            let (day, previous_close) = (facts.day(batch, row), batch.previous_close[row]);
            if !previous_close.is_nan() && previous_close != self.closes[series] {
                forecaster.skip_to(day);
            }
            self.closes[series] = batch[Price::Close][row];
            if !previous_close.is_nan() {
                forecaster.push(day, moves_of(row));
            }
            self.projections[row] = forecaster.model.projection();
            self.outlooks.push(forecaster.outlook());
        }
    }

    /// The event bars among the `bars` that follow a row of this series.
    #[inline]
    pub fn events_ahead(&self, series: usize, row: usize, bars: usize) -> EventsAhead {
        match self.outlooks.get(row) {
            Some(&outlook) => self.series[series].ahead(outlook, bars),
            None => EventsAhead::default(),
        }
    }
}
