//! Decides over the file whether `1,234` and `1.234` are about one or about a thousand.

use std::cmp::Ordering;

use crate::input::number::{self, Decimal};
use crate::input::schema::Schema;

/// What rows say about the decimal mark. Each pair holds the point's count and then the comma's.
#[derive(Default)]
pub struct Evidence {
    /// Prices, and other cells, that are numbers under one mark only.
    prices: [usize; 2],
    others: [usize; 2],
    /// Neighbouring prices a hundredfold apart under one mark only.
    leaps: [usize; 2],
    /// A price holds a comma that could be either.
    open_comma: bool,
    last_closes: Vec<Option<[f64; 2]>>,
}

fn both_ways(cell: &[u8]) -> [Option<f64>; 2] {
    [Decimal::Point, Decimal::Comma].map(|mark| number::value(cell, mark))
}

fn vote(votes: &mut [usize; 2], [point, comma]: [bool; 2]) {
    votes[0] += usize::from(point && !comma);
    votes[1] += usize::from(comma && !point);
}

fn winner([point, comma]: [usize; 2]) -> Option<Decimal> {
    match point.cmp(&comma) {
        Ordering::Greater => Some(Decimal::Point),
        Ordering::Less => Some(Decimal::Comma),
        Ordering::Equal => None,
    }
}

impl Evidence {
    pub fn weigh<'a>(&mut self, schema: &Schema, cell: impl Fn(usize) -> &'a [u8]) {
        self.last_closes.resize(schema.groups.len(), None);
        for (group, last) in schema.groups.iter().zip(&mut self.last_closes) {
            let mut previous = last.filter(|_| schema.symbol.is_none());
            for text in group.columns[..4].iter().flatten().map(|&column| cell(column)) {
                let readings = both_ways(text);
                vote(&mut self.prices, readings.map(|reading| reading.is_some()));
                let [Some(point), Some(comma)] = readings else { continue };
                self.open_comma |= text.contains(&b',');
                if let Some(before) = previous.replace([point, comma]) {
                    vote(
                        &mut self.leaps,
                        [point / before[0], comma / before[1]]
                            .map(|step| !(0.01..100.0).contains(&step)),
                    );
                }
            }
            *last = previous;
        }
        if self.by_prices().is_none() {
            for column in (0..schema.names.len()).filter(|&column| !schema.identifies_row(column)) {
                let text = cell(column);
                let unit = text.iter().rev().take_while(|byte| b"%KMB".contains(byte)).count();
                vote(
                    &mut self.others,
                    both_ways(&text[..text.len() - unit]).map(|reading| reading.is_some()),
                );
            }
        }
    }

    pub fn by_prices(&self) -> Option<Decimal> {
        winner(self.prices)
    }

    /// The mark, and whether it is a guess that sets the size of the prices.
    pub fn verdict(&self, suggests_comma: bool) -> (Decimal, bool) {
        let smoother = winner([self.leaps[1], self.leaps[0]]);
        match self.by_prices().or(smoother).or(winner(self.others)) {
            Some(mark) => (mark, false),
            None if self.open_comma && suggests_comma => (Decimal::Comma, true),
            None => (Decimal::Point, self.open_comma),
        }
    }
}
