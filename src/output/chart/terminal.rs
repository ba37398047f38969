//! Charts drawn in text. Each line has a mark of its own, so colour is only a help.

use drawille::Canvas;

use super::{Chart, Point, Scale};
use crate::data::printable;

/// The first line is drawn in Braille dots, eight to a character.
const MARKS: [char; 12] = ['⠒', '*', '+', 'o', 'x', '#', '=', '@', '%', '~', '^', 'v'];
const BAND_MARKS: [char; 3] = ['░', '▒', '▓'];
/// Blue, yellow, magenta, cyan, red, green.
const COLOURS: [u8; 6] = [34, 33, 35, 36, 31, 32];
const DIM: u8 = 2;
const BLANK: (char, u8) = (' ', 0);

pub const MOST_LINES: usize = MARKS.len();

#[derive(Clone, Copy)]
pub struct Screen {
    pub width: usize,
    pub height: usize,
    pub colour: bool,
}

impl Screen {
    fn paint(self, text: &str, code: u8) -> String {
        if self.colour && code != 0 {
            format!("\x1b[{code}m{text}\x1b[0m")
        } else {
            text.to_owned()
        }
    }

    /// Joins pieces into lines that fit the width, cutting any piece that is wider.
    fn wrap(self, pieces: impl Iterator<Item = (String, u8)>) -> String {
        let (mut text, mut used) = (String::new(), 0);
        for (piece, code) in pieces {
            let piece: String = printable(&piece).chars().take(self.width).collect();
            let length = piece.chars().count();
            if used > 0 {
                let fits = used + 3 + length <= self.width;
                text += if fits { "   " } else { "\n" };
                used = if fits { used + 3 } else { 0 };
            }
            text += &self.paint(&piece, code);
            used += length;
        }
        text + "\n"
    }
}

struct Grid<'a> {
    chart: &'a Chart,
    scale: Scale,
    width: usize,
    cells: Vec<Vec<(char, u8)>>,
}

impl Grid<'_> {
    /// A point's place in dots, two across and four down to a character. Ticks fall mid-row.
    fn dot(&self, (place, value): Point) -> (u32, u32) {
        let x = self.chart.axis.along(place) * (2 * self.width - 1) as f64;
        let y = self.scale.depth(value) * (4 * (self.cells.len() - 1)) as f64 + 1.5;
        (x.round() as u32, y.round() as u32)
    }

    /// The characters that the line passes through: row, column and Braille pattern.
    fn trace(&self, points: &[Point]) -> Vec<(usize, usize, char)> {
        let mut canvas = Canvas::new(0, 0);
        let dots: Vec<_> = points.iter().map(|&point| self.dot(point)).collect();
        for (from, to) in dots.iter().zip(dots.iter().skip(1).chain(dots.last())) {
            canvas.line(from.0, from.1, to.0, to.1);
        }
        let rows = canvas.rows().into_iter().enumerate();
        let cells = rows.flat_map(|(row, text)| {
            text.chars().enumerate().map(|(column, c)| (row, column, c)).collect::<Vec<_>>()
        });
        cells
            .filter(|&(row, column, c)| {
                !matches!(c, ' ' | '\u{2800}') && row < self.cells.len() && column < self.width
            })
            .collect()
    }

    fn fill(&mut self, edges: &[Vec<Point>; 2], cell: (char, u8)) {
        let mut spans = vec![(usize::MAX, 0); self.width];
        for (row, column, _) in edges.iter().flat_map(|edge| self.trace(edge)) {
            spans[column] = (spans[column].0.min(row), spans[column].1.max(row));
        }
        for (column, (top, bottom)) in spans.into_iter().enumerate() {
            (top..=bottom).for_each(|row| self.cells[row][column] = cell);
        }
    }
}

pub fn draw(mut chart: Chart, screen: Screen) -> String {
    let scale = chart.scale((screen.height / 3).max(2));
    let (steps, margin) = (scale.ticks.len() - 1, scale.widest_label());
    let rows_a_step = (screen.height / steps).max(1);
    let width = screen.width.saturating_sub(margin + 2).max(4);
    chart.thin(2 * width);
    let mut grid = Grid {
        chart: &chart,
        scale,
        width,
        cells: vec![vec![BLANK; width]; steps * rows_a_step + 1],
    };
    let keys = chart.band_keys();
    let band_mark = |name: &str| {
        BAND_MARKS[keys.iter().position(|key| key.name == name).unwrap_or(0) % BAND_MARKS.len()]
    };
    for band in &chart.bands {
        grid.fill(&band.edges, (band_mark(&band.name), DIM));
    }
    let style = |index: usize| (MARKS[index % MARKS.len()], COLOURS[index % COLOURS.len()]);
    for (index, line) in chart.lines.iter().enumerate().rev() {
        let (mark, colour) = style(index);
        for (row, column, dots) in grid.trace(&line.points) {
            grid.cells[row][column] = (if index == 0 { dots } else { mark }, colour);
        }
    }

    let mut text = screen.wrap([(chart.title.clone(), 1), (chart.subtitle.clone(), 0)].into_iter());
    for (row, cells) in grid.cells.iter().enumerate() {
        let tick = (row % rows_a_step == 0)
            .then(|| grid.scale.ticks[steps - row / rows_a_step].1.as_str());
        let mut line =
            format!("{:>margin$} {}", tick.unwrap_or(""), if tick.is_some() { '┤' } else { '│' });
        for run in cells.chunk_by(|a, b| a.1 == b.1) {
            line += &screen.paint(&run.iter().map(|cell| cell.0).collect::<String>(), run[0].1);
        }
        text += line.trim_end();
        text.push('\n');
    }
    text += &draw_axis(&chart, margin, width);
    let lines = chart.lines.iter().enumerate().map(|(index, line)| {
        let (mark, colour) = style(index);
        (format!("{mark}{mark} {} {}", line.name, line.latest), colour)
    });
    let bands = keys.iter().map(|key| (format!("{0}{0} {1}", band_mark(&key.name), key.name), 0));
    text + &screen.wrap(lines.chain(bands))
}

fn draw_axis(chart: &Chart, margin: usize, width: usize) -> String {
    let (mut rule, mut labels, mut used) = (vec!['─'; width], String::new(), 0);
    for (place, label) in chart.axis.ticks(width / 11) {
        let column = (chart.axis.along(place) * (2 * width - 1) as f64).round() as usize / 2;
        let length = label.chars().count();
        let start = (margin + 2 + column)
            .saturating_sub(length / 2)
            .min((margin + 2 + width).saturating_sub(length));
        if used == 0 || start > used {
            rule[column] = '┬';
            labels += &format!("{:1$}{label}", "", start - used);
            used = start + length;
        }
    }
    format!("{:margin$} └{}\n{labels}\n", "", String::from_iter(rule))
}
