//! What is to come, drawn after a chart's last bar.

use super::{Band, Chart, ChartLine, Point};
use crate::analysis::outlook::Outlook;
use crate::analysis::overview::UpcomingEvent;

/// A fan takes at least one part in this many of the axis, or on a long one it would not show.
const FAN_PARTS: usize = 12;
/// The straight pieces that a curved edge is drawn in.
const CURVE_PIECES: usize = 10;

impl Chart {
    /// Makes room for `bars` more on the axis, each of whose places holds `stride` bars. The past
    /// keeps at least half of it.
    pub fn look_ahead(&mut self, bars: usize, stride: usize) {
        let past = self.axis.len();
        self.axis.extend(bars.div_ceil(stride).clamp(past / FAN_PARTS, past));
    }

    /// Draws straight lines from the volatility `now` to the forecast and its range.
    pub fn add_volatility_fan(&mut self, now: f64, outlook: &Outlook) {
        let start = Point { place: self.axis.last_marked(), value: now };
        let place = self.axis.len() - 1;
        let line_to = |value| vec![start, Point { place, value }];
        self.bands.push(Band {
            name: format!("{}% range", outlook.range.percent),
            quoted: String::new(),
            line: Some(self.lines.len()),
            lower: line_to(outlook.range.low),
            upper: line_to(outlook.range.high),
        });
        let name = format!("forecast_{}", outlook.period);
        let quoted = self.format.text(outlook.forecast);
        self.lines.push(ChartLine::new(name, quoted, line_to(outlook.forecast)));
        self.cut_off_above(outlook.range.high);
    }

    /// Opens from the last `close` to the range of prices at the horizon, and rings the `events`
    /// on the way there.
    pub fn add_price_fan(&mut self, close: f64, outlook: &Outlook, events: &[UpcomingEvent]) {
        for event in events.iter().filter(|event| event.bars_ahead <= outlook.period) {
            let ahead = (self.axis.places_ahead() * event.bars_ahead).div_ceil(outlook.period);
            self.lines[0]
                .marks
                .push(Point { place: self.axis.last_marked() + ahead, value: close });
        }
        let prices = outlook.prices;
        let [low, high] = [prices.low, prices.high].map(|price| self.format.text(price));
        self.bands.push(Band {
            name: format!("{}% range", prices.percent),
            quoted: format!("{low} to {high}"),
            line: Some(0),
            lower: self.curve(close, prices.low),
            upper: self.curve(close, prices.high),
        });
    }

    /// An edge that opens with the square root of time, as a range of prices does.
    fn curve(&self, start: f64, end: f64) -> Vec<Point> {
        let (first, length) = (self.axis.last_marked(), self.axis.places_ahead());
        let mut points = Vec::new();
        for piece in 0..=CURVE_PIECES {
            let ahead = length * piece.pow(2) / CURVE_PIECES.pow(2);
            let opened = (ahead as f64 / length as f64).sqrt();
            points.push(Point { place: first + ahead, value: start + opened * (end - start) });
        }
        points.dedup();
        points
    }
}
