//! The plotting area of a terminal chart: characters, each with a colour.

use crate::output::chart::{Axis, Band, ChartLine, Point, Scale};

/// The Braille pattern with no dot. Each of the eight dots is one bit on top of it.
const NO_DOTS: char = '\u{2800}';
const ALL_DOTS: char = '\u{28ff}';
/// The bit of each dot in a character, by its row and column.
const DOT_BITS: [[u32; DOTS_ACROSS]; DOTS_DOWN] = [[1, 8], [2, 16], [4, 32], [64, 128]];
pub const MARK: char = '◆';
pub const DOTS_ACROSS: usize = 2;
const DOTS_DOWN: usize = 4;

/// One character, and the code of its colour or 0 for none.
#[derive(Clone, Copy)]
pub struct CharCell {
    pub glyph: char,
    pub colour: u8,
}

/// A place on the grid, counted in dots from the top left.
struct Dot {
    x: usize,
    y: usize,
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
        let mut tops = vec![usize::MAX; self.width];
        let mut bottoms = vec![0; self.width];
        for dot in self.dots(&band.lower).into_iter().chain(self.dots(&band.upper)) {
            let (row, column) = (dot.y / DOTS_DOWN, dot.x / DOTS_ACROSS);
            tops[column] = tops[column].min(row);
            bottoms[column] = bottoms[column].max(row);
        }
        for column in 0..self.width {
            for row in tops[column]..=bottoms[column] {
                self.rows[row][column] = cell;
            }
        }
    }

    /// Draws a line in Braille dots, and its marks. Where lines cross, the dots of both stay.
    pub fn draw(&mut self, line: &ChartLine, colour: u8) {
        for Dot { x, y } in self.dots(&line.points) {
            let cell = &mut self.rows[y / DOTS_DOWN][x / DOTS_ACROSS];
            let has_dots = (NO_DOTS..=ALL_DOTS).contains(&cell.glyph);
            let before = if has_dots { cell.glyph } else { NO_DOTS };
            let bits = u32::from(before) | DOT_BITS[y % DOTS_DOWN][x % DOTS_ACROSS];
            *cell = CharCell { glyph: char::from_u32(bits).unwrap_or(before), colour };
        }
        for &mark in &line.marks {
            for Dot { x, y } in self.dots(&[mark]) {
                self.rows[y / DOTS_DOWN][x / DOTS_ACROSS] = CharCell { glyph: MARK, colour };
            }
        }
    }

    /// The dots of the straight lines between points. What is off the scale runs along its edge.
    fn dots(&self, points: &[Point]) -> Vec<Dot> {
        let bottom = (DOTS_DOWN * self.rows.len() - 1) as f64;
        let mut dots = Vec::new();
        for (index, &point) in points.iter().enumerate() {
            let (from_x, from_y) = self.position(points[index.saturating_sub(1)]);
            let (to_x, to_y) = self.position(point);
            let steps = (to_x - from_x).abs().max((to_y - from_y).abs()).max(1.0);
            for step in 0..=steps as usize {
                let share = step as f64 / steps;
                let x = from_x + share * (to_x - from_x);
                let y = (from_y + share * (to_y - from_y)).clamp(0.0, bottom);
                dots.push(Dot { x: x.round() as usize, y: y.round() as usize });
            }
        }
        dots
    }

    /// In whole dots. A tick of the scale falls in the middle of its row.
    fn position(&self, point: Point) -> (f64, f64) {
        let x = self.axis.along(point.place) * (DOTS_ACROSS * self.width - 1) as f64;
        let rows_down = self.scale.depth(point.value) * (self.rows.len() - 1) as f64 + 0.5;
        (x.round(), (rows_down * DOTS_DOWN as f64).floor())
    }
}
