//! Gives columns their roles: first as `--columns` says, then by name, then by position.

use std::ops::Range;

use super::dates::{self, Trust};
use super::header::Header;
use super::names::Meaning;
use super::prices;
use super::table::{Table, is_written_date};
use crate::data::Price;
use crate::diagnostics::InputError;
use crate::input::date::{DateStyle, parse_time};
use crate::input::number;
use crate::input::overrides::{Overrides, Role};
use crate::input::schema::{DateColumn, PriceColumns, find_column, list_columns};

pub struct Roles {
    pub date: Option<DateColumn>,
    pub symbol: Option<usize>,
    pub groups: Vec<PriceColumns>,
}

pub fn assign(header: &Header, table: &Table, overrides: &Overrides) -> Result<Roles, InputError> {
    let mut given = Vec::new();
    for (role, name) in &overrides.columns {
        given.push((*role, find_column(&header.names, name, "--columns")?));
    }
    let given_for = |role| given.iter().rfind(|(its, _)| *its == role).map(|&(_, column)| column);
    let mut free: Vec<usize> =
        (0..header.names.len()).filter(|at| given.iter().all(|(_, column)| column != at)).collect();
    let chosen_style = overrides.date_format.as_ref();

    let mut roles = match table.header {
        None if given.is_empty() => return by_position(header, table, chosen_style),
        _ => Roles { date: None, symbol: given_for(Role::Symbol), groups: Vec::new() },
    };
    roles.date = match given_for(Role::Date) {
        Some(at) => {
            let style = chosen_style.cloned().or_else(|| dates::style_of(table, at, Trust::Named));
            let date = DateColumn::new(at, style.unwrap_or(DateStyle::Label));
            Some(dates::with_time(date, header, table, &free))
        }
        None => {
            let prices = given.iter().filter(|(role, _)| matches!(role, Role::Price(_)));
            let block = own_block(header, table, prices.map(|&(_, column)| column).min());
            let own: Vec<usize> = free.iter().copied().filter(|at| block.contains(at)).collect();
            dates::find(header, table, &own, chosen_style)
        }
    };
    free.retain(|&at| {
        roles.date.as_ref().is_none_or(|date| at != date.column && Some(at) != date.time)
    });
    roles.symbol = roles.symbol.or_else(|| find_symbol(header, table, &free));
    free.retain(|&at| Some(at) != roles.symbol);
    if roles.date.is_none() {
        roles.date = dates::find_labels(header, table, &free);
        if let Some(date) = &mut roles.date {
            date.style = chosen_style.cloned().unwrap_or(DateStyle::Label);
            *date = dates::with_time(date.clone(), header, table, &free);
            free.retain(|&at| at != date.column && Some(at) != date.time);
        }
    }
    if let Some(date) = &mut roles.date {
        date.time = given_for(Role::Time).or(date.time);
    }

    roles.groups = prices::by_name(header, table, &free);
    let given_prices = Price::ALL.map(|price| given_for(Role::Price(price)));
    if given_prices.iter().any(Option::is_some) {
        let mut group = roles.groups.pop().filter(|_| roles.groups.is_empty()).unwrap_or_default();
        for (price, column) in
            given_prices.into_iter().enumerate().filter(|(_, column)| column.is_some())
        {
            (group.columns[price], group.rivals[price]) = (column, None);
        }
        roles.groups = vec![group];
    } else if table.header.is_none() {
        roles.groups.extend(
            free.iter()
                .find(|&&at| table.holds_numbers(at))
                .and_then(|&at| prices::by_position(table, at)),
        );
    } else if roles.groups.is_empty() {
        roles.groups = prices::by_elimination(header, table, &free);
    }
    if roles.groups.is_empty() {
        return Err(no_prices(header, table));
    }
    // With a column of symbols, several sets of prices are sessions or venues, not tickers.
    if roles.symbol.is_some() && roles.groups.len() > 1 {
        return Err(no_prices(header, table));
    }
    Ok(roles)
}

