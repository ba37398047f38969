//! Decides over the file whether `1,234` and `1.234` are about one or about a thousand.

use std::cmp::Ordering;

use crate::input::cells::number::{self, Decimal};
use crate::input::cells::row::{RowCells, bare};
use crate::input::schema::{OpenDecimal, Schema};
use crate::input::table::{CellHints, Head, Table};

/// Sets the schema's decimal mark from the sample, or if that proves nothing from the whole head.
pub fn settle(schema: &mut Schema, table: &Table, head: Head<'_>) {
    let mut evidence = MarkEvidence::default();
    for row in &table.rows {
        evidence.weigh(schema, row);
    }
    if evidence.prices.winner().is_none() {
        evidence = MarkEvidence::default();
        head.scan(|row| {
            evidence.weigh(schema, row);
            evidence.prices.winner().is_none()
        });
    }
    if let Some(mark) = evidence.proven_mark() {
        schema.decimal = mark;
        return;
    }
    if evidence.has_doubtful_comma {
        schema.decimal_guessed = true;
        if table.hints.suggests_decimal_comma {
            schema.decimal = Decimal::Comma;
        }
    }
    if !head.is_whole() {
        schema.open_decimal = evidence.what_stays_open(schema, table.hints);
    }
}

/// How many cells speak for each mark.
#[derive(Default)]
struct Votes {
    point: usize,
    comma: usize,
}

impl Votes {
    /// A cell that suits both marks, or neither, has no vote.
    fn cast(&mut self, suits_point: bool, suits_comma: bool) {
        self.point += usize::from(suits_point && !suits_comma);
        self.comma += usize::from(suits_comma && !suits_point);
    }

    fn winner(&self) -> Option<Decimal> {
        match self.point.cmp(&self.comma) {
            Ordering::Greater => Some(Decimal::Point),
            Ordering::Less => Some(Decimal::Comma),
            Ordering::Equal => None,
        }
    }
}

/// A cell's value under each mark.
#[derive(Clone, Copy)]
struct BothValues {
    point: f64,
    comma: f64,
}

/// What rows say about the decimal mark, strongest first.
#[derive(Default)]
struct MarkEvidence {
    /// Prices that are numbers under one mark only.
    prices: Votes,
    /// Neighbouring prices that are of like size under one mark only, as `998` and `1,002`.
    steps: Votes,
    /// Other cells that are numbers under one mark only.
    other_cells: Votes,
    /// A price holds a comma that could be either.
    has_doubtful_comma: bool,
    /// A price holds a point that could be either.
    has_doubtful_point: bool,
    /// For each symbol of a wide file.
    last_prices: Vec<Option<BothValues>>,
}

impl MarkEvidence {
    fn proven_mark(&self) -> Option<Decimal> {
        self.prices.winner().or(self.steps.winner()).or(self.other_cells.winner())
    }

    /// What later rows must be watched for, when nothing has proven the mark.
    fn what_stays_open(&self, schema: &Schema, hints: CellHints) -> Option<OpenDecimal> {
        let last = match self.last_prices[..] {
            [last] if schema.symbol.is_none() => last,
            _ => None,
        };
        if !self.has_doubtful_comma && !self.has_doubtful_point {
            let last_price = last.map(|last| last.point);
            return Some(OpenDecimal::Unseen {
                last_price,
                is_point_trusted: hints.is_cut_at_commas,
            });
        }
        // Read as about a thousand, such prices agree with any whole number that may follow.
        let last = last?;
        let price = if schema.decimal == Decimal::Point { last.point } else { last.comma };
        (price < last.point.max(last.comma))
            .then_some(OpenDecimal::Assumed { ceiling: 100.0 * price })
    }

    fn weigh(&mut self, schema: &Schema, row: &dyn RowCells) {
        // With a column of symbols, the row above may be another's.
        if schema.symbol.is_some() {
            self.last_prices.clear();
        }
        self.last_prices.resize(schema.groups.len(), None);
        for (index, group) in schema.groups.iter().enumerate() {
            for column in group.bar_columns() {
                self.weigh_price(index, bare(row.bytes(column)));
            }
        }
        if self.prices.winner().is_some() {
            return;
        }
        for column in 0..schema.names.len() {
            if !schema.identifies_row(column) {
                let cell = without_unit(bare(row.bytes(column)));
                self.other_cells.cast(
                    number::value(cell, Decimal::Point).is_some(),
                    number::value(cell, Decimal::Comma).is_some(),
                );
            }
        }
    }

    fn weigh_price(&mut self, group: usize, cell: &[u8]) {
        let point = number::value(cell, Decimal::Point);
        let comma = number::value(cell, Decimal::Comma);
        self.prices.cast(point.is_some(), comma.is_some());
        let (Some(point), Some(comma)) = (point, comma) else { return };
        self.has_doubtful_comma |= cell.contains(&b',');
        self.has_doubtful_point |= cell.contains(&b'.');
        if let Some(last) = self.last_prices[group].replace(BothValues { point, comma }) {
            self.steps
                .cast(are_of_like_size(point, last.point), are_of_like_size(comma, last.comma));
        }
    }
}

fn are_of_like_size(price: f64, other: f64) -> bool {
    (0.01..100.0).contains(&(price / other))
}

/// `1,5M` or `-0,66%` without its last letter.
fn without_unit(mut cell: &[u8]) -> &[u8] {
    while let [rest @ .., b'%' | b'K' | b'M' | b'B'] = cell {
        cell = rest;
    }
    cell
}
