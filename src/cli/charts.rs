//! Turns retained rows into charts, and charts into a terminal's text or an SVG file.

use std::env;

use anyhow::Result;

use super::args::{NumberArgs, OutputArgs};
use super::usage;
use crate::analysis::{Column, ColumnOptions, Measure};
use crate::data::{Batch, Price, Timestamp};
use crate::output::chart::terminal::{self, Screen};
use crate::output::chart::{Axis, Band, Chart, Line, Point, points, svg};
use crate::output::number::Digits;
use crate::pipeline::{Dates, Outcome};

pub enum Canvas {
    Terminal(Screen),
    Svg,
}

impl Canvas {
    pub fn for_output(output: &OutputArgs) -> Result<Self> {
        match output.extension().as_deref() {
            Some("svg") => return Ok(Self::Svg),
            None | Some("txt") => {}
            Some(other) => {
                return usage(format!(
                    "a chart cannot be written as .{other}; name the file .svg, or .txt for text"
                ));
            }
        }
        let set = |name| env::var(name).ok().filter(|value| !value.is_empty());
        let on_terminal = output.reaches_terminal();
        let size = terminal_size::terminal_size()
            .filter(|_| on_terminal)
            .map(|(width, height)| (usize::from(width.0), usize::from(height.0)));
        let width = size.map(|size| size.0).or_else(|| set("COLUMNS")?.parse().ok()).unwrap_or(80);
        Ok(Self::Terminal(Screen {
            width: width.clamp(20, 1000),
            height: size.map_or(18, |size| size.1.saturating_sub(8).clamp(6, 24)),
            colour: on_terminal
                && set("NO_COLOR").is_none()
                && set("TERM").as_deref() != Some("dumb"),
        }))
    }

    pub fn draw(&self, charts: Vec<Chart>) -> String {
        match self {
            Self::Svg => svg::document(charts),
            Self::Terminal(screen) => charts
                .into_iter()
                .map(|chart| terminal::draw(chart, *screen))
                .collect::<Vec<_>>()
                .join("\n"),
        }
    }
}

pub fn unit(measure: Measure, numbers: NumberArgs) -> &'static str {
    if measure == Measure::Overnight || (measure.is_volatility() && !numbers.in_fractions()) {
        "%"
    } else {
        ""
    }
}

/// One symbol's rows, taken out of its input's.
pub struct Track {
    pub symbol: String,
    dates: Dates,
    stamps: Vec<Timestamp>,
    first_number: u64,
    length: usize,
    labels: Vec<String>,
    /// The first and last date, as they are printed.
    ends: [String; 2],
    closes: Vec<f64>,
    values: Vec<Vec<f64>>,
}

impl Track {
    /// `rows` is not empty.
    pub fn new(symbol: &str, outcome: &Outcome, batch: &Batch, rows: &[usize]) -> Self {
        let about = &outcome.schema;
        let pick =
            |column: &Vec<f64>| rows.iter().filter_map(|&row| column.get(row).copied()).collect();
        let typed = rows.iter().filter(|_| about.dates == Dates::Typed);
        Self {
            symbol: symbol.to_owned(),
            dates: about.dates,
            stamps: rows.iter().filter_map(|&row| batch.timestamps.get(row).copied()).collect(),
            first_number: batch.bar_numbers.get(rows[0]).copied().unwrap_or(1),
            length: rows.len(),
            labels: typed.map(|&row| about.date_text(batch, row)).collect(),
            ends: [rows[0], rows[rows.len() - 1]].map(|row| about.date_text(batch, row)),
            closes: pick(&batch[Price::Close]),
            values: batch.values.iter().map(pick).collect(),
        }
    }
}

/// Several symbols' rows on one axis.
pub struct Timeline<'a> {
    tracks: &'a [Track],
    axis: Axis,
    /// Where each track's rows fall.
    places: Vec<Vec<usize>>,
    span: String,
}

