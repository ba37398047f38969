//! What a command wants from an input.

use foldhash::HashSet;

use crate::data::{Price, quoted};
use crate::input::kept_columns::Keep;
use crate::time::Interval;

/// What a command wants from each row.
#[derive(Clone, Debug, Default)]
pub struct RequiredColumns {
    /// Each price with the flag that needs it. Empty asks for those that every symbol has.
    pub prices: Vec<(Price, String)>,
    /// Prices that are read if every symbol has them. A cell that holds none gives NaN, and is
    /// no data issue.
    pub optional_prices: Vec<Price>,
    /// The rows will be merged into bars of this length, so one price column may do for all four.
    pub trades_into: Option<Interval>,
    /// The flag, if any, that cannot do without true dates.
    pub dates_needed_by: Option<&'static str>,
    /// The flag or command, if any, that shows prices and so depends on their size.
    pub prices_shown_by: Option<&'static str>,
    /// The input is one of several that are joined, whose dates and prices must compare.
    pub is_joined: bool,
    /// The prices will be scaled by the adjusted close.
    pub adjust: bool,
    pub keep: Keep,
    /// Rows will be merged, so kept prices and volumes must be read as numbers.
    pub merging: bool,
    /// The column that holds an implied volatility.
    pub implied: Option<String>,
    pub symbols: SymbolFilter,
}

/// The symbols asked for, in any case; empty for all.
#[derive(Clone, Debug, Default)]
pub struct SymbolFilter(HashSet<Vec<u8>>);

impl SymbolFilter {
    /// A filter that lets these symbols through.
    pub fn new(symbols: &[String]) -> Self {
        Self(symbols.iter().map(|symbol| symbol.trim().as_bytes().to_ascii_uppercase()).collect())
    }

    /// Whether it holds any symbol.
    pub fn is_set(&self) -> bool {
        !self.0.is_empty()
    }

    /// Forgets a symbol that has been found.
    pub fn remove(&mut self, symbol: &str) {
        self.0.remove(&symbol.as_bytes().to_ascii_uppercase());
    }

    /// The symbols, each in quotes.
    pub fn list(&self) -> String {
        let mut symbols: Vec<String> = self.0.iter().map(quoted).collect();
        symbols.sort();
        symbols.join(", ")
    }

    /// Whether this symbol's rows are read.
    pub fn wants(&self, symbol: &[u8]) -> bool {
        self.0.is_empty() || self.0.contains(&symbol.to_ascii_uppercase())
    }
}
