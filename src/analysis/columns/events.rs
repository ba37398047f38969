//! The scheduled events: `V_events` counts those to come, and `event` marks the bars that they moved.

use super::formula::each_row;
use super::{BaseVolatility, Column, ColumnRole, Inputs, Panel, Unit};
use crate::Method;
use crate::estimator::moves::Uses;

const PANEL: Panel = Panel::titled("events");

/// The number of events within the period of the forecast `source`.
pub fn count(source: BaseVolatility) -> Column {
    Column {
        name: source.name_with("events"),
        about: "the scheduled events within the period".to_owned(),
        unit: Unit::Count,
        panel: PANEL,
        role: source.derived("events"),
        inputs: source.inputs("--events", Uses::default()),
        formula: each_row(move |row| row.events_ahead(source) as f64),
    }
}

/// 1 on the first bar that an event moves, and else 0.
pub fn marks() -> Column {
    Column {
        name: "event".to_owned(),
        about: "1 on the bar of a scheduled event".to_owned(),
        unit: Unit::Count,
        panel: PANEL,
        role: ColumnRole::Event,
        inputs: Inputs::of_window("--events", Method::Forecast.spec().uses, 1),
        formula: each_row(|row| f64::from(row.starts_event())),
    }
}
