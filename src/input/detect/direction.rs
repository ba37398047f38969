//! Signs that rows with no dates run newest first, or that unnamed opens and closes are swapped.
//!
//! Both rest on one fact: a bar opens near the close of the bar before it.

use crate::data::Price;
use crate::diagnostics::{InputError, NewestFirstSign, ReadingError, ReadingWarning};
use crate::input::cells::date::parse_yearless;
use crate::input::cells::number;
use crate::input::overrides::Role;
use crate::input::schema::{DateColumn, Schema};
use crate::input::table::{SampleRow, Table};

/// Two rows of one symbol, next to each other.
#[derive(Clone, Copy)]
struct RowPair<'a> {
    first: &'a SampleRow,
    second: &'a SampleRow,
}

/// How far apart two bars are where they would meet.
struct Gaps {
    /// From the first's close to the second's open.
    forwards: f64,
    /// From the first's open to the second's close.
    backwards: f64,
}

impl RowPair<'_> {
    fn gaps(self, schema: &Schema) -> Option<Gaps> {
        let forwards =
            price(schema, self.second, Price::Open)? - price(schema, self.first, Price::Close)?;
        let backwards =
            price(schema, self.second, Price::Close)? - price(schema, self.first, Price::Open)?;
        Some(Gaps { forwards: forwards.abs(), backwards: backwards.abs() })
    }
}

fn price(schema: &Schema, row: &SampleRow, price: Price) -> Option<f64> {
    number::value(row.cell(schema.groups[0].column(price)?).as_bytes(), schema.decimal)
}

fn row_pairs<'a>(schema: &Schema, table: &'a Table) -> Vec<RowPair<'a>> {
    let mut pairs = Vec::new();
    for (first, second) in table.rows.iter().zip(&table.rows[1..]) {
        if schema.symbol.is_none_or(|column| first.cell(column) == second.cell(column)) {
            pairs.push(RowPair { first, second });
        }
    }
    pairs
}

/// Whether, beyond chance, most bars close near the open before them.
fn join_backwards(gaps: &[Gaps]) -> bool {
    let backwards = gaps.iter().filter(|gap| gap.backwards < gap.forwards).count() as f64;
    let forwards = gaps.iter().filter(|gap| gap.forwards < gap.backwards).count() as f64;
    let all = backwards + forwards;
    // Three standard deviations above the toss of a coin, which takes at least nine steps.
    all > 0.0 && backwards >= 0.75 * all && backwards - forwards >= 3.0 * all.sqrt()
}

/// Why rows that no dates put in order seem to run newest first.
pub fn sign_of_newest_first(schema: &Schema, table: &Table) -> Option<NewestFirstSign> {
    if schema.is_dated() {
        return None;
    }
    let pairs = row_pairs(schema, table);
    if schema.date.as_ref().is_some_and(|labels| labels_count_back(labels, &pairs)) {
        return Some(NewestFirstSign::LabelsCountBack);
    }
    let gaps: Vec<Gaps> = pairs.iter().filter_map(|pair| pair.gaps(schema)).collect();
    join_backwards(&gaps).then_some(NewestFirstSign::BarsJoinBackwards)
}

fn labels_count_back(labels: &DateColumn, pairs: &[RowPair<'_>]) -> bool {
    let mut steps = 0;
    let mut falls = 0;
    for pair in pairs {
        if let Some(first) = label_number(&labels.date_text(pair.first))
            && let Some(second) = label_number(&labels.date_text(pair.second))
        {
            steps += 1;
            falls += usize::from(second < first);
        }
    }
    steps >= 2 && 3 * falls > 2 * steps
}

/// A number that orders labels such as `17` or `Apr 14`.
fn label_number(label: &[u8]) -> Option<i64> {
    let label = str::from_utf8(label).ok()?;
    label.parse().ok().or_else(|| Some(parse_yearless(label)?.seconds))
}

/// Refuses unnamed prices that run close, high, low, open, or warns if the rows are too few to be
/// sure. Such prices enclose one another as a bar's do, so only the joins between bars tell.
pub fn doubt_open_and_close(
    schema: &Schema,
    table: &Table,
) -> Result<Option<ReadingWarning>, InputError> {
    let gaps = gaps_in_time_order(schema, table);
    if join_backwards(&gaps) {
        let problem = ReadingError::OpenAndCloseSwapped { roles: roles_swapped(schema) };
        return Err(InputError::at(table.rows[0].location(), problem));
    }
    let forwards: f64 = gaps.iter().map(|gap| gap.forwards).sum();
    let backwards: f64 = gaps.iter().map(|gap| gap.backwards).sum();
    if backwards < 0.8 * forwards {
        return Ok(Some(ReadingWarning::OpenAndCloseMaybeSwapped { roles: roles_swapped(schema) }));
    }
    Ok(None)
}

fn gaps_in_time_order(schema: &Schema, table: &Table) -> Vec<Gaps> {
    let Some(date) = &schema.date else { return Vec::new() };
    let mut gaps = Vec::new();
    for mut pair in row_pairs(schema, table) {
        let Some(first) = date.read_row(pair.first) else { continue };
        let Some(second) = date.read_row(pair.second) else { continue };
        if first.instant() > second.instant() {
            std::mem::swap(&mut pair.first, &mut pair.second);
        }
        gaps.extend(pair.gaps(schema));
    }
    gaps
}

/// Each role's name and column, with the open's and the close's columns exchanged.
fn roles_swapped(schema: &Schema) -> Vec<(&'static str, usize)> {
    let group = &schema.groups[0];
    let mut roles = Vec::new();
    for (role, column) in schema.roles() {
        let swapped = match role {
            Role::Price(Price::Open) => group.column(Price::Close),
            Role::Price(Price::Close) => group.column(Price::Open),
            _ => None,
        };
        roles.push((role.name(), swapped.unwrap_or(column)));
    }
    roles
}
