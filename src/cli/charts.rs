//! Where a chart goes, a terminal's text or an SVG file, and how the flags make it read.

use std::env;

use anyhow::Result;
use terminal_size::{Height, Width, terminal_size};

use super::args::{NumberArgs, OutputArgs};
use super::usage;
use crate::analysis::Unit;
use crate::analysis::track::{BarDate, Track};
use crate::output::chart::terminal::{self, Screen};
use crate::output::chart::{Chart, ValueFormat, svg};
use crate::pipeline::Dates;

/// The size of a text chart that goes to a file or a pipe.
const USUAL_WIDTH: usize = 80;
const USUAL_HEIGHT: usize = 18;
/// A terminal's lines that the title, dates, legend and prompt take.
const LINES_AROUND_CHART: usize = 8;

/// What charts are drawn on.
pub enum Canvas {
    Terminal(Screen),
    Svg,
}

impl Canvas {
    /// By the extension of the `--output` file.
    pub fn for_output(output: &OutputArgs) -> Result<Self> {
        match output.extension().as_deref() {
            Some("svg") => Ok(Self::Svg),
            None | Some("txt") => Ok(Self::Terminal(screen(output.reaches_terminal()))),
            Some(other) => usage(format!(
                "a chart cannot be written as .{other}; name the file .svg, or .txt for text"
            )),
        }
    }

    /// The charts, one above the other.
    pub fn draw(&self, charts: Vec<Chart>) -> String {
        match self {
            Self::Svg => svg::document(charts),
            Self::Terminal(screen) => {
                let texts = charts.into_iter().map(|chart| terminal::draw(chart, *screen));
                texts.collect::<Vec<_>>().join("\n")
            }
        }
    }
}

fn screen(is_terminal: bool) -> Screen {
    let mut width = variable("COLUMNS").and_then(|text| text.parse().ok()).unwrap_or(USUAL_WIDTH);
    let mut height = USUAL_HEIGHT;
    if is_terminal && let Some((Width(columns), Height(lines))) = terminal_size() {
        width = columns.into();
        height = usize::from(lines).saturating_sub(LINES_AROUND_CHART);
    }
    Screen {
        width: width.clamp(20, 1000),
        height: height.clamp(6, 24),
        has_colour: has_colour(is_terminal),
    }
}

/// Whether output may be coloured.
pub fn has_colour(is_terminal: bool) -> bool {
    is_terminal && variable("NO_COLOR").is_none() && variable("TERM").as_deref() != Some("dumb")
}

/// An environment variable that is set and not empty.
fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

/// How a chart writes values of this unit.
pub fn value_format(unit: Unit, numbers: NumberArgs) -> ValueFormat {
    let is_percent = unit == Unit::Share || (unit == Unit::Volatility && !numbers.in_fractions());
    ValueFormat { digits: numbers.digits(unit, true), suffix: if is_percent { "%" } else { "" } }
}

/// What ends the title of a chart whose scale could be taken for percent.
pub fn unit_in_title(unit: Unit) -> &'static str {
    if unit == Unit::Price { ", in price" } else { "" }
}

/// The first and last date of some bars, as they are printed.
#[derive(Clone)]
pub struct DateSpan {
    first: String,
    pub last: String,
    dates: Dates,
}

impl DateSpan {
    /// Of a track that is not empty, from an input with these `dates`.
    pub fn of(track: &Track, dates: Dates) -> Self {
        let [first, last] = [&track.starts[0], &track.last_date].map(|date| match (date, dates) {
            (BarDate::Time(time), Dates::Stamps(shape)) => shape.text(*time),
            _ => date.to_string(),
        });
        Self { first, last, dates }
    }

    /// The span that holds both. Where either has no true dates, the first stands for both.
    pub fn join(self, other: Self) -> Self {
        if !matches!((self.dates, other.dates), (Dates::Stamps(_), Dates::Stamps(_))) {
            return self;
        }
        Self { first: self.first.min(other.first), last: self.last.max(other.last), ..self }
    }

    /// As in "2024-01-02 to 2024-06-28".
    pub fn text(&self) -> String {
        let noun = if self.dates == Dates::Counted { "bars " } else { "" };
        format!("{noun}{} to {}", self.first, self.last)
    }
}
