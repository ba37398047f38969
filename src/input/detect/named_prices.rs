//! Finds the prices that a header names, and sorts them into one group for each symbol.

use foldhash::{HashMap, HashSet};

use super::price_group::{Claim, GroupBuilder};
use crate::data::Price;
use crate::input::cells::names::{self, KnownName};
use crate::input::cells::qualifiers::{self, QualifierPlace};
use crate::input::cells::vocabulary::{INITIALS, Meaning, NAMES, NOT_SECURITIES, SIDES, is_listed};
use crate::input::schema::PriceColumns;
use crate::input::table::{Head, Header, Table};

/// A column whose whole name is a price's.
struct NamedColumn {
    column: usize,
    price: Price,
    name: KnownName,
}

/// The groups that a header names among the `free` columns; empty if it names none.
pub fn find(header: &Header, table: &Table, head: Head<'_>, free: &[usize]) -> Vec<PriceColumns> {
    let mut named = Vec::new();
    for &column in free {
        if let Some(name) = header.known[column]
            && let Some(price) = name.price()
        {
            named.push(NamedColumn { column, price, name });
        }
    }
    let mut groups = if header.symbols.is_empty() {
        by_names_alone(&named, header, table, free)
    } else {
        let mut groups = Groups::default();
        for &NamedColumn { column, price, name } in &named {
            groups.of(&header.symbols[column]).offer(price, Claim { column, rank: name.rank });
        }
        groups.list
    };
    let quotes = quote_columns(header, table, free);
    if groups.is_empty() && !quotes.is_empty() {
        groups.push(GroupBuilder::default());
    }
    if let [only] = &mut groups[..] {
        if only.column(Price::Close).is_some() || !only.has_close() {
            for quote in quotes {
                only.offer(Price::Close, quote);
            }
        }
        only.drop_emptier_columns(head);
    }
    groups.into_iter().map(|group| group.build(table)).collect()
}

/// The claims of a mid, a bid and an ask to the close, which are weaker than any traded price's.
fn quote_columns(header: &Header, table: &Table, free: &[usize]) -> Vec<Claim> {
    let mut claims = Vec::new();
    for &column in free {
        if let Some(name) = header.known[column]
            && name.meaning == Meaning::Quote
        {
            claims.push(Claim { column, rank: usize::MAX - NAMES.len() + name.rank });
        }
    }
    // Among other securities' closes, a lone `BID` or `MID` is a ticker.
    let mut unknown = free.iter().filter(|&&column| header.is_unknown(column));
    let is_ticker = claims.len() == 1
        && free.iter().all(|&column| !matches!(header.meaning(column), Some(Meaning::Price(_))))
        && unknown
            .any(|&column| table.holds_numbers(column) && !is_beside_quote(&header.names[column]));
    if is_ticker { Vec::new() } else { claims }
}

/// `bid_size` or `spread`.
fn is_beside_quote(name: &str) -> bool {
    names::word_keys(name)
        .iter()
        .any(|word| SIDES.contains(&word.as_str()) || is_listed(NOT_SECURITIES, word))
}

/// Weighs plain names such as `Open` against qualified ones such as `AAPL.Open`.
fn by_names_alone(
    named: &[NamedColumn],
    header: &Header,
    table: &Table,
    free: &[usize],
) -> Vec<GroupBuilder> {
    let mut plain = by_plain_names(named, header);
    let bare_names = named.iter().filter(|column| !column.name.is_decorated).count();
    if bare_names >= 4 && plain.size() == 4 {
        return vec![plain];
    }
    if plain.size() < 2 {
        plain = by_initials(header, free).unwrap_or(plain);
    }
    let mut qualified = by_qualified_names(header, free);
    let largest = qualified.iter().map(GroupBuilder::size).max().unwrap_or(0);
    // A lone `Price` or `Last` gives way to whole bars such as `bid_open` to `bid_close`.
    let is_outdone = plain.size() < 2 && largest >= 2 && !is_named_close(&plain, header);
    // In `DE.Open, KO.Open` the first ticker only looks like decoration.
    let is_one_of_many = bare_names == 0 && qualified.len() >= 2 && largest >= plain.size();
    if plain.is_usable() && !is_outdone && !is_one_of_many {
        if let [only] = &qualified[..]
            && !plain.has_close()
        {
            plain.borrow(Price::Close, only);
        }
        return vec![plain];
    }
    if qualified.iter().all(|group| side_rank(group).is_some()) {
        qualified.sort_by_key(|group| (group.has_empty_close(table), side_rank(group)));
        qualified.truncate(1);
    }
    if let [only] = &mut qualified[..] {
        only.symbol = None;
        for price in Price::ALL {
            only.borrow(price, &plain);
        }
    }
    qualified
}

