//! Line charts, described once and drawn in the terminal or as SVG.

mod axis;
mod cone;
mod scale;
pub mod svg;
pub mod terminal;

pub use axis::Axis;
pub use cone::cone;
use scale::Scale;

/// A place on the axis, and a value.
pub type Point = (usize, f64);

#[derive(Clone, Debug)]
pub struct Line {
    pub name: String,
    /// The last value, as it is printed.
    pub latest: String,
    pub points: Vec<Point>,
}

/// The area between two lines, in the colour of the line with index `of`.
#[derive(Clone, Debug)]
pub struct Band {
    pub name: String,
    pub of: usize,
    pub edges: [Vec<Point>; 2],
}

#[derive(Clone, Debug)]
pub struct Chart {
    pub title: String,
    pub subtitle: String,
    /// Follows each value on the scale.
    pub unit: &'static str,
    pub axis: Axis,
    pub lines: Vec<Line>,
    pub bands: Vec<Band>,
}

impl Chart {
    /// A scale with about `steps` steps that holds every value.
    fn scale(&self, steps: usize) -> Scale {
        let edges = self.bands.iter().flat_map(|band| &band.edges);
        let values =
            self.lines.iter().map(|line| &line.points).chain(edges).flatten().map(|point| point.1);
        Scale::holding(values, steps, self.unit)
    }

    /// Each band's name once, with the first line that has such a band.
    fn band_keys(&self) -> Vec<&Band> {
        let mut keys: Vec<&Band> = Vec::new();
        for band in &self.bands {
            if keys.iter().all(|key| key.name != band.name) {
                keys.push(band);
            }
        }
        keys
    }

    /// Leaves at most two points of each line in each of `columns` strips.
    pub fn thin(&mut self, columns: usize) {
        let length = self.axis.len();
        let edges = self.bands.iter_mut().flat_map(|band| &mut band.edges);
        for points in self.lines.iter_mut().map(|line| &mut line.points).chain(edges) {
            *points = thinned(points, length, columns);
        }
    }
}

/// Keeps each strip's lowest and highest point, so that no spike is lost, and both ends.
fn thinned(points: &[Point], length: usize, columns: usize) -> Vec<Point> {
    let strip = |point: &Point| point.0 * columns / length.max(1);
    let mut kept = Vec::from_iter(points.first().copied());
    for group in points.chunk_by(|a, b| strip(a) == strip(b)) {
        let by_value = |a: &&Point, b: &&Point| a.1.total_cmp(&b.1);
        kept.extend(group.iter().min_by(by_value).into_iter().chain(group.iter().max_by(by_value)));
    }
    kept.extend(points.last());
    kept.sort_by_key(|point| point.0);
    kept.dedup();
    kept
}

/// The points of `values` that are not empty.
pub fn points(values: impl IntoIterator<Item = Point>) -> Vec<Point> {
    values.into_iter().filter(|point| !point.1.is_nan()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_spikes_and_ends() {
        let mut points: Vec<Point> = (0..100_000).map(|at| (at, 10.0 + (at % 7) as f64)).collect();
        (points[31_337].1, points[77_777].1) = (99.0, 1.0);
        let kept = thinned(&points, points.len(), 100);
        assert!(kept.len() <= 202);
        assert!([0, 31_337, 77_777, 99_999].iter().all(|&at| kept.contains(&points[at])));
    }
}
