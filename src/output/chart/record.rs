//! A book's returns against the value at risk that was told the day before each.

use super::axis::{Axis, Marks};
use super::{Chart, ChartLine, Point, ValueFormat};
use crate::analysis::portfolio::Briefing;
use crate::data::{Timestamp, date_of_day};

/// The days on which the loss was the greater are ringed. `None` before the first outcome.
pub fn record(book: &Briefing, format: ValueFormat) -> Option<Chart> {
    let (days, record) = (&book.days[1..], &book.record);
    let span = format!("{} to {}", date_of_day(*days.first()?), date_of_day(*days.last()?));
    let times = Timestamp::of_days(days).into();
    let title = "Returns against the value at risk".to_owned();
    let mut chart = Chart::new(title, span, format, Axis::new(Marks::Dates(times)));
    let line = |name: String, value: &dyn Fn(usize) -> f64| {
        let points = (0..days.len()).map(|place| Point { place, value: value(place) });
        ChartLine::new(name, format.text(value(days.len() - 1)), points.collect())
    };
    let mut returns = line("return".to_owned(), &|day| record.outcomes[day]);
    returns.marks = record.exceedances().into_iter().map(|day| returns.points[day]).collect();
    let name = format!("{}% value at risk for that day", book.levels.value_at_risk);
    chart.lines = vec![returns, line(name, &|day| -record.told[day].value_at_risk)];
    chart.marks_name = "exceeded".to_owned();
    Some(chart)
}
