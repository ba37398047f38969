//! Charts drawn in text.
//!
//! Lines are drawn in Braille dots. With colour they share a grid. Without it they could not be
//! told apart, so each gets a grid of its own, on one scale.

mod grid;

use unicode_width::UnicodeWidthChar;

use super::{Band, Chart, ChartLine, Scale};
use crate::data::printable;
use grid::{CharCell, CharGrid, DOTS_ACROSS, MARK};

/// Blue, yellow, magenta, cyan, red and green, then their bright forms.
const COLOURS: [u8; 12] = [34, 33, 35, 36, 31, 32, 94, 93, 95, 96, 91, 92];
const PLAIN: u8 = 0;
const BOLD: u8 = 1;
const DIM: u8 = 2;
const SHADES: [char; 3] = ['░', '▒', '▓'];
/// The rows that a grid gets at least, however many share the screen.
const LEAST_HEIGHT: usize = 8;
/// The scale has a label about every so many rows, in at least so many steps.
const ROWS_A_TICK: usize = 3;
const FEWEST_STEPS: usize = 5;
/// The columns that a date and the space beside it take.
const TICK_WIDTH: usize = 11;

/// The most lines that a chart tells apart.
pub const MOST_LINES: usize = COLOURS.len();

/// The room that a chart has, in characters, and whether it may use colour.
#[derive(Clone, Copy)]
pub struct Screen {
    pub width: usize,
    pub height: usize,
    pub has_colour: bool,
}

/// Some words in one colour.
struct Phrase {
    text: String,
    colour: u8,
}

impl Screen {
    fn paint(self, text: &str, colour: u8) -> String {
        if self.has_colour && colour != PLAIN {
            format!("\x1b[{colour}m{text}\x1b[0m")
        } else {
            text.to_owned()
        }
    }

    /// Joins phrases into lines that fit the width, cutting any phrase that is wider.
    fn wrap(self, phrases: &[Phrase]) -> String {
        const GAP: &str = "   ";
        let mut text = String::new();
        let mut used = 0;
        for phrase in phrases {
            let (words, width) = fitted(&phrase.text, self.width);
            if used > 0 && used + GAP.len() + width <= self.width {
                text += GAP;
                used += GAP.len();
            } else if used > 0 {
                text.push('\n');
                used = 0;
            }
            text += &self.paint(&words, phrase.colour);
            used += width;
        }
        text + "\n"
    }
}

/// As much of `text` as fits in `room` columns, and how many it takes.
fn fitted(text: &str, room: usize) -> (String, usize) {
    let mut kept = String::new();
    let mut width = 0;
    for character in printable(text).chars() {
        let wider = width + character.width().unwrap_or(0);
        if wider > room {
            break;
        }
        kept.push(character);
        width = wider;
    }
    (kept, width)
}

/// The chart with its title, scale, dates and legend.
pub fn draw(mut chart: Chart, screen: Screen) -> String {
    let is_stacked = !screen.has_colour && chart.lines.len() > 1;
    let grids = if is_stacked { chart.lines.len() } else { 1 };
    let height = screen.height / grids;
    let scale = chart.scale((height / ROWS_A_TICK).max(FEWEST_STEPS));
    let width = screen.width.saturating_sub(scale.widest_label() + 2).max(4);
    chart.thin(DOTS_ACROSS * width);
    let steps = scale.ticks.len() - 1;
    let rows_a_step = (height / steps).max(LEAST_HEIGHT.div_ceil(steps));
    let frame = Frame { chart: &chart, scale, screen, width, rows_a_step };

    let title = Phrase { text: chart.title.clone(), colour: BOLD };
    let mut text = screen.wrap(&[title, Phrase { text: chart.subtitle.clone(), colour: PLAIN }]);
    let mut legend = Vec::new();
    if is_stacked {
        for (index, line) in chart.lines.iter().enumerate() {
            let mut grid = frame.grid(|band| band.line.is_none_or(|owner| owner == index));
            grid.draw(line, PLAIN);
            text += &screen.wrap(&[key(line, PLAIN)]);
            text += &frame.rows(&grid);
        }
    } else {
        let mut grid = frame.grid(|_| true);
        // The first line is drawn last, so that it lies on top.
        for (index, line) in chart.lines.iter().enumerate().rev() {
            let colour = COLOURS[index % COLOURS.len()];
            grid.draw(line, colour);
            legend.insert(0, key(line, colour));
        }
        text += &frame.rows(&grid);
    }
    text += &frame.axis();
    for band in chart.distinct_bands() {
        let text = format!("{0}{0} {1} {2}", frame.shade_of(band), band.name, band.quoted);
        legend.push(Phrase { text: text.trim_end().to_owned(), colour: PLAIN });
    }
    if chart.has_marks() {
        legend.push(Phrase { text: format!("{MARK} {}", chart.marks_name), colour: PLAIN });
    }
    if !legend.is_empty() {
        text += &screen.wrap(&legend);
    }
    text
}

