//! Charts as SVG. The plot stretches to its box while text and strokes keep their size, so one
//! drawing serves a phone and a desk.

use super::{Chart, Point, Scale};
use crate::output::escape::markup;

/// Okabe and Ito's colours, which colour-blind readers can tell apart. Further lines are dashed.
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
/// The plot's own coordinates, across and down.
const GRID: (f64, f64) = (4000.0, 1000.0);
/// With more bars than this a line fills an area, and must let the others show through.
const DENSE_FROM: usize = 3000;
const CHARACTER_WIDTH: usize = 7;

/// The rules that a plot needs, but for the colours of its text and grid.
pub const STYLE: &str = ".plot{overflow:visible}.plot text{font-size:12px}\
    .plot path{vector-effect:non-scaling-stroke;stroke-linejoin:round;stroke-linecap:round}\
    .grid{shape-rendering:crispEdges}.line{fill:none;stroke-width:1.5}\
    .dense{stroke-width:1;opacity:.6}.band{opacity:.16}.y{text-anchor:end}.x{text-anchor:middle}";

fn colour(index: usize) -> &'static str {
    COLOURS[index % COLOURS.len()]
}

fn stroke(index: usize) -> String {
    let dashes = if index < COLOURS.len() { "" } else { r#" stroke-dasharray="5 4""# };
    format!(r#"stroke="{}"{dashes}"#, colour(index))
}

fn percent(share: f64) -> String {
    format!("{}%", (share * 1000.0).round() / 10.0)
}

fn path<'a>(chart: &Chart, scale: &Scale, points: impl Iterator<Item = &'a Point>) -> String {
    let (mut text, mut last) = (String::from("m"), (0, 0));
    for &(place, value) in points {
        let at = (
            (chart.axis.along(place) * GRID.0).round() as i32,
            (scale.depth(value) * GRID.1).round() as i32,
        );
        text += &format!("{} {} ", at.0 - last.0, at.1 - last.1);
        last = at;
    }
    text.trim_end().replace(" -", "-")
}

pub struct Plot {
    /// Elements that fill the nearest `svg`, with the labels just outside it.
    pub elements: String,
    /// The room in pixels that the labels need on the left.
    pub margin: usize,
}

/// Every other date has the class `minor`, for a narrow page to hide.
pub fn plot(chart: &Chart, most_ticks: usize) -> Plot {
    let scale = chart.scale(5);
    let (mut text, mut grid) = (String::new(), String::new());
    for (value, label) in &scale.ticks {
        let depth = scale.depth(*value);
        grid += &format!("M0 {:.0}h{}", depth * GRID.1, GRID.0);
        text += &format!(r#"<text class="y" x="-8" y="{}" dy="4">{label}</text>"#, percent(depth));
    }
    let ticks = chart.axis.ticks(most_ticks);
    let crowded =
        ticks.len() > 3 && ticks.iter().any(|(_, label)| label.len() > 4) || ticks.len() > 6;
    for (index, (place, label)) in ticks.iter().enumerate() {
        let along = chart.axis.along(*place);
        let class = if crowded && index % 2 == 1 { "x minor" } else { "x" };
        grid += &format!("M{:.0} 0v{}", along * GRID.0, GRID.1);
        text += &format!(
            r#"<text class="{class}" x="{}" y="100%" dy="18">{}</text>"#,
            percent(along),
            markup(label)
        );
    }
    text += &format!(
        r#"<svg viewBox="0 0 {} {}" preserveAspectRatio="none" overflow="visible"><path class="grid" d="{grid}"/>"#,
        GRID.0, GRID.1
    );
    for band in &chart.bands {
        let outline = path(chart, &scale, band.edges[0].iter().chain(band.edges[1].iter().rev()));
        // A band at a single place has no area, so it is drawn as a thick stroke.
        let width = if band.edges[0].len() == 1 {
            format!(r#" {} stroke-width="14""#, stroke(band.of))
        } else {
            String::new()
        };
        text +=
            &format!(r#"<path class="band" fill="{}"{width} d="{outline}z"/>"#, colour(band.of));
    }
    for (index, line) in
        chart.lines.iter().enumerate().rev().filter(|(_, line)| !line.points.is_empty())
    {
        text += &format!(
            r#"<path class="line{}" {} d="{}"/>"#,
            if chart.axis.len() > DENSE_FROM { " dense" } else { "" },
            stroke(index),
            path(chart, &scale, line.points.iter())
        );
    }
    text += "</svg>";
    for (index, line) in chart.lines.iter().enumerate().rev() {
        if let Some(&(place, value)) = line.points.last() {
            let (x, y) = (percent(chart.axis.along(place)), percent(scale.depth(value)));
            text += &format!(r#"<circle cx="{x}" cy="{y}" r="3" fill="{}"/>"#, colour(index));
        }
    }
    Plot { elements: text, margin: 12 + CHARACTER_WIDTH * scale.widest_label().max(4) }
}

/// One entry of a legend.
pub struct Key {
    /// Fills a box 18 wide and 10 high.
    pub swatch: String,
    pub name: String,
    pub value: String,
}

pub fn legend(chart: &Chart) -> Vec<Key> {
    let lines = chart.lines.iter().enumerate().map(|(index, line)| Key {
        swatch: format!(r#"<path d="m0 5h18" stroke-width="2.5" {}/>"#, stroke(index)),
        name: line.name.clone(),
        value: line.latest.clone(),
    });
    // Each band lies on those before it.
    let bands = chart.band_keys().into_iter().zip(1..).map(|(band, layers)| Key {
        swatch: format!(
            r#"<rect width="18" height="10" fill="{}" opacity="{:.2}"/>"#,
            colour(band.of),
            1.0 - 0.84f64.powi(layers)
        ),
        name: band.name.clone(),
        value: String::new(),
    });
    lines.chain(bands).collect()
}

/// A file with the charts one above the other.
pub fn document(mut charts: Vec<Chart>) -> String {
    const WIDTH: usize = 960;
    const EDGE: usize = 24;
    const MOST_POINTS: usize = 36_000;
    let strokes: usize = charts.iter().map(|chart| chart.lines.len() + 2 * chart.bands.len()).sum();
    charts.iter_mut().for_each(|chart| chart.thin((MOST_POINTS / 2 / strokes.max(1)).min(WIDTH)));
    let plots: Vec<Plot> = charts.iter().map(|chart| plot(chart, 10)).collect();
    let left = EDGE + plots.iter().map(|plot| plot.margin).max().unwrap_or(0);
    let (mut body, mut top) = (String::new(), 0);
    let shortened = |text: &str, most: usize| match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    };
    for (index, (chart, plot)) in charts.iter().zip(plots).enumerate() {
        let (title, subtitle) = (markup(&shortened(&chart.title, 80)), markup(&chart.subtitle));
        body += &format!(
            r#"<text class="title" x="{EDGE}" y="{}">{title}</text><text x="{EDGE}" y="{}">{subtitle}</text>"#,
            top + 34,
            top + 54
        );
        let mut x = EDGE;
        top += 80;
        for Key { swatch, name, value } in legend(chart) {
            let name = shortened(&name, 48);
            let letters: usize =
                name.chars().chain(value.chars()).map(|c| if c.is_ascii() { 8 } else { 13 }).sum();
            if x + 32 + letters > WIDTH - EDGE {
                (x, top) = (EDGE, top + 20);
            }
            body += &format!(
                r#"<g transform="translate({x} {})">{swatch}<text x="24" y="9">{} <tspan class="value">{}</tspan></text></g>"#,
                top - 9,
                markup(&name),
                markup(&value)
            );
            x += 52 + letters;
        }
        let height = if index == 0 { 320 } else { 220 };
        body += &format!(
            r#"<svg class="plot" x="{left}" y="{}" width="{}" height="{height}" overflow="visible">{}</svg>"#,
            top + 20,
            WIDTH - left - 2 * EDGE,
            plot.elements
        );
        body.push('\n');
        top += height + 52;
    }
    let title = markup(charts.first().map_or("", |chart| &chart.title));
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{top}" viewBox="0 0 {WIDTH} {top}" role="img" font-family="system-ui,sans-serif" font-size="13">
<title>{title}</title>
<style>{STYLE}text{{fill:#57606a}}.grid{{stroke:#e6e9ed}}.title{{font-size:18px}}.title,.value{{font-weight:600;fill:#1f2328}}</style>
<rect width="100%" height="100%" fill="#fff"/>
{body}</svg>
"##
    )
}