fn by_plain_names(named: &[NamedColumn], header: &Header) -> GroupBuilder {
    let bare = named.iter().filter(|column| !column.name.is_decorated);
    let bare_words: HashSet<&str> = bare.map(|column| column.name.word).collect();
    let mut group = GroupBuilder::default();
    for &NamedColumn { column, price, name } in named {
        // `Open` wins over `Open (USD)`, but `First` has no better claim than `Open Price`.
        let gives_way = name.is_decorated && bare_words.contains(name.word);
        group.offer(price, Claim { column, rank: 2 * name.rank + usize::from(gives_way) });
    }
    if let Some(close) = group.column(Price::Close)
        && let Some(earlier) = close_of_earlier_set(header, close)
    {
        group.contest(Price::Close, earlier);
    }
    group
}

/// In `High, Low, Last, High, Low, Close` the better name belongs to a second set of prices.
/// This finds the `Last`.
fn close_of_earlier_set(header: &Header, close: usize) -> Option<usize> {
    let mut columns = 0..close;
    columns.find(|&at| header.meaning(at) == Some(Meaning::Price(Price::High)))?;
    let earlier = columns.find(|&at| header.meaning(at) == Some(Meaning::Price(Price::Close)))?;
    columns.find(|&at| header.meaning(at) == Some(Meaning::Price(Price::High)))?;
    Some(earlier)
}

fn is_named_close(group: &GroupBuilder, header: &Header) -> bool {
    let name = group.column(Price::Close).and_then(|column| header.known[column]);
    name.is_some_and(|name| name.ranks_with("close"))
}

/// `o,h,l,c`, of which only the open may be absent.
fn by_initials(header: &Header, free: &[usize]) -> Option<GroupBuilder> {
    let mut group = GroupBuilder::default();
    for (price, initial) in INITIALS {
        match free.iter().find(|&&at| header.names[at].eq_ignore_ascii_case(initial)) {
            Some(&column) => group.offer(price, Claim { column, rank: 0 }),
            None if price == Price::Open => {}
            None => return None,
        }
    }
    Some(group)
}

/// A file puts its qualifiers on one side throughout, which tells ticker `LOW` from a low.
fn by_qualified_names(header: &Header, free: &[usize]) -> Vec<GroupBuilder> {
    let first = with_qualifiers(QualifierPlace::First, header, free);
    let last = with_qualifiers(QualifierPlace::Last, header, free);
    if completeness(&last) > completeness(&first) { last } else { first }
}

/// One whole bar counts for more than four lone closes.
fn completeness(groups: &[GroupBuilder]) -> usize {
    groups.iter().map(|group| group.size().pow(2)).sum()
}

fn with_qualifiers(place: QualifierPlace, header: &Header, free: &[usize]) -> Vec<GroupBuilder> {
    let mut groups = Groups::default();
    for &column in free {
        if header.known[column].is_none_or(|name| name.is_decorated)
            && let Some(name) = qualifiers::split(&header.names[column], place)
        {
            groups.of(name.qualifier).offer(name.price, Claim { column, rank: name.rank });
        }
    }
    groups.list.retain(|group| {
        let is_something_else =
            group.size() < 4 && group.symbol.as_deref().is_some_and(qualifiers::disqualifies);
        group.is_usable() && !is_something_else
    });
    groups.list
}

/// Where a group's qualifier stands among the sides, if it is one.
fn side_rank(group: &GroupBuilder) -> Option<usize> {
    // What `openPrice.bid` leaves beside `open` is `Price.bid`.
    let qualifier = group.symbol.as_deref()?;
    let key = names::key(qualifier.strip_prefix("Price.").unwrap_or(qualifier));
    let key = if key == "lasttraded" { "trade" } else { &key };
    SIDES.iter().position(|&side| side == key)
}

/// Groups by symbol, in order of first appearance.
#[derive(Default)]
struct Groups<'a> {
    list: Vec<GroupBuilder>,
    indexes: HashMap<&'a str, usize>,
}

impl<'a> Groups<'a> {
    fn of(&mut self, symbol: &'a str) -> &mut GroupBuilder {
        let index = *self.indexes.entry(symbol).or_insert(self.list.len());
        if index == self.list.len() {
            self.list.push(GroupBuilder::for_symbol(symbol));
        }
        &mut self.list[index]
    }
}
