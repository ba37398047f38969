//! Decides over the file whether `1,234` and `1.234` are about one or about a thousand.

use super::sample::Sample;
use crate::input::cells::delimiter::Delimiter;
use crate::input::cells::number::{self, Decimal};
use crate::input::cells::row::CellKind;
use crate::input::schema::{OpenDecimal, Schema};
use crate::input::table::SampleRow;

/// So many more prices for one mark than for the other are no slips of the pen.
const DECISIVE_LEAD: Lead = 32;
/// Neighbouring prices are less than this factor apart, and a misread mark makes it a thousand.
const LIKE_SIZE: f64 = 100.0;

/// Sets the schema's decimal mark from the sample, or if that proves nothing from the whole head.
pub fn settle(schema: &mut Schema, sample: &Sample<'_>) {
    let Sample { table, head, overrides, .. } = sample;
    let mut prices = schema.groups.iter().flat_map(|group| group.columns).flatten();
    if overrides.decimal.is_some() || prices.all(|at| sample.is_typed(at, CellKind::Number)) {
        schema.decimal = overrides.decimal.unwrap_or(Decimal::Point);
        return;
    }
    let mut evidence = MarkEvidence::default();
    for (index, row) in sample.rows().enumerate() {
        evidence.weigh(schema, &row);
        // Past the sample, any lead will do.
        let enough = if index + 1 < table.rows.len() { DECISIVE_LEAD } else { 1 };
        if evidence.prices.abs() >= enough {
            break;
        }
    }
    let leads = [evidence.prices, evidence.steps, evidence.other_cells];
    if let Some(lead) = leads.into_iter().find(|&lead| lead != 0) {
        schema.decimal = if lead > 0 { Decimal::Point } else { Decimal::Comma };
        return;
    }
    schema.decimal_guessed = evidence.has_doubtful_comma;
    if schema.decimal_guessed && table.delimiter == Delimiter::SEMICOLON {
        schema.decimal = Decimal::Comma;
    }
    if !head.is_whole() {
        schema.open_decimal = evidence.what_stays_open(schema, table.delimiter);
    }
}

/// By how many cells the point leads the comma.
type Lead = isize;

/// A cell that suits both marks, or neither, has no vote.
fn vote(suits_point: bool, suits_comma: bool) -> Lead {
    Lead::from(suits_point) - Lead::from(suits_comma)
}

/// What rows say about the decimal mark, strongest first.
#[derive(Default)]
struct MarkEvidence {
    /// Prices that are numbers under one mark only.
    prices: Lead,
    /// Neighbouring prices that are of like size under one mark only, as `998` and `1,002`.
    steps: Lead,
    /// Other cells that are numbers under one mark only.
    other_cells: Lead,
    /// A price holds a comma that could be either.
    has_doubtful_comma: bool,
    /// A price holds a point that could be either.
    has_doubtful_point: bool,
    /// Each symbol's last price in a wide file, under the point and under the comma.
    last_prices: Vec<Option<(f64, f64)>>,
}

impl MarkEvidence {
    /// What later rows must be watched for, when nothing has proven the mark.
    fn what_stays_open(&self, schema: &Schema, delimiter: Delimiter) -> Option<OpenDecimal> {
        let last = match self.last_prices[..] {
            [last] if schema.symbol.is_none() => last,
            _ => None,
        };
        if !self.has_doubtful_comma && !self.has_doubtful_point {
            let last_price = last.map(|(point, _)| point);
            let is_point_trusted = delimiter == Delimiter::COMMA;
            return Some(OpenDecimal::Unseen { last_price, is_point_trusted });
        }
        // Read as about a thousand, such prices agree with any whole number that may follow.
        let (point, comma) = last?;
        let price = if schema.decimal == Decimal::Point { point } else { comma };
        (price < point.max(comma)).then_some(OpenDecimal::Assumed { ceiling: LIKE_SIZE * price })
    }

    fn weigh(&mut self, schema: &Schema, row: &SampleRow) {
        // With a column of symbols, the row above may be another's.
        if schema.symbol.is_some() {
            self.last_prices.clear();
        }
        self.last_prices.resize(schema.groups.len(), None);
        // A typed number is read the same under either mark, and so has no say.
        let is_text =
            |&column: &usize| row.kinds.get(column).is_none_or(|&it| it == CellKind::Text);
        for (index, group) in schema.groups.iter().enumerate() {
            for column in group.bar_columns().filter(is_text) {
                self.weigh_price(index, row.cell(column).as_bytes());
            }
        }
        if self.prices != 0 {
            return;
        }
        for column in (0..schema.names.len()).filter(is_text) {
            if !schema.identifies_row(column) {
                // As in `1,5M` or `-0,66%`.
                let cell = row.cell(column).trim_end_matches(['%', 'K', 'M', 'B']).as_bytes();
                let [point, comma] = Decimal::ALL.map(|mark| number::value(cell, mark));
                self.other_cells += vote(point.is_some(), comma.is_some());
            }
        }
    }

    fn weigh_price(&mut self, group: usize, cell: &[u8]) {
        let [point, comma] = Decimal::ALL.map(|mark| number::value(cell, mark));
        self.prices += vote(point.is_some(), comma.is_some());
        let (Some(point), Some(comma)) = (point, comma) else { return };
        self.has_doubtful_comma |= cell.contains(&b',');
        self.has_doubtful_point |= cell.contains(&b'.');
        if let Some(last) = self.last_prices[group].replace((point, comma)) {
            self.steps += vote(are_of_like_size(point, last.0), are_of_like_size(comma, last.1));
        }
    }
}

fn are_of_like_size(price: f64, other: f64) -> bool {
    (1.0 / LIKE_SIZE..LIKE_SIZE).contains(&(price / other))
}
