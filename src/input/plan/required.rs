//! What a command wants from an input.

use foldhash::HashSet;

use crate::data::{Price, quoted};
use crate::input::kept_columns::Keep;
use crate::time::Interval;

/// What a command wants from each row.
#[derive(Clone, Debug, Default)]
pub struct RequiredColumns {
    /// Each price with the flag that needs it.
    pub prices: Vec<(Price, String)>,
    /// Those of open, high, low and close that every symbol has are needed too.
    pub needs_all_present: bool,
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
    /// A flag names the zone of the times that have no offset.
    pub has_input_zone: bool,
}

/// The symbols asked for; none stands for all. Each matches in any case, unless the input is known
/// to have it in just the case that was typed.
#[derive(Clone, Debug, Default)]
pub struct SymbolFilter {
    typed: HashSet<Vec<u8>>,
    /// In upper case.
    in_any_case: HashSet<Vec<u8>>,
}

impl SymbolFilter {
    /// A filter that lets these symbols through.
    pub fn new(symbols: &[String]) -> Self {
        let typed: HashSet<Vec<u8>> = symbols.iter().map(|symbol| symbol.trim().into()).collect();
        let in_any_case = typed.iter().map(|symbol| symbol.to_ascii_uppercase()).collect();
        Self { typed, in_any_case }
    }

    /// Stops ignoring the case of those asked for that are among these symbols of the input.
    pub fn prefer_exact<'a>(&mut self, present: impl Iterator<Item = &'a str>) {
        for symbol in present.map(str::as_bytes) {
            if self.typed.contains(symbol) {
                self.in_any_case.remove(&symbol.to_ascii_uppercase());
            }
        }
    }

    /// Whether it holds any symbol.
    pub fn is_set(&self) -> bool {
        !self.typed.is_empty()
    }

    /// Forgets a symbol that has been found.
    pub fn remove(&mut self, symbol: &str) {
        self.typed.retain(|typed| !typed.eq_ignore_ascii_case(symbol.as_bytes()));
    }

    /// The symbols, each in quotes.
    pub fn list(&self) -> String {
        let mut symbols: Vec<String> = self.typed.iter().map(quoted).collect();
        symbols.sort();
        symbols.join(", ")
    }

    /// Whether this symbol's rows are read.
    #[inline]
    pub fn wants(&self, symbol: &[u8]) -> bool {
        if self.typed.is_empty() || self.typed.contains(symbol) {
            return true;
        }
        if symbol.iter().any(u8::is_ascii_lowercase) {
            return self.in_any_case.contains(&symbol.to_ascii_uppercase());
        }
        self.in_any_case.contains(symbol)
    }
}
