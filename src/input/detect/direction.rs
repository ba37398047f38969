//! Signs that rows with no dates run newest first, or that unnamed opens and closes are swapped.

use super::sample::SampleRow;
use super::table::Table;
use crate::data::Price;
use crate::diagnostics::InputError;
use crate::input::date::{DateStyle, Order};
use crate::input::number;
use crate::input::overrides::Role;
use crate::input::schema::Schema;

fn neighbours<'a>(schema: &Schema, table: &'a Table) -> impl Iterator<Item = [&'a SampleRow; 2]> {
    let pairs = table.rows.windows(2).map(|pair| [&pair[0], &pair[1]]);
    pairs.filter(|[a, b]| schema.symbol.is_none_or(|at| a.cell(at) == b.cell(at)))
}

/// A bar opens near the close before it. Whether instead most close near the open before them.
fn joins_backwards<'a>(schema: &Schema, steps: impl Iterator<Item = [&'a SampleRow; 2]>) -> bool {
    let price = |row: &SampleRow, price| {
        number::value(row.cell(schema.groups[0].column(price)?).as_bytes(), schema.decimal)
    };
    let is_backwards = |[earlier, later]: [&SampleRow; 2]| {
        let forwards = price(later, Price::Open)? - price(earlier, Price::Close)?;
        let backwards = price(later, Price::Close)? - price(earlier, Price::Open)?;
        (backwards.abs() != forwards.abs()).then_some(backwards.abs() < forwards.abs())
    };
    let votes: Vec<bool> = steps.filter_map(is_backwards).collect();
    // Three standard deviations above the toss of a coin, which takes at least nine steps.
    let (backwards, all) = (votes.iter().filter(|&&vote| vote).count() as f64, votes.len() as f64);
    !votes.is_empty() && backwards >= 0.75 * all && 2.0 * backwards - all >= 3.0 * all.sqrt()
}

/// Why rows that no dates put in order seem to run newest first.
pub fn sign_of_newest_first(schema: &Schema, table: &Table) -> Option<&'static str> {
    if schema.is_dated() {
        return None;
    }
    let place = |row: &SampleRow| {
        let label = row.cell(schema.date.as_ref()?.column);
        if !label.contains(char::is_alphabetic) {
            return label.parse().ok();
        }
        let in_leap_year = format!("{label} 2000");
        Some(DateStyle::calendar(Order::Dmy).parse(in_leap_year.as_bytes(), None)?.seconds)
    };
    let falls: Vec<bool> =
        neighbours(schema, table).filter_map(|[a, b]| Some(place(b)? < place(a)?)).collect();
    if falls.len() >= 2 && 3 * falls.iter().filter(|&&falls| falls).count() > 2 * falls.len() {
        return Some("the labels count back");
    }
    joins_backwards(schema, neighbours(schema, table))
        .then_some("each bar closes near the open of the row above")
}

/// Close, high, low and open enclose one another just as a bar's prices do.
pub fn refuse_swapped(schema: &Schema, table: &Table) -> Result<(), InputError> {
    let Some(date) = schema.date.as_ref().filter(|date| date.is_dated()) else { return Ok(()) };
    let time = |row: &SampleRow| {
        let cell = |at| row.cell(at).as_bytes();
        Some(date.read(cell(date.column), date.time.map(cell))?.instant())
    };
    let in_time = neighbours(schema, table)
        .filter_map(|[a, b]| Some(if time(a)? <= time(b)? { [a, b] } else { [b, a] }));
    let [Some(open), _, _, Some(close), _] = schema.groups[0].columns else { return Ok(()) };
    if !joins_backwards(schema, in_time) {
        return Ok(());
    }
    let place = |(role, at): (Role, usize)| match role {
        Role::Price(Price::Open) => format!("open={}", close + 1),
        Role::Price(Price::Close) => format!("close={}", open + 1),
        _ => format!("{}={}", role.name(), at + 1),
    };
    Err(InputError::at(
        table.rows[0].number,
        format!(
            "there is no header, and the prices behave as close, high, low and open; if they are, pass \
             --columns {}, else the same with open and close exchanged",
            schema.roles().map(place).collect::<Vec<_>>().join(",")
        ),
    ))
}
