//! The prices that a bar can have.

/// A price column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Price {
    Open,
    High,
    Low,
    Close,
    AdjClose,
}

impl Price {
    /// Every price, in the order that arrays indexed by `price as usize` hold them.
    pub const ALL: [Self; 5] = [Self::Open, Self::High, Self::Low, Self::Close, Self::AdjClose];
    /// The four prices of a bar.
    pub const OHLC: [Self; 4] = [Self::Open, Self::High, Self::Low, Self::Close];

    /// The name that `--columns` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::High => "high",
            Self::Low => "low",
            Self::Close => "close",
            Self::AdjClose => "adj-close",
        }
    }
}
