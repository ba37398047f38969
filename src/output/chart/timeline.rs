//! Charts over time: puts the tracks of several symbols on one axis, and draws their columns.

use super::axis::{Axis, Marks};
use super::{Band, Chart, ChartLine, Point, ValueFormat};
use crate::analysis::IntervalColumns;
use crate::analysis::track::{BarDate, Extent, Track, Tracked};
use crate::data::Timestamp;

/// A column to draw as a line, with its interval as a band.
pub struct Plotted {
    pub name: String,
    pub column: Tracked,
    pub interval: Option<IntervalColumns>,
    pub format: ValueFormat,
}

impl Plotted {
    /// The close.
    pub fn close() -> Self {
        let (name, column) = ("close".to_owned(), Tracked::Close);
        Self { name, column, interval: None, format: ValueFormat::PRICE }
    }
}

/// Several symbols' tracks on one axis.
pub struct Timeline<'a> {
    tracks: Vec<PlacedTrack<'a>>,
    axis: Axis,
    /// The first and last date, in words.
    span: String,
    /// The column that is above zero on the bars of events.
    events: Option<Tracked>,
}

struct PlacedTrack<'a> {
    symbol: &'a str,
    track: &'a Track,
    /// Where each strip falls on the axis.
    places: Vec<usize>,
}

impl<'a> Timeline<'a> {
    /// `tracks` are each a symbol with its track, none of them empty. `events` is the place of the
    /// column that marks events, if there is one.
    pub fn new(tracks: &[(&'a str, &'a Track)], span: String, events: Option<usize>) -> Self {
        let mut placed: Vec<PlacedTrack<'_>> = tracks
            .iter()
            .map(|&(symbol, track)| PlacedTrack { symbol, track, places: Vec::new() })
            .collect();
        let marks = if placed.iter().all(|placed| placed.track.last_date.time().is_some()) {
            place_by_time(&mut placed)
        } else {
            place_by_last_bar(&mut placed)
        };
        Self { tracks: placed, axis: Axis::new(marks), span, events: events.map(Tracked::Column) }
    }

    /// A chart of these columns for every symbol, on the scale of the last of them. A symbol's
    /// events are marked on its first line.
    pub fn chart(&self, title: String, columns: &[Plotted]) -> Chart {
        let format = columns.last().map_or(ValueFormat::PRICE, |plotted| plotted.format);
        let mut chart = Chart::new(title, self.span.clone(), format, self.axis.clone());
        chart.marks_name = "event".to_owned();
        for placed in &self.tracks {
            for (index, plotted) in columns.iter().enumerate() {
                if let Some(band) = placed.band(plotted, chart.lines.len()) {
                    chart.bands.push(band);
                }
                let mut line = placed.line(plotted);
                if let Some(events) = self.events.filter(|_| index == 0) {
                    line.marks = placed.points_at_events(&line.points, events);
                }
                if self.tracks.len() > 1 {
                    line.name = format!("{} {}", placed.symbol, line.name);
                }
                chart.lines.push(line);
            }
        }
        chart
    }
}

impl PlacedTrack<'_> {
    fn line(&self, plotted: &Plotted) -> ChartLine {
        let mut points = self.points(plotted.column, |extent| extent.low);
        if self.track.stride > 1 {
            points.extend(self.points(plotted.column, |extent| extent.high));
            points.sort_by_key(|point| point.place);
        }
        let latest = self.track.trace(plotted.column).map_or(f64::NAN, |trace| trace.latest);
        // The line ends at the last bar's value, and not at its strip's highest.
        if let Some(&place) = self.places.last()
            && !latest.is_nan()
        {
            points.push(Point { place, value: latest });
        }
        ChartLine::new(plotted.name.clone(), plotted.format.text(latest), points)
    }

    fn band(&self, plotted: &Plotted, line: usize) -> Option<Band> {
        let interval = plotted.interval?;
        let lower = self.points(Tracked::Column(interval.low), |extent| extent.low);
        let upper = self.points(Tracked::Column(interval.high), |extent| extent.high);
        if lower.is_empty() {
            return None;
        }
        let name = format!("{}% interval", interval.percent);
        Some(Band { name, quoted: String::new(), line: Some(line), lower, upper })
    }

    fn points_at_events(&self, line: &[Point], events: Tracked) -> Vec<Point> {
        let mut marks = Vec::new();
        for event in self.points(events, |extent| extent.high) {
            if event.value > 0.0
                && let Ok(index) = line.binary_search_by_key(&event.place, |point| point.place)
            {
                marks.push(line[index]);
            }
        }
        marks
    }

    /// One point for each strip that is not empty.
    fn points(&self, column: Tracked, value_of: fn(&Extent) -> f64) -> Vec<Point> {
        let Some(trace) = self.track.trace(column) else { return Vec::new() };
        let strips = self.places.iter().zip(&trace.extents);
        let points = strips.map(|(&place, extent)| Point { place, value: value_of(extent) });
        points.filter(|point| !point.value.is_nan()).collect()
    }
}

/// The axis has a place for every time that any track has.
fn place_by_time(tracks: &mut [PlacedTrack<'_>]) -> Marks {
    let starts = tracks.iter().flat_map(|placed| &placed.track.starts);
    let mut times: Vec<Timestamp> = starts.filter_map(BarDate::time).collect();
    times.sort_by_key(|time| time.instant());
    times.dedup_by_key(|time| time.instant());
    for placed in tracks {
        for time in placed.track.starts.iter().filter_map(BarDate::time) {
            placed.places.push(times.partition_point(|other| other.instant() < time.instant()));
        }
    }
    Marks::Dates(times.into())
}

/// Without dates, the tracks are lined up by their last bars, and the longest gives the axis.
fn place_by_last_bar(tracks: &mut [PlacedTrack<'_>]) -> Marks {
    let Some(longest) = tracks.iter().map(|placed| placed.track).max_by_key(|track| track.bars)
    else {
        return Marks::Labels(Vec::new());
    };
    let length = longest.starts.len();
    for placed in tracks {
        for strips_from_end in (0..placed.track.starts.len()).rev() {
            let back = strips_from_end * placed.track.stride / longest.stride;
            placed.places.push((length - 1).saturating_sub(back));
        }
    }
    match longest.starts[0] {
        BarDate::Number(first) => {
            Marks::Counted { first: first as usize, stride: longest.stride, length }
        }
        BarDate::Time(_) => Marks::Dates(longest.starts.iter().filter_map(BarDate::time).collect()),
        BarDate::Label(_) => Marks::Labels(longest.starts.iter().map(BarDate::to_string).collect()),
    }
}
