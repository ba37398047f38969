//! What stood in a row that has an issue, as a message quotes it.

use jiff::civil::Date;

use super::TimeStep;
use crate::data::{Price, Timestamp};

/// The values that show an issue.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Evidence {
    /// A cell: its column as a message cites it, and its text in quotes.
    #[error("{column}: {text}")]
    Cell { column: String, text: String },
    /// A whole row, in quotes.
    #[error("{0}")]
    Row(String),
    #[error("once adjusted")]
    OnceAdjusted,
    #[error("high {high}, low {low}")]
    Range { high: f64, low: f64 },
    #[error("{} {value}, low {low}, high {high}", .price.name())]
    Outside { price: Price, value: f64, low: f64, high: f64 },
    #[error("all at {0}")]
    Flat(f64),
    #[error("{0}")]
    Time(Timestamp),
    #[error("{0}")]
    Step(TimeStep),
    #[error("{before} to {after}")]
    Hole { before: Date, after: Date },
    #[error(
        "{}{before} to {after}, about {new_shares} for {old_shares}", lead_in(*.time)
    )]
    Split { time: Option<Timestamp>, before: f64, after: f64, new_shares: u32, old_shares: u32 },
    #[error(
        "{}the close moves {} and the adjusted close {}",
        lead_in(*.time), signed_percent(*.raw), signed_percent(*.adjusted)
    )]
    Returns { time: Option<Timestamp>, raw: f64, adjusted: f64 },
    #[error("{}{} {} against {}", lead_in(*.time), .price.name(), brief(*.value), brief(*.nearest))]
    Spike { time: Option<Timestamp>, price: Price, value: f64, nearest: f64 },
    #[error("{bars} bars{}", .from.map_or(String::new(), |time| format!(" from {time}")))]
    Stretch { bars: u64, from: Option<Timestamp> },
    #[error("the data ends at {0}")]
    EndsAt(Timestamp),
    #[error("{symbol}: {evidence}")]
    OfSymbol { symbol: String, evidence: Box<Evidence> },
}

impl Evidence {
    /// Whether it shows a close that is far out, which the next bar's return starts from.
    pub fn is_spike_in_close(&self) -> bool {
        match self {
            Self::OfSymbol { evidence, .. } => evidence.is_spike_in_close(),
            _ => matches!(self, Self::Spike { price: Price::Close, .. }),
        }
    }
}

fn lead_in(time: Option<Timestamp>) -> String {
    time.map_or(String::new(), |time| format!("{time}, "))
}

/// A return in percent. One between absurd prices can be too long to print, or overflow.
fn signed_percent(fraction: f64) -> String {
    if fraction > 1e6 { "over a millionfold".into() } else { format!("{:+.1}%", 100.0 * fraction) }
}

/// A price to seven digits, without the noise that adjusting leaves.
fn brief(price: f64) -> f64 {
    format!("{price:.6e}").parse().unwrap_or(price)
}
