//! The cone as a chart: spread against window length.

use super::axis::{Axis, Marks};
use super::{Band, Chart, ChartLine, Point, ValueFormat};
use crate::analysis::cone::Slice;

/// `slices` are one method's, shortest period first.
pub fn cone(title: String, slices: &[Slice], format: ValueFormat) -> Chart {
    let periods = slices.iter().map(|slice| slice.volatility.period.to_string());
    let subtitle = "annualized volatility by window length in bars".to_owned();
    let mut chart =
        Chart::new(title, subtitle, format, Axis::new(Marks::Labels(periods.collect())));
    chart.lines = vec![
        line("median", slices, format, |slice| slice.median),
        line("latest", slices, format, |slice| slice.latest),
    ];
    if let Some(implied) = slices.first().map(|slice| slice.implied).filter(|quote| !quote.is_nan())
    {
        let points = points(slices, |slice| slice.implied);
        chart.lines.push(ChartLine::new("implied".to_owned(), format.text(implied), points));
    }
    let mut extremes = band("min-max", slices, |slice| slice.min, |slice| slice.max);
    extremes.quoted = format!("up to {}", format.text(highest(slices, |slice| slice.max)));
    chart.bands = vec![
        extremes,
        band("p10-p90", slices, |slice| slice.p10, |slice| slice.p90),
        band("p25-p75", slices, |slice| slice.p25, |slice| slice.p75),
    ];
    chart.cut_off_above(highest(slices, |slice| slice.p90));
    chart
}

type Figure = fn(&Slice) -> f64;

fn highest(slices: &[Slice], figure: Figure) -> f64 {
    slices.iter().map(figure).fold(0.0, f64::max)
}

fn points(slices: &[Slice], figure: Figure) -> Vec<Point> {
    slices.iter().enumerate().map(|(place, slice)| Point { place, value: figure(slice) }).collect()
}

/// The legend quotes the longest period, where the line ends in a dot.
fn line(name: &str, slices: &[Slice], format: ValueFormat, figure: Figure) -> ChartLine {
    let quoted = slices.last().map_or(String::new(), |longest| {
        format!("{} at {} bars", format.text(figure(longest)), longest.volatility.period)
    });
    ChartLine::new(name.to_owned(), quoted, points(slices, figure))
}

fn band(name: &str, slices: &[Slice], lower: Figure, upper: Figure) -> Band {
    let (lower, upper) = (points(slices, lower), points(slices, upper));
    Band { name: name.to_owned(), quoted: String::new(), line: None, lower, upper }
}
