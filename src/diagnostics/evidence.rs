//! What stood in a row that has an issue, as a message quotes it.

use jiff::civil::Date;

use crate::data::{Price, Timestamp};

const BRIEF_DIGITS: usize = 6;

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
    #[error("high {}, low {}", apart(*.high, *.low), apart(*.low, *.high))]
    Range { high: f64, low: f64 },
    #[error("{} {}, low {}, high {}", .price.name(), apart(*.value, .value.clamp(*.low, *.high)), apart(*.low, *.value), apart(*.high, *.value))]
    Outside { price: Price, value: f64, low: f64, high: f64 },
    #[error("both {}", brief(*.0))]
    Flat(f64),
    #[error("{0}")]
    Time(Timestamp),
    #[error("{0}")]
    Step(TimeStep),
    #[error("{before} to {after}")]
    Hole { before: Date, after: Date },
    #[error("{}{} from {} to {}", lead_in(*.time), change(*.before, *.after), brief(*.before), brief(*.after))]
    Jump { time: Option<Timestamp>, before: f64, after: f64 },
    #[error("{}{before} to {after}", lead_in(*.time))]
    Currency { time: Option<Timestamp>, before: String, after: String },
    #[error(
        "{}the close moves {} and the adjusted close {}",
        lead_in(*.time), signed_percent(*.raw), signed_percent(*.adjusted)
    )]
    Returns { time: Option<Timestamp>, raw: f64, adjusted: f64 },
    #[error("{}{} {} against {}", lead_in(*.time), .price.name(), brief(*.value), brief(*.nearest))]
    Spike { time: Option<Timestamp>, price: Price, value: f64, nearest: f64 },
    #[error("{bars} bars{}", after_word(" from", *.from))]
    Stretch { bars: u64, from: Option<Timestamp> },
    #[error("{bars} bars{} in steps of {}", after_word(" from", *.from), to_digits(*.tick, 3))]
    Ticks { bars: u64, from: Option<Timestamp>, tick: f64 },
    #[error("{count} rises{}", after_word(" up to", *.until))]
    Rises { count: u32, until: Option<Timestamp> },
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

fn after_word(word: &str, time: Option<Timestamp>) -> String {
    time.map_or(String::new(), |time| format!("{word} {time}"))
}

/// A return in percent. One between absurd prices can be too long to print, or overflow.
fn signed_percent(fraction: f64) -> String {
    if fraction > 1e6 { "over a millionfold".into() } else { format!("{:+.1}%", 100.0 * fraction) }
}

/// "fell 52%", or "rose 10-fold".
fn change(before: f64, after: f64) -> String {
    /// From this factor on, a percentage hides the size of a change.
    const MANYFOLD: f64 = 9.5;
    let (verb, factor) =
        if after < before { ("fell", before / after) } else { ("rose", after / before) };
    if factor >= MANYFOLD {
        return format!("{verb} {factor:.0}-fold");
    }
    format!("{verb} {:.0}%", 100.0 * (after / before - 1.0).abs())
}

/// A price to six digits, without the noise that adjusting and 32-bit numbers leave.
fn brief(price: f64) -> String {
    to_digits(price, BRIEF_DIGITS)
}

/// The same, with as many more digits as tell it from `other`.
fn apart(price: f64, other: f64) -> String {
    let differs = |&digits: &usize| to_digits(price, digits) != to_digits(other, digits);
    to_digits(price, (BRIEF_DIGITS..=17).find(differs).unwrap_or(BRIEF_DIGITS))
}

/// An absurd price gets an exponent, and not a line of zeros.
fn to_digits(price: f64, digits: usize) -> String {
    let rounded: f64 = format!("{price:.*e}", digits - 1).parse().unwrap_or(price);
    let is_plain = rounded == 0.0 || (1e-10..1e15).contains(&rounded.abs());
    if is_plain { rounded.to_string() } else { format!("{rounded:e}") }
}

/// The times of two rows, in file order.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("{after} follows {before}")]
pub struct TimeStep {
    pub before: Timestamp,
    pub after: Timestamp,
}
