//! Charts as SVG. The plot stretches to its box while text and strokes keep their size, so one
//! drawing serves a phone and a desk.

mod document;

pub use document::document;

use super::{Band, Chart, Point, Scale, thinned};
use crate::output::escape::markup;

/// Okabe and Ito's colours, which colour-blind readers can tell apart. Further lines are dashed.
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
/// The size of the plot in its own coordinates.
const WIDTH: f64 = 4000.0;
const HEIGHT: f64 = 1000.0;
/// With more places than this a line fills an area, and must let the others show through.
const DENSE_FROM: usize = 3000;
const SPARKLINE_STRIPS: usize = 30;
const RING: &str = r#"class="ring" r="3.5" stroke-width="1.5""#;
const SCALE_STEPS: usize = 6;
const CHARACTER_WIDTH: usize = 7;
/// The labels of the axis that a phone has room for: years or numbers, and longer ones.
const SHORT_LABELS_ON_PHONE: usize = 6;
const LONG_LABELS_ON_PHONE: usize = 3;
/// The share of what lies under a band that shows through it.
const BAND_TRANSPARENCY: f64 = 0.84;

/// The rules that a plot needs, but for the colours of its text and grid.
pub const STYLE: &str = ".plot{overflow:visible}.plot text{font-size:12px}\
    .plot path{vector-effect:non-scaling-stroke;stroke-linejoin:round;stroke-linecap:round}\
    .grid{shape-rendering:crispEdges}.line{fill:none;stroke-width:1.5}\
    .dense{stroke-width:1;opacity:.6}.band{opacity:.16}.y{text-anchor:end}.x{text-anchor:middle}";

/// A chart without its title and legend.
pub struct Plot {
    /// Elements that fill the nearest `svg`, with the labels just outside it.
    pub elements: String,
    /// The room in pixels that the labels need on the left.
    pub margin: usize,
}

/// Draws the plot with at most `most_ticks` dates.
pub fn plot(chart: &Chart, most_ticks: usize) -> Plot {
    let painter = Painter { chart, scale: chart.scale(SCALE_STEPS) };
    let (labels, grid) = painter.labels_and_grid(most_ticks);
    let bands: String = chart.bands.iter().map(|band| painter.band(band)).collect();
    let (lines, dots) = painter.lines_and_dots();
    // Bands have a layer of their own, which cuts them off at the edge of the scale.
    let layer = format!(r#"<svg viewBox="0 0 {WIDTH} {HEIGHT}" preserveAspectRatio="none""#);
    let elements = format!(
        "{labels}{layer} overflow=\"visible\"><path class=\"grid\" d=\"{grid}\"/></svg>\
         {layer}>{bands}</svg>{layer} overflow=\"visible\">{lines}</svg>{dots}"
    );
    Plot { elements, margin: 12 + CHARACTER_WIDTH * painter.scale.widest_label().max(4) }
}

/// The first line alone, as a path that fills the nearest `svg`.
pub fn sparkline(chart: &Chart) -> String {
    let points = chart.lines.first().map_or(&[][..], |line| &line.points);
    let points = thinned(points, chart.axis.len(), SPARKLINE_STRIPS);
    let painter = Painter { chart, scale: Scale::tight(points.iter().map(|point| point.value)) };
    let along = |point: Option<&Point>| WIDTH * chart.axis.along(point.map_or(0, |end| end.place));
    let (left, right) = (along(points.first()).floor(), along(points.last()).ceil());
    format!(
        "<svg viewBox=\"{left} 0 {} {HEIGHT}\" preserveAspectRatio=\"none\" overflow=\"visible\">\
         <path class=\"line\" {} d=\"{}\"/></svg>",
        right - left,
        stroke(0),
        painter.path(points.iter())
    )
}

struct Painter<'a> {
    chart: &'a Chart,
    scale: Scale,
}