impl<'a> Timeline<'a> {
    /// `tracks` is not empty. Without dates, tracks are lined up by their last rows.
    pub fn new(tracks: &'a [Track]) -> Self {
        if !tracks.iter().all(|track| matches!(track.dates, Dates::Stamps(_))) {
            let longest = tracks.iter().max_by_key(|track| track.length).unwrap_or(&tracks[0]);
            let length = longest.length;
            let (axis, noun) = match longest.dates {
                Dates::Typed => (Axis::Labels(longest.labels.clone()), ""),
                Dates::Counted => {
                    (Axis::Counted { first: longest.first_number as usize, length }, "bars ")
                }
                Dates::Stamps(_) => (Axis::Dates(longest.stamps.as_slice().into()), ""),
            };
            let places =
                tracks.iter().map(|track| (length - track.length..length).collect()).collect();
            return Self {
                tracks,
                axis,
                places,
                span: format!("{noun}{}", longest.ends.join(" to ")),
            };
        }
        let mut stamps: Vec<Timestamp> =
            tracks.iter().flat_map(|track| &track.stamps).copied().collect();
        stamps.sort_by_key(|stamp| stamp.instant());
        stamps.dedup_by_key(|stamp| stamp.instant());
        let place =
            |stamp: &Timestamp| stamps.partition_point(|other| other.instant() < stamp.instant());
        let places = tracks.iter().map(|track| track.stamps.iter().map(place).collect()).collect();
        let end = |side: usize| tracks.iter().map(move |track| track.ends[side].as_str());
        let span = format!("{} to {}", end(0).min().unwrap_or(""), end(1).max().unwrap_or(""));
        Self { tracks, axis: Axis::Dates(stamps.into()), places, span }
    }

    fn points(&self, track: usize, values: &[f64]) -> Vec<Point> {
        points(self.places[track].iter().copied().zip(values.iter().copied()))
    }

    fn line(&self, track: usize, name: &str, values: &[f64], digits: Digits, unit: &str) -> Line {
        let latest = values
            .last()
            .filter(|value| !value.is_nan())
            .map_or("no value".into(), |&value| digits.text(value) + unit);
        let name = if self.tracks.len() > 1 {
            format!("{} {name}", self.tracks[track].symbol)
        } else {
            name.to_owned()
        };
        Line { name, latest, points: self.points(track, values) }
    }

    fn chart(&self, title: String, unit: &'static str) -> Chart {
        Chart {
            title,
            subtitle: self.span.clone(),
            unit,
            axis: self.axis.clone(),
            lines: Vec::new(),
            bands: Vec::new(),
        }
    }

    fn close_lines(&self) -> impl Iterator<Item = Line> {
        self.tracks
            .iter()
            .enumerate()
            .map(|(index, track)| self.line(index, "close", &track.closes, Digits::Brief, ""))
    }

    pub fn prices(&self, title: String) -> Chart {
        Chart { lines: self.close_lines().collect(), ..self.chart(title, "") }
    }

    /// The columns of one measure: volatility with its intervals, stops with the close.
    pub fn measure(
        &self,
        title: String,
        measure: Measure,
        options: &ColumnOptions,
        numbers: NumberArgs,
    ) -> Chart {
        let columns = options.columns();
        let of = |measure| {
            columns
                .iter()
                .enumerate()
                .filter(move |(_, column): &(usize, &Column)| column.measure == measure)
        };
        let mut chart = self.chart(title, unit(measure, numbers));
        chart.lines.extend(self.close_lines().filter(|_| measure == Measure::Stop));
        for (index, track) in self.tracks.iter().enumerate() {
            let mut bounds =
                of(Measure::Low).zip(of(Measure::High)).filter(|_| measure == Measure::Volatility);
            for (at, column) in of(measure) {
                if let (Some(((low, _), (high, _))), Some(level)) =
                    (bounds.next(), options.confidence)
                {
                    let edges = [low, high].map(|edge| self.points(index, &track.values[edge]));
                    let band =
                        Band { name: format!("{level}% interval"), of: chart.lines.len(), edges };
                    chart.bands.extend((!band.edges[0].is_empty()).then_some(band));
                }
                chart.lines.push(self.line(
                    index,
                    &column.name,
                    &track.values[at],
                    numbers.digits(measure, true),
                    chart.unit,
                ));
            }
        }
        chart
    }
}
