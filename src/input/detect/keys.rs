//! Finds the columns that identify a row: its date, its time and its symbol.

use super::dates::{self, can_only_be_dates};
use super::sample::Sample;
use super::{side_by_side, symbols};
use crate::data::Price;
use crate::input::cells::date::{DateStyle, is_written_date, is_written_time, may_be_time};
use crate::input::overrides::Role;
use crate::input::schema::DateColumn;
use crate::input::table::{Table, has_repeats};

/// With no header, a symbol and one more column may stand before the date.
const LEADING_COLUMNS: usize = 3;
/// With no header, dates are sought among so many columns.
const MOST_COLUMNS_SEARCHED: usize = 16;

/// One way to identify the rows.
#[derive(Clone)]
pub struct Keys {
    pub date: Option<DateColumn>,
    pub symbol: Option<usize>,
    /// The columns that are left for prices, in order.
    pub free: Vec<usize>,
    /// These keys hold only if the prices start in the first free column.
    pub needs_prices_next: bool,
}

impl Keys {
    pub fn is_dated(&self) -> bool {
        self.date.as_ref().is_some_and(DateColumn::is_dated)
    }

    pub fn leave_out(&mut self, roles: &[Role]) {
        self.symbol.take_if(|_| roles.contains(&Role::Symbol));
        self.date.take_if(|_| roles.contains(&Role::Date));
        if let Some(date) = self.date.as_mut().filter(|_| roles.contains(&Role::Time)) {
            date.time = None;
            date.more_time_parts.clear();
        }
    }
}

/// The ways to identify the rows, the likeliest first. With a header or `--columns` there is one.
pub fn propose(sample: &Sample<'_>) -> Vec<Keys> {
    if sample.table.header.is_some() || !sample.given.is_empty() {
        return vec![by_names(sample)];
    }
    let mut proposals = by_position(sample);
    // Failing those, the prices may stand further on. Not so after day numbers, which could be
    // prices themselves.
    let is_certain = |date: &DateColumn| date.style != DateStyle::Serial;
    if let Some(first) = proposals.iter().find(|keys| keys.date.as_ref().is_some_and(is_certain)) {
        proposals.push(Keys { needs_prices_next: false, ..first.clone() });
    }
    let is_wide_enough = sample.table.width > Price::OHLC.len();
    let labels = dates::find_labels(sample, &[0]).filter(|_| is_wide_enough);
    let free = (usize::from(labels.is_some())..sample.table.width).collect();
    proposals.push(Keys { date: labels, symbol: None, free, needs_prices_next: true });
    proposals
}

fn by_names(sample: &Sample<'_>) -> Keys {
    let mut free: Vec<usize> = (0..sample.header.names.len()).collect();
    free.retain(|&column| sample.given.iter().all(|&(_, taken)| taken != column));
    let mut date = match sample.given_column(Role::Date) {
        Some(column) => Some(dates::given(sample, column, &free)),
        None => dates::find(sample, &side_by_side::own_columns(sample, &free)),
    };
    free.retain(|&column| date.as_ref().is_none_or(|date| !date.uses(column)));
    let symbol = sample.given_column(Role::Symbol).or_else(|| symbols::find(sample, &free));
    free.retain(|&column| Some(column) != symbol);
    if date.is_none() {
        date = dates::find_labels(sample, &free);
    }
    if let Some(date) = &mut date {
        free.retain(|&column| !date.uses(column));
        if let Some(time) = sample.given_column(Role::Time) {
            date.time = Some(time);
            date.more_time_parts.retain(|&part| part != time);
        }
    }
    Keys { date, symbol, free, needs_prices_next: false }
}

/// `[symbol] date [time] [symbol]` before the prices, or a date after them.
fn by_position(sample: &Sample<'_>) -> Vec<Keys> {
    let table = sample.table;
    let mut proposals: Vec<Keys> = Vec::new();
    for column in 0..table.width.min(MOST_COLUMNS_SEARCHED) {
        let is_written = table.mostly(column, is_written_date);
        // Further on, or after a date, a large number is likelier a volume than a date.
        let is_leading = column < LEADING_COLUMNS;
        let may_be_dates = is_written
            || (is_leading && (column < 2 || proposals.is_empty()))
            || can_only_be_dates(sample, column);
        let Some(date) = may_be_dates.then(|| dates::at(sample, column)).flatten() else {
            continue;
        };
        for time in time_choices(table, &date) {
            proposals.push(keys_around(table, DateColumn { time, ..date.clone() }, is_leading));
        }
        if is_written && !table.mostly(column + 1, is_written_date) {
            break;
        }
    }
    proposals
}

fn keys_around(table: &Table, date: DateColumn, is_leading: bool) -> Keys {
    let next = date.columns().max().unwrap_or(0) + 1;
    let mut free: Vec<usize> = (if is_leading { next } else { 0 }..table.width).collect();
    free.retain(|&column| !date.uses(column));
    let symbol = match free.first() {
        _ if is_leading && date.column > 0 => (!starts_with_ids(table)).then_some(0),
        Some(&column) if holds_symbols(table, column, &date) => Some(free.remove(0)),
        _ => None,
    };
    Keys { date: Some(date), symbol, free, needs_prices_next: true }
}

/// Whether to take the column after the date for the time of day or not, the likelier first. `930`
/// could also be a price, which `0930` hardly is.
fn time_choices(table: &Table, date: &DateColumn) -> Vec<Option<usize>> {
    let column = date.column + 1 + date.more_date_parts.len();
    let is_time =
        |cell: &str| is_written_time(cell) || (!cell.contains(['.', ',']) && may_be_time(cell));
    if matches!(date.style, DateStyle::Epoch(_)) || !table.mostly(column, is_time) {
        return vec![None];
    }
    let is_padded = |cell: &str| cell.len() > 1 && cell.starts_with('0') && is_time(cell);
    if table.column(column).any(|cell| is_written_time(cell) || is_padded(cell)) {
        return vec![Some(column), None];
    }
    vec![None, Some(column)]
}

/// Whether the first column holds numbers that change with every row, and so no symbols.
fn starts_with_ids(table: &Table) -> bool {
    table.column(0).zip(table.column(0).skip(1)).all(|(a, b)| a != b) && !table.holds_words(0)
}

/// Whether a column's words come in runs or tell rows of one time apart. Weekdays do neither.
fn holds_symbols(table: &Table, column: usize, date: &DateColumn) -> bool {
    let mut words: Vec<&str> = table.column(column).collect();
    words.dedup();
    let comes_in_runs = !has_repeats(&words) && words.len() < table.rows.len();
    table.holds_words(column)
        && !table.mostly(column, is_written_date)
        && (comes_in_runs || dates::distinct_times(date, table) < table.rows.len())
}