impl Painter<'_> {
    /// Where dates are crowded, every other has the class `minor`, for a narrow page to hide.
    fn labels_and_grid(&self, most_ticks: usize) -> (String, String) {
        let mut labels = String::new();
        let mut grid = String::new();
        for tick in &self.scale.ticks {
            let depth = self.scale.depth(tick.value);
            let (y, label) = (percent(depth), &tick.label);
            grid += &format!("M0 {:.0}h{WIDTH}", depth * HEIGHT);
            labels += &format!(r#"<text class="y" x="-8" y="{y}" dy="4">{label}</text>"#);
        }
        let ticks = self.chart.axis.ticks(most_ticks);
        let has_long_label = ticks.iter().any(|tick| tick.label.len() > "2024".len());
        let room = if has_long_label { LONG_LABELS_ON_PHONE } else { SHORT_LABELS_ON_PHONE };
        let is_crowded = ticks.len() > room;
        for (index, tick) in ticks.iter().enumerate() {
            let along = self.chart.axis.along(tick.place);
            let class = if is_crowded && index % 2 == 1 { "x minor" } else { "x" };
            let (x, label) = (percent(along), markup(&tick.label));
            grid += &format!("M{:.0} 0v{HEIGHT}", along * WIDTH);
            labels += &format!(r#"<text class="{class}" x="{x}" y="100%" dy="18">{label}</text>"#);
        }
        (labels, grid)
    }

    fn band(&self, band: &Band) -> String {
        let outline = self.path(band.lower.iter().chain(band.upper.iter().rev()));
        let line = band.line.unwrap_or(0);
        let mut paint = format!(r#"fill="{}""#, colour(line));
        // A band at a single place has no area, so it is drawn as a thick stroke.
        if band.lower.len() == 1 {
            paint += &format!(r#" {} stroke-width="14""#, stroke(line));
        }
        format!(r#"<path class="band" {paint} d="{outline}z"/>"#)
    }

    /// End dots and marks are apart from the lines, since the plot's stretch would squash them.
    fn lines_and_dots(&self) -> (String, String) {
        let class = if self.chart.axis.len() > DENSE_FROM { "line dense" } else { "line" };
        let mut lines = String::new();
        let mut dots = String::new();
        // The first line is drawn last, so that it lies on top.
        for (index, line) in self.chart.lines.iter().enumerate().rev() {
            let Some(end) = line.points.last() else { continue };
            let path = self.path(line.points.iter());
            lines += &format!(r#"<path class="{class}" {} d="{path}"/>"#, stroke(index));
            dots += &format!(r#"<circle {} r="3" fill="{}"/>"#, self.centre(end), colour(index));
            for mark in &line.marks {
                dots += &format!("<circle {} {RING}/>", self.centre(mark));
            }
        }
        (lines, dots)
    }

    fn centre(&self, point: &Point) -> String {
        let (x, y) = (self.chart.axis.along(point.place), self.scale.depth(point.value));
        format!(r#"cx="{}" cy="{}""#, percent(x), percent(y))
    }

    /// In whole steps from each point to the next, which is the shortest to write.
    fn path<'p>(&self, points: impl Iterator<Item = &'p Point>) -> String {
        let mut text = String::from("m");
        let mut last_x = 0;
        let mut last_y = 0;
        for point in points {
            let x = (self.chart.axis.along(point.place) * WIDTH).round() as i32;
            let y = (self.scale.depth(point.value) * HEIGHT).round() as i32;
            text += &format!("{} {} ", x - last_x, y - last_y);
            last_x = x;
            last_y = y;
        }
        text.trim_end().replace(" -", "-")
    }
}

fn colour(line: usize) -> &'static str {
    COLOURS[line % COLOURS.len()]
}

fn stroke(line: usize) -> String {
    let dashes = if line < COLOURS.len() { "" } else { r#" stroke-dasharray="5 4""# };
    format!(r#"stroke="{}"{dashes}"#, colour(line))
}

fn percent(share: f64) -> String {
    format!("{}%", (share * 1000.0).round() / 10.0)
}

/// One entry of a legend.
pub struct LegendKey {
    /// Elements that fill a box 18 wide and 10 high.
    pub swatch: String,
    pub name: String,
    pub value: String,
}

/// The lines' keys, then the bands' and the marks'.
pub fn legend(chart: &Chart) -> Vec<LegendKey> {
    let mut keys = Vec::new();
    for (index, line) in chart.lines.iter().enumerate() {
        let swatch = format!(r#"<path d="m0 5h18" stroke-width="2.5" {}/>"#, stroke(index));
        keys.push(LegendKey { swatch, name: line.name.clone(), value: line.quoted.clone() });
    }
    let bands = chart.distinct_bands();
    for (index, band) in bands.iter().enumerate() {
        // A band lies on its line's earlier bands, and looks as dark as they all do together.
        let layers = bands[..=index].iter().filter(|other| other.line == band.line).count();
        let opacity = 1.0 - BAND_TRANSPARENCY.powi(layers as i32);
        let fill = colour(band.line.unwrap_or(0));
        let swatch =
            format!(r#"<rect width="18" height="10" fill="{fill}" opacity="{opacity:.2}"/>"#);
        keys.push(LegendKey { swatch, name: band.name.clone(), value: band.quoted.clone() });
    }
    if chart.has_marks() {
        let swatch = format!(r#"<circle cx="9" cy="5" {RING}/>"#);
        keys.push(LegendKey { swatch, name: chart.marks_name.clone(), value: String::new() });
    }
    keys
}