fn key(line: &ChartLine, colour: u8) -> Phrase {
    Phrase { text: format!("⠒⠒ {} {}", line.name, line.quoted), colour }
}

/// What the grids of one chart share.
struct Frame<'a> {
    chart: &'a Chart,
    scale: Scale,
    screen: Screen,
    width: usize,
    rows_a_step: usize,
}

impl Frame<'_> {
    /// A grid with the bands that `is_wanted` picks, and no line yet.
    fn grid(&self, is_wanted: impl Fn(&Band) -> bool) -> CharGrid<'_> {
        let height = (self.scale.ticks.len() - 1) * self.rows_a_step + 1;
        let mut grid = CharGrid::new(&self.chart.axis, &self.scale, self.width, height);
        for band in &self.chart.bands {
            if is_wanted(band) {
                grid.shade(band, CharCell { glyph: self.shade_of(band), colour: DIM });
            }
        }
        grid
    }

    fn shade_of(&self, band: &Band) -> char {
        let bands = self.chart.distinct_bands();
        SHADES[bands.iter().position(|known| known.name == band.name).unwrap_or(0) % SHADES.len()]
    }

    /// A grid's rows, with the scale to their left.
    fn rows(&self, grid: &CharGrid<'_>) -> String {
        let margin = self.scale.widest_label();
        let mut text = String::new();
        for (index, cells) in grid.rows.iter().enumerate() {
            let above_bottom = grid.rows.len() - 1 - index;
            let mut row = if above_bottom.is_multiple_of(self.rows_a_step) {
                format!("{:>margin$} ┤", self.scale.ticks[above_bottom / self.rows_a_step].label)
            } else {
                format!("{:margin$} │", "")
            };
            for run in cells.chunk_by(|a, b| a.colour == b.colour) {
                let glyphs: String = run.iter().map(|cell| cell.glyph).collect();
                row += &self.screen.paint(&glyphs, run[0].colour);
            }
            text += row.trim_end();
            text.push('\n');
        }
        text
    }

    /// The rule under the grids, and its labels.
    fn axis(&self) -> String {
        let (width, margin) = (self.width, self.scale.widest_label());
        let left = margin + 2;
        let mut rule = vec!['─'; width];
        let mut labels = String::new();
        let mut used = 0;
        for tick in self.chart.axis.ticks(width / TICK_WIDTH) {
            let column = self.column_of(tick.place);
            let (label, length) = fitted(&tick.label, width);
            let start = (left + column).saturating_sub(length / 2).min(left + width - length);
            if used == 0 || start > used {
                rule[column] = '┬';
                labels += &" ".repeat(start - used);
                labels += &label;
                used = start + length;
            }
        }
        format!("{:margin$} └{}\n{labels}\n", "", String::from_iter(rule))
    }

    fn column_of(&self, place: usize) -> usize {
        let dot = self.chart.axis.along(place) * (DOTS_ACROSS * self.width - 1) as f64;
        dot.round() as usize / DOTS_ACROSS
    }
}
