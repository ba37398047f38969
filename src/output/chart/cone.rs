//! The cone as a chart: spread against window length.

use super::{Axis, Band, Chart, Line, Point};
use crate::analysis::cone::Slice;
use crate::output::number::Digits;

/// `slices` are one method's, shortest period first.
pub fn cone(title: String, slices: &[Slice], unit: &'static str, digits: Digits) -> Chart {
    let across = |value: &dyn Fn(&Slice) -> f64| {
        slices.iter().map(value).enumerate().collect::<Vec<Point>>()
    };
    let quantile = |index: usize| across(&|slice| slice.quantiles[index]);
    let line = |name: &str, points: Vec<Point>| {
        let first = slices.iter().zip(&points).next();
        let latest = first.map(|(slice, point)| {
            format!("{}{unit} at {} bars", digits.text(point.1), slice.period)
        });
        Line { name: name.to_owned(), latest: latest.unwrap_or_default(), points }
    };
    let band = |name: &str, low, high| Band {
        name: name.to_owned(),
        of: 0,
        edges: [quantile(low), quantile(high)],
    };
    Chart {
        title,
        subtitle: "annualized volatility by window length in bars".to_owned(),
        unit,
        axis: Axis::Labels(slices.iter().map(|slice| slice.period.to_string()).collect()),
        lines: vec![line("median", quantile(3)), line("latest", across(&|slice| slice.latest))],
        bands: vec![band("min-max", 0, 6), band("p10-p90", 1, 5), band("p25-p75", 2, 4)],
    }
}
