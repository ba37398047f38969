//! Numbers the symbols of an input in order of first appearance.

use foldhash::HashMap;

use crate::data::Batch;
use crate::diagnostics::{InputError, SeriesError};

const MAX_SYMBOLS: usize = 1_000_000;

/// Each symbol's number and name.
#[derive(Clone, Default)]
pub struct Symbols {
    numbers: HashMap<Box<[u8]>, u32>,
    names: Vec<Box<[u8]>>,
}

impl Symbols {
    /// Whether no row has named a symbol.
    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// The symbol of a series, if the rows name theirs.
    pub fn name(&self, series: usize) -> Option<&[u8]> {
        self.names.get(series).map(|name| &**name)
    }

    /// The series of a symbol that has come.
    pub fn number(&self, symbol: &[u8]) -> Option<usize> {
        self.numbers.get(symbol).map(|&number| number as usize)
    }

    /// Whether this symbol has come, in this spelling.
    pub fn contains(&self, symbol: &[u8]) -> bool {
        self.numbers.contains_key(symbol)
    }

    /// Fills in `batch.series`. After a fault the batch holds the rows before it.
    pub fn identify(&mut self, batch: &mut Batch) -> Result<(), InputError> {
        batch.series.clear();
        if batch.symbols.is_empty() {
            return Ok(());
        }
        for row in 0..batch.len() {
            let symbol = batch.symbols.get(row);
            let number = match self.numbers.get(symbol) {
                Some(&number) => number,
                None if self.names.len() == MAX_SYMBOLS => {
                    let line = batch.locations[row];
                    batch.truncate(row);
                    return Err(InputError::at(line, SeriesError::TooManySymbols));
                }
                None => {
                    self.names.push(symbol.into());
                    *self.numbers.entry(symbol.into()).or_insert(self.names.len() as u32 - 1)
                }
            };
            batch.series.push(number);
        }
        Ok(())
    }
}

/// The state of `series`, made on first use.
#[inline]
pub fn state_of<T: Default>(states: &mut Vec<T>, series: usize) -> &mut T {
    if states.len() <= series {
        states.resize_with(series + 1, T::default);
    }
    &mut states[series]
}
