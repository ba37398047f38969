//! The price moves that formulas are written in.

use super::logarithm::ln_ratio;
use crate::Bar;

/// What a move from one price to another is taken to be.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Returns {
    /// The log of their ratio.
    #[default]
    Log,
    /// Their difference, counted in hundreds: what is in percent for logs is then in price, and no
    /// formula needs to know.
    Diff,
}

impl Returns {
    /// The move from `start` to `end`.
    #[inline(always)]
    pub fn between(self, start: f64, end: f64) -> f64 {
        match self {
            Self::Log => ln_ratio(end, start),
            Self::Diff => (end - start) / 100.0,
        }
    }

    /// The price that a move from `start` ends at.
    pub fn price_after(self, start: f64, change: f64) -> f64 {
        match self {
            Self::Log => start * change.exp(),
            Self::Diff => start + 100.0 * change,
        }
    }

    /// What a move loses: in percent, or for differences in price.
    pub fn loss(self, change: f64) -> f64 {
        match self {
            Self::Log => -100.0 * change.exp_m1(),
            Self::Diff => -100.0 * change,
        }
    }

    /// A standard deviation of moves from `close`, in price.
    pub fn in_price(self, close: f64, deviation: f64) -> f64 {
        match self {
            Self::Log => close * deviation,
            Self::Diff => 100.0 * deviation,
        }
    }
}

/// A bar's moves, for prices O, H, L, C and the previous close P. Under [`Returns::Diff`] a
/// difference stands for each logarithm.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moves {
    /// ln(H/O)
    pub up: f64,
    /// ln(L/O)
    pub down: f64,
    /// ln(C/O)
    pub body: f64,
    /// ln(H/L)
    pub range: f64,
    /// ln(O/P)
    pub gap: f64,
    /// ln(C/P)
    pub log_return: f64,
    /// C/P - 1
    pub simple_return: f64,
}

impl Moves {
    /// All the moves of one bar.
    pub fn of(bar: Bar, previous_close: f64) -> Self {
        Self {
            up: ln_ratio(bar.high(), bar.open()),
            down: ln_ratio(bar.low(), bar.open()),
            body: ln_ratio(bar.close(), bar.open()),
            range: ln_ratio(bar.high(), bar.low()),
            gap: ln_ratio(bar.open(), previous_close),
            log_return: ln_ratio(bar.close(), previous_close),
            simple_return: bar.close() / previous_close - 1.0,
        }
    }
}

/// The set of moves that a formula reads, so that no other is computed or asked of a file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Uses(u16);

impl Uses {
    /// `up` and `down`.
    pub const EXTREMES: Self = Self(1);
    /// `body`: from the open to the close.
    pub const BODY: Self = Self(1 << 1);
    /// `range`: from the low to the high.
    pub const RANGE: Self = Self(1 << 2);
    /// `gap`: from the previous close to the open.
    pub const GAP: Self = Self(1 << 3);
    /// `log_return`: from close to close.
    pub const LOG_RETURN: Self = Self(1 << 4);
    /// `simple_return`: the same as a fraction.
    pub const SIMPLE_RETURN: Self = Self(1 << 5);
    /// `range`, `body` and `gap`, as far as the input has the prices for them.
    pub const BAR_IF_ANY: Self = Self(1 << 6);
    /// The close itself, and no logarithm.
    pub const CLOSE: Self = Self(1 << 7);
    /// The high, the low and the previous close themselves.
    pub const TRUE_RANGE: Self = Self(1 << 8);
    /// `up`, `down` and `body`.
    pub const WHOLE_BAR: Self = Self::EXTREMES.and(Self::BODY);
    const RETURNS: Self = Self::LOG_RETURN.and(Self::SIMPLE_RETURN);

    /// The union of two sets.
    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether the two sets share a move.
    pub fn any_of(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether the open is needed.
    pub fn open(self) -> bool {
        self.any_of(Self::WHOLE_BAR.and(Self::GAP))
    }

    /// Whether the high and the low are needed.
    pub fn high_and_low(self) -> bool {
        self.any_of(Self::EXTREMES.and(Self::RANGE).and(Self::TRUE_RANGE))
    }

    /// Whether the close is needed.
    pub fn close(self) -> bool {
        self.any_of(Self::BODY.and(Self::CLOSE)) || self.previous_close()
    }

    /// Whether the close of the bar before is needed, so that a series' first bar gives nothing.
    pub fn previous_close(self) -> bool {
        self.any_of(Self::GAP.and(Self::RETURNS).and(Self::TRUE_RANGE))
    }
}