/// Tables may stand side by side, each under a date column of the same name. These are the
/// columns of the one that holds `price`.
fn own_block(header: &Header, table: &Table, price: Option<usize>) -> Range<usize> {
    let (names, all) = (&header.names, 0..header.names.len());
    let is_date = |&at: &usize| {
        header.meaning(at) == Some(Meaning::Date) || table.mostly(at, is_written_date)
    };
    let Some((price, start)) = price.and_then(|price| Some((price, (0..price).rfind(is_date)?)))
    else {
        return all;
    };
    let is_twin = |at: &usize| names[*at] == names[start] && is_date(at);
    let first = if (0..start).any(|at| is_twin(&at)) { start } else { 0 };
    first..(price..all.end).find(is_twin).unwrap_or(all.end)
}

fn find_symbol(header: &Header, table: &Table, free: &[usize]) -> Option<usize> {
    let rank = |&at: &usize| {
        let name = header.meanings[at]?;
        let has_words = || table.mostly(at, |cell| !number::is_number(cell.as_bytes()));
        let has_no_prices =
            || table.mostly(at, |cell| !cell.contains('.') || !number::is_number(cell.as_bytes()));
        let fits = match name.meaning {
            Meaning::Symbol => has_no_prices(),
            Meaning::SymbolName => has_words(),
            _ => false,
        };
        fits.then_some((name.rank, at))
    };
    free.iter().filter_map(rank).min().map(|(_, at)| at)
}

/// `[symbol] date [time] O H L C`, trying each place for the date until the rest are bars.
fn by_position(
    header: &Header,
    table: &Table,
    chosen_style: Option<&DateStyle>,
) -> Result<Roles, InputError> {
    let is_word = |cell: &str| !number::is_number(cell.as_bytes());
    for at in 0..table.width.saturating_sub(1).min(3) {
        let reads = |style: &&DateStyle| {
            table.mostly(at, |cell| style.parse(cell.as_bytes(), None).is_some())
        };
        let style = match chosen_style {
            Some(_) => chosen_style.filter(reads).cloned(),
            None => dates::style_of(table, at, Trust::Likely),
        };
        let Some(style) = style else { continue };
        let is_time = |cell: &str| {
            (cell.contains(':') || !cell.contains(['.', ',']))
                && parse_time(cell.as_bytes()).is_some()
        };
        // `930` or `093000` could also be a price; it is a time if bars follow it and not it.
        let has_own_time = matches!(style, DateStyle::Epoch(_));
        let times =
            [None, Some(at + 1).filter(|&next| !has_own_time && table.mostly(next, is_time))];
        let padded = table
            .column(at + 1)
            .any(|cell| cell.len() > 1 && cell.starts_with("0") && is_time(cell));
        for time in if padded { [times[1], times[0]] } else { times } {
            if let Some(group) = prices::by_position(table, time.unwrap_or(at) + 1) {
                let counts_rows = table.column(0).zip(table.column(0).skip(1)).all(|(a, b)| a != b)
                    && !table.mostly(0, is_word);
                let date = DateColumn { time, ..DateColumn::new(at, style) };
                return Ok(Roles {
                    date: Some(date),
                    symbol: (at > 0 && !counts_rows).then_some(0),
                    groups: vec![group],
                });
            }
        }
        // After a written date, large numbers are volumes and not epoch times.
        if table.mostly(at, is_written_date) && !table.mostly(at + 1, is_written_date) {
            break;
        }
    }
    let labels = dates::find_labels(header, table, &[0]).filter(|_| table.width > 4);
    let group = prices::by_position(table, usize::from(labels.is_some()))
        .ok_or_else(|| no_prices(header, table))?;
    Ok(Roles { date: labels, symbol: None, groups: vec![group] })
}

fn no_prices(header: &Header, table: &Table) -> InputError {
    match table.header_line() {
        Some(line) => InputError::at(
            line.number,
            format!(
                "cannot tell which columns hold the prices among {}; name them, as in --columns close=NAME \
             or --columns open=2,high=3,low=4,close=5",
                list_columns(&header.names)
            ),
        ),
        None => InputError::at(
            table.rows[0].number,
            format!(
                "there is no header, and the values ({}) are not open, high, low and close in that order; \
             give each one's place, counted from 1, with --columns date=N,open=N,high=N,low=N,close=N",
                list_columns(&table.rows[0].cells)
            ),
        ),
    }
}
