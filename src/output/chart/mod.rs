//! Line charts, described once and drawn in the terminal or as SVG.

mod axis;
mod cone;
mod fan;
mod record;
mod scale;
pub mod svg;
pub mod terminal;
mod timeline;

use axis::Axis;
pub use cone::cone;
pub use record::record;
use scale::Scale;
pub use timeline::{Plotted, Timeline};

use super::number::Digits;

/// How far a scale that cuts off bands reaches above the highest value that it must show.
const HEADROOM: f64 = 1.2;

/// A value at a place on the axis.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Point {
    place: usize,
    value: f64,
}

#[derive(Clone, Debug)]
struct ChartLine {
    name: String,
    /// The value that the legend gives.
    quoted: String,
    points: Vec<Point>,
    /// Points that are ringed.
    marks: Vec<Point>,
}

impl ChartLine {
    fn new(name: String, quoted: String, points: Vec<Point>) -> Self {
        Self { name, quoted, points, marks: Vec::new() }
    }
}

/// The area between two edges.
#[derive(Clone, Debug)]
struct Band {
    name: String,
    /// The values that the legend gives, if any.
    quoted: String,
    /// The line whose colour it takes; `None` for a band that lies behind them all.
    line: Option<usize>,
    lower: Vec<Point>,
    upper: Vec<Point>,
}

/// How a chart writes its values.
#[derive(Clone, Copy, Debug)]
pub struct ValueFormat {
    pub digits: Digits,
    /// Follows each value.
    pub suffix: &'static str,
}

impl ValueFormat {
    /// For closes, and prices to set beside them.
    pub const PRICE: Self = Self { digits: Digits::Quote(2), suffix: "" };

    fn text(self, value: f64) -> String {
        if value.is_nan() { "no value".to_owned() } else { self.digits.text(value) + self.suffix }
    }
}

/// Lines and bands over one axis and one scale.
#[derive(Clone, Debug)]
pub struct Chart {
    pub title: String,
    pub subtitle: String,
    format: ValueFormat,
    axis: Axis,
    lines: Vec<ChartLine>,
    bands: Vec<Band>,
    /// What the legend calls the lines' marks.
    marks_name: String,
    /// The scale need not reach above this value: a band that does is cut off.
    ceiling: f64,
}

impl Chart {
    /// A chart with nothing on it yet.
    fn new(title: String, subtitle: String, format: ValueFormat, axis: Axis) -> Self {
        let (lines, bands, marks_name) = Default::default();
        Self { title, subtitle, format, axis, lines, bands, marks_name, ceiling: f64::INFINITY }
    }

    /// Whether there is nothing to draw.
    pub fn is_empty(&self) -> bool {
        self.lines.iter().all(|line| line.points.is_empty())
    }

    /// Ends the scale a little above the lines and `needed`, and cuts off what bands have above it.
    /// One crash or bad bar can take a band many times higher, which would flatten all else.
    pub fn cut_off_above(&mut self, needed: f64) {
        let points = self.lines.iter().flat_map(|line| &line.points);
        self.ceiling = HEADROOM * points.map(|point| point.value).fold(needed, f64::max);
    }

    /// Leaves at most two points of each line and edge in each of so many strips.
    pub fn thin(&mut self, strips: usize) {
        let length = self.axis.len();
        for line in &mut self.lines {
            line.points = thinned(&line.points, length, strips);
        }
        for band in &mut self.bands {
            band.lower = thinned(&band.lower, length, strips);
            band.upper = thinned(&band.upper, length, strips);
        }
    }

    /// A scale with about `steps` steps that holds every value up to the ceiling.
    fn scale(&self, steps: usize) -> Scale {
        let lines = self.lines.iter().flat_map(|line| &line.points);
        let edges = self.bands.iter().flat_map(|band| band.lower.iter().chain(&band.upper));
        let values = lines.chain(edges).map(|point| point.value.min(self.ceiling));
        Scale::holding(values, steps, self.format.suffix)
    }

    fn has_marks(&self) -> bool {
        self.lines.iter().any(|line| !line.marks.is_empty())
    }

    /// The first band of each name, which stands for them all in the legend.
    fn distinct_bands(&self) -> Vec<&Band> {
        let mut distinct: Vec<&Band> = Vec::new();
        for band in &self.bands {
            if distinct.iter().all(|known| known.name != band.name) {
                distinct.push(band);
            }
        }
        distinct
    }
}

/// Keeps each strip's lowest and highest point, so that no spike is lost, and both ends.
fn thinned(points: &[Point], length: usize, strips: usize) -> Vec<Point> {
    let mut kept = Vec::from_iter(points.first().copied());
    for strip in points.chunk_by(|a, b| a.place * strips / length == b.place * strips / length) {
        kept.extend(strip.iter().min_by(|a, b| a.value.total_cmp(&b.value)));
        kept.extend(strip.iter().max_by(|a, b| a.value.total_cmp(&b.value)));
    }
    kept.extend(points.last());
    kept.sort_by_key(|point| point.place);
    kept.dedup();
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_spikes_and_ends() {
        let mut points: Vec<Point> =
            (0..100_000).map(|place| Point { place, value: 10.0 + (place % 7) as f64 }).collect();
        points[31_337].value = 99.0;
        points[77_777].value = 1.0;
        let kept = thinned(&points, points.len(), 100);
        assert!(kept.len() <= 202);
        assert!([0, 31_337, 77_777, 99_999].iter().all(|&place| kept.contains(&points[place])));
    }
}
