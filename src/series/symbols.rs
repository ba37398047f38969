//! Numbers the symbols of an input in order of first appearance.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::data::{Batch, TextColumn};
use crate::diagnostics::{InputError, SeriesError};

const MAX_SYMBOLS: usize = 1_000_000;

/// Each symbol's number and name.
#[derive(Clone, Default)]
pub struct Symbols {
    names: TextColumn,
    /// Places in `names`, by the name's hash, so that no name is stored twice.
    numbers: HashTable<u32>,
    hasher: RandomState,
    /// For each series, that of the row that last came after one of its rows.
    successors: Vec<u32>,
}

impl Symbols {
    /// Whether no row has named a symbol.
    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// The symbol of a series, if the rows name theirs.
    pub fn name(&self, series: usize) -> Option<&[u8]> {
        (series < self.names.len()).then(|| self.names.get(series))
    }

    /// The series of a symbol that has come.
    pub fn number(&self, symbol: &[u8]) -> Option<usize> {
        let is_symbol = |&number: &u32| self.names.get(number as usize) == symbol;
        self.numbers.find(self.hasher.hash_one(symbol), is_symbol).map(|&number| number as usize)
    }

    /// Whether this symbol has come, in this spelling.
    pub fn contains(&self, symbol: &[u8]) -> bool {
        self.number(symbol).is_some()
    }

    /// Fills in `batch.series`. After a fault the batch holds the rows before it.
    pub fn identify(&mut self, batch: &mut Batch) -> Result<(), InputError> {
        batch.series.clear();
        if batch.symbols.is_empty() {
            return Ok(());
        }
        let mut previous = 0;
        for row in 0..batch.len() {
            let symbol = batch.symbols.get(row);
            // Symbols mostly come in runs or in turn, and a right guess spares the hashing.
            let number = match self.successors.get(previous) {
                Some(&guess) if self.names.get(guess as usize) == symbol => guess,
                _ => {
                    let Some(number) = self.number_or_next(symbol) else {
                        let location = batch.locations[row];
                        batch.truncate(row);
                        return Err(InputError::at(location, SeriesError::TooManySymbols));
                    };
                    self.successors[previous] = number;
                    number
                }
            };
            batch.series.push(number);
            previous = number as usize;
        }
        Ok(())
    }

    /// `None` for a new symbol that is one too many.
    fn number_or_next(&mut self, symbol: &[u8]) -> Option<u32> {
        if let Some(number) = self.number(symbol) {
            return Some(number as u32);
        }
        if self.names.len() == MAX_SYMBOLS {
            return None;
        }
        let number = self.names.len() as u32;
        self.names.push(symbol);
        let hash_of = |&number: &u32| self.hasher.hash_one(self.names.get(number as usize));
        self.numbers.insert_unique(hash_of(&number), number, hash_of);
        self.successors.push(number);
        Some(number)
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
