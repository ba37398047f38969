//! The cone as a chart: spread against window length.

use super::axis::{Axis, Marks};
use super::{Band, Chart, ChartLine, Point, ValueFormat};
use crate::analysis::cone::Slice;

/// `slices` are one method's, shortest period first.
pub fn cone(title: String, slices: &[Slice], format: ValueFormat) -> Chart {
    let periods = slices.iter().map(|slice| slice.volatility.period.to_string());
    Chart {
        title,
        subtitle: "annualized volatility by window length in bars".to_owned(),
        format,
        axis: Axis::new(Marks::Labels(periods.collect())),
        lines: vec![
            line("median", slices, format, |slice| slice.median),
            line("latest", slices, format, |slice| slice.latest),
        ],
        bands: vec![
            band("min-max", slices, |slice| slice.min, |slice| slice.max),
            band("p10-p90", slices, |slice| slice.p10, |slice| slice.p90),
            band("p25-p75", slices, |slice| slice.p25, |slice| slice.p75),
        ],
    }
}

type Figure = fn(&Slice) -> f64;

fn points(slices: &[Slice], figure: Figure) -> Vec<Point> {
    slices.iter().enumerate().map(|(place, slice)| Point { place, value: figure(slice) }).collect()
}

/// The legend quotes the longest period, where the line ends in a dot.
fn line(name: &str, slices: &[Slice], format: ValueFormat, figure: Figure) -> ChartLine {
    let latest = slices.last().map_or(String::new(), |longest| {
        format!("{} at {} bars", format.text(figure(longest)), longest.volatility.period)
    });
    ChartLine { name: name.to_owned(), latest, points: points(slices, figure) }
}

fn band(name: &str, slices: &[Slice], lower: Figure, upper: Figure) -> Band {
    let (lower, upper) = (points(slices, lower), points(slices, upper));
    Band { name: name.to_owned(), line: 0, lower, upper }
}
