//! What is to come, drawn after a chart's last bar.

use super::{Band, Chart, ChartLine, Point};
use crate::analysis::outlook::Outlook;

/// A fan takes at least one part in this many of the axis, or on a long one it would not show.
const FAN_PARTS: usize = 12;

impl Chart {
    /// Lines this chart up with another of the same timeline, which may have a fan.
    pub fn share_axis_of(&mut self, other: &Self) {
        self.axis = other.axis.clone();
    }

    /// Extends the axis, each of whose places holds `stride` bars, and draws a fan there. It opens
    /// from the `latest` value to the forecast's range.
    pub fn add_fan(&mut self, latest: f64, outlook: &Outlook, stride: usize) {
        let start = Point { place: self.axis.len() - 1, value: latest };
        self.axis.extend(outlook.period.div_ceil(stride).max(self.axis.len() / FAN_PARTS));
        let place = self.axis.len() - 1;
        self.bands.push(Band {
            name: format!("{}% range", outlook.percent),
            quoted: String::new(),
            line: Some(self.lines.len()),
            lower: vec![start, Point { place, value: outlook.low }],
            upper: vec![start, Point { place, value: outlook.high }],
        });
        self.lines.push(ChartLine {
            name: format!("forecast_{}", outlook.period),
            quoted: self.format.text(outlook.forecast),
            points: vec![start, Point { place, value: outlook.forecast }],
        });
    }
}
