//! An SVG file of charts, one above the other. Sizes are in pixels.

use super::{LegendKey, Plot, STYLE, legend, plot};
use crate::output::chart::Chart;
use crate::output::escape::markup;

const WIDTH: usize = 960;
const EDGE: usize = 24;
const FIRST_HEIGHT: usize = 320;
const LATER_HEIGHT: usize = 220;
/// Keeps the file to a few hundred kilobytes.
const MOST_POINTS: usize = 36_000;
const MOST_TICKS: usize = 10;
const COLOUR_STYLE: &str = "text{fill:#57606a}.grid{stroke:#e6e9ed}.ring{stroke:#1f2328;fill:#fff}\
    .title{font-size:18px}.title,.value{font-weight:600;fill:#1f2328}";

/// The whole file.
pub fn document(mut charts: Vec<Chart>) -> String {
    let strokes: usize = charts.iter().map(|chart| chart.lines.len() + 2 * chart.bands.len()).sum();
    for chart in &mut charts {
        chart.thin((MOST_POINTS / 2 / strokes.max(1)).min(WIDTH));
    }
    let plots: Vec<Plot> = charts.iter().map(|chart| plot(chart, MOST_TICKS)).collect();
    let left = EDGE + plots.iter().map(|plot| plot.margin).max().unwrap_or(0);
    let mut page = Page::default();
    for (index, (chart, plot)) in charts.iter().zip(&plots).enumerate() {
        page.add_heading(chart);
        page.add_legend(chart);
        page.add_plot(plot, left, if index == 0 { FIRST_HEIGHT } else { LATER_HEIGHT });
    }
    let title = markup(charts.first().map_or("", |chart| &chart.title));
    let Page { body, bottom } = page;
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{bottom}" viewBox="0 0 {WIDTH} {bottom}" role="img" font-family="system-ui,sans-serif" font-size="13">
<title>{title}</title>
<style>{STYLE}{COLOUR_STYLE}</style>
<rect width="100%" height="100%" fill="#fff"/>
{body}</svg>
"##
    )
}

/// Elements, laid out from the top down.
#[derive(Default)]
struct Page {
    body: String,
    bottom: usize,
}

impl Page {
    fn add_heading(&mut self, chart: &Chart) {
        let title = markup(&shortened(&chart.title, 80));
        let subtitle = markup(&chart.subtitle);
        let y = self.bottom + 34;
        self.body += &format!(r#"<text class="title" x="{EDGE}" y="{y}">{title}</text>"#);
        self.body += &format!(r#"<text x="{EDGE}" y="{}">{subtitle}</text>"#, y + 20);
        self.bottom += 80;
    }

    fn add_legend(&mut self, chart: &Chart) {
        let mut x = EDGE;
        for LegendKey { swatch, name, value } in legend(chart) {
            let name = shortened(&name, 48);
            let width = text_width(&name) + text_width(&value);
            if x + 32 + width > WIDTH - EDGE {
                x = EDGE;
                self.bottom += 20;
            }
            let (y, name, value) = (self.bottom - 9, markup(&name), markup(&value));
            self.body += &format!(
                "<g transform=\"translate({x} {y})\">{swatch}<text x=\"24\" y=\"9\">{name} \
                 <tspan class=\"value\">{value}</tspan></text></g>"
            );
            x += 52 + width;
        }
    }

    fn add_plot(&mut self, plot: &Plot, left: usize, height: usize) {
        let (y, width) = (self.bottom + 20, WIDTH - left - 2 * EDGE);
        self.body += &format!(
            "<svg class=\"plot\" x=\"{left}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" \
             overflow=\"visible\">{}</svg>\n",
            plot.elements
        );
        self.bottom += height + 52;
    }
}

/// A generous guess, since the font is the reader's.
fn text_width(text: &str) -> usize {
    text.chars().map(|character| if character.is_ascii() { 8 } else { 13 }).sum()
}

fn shortened(text: &str, most_characters: usize) -> String {
    match text.char_indices().nth(most_characters) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
