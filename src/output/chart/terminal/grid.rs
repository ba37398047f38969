//! The plotting area of a terminal chart: characters, each with a colour.

use drawille::Canvas;

use crate::output::chart::{Axis, Band, Point, Scale};

/// The Braille pattern with no dot. Each of the eight dots is one bit on top of it.
const NO_DOTS: char = '\u{2800}';

/// One character, and the code of its colour or 0 for none.
#[derive(Clone, Copy)]
pub struct CharCell {
    pub glyph: char,
    pub colour: u8,
}

/// The rows, counted from the top, that something covers in one column.
#[derive(Clone, Copy)]
struct RowSpan {
    top: usize,
    bottom: usize,
}

/// A character that a line passes through.
struct Crossing {
    row: usize,
    column: usize,
    dots: char,
}

/// Characters onto which points are mapped by an axis and a scale.
pub struct CharGrid<'a> {
    axis: &'a Axis,
    scale: &'a Scale,
    width: usize,
    pub rows: Vec<Vec<CharCell>>,
}

impl<'a> CharGrid<'a> {
    /// A blank grid.
    pub fn new(axis: &'a Axis, scale: &'a Scale, width: usize, height: usize) -> Self {
        let rows = vec![vec![CharCell { glyph: ' ', colour: 0 }; width]; height];
        Self { axis, scale, width, rows }
    }

    /// Fills the area between a band's edges.
    pub fn shade(&mut self, band: &Band, cell: CharCell) {
        for (column, span) in self.spans(&[&band.lower, &band.upper]).into_iter().enumerate() {
            let Some(span) = span else { continue };
            for row in span.top..=span.bottom {
                self.rows[row][column] = cell;
            }
        }
    }

    /// Draws a line in Braille dots. Where lines cross, the dots of both stay.
    pub fn draw_dots(&mut self, points: &[Point], colour: u8) {
        for Crossing { row, column, dots } in self.crossings(points) {
            let cell = &mut self.rows[row][column];
            let both = char::from_u32(u32::from(cell.glyph) | u32::from(dots));
            let glyph = both.filter(|_| is_braille(cell.glyph)).unwrap_or(dots);
            *cell = CharCell { glyph, colour };
        }
    }

    /// Draws a line in box-drawing characters, which can be told from dots without colour.
    pub fn draw_solid(&mut self, points: &[Point]) {
        let mut previous = None;
        for (column, span) in self.spans(&[points]).into_iter().enumerate() {
            let Some(RowSpan { top, bottom }) = span else { continue };
            let from: usize = previous.unwrap_or(top);
            // The end that is further off, so that a spike shows.
            let to = if from.abs_diff(top) > from.abs_diff(bottom) { top } else { bottom };
            for row in from.min(to)..=from.max(to) {
                self.rows[row][column] = CharCell { glyph: solid_glyph(row, from, to), colour: 0 };
            }
            previous = Some(to);
        }
    }

    /// For each column, the rows from the highest to the lowest that any of `lines` crosses.
    fn spans(&self, lines: &[&[Point]]) -> Vec<Option<RowSpan>> {
        let mut spans: Vec<Option<RowSpan>> = vec![None; self.width];
        for Crossing { row, column, .. } in lines.iter().flat_map(|line| self.crossings(line)) {
            let span = spans[column].get_or_insert(RowSpan { top: row, bottom: row });
            span.top = span.top.min(row);
            span.bottom = span.bottom.max(row);
        }
        spans
    }

    fn crossings(&self, points: &[Point]) -> Vec<Crossing> {
        let mut canvas = Canvas::new(0, 0);
        for (index, &point) in points.iter().enumerate() {
            let (from_x, from_y) = self.dot(points[index.saturating_sub(1)]);
            let (to_x, to_y) = self.dot(point);
            canvas.line(from_x, from_y, to_x, to_y);
        }
        let mut crossings = Vec::new();
        for (row, text) in canvas.rows().iter().enumerate().take(self.rows.len()) {
            for (column, dots) in text.chars().enumerate().take(self.width) {
                if is_braille(dots) && dots != NO_DOTS {
                    crossings.push(Crossing { row, column, dots });
                }
            }
        }
        crossings
    }

    /// A point's place in dots, two across and four down to a character. Ticks fall mid-row.
    fn dot(&self, point: Point) -> (u32, u32) {
        let x = self.axis.along(point.place) * (2 * self.width - 1) as f64;
        let y = self.scale.depth(point.value) * (4 * (self.rows.len() - 1)) as f64 + 1.5;
        (x.round() as u32, y.round() as u32)
    }
}

fn is_braille(glyph: char) -> bool {
    (NO_DOTS..='\u{28ff}').contains(&glyph)
}

/// The piece at `row` of a line that comes in at row `from` and goes out at row `to`.
fn solid_glyph(row: usize, from: usize, to: usize) -> char {
    let rises = to < from;
    if from == to {
        '─'
    } else if row == from {
        if rises { '╯' } else { '╮' }
    } else if row == to {
        if rises { '╭' } else { '╰' }
    } else {
        '│'
    }
}
