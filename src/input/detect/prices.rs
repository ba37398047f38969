//! Which columns hold the prices, and for which symbols.

use foldhash::{HashMap, HashSet};

use super::header::Header;
use super::names::{self, Meaning};
use super::table::Table;
use super::vocabulary::{INITIALS, SIDES};
use crate::data::Price;
use crate::input::number::Decimal;
use crate::input::schema::{PriceColumns, behaves_as_bar};

/// Columns gathered for one group, each with the rank of its name.
#[derive(Clone, Default)]
struct Candidates {
    symbol: Option<String>,
    best: [Option<(usize, usize)>; 5],
    rivals: [Option<usize>; 5],
}

impl Candidates {
    fn offer(&mut self, price: Price, rank: usize, column: usize, table: &Table) {
        let (best, rival) = (&mut self.best[price as usize], &mut self.rivals[price as usize]);
        match *best {
            Some((held, _)) if held < rank => {}
            Some((held, at)) if held == rank => {
                *rival = rival.or(table.column(at).ne(table.column(column)).then_some(column));
            }
            _ => (*best, *rival) = (Some((rank, column)), None),
        }
    }

    /// In `High, Low, Last, High, Low, Close` the better name belongs to another set of prices.
    fn doubt_a_later_close(&mut self, header: &Header) {
        let Some((rank, close)) = self.best[Price::Close as usize] else { return };
        let next = |from: usize, price| {
            (from..close).find(|&at| header.meaning(at) == Some(Meaning::Price(price)))
        };
        let earlier = next(0, Price::High).and_then(|high| next(high, Price::Close));
        if let Some(earlier) = earlier.filter(|&at| next(at, Price::High).is_some()) {
            self.best[Price::Close as usize] = Some((rank, earlier));
            self.rivals[Price::Close as usize] = Some(close);
        }
    }

    fn has(&self, price: Price) -> bool {
        self.best[price as usize].is_some()
    }

    fn has_close(&self) -> bool {
        self.has(Price::Close) || self.has(Price::AdjClose)
    }

    fn is_usable(&self) -> bool {
        self.has_close() || (self.has(Price::High) && self.has(Price::Low))
    }

    fn size(&self) -> usize {
        Price::OHLC.into_iter().filter(|&price| self.has(price)).count()
    }

    fn into_group(self) -> PriceColumns {
        let mut columns = self.best.map(|best| best.map(|(_, column)| column));
        columns[Price::Close as usize] =
            columns[Price::Close as usize].or(columns[Price::AdjClose as usize]);
        PriceColumns { symbol: self.symbol, columns, rivals: self.rivals }
    }
}

/// Sorts `(symbol, price, rank, column)` into groups, in order of first appearance.
fn gather<'a>(
    found: impl Iterator<Item = (&'a str, Price, usize, usize)>,
    table: &Table,
) -> Vec<Candidates> {
    let (mut groups, mut places) = (Vec::new(), HashMap::default());
    for (symbol, price, rank, column) in found {
        let place = *places.entry(symbol).or_insert(groups.len());
        if place == groups.len() {
            groups.push(Candidates { symbol: Some(symbol.to_owned()), ..Default::default() });
        }
        groups[place].offer(price, rank, column, table);
    }
    groups
}

/// The groups that a header names among the `free` columns; empty if it names none.
pub fn by_name(header: &Header, table: &Table, free: &[usize]) -> Vec<PriceColumns> {
    let named = || {
        free.iter()
            .filter_map(|&at| header.meanings[at].and_then(|name| Some((name.price()?, name, at))))
    };
    if !header.symbols.is_empty() {
        let found =
            named().map(|(price, name, at)| (header.symbols[at].as_str(), price, name.rank, at));
        return gather(found, table).into_iter().map(Candidates::into_group).collect();
    }
    let mut plain = Candidates::default();
    // `Open` wins over `Open (USD)`, but `First` has no better claim than `Open Price`.
    let bare: HashSet<&str> =
        named().filter(|(_, name, _)| !name.decorated).map(|(_, name, _)| name.word).collect();
    named().for_each(|(price, name, at)| {
        let yields = name.decorated && bare.contains(name.word);
        plain.offer(price, 2 * name.rank + usize::from(yields), at, table)
    });
    plain.doubt_a_later_close(header);
    let exact = named().filter(|(_, name, _)| !name.decorated).count();
    if exact >= 4 && plain.size() == 4 {
        return vec![plain.into_group()];
    }
    if plain.size() < 2 {
        plain = by_initials(header, free).unwrap_or(plain);
    }
    let mut qualified = by_qualifier(header, table, free);
    let largest = qualified.iter().map(Candidates::size).max().unwrap_or(0);
    let plain_stands = plain.is_usable()
        && (plain.size() >= 2 || largest < 2 || names_a_true_close(&plain, header));
    // In `DE.Open, KO.Open` the first ticker only looks like decoration.
    if plain_stands && (exact > 0 || qualified.len() < 2 || largest < plain.size()) {
        if let (false, [only]) = (plain.has_close(), &qualified[..]) {
            plain.best[Price::Close as usize] = only.best[Price::Close as usize];
        }
        return vec![plain.into_group()];
    }
    let side = |group: &Candidates| {
        SIDES
            .iter()
            .position(|side| Some(*side) == group.symbol.as_deref().map(names::key).as_deref())
    };
    if qualified.iter().all(|group| side(group).is_some()) {
        qualified.sort_by_key(side);
        qualified.truncate(1);
    }
    if let [only] = &mut qualified[..] {
        only.symbol = None;
        only.best = std::array::from_fn(|price| only.best[price].or(plain.best[price]));
    }
    qualified.into_iter().map(Candidates::into_group).collect()
}

fn names_a_true_close(plain: &Candidates, header: &Header) -> bool {
    let rank_of_close = names::meaning("close").map(|name| name.rank);
    plain.best[Price::Close as usize]
        .is_some_and(|(_, at)| header.meanings[at].map(|name| name.rank) == rank_of_close)
}

fn by_initials(header: &Header, free: &[usize]) -> Option<Candidates> {
    let mut group = Candidates::default();
    for (best, initial) in group.best.iter_mut().zip(INITIALS) {
        *best = free
            .iter()
            .find(|&&at| header.names[at].eq_ignore_ascii_case(initial))
            .map(|&at| (0, at));
    }
    [Price::High, Price::Low, Price::Close]
        .into_iter()
        .all(|price| group.has(price))
        .then_some(group)
}

/// A file puts its qualifiers on one side throughout, which tells ticker `LOW` from a low.
fn by_qualifier(header: &Header, table: &Table, free: &[usize]) -> Vec<Candidates> {
    let unclaimed =
        free.iter().filter(|&&at| header.meanings[at].is_none_or(|name| name.decorated));
    let readings: Vec<_> = unclaimed.map(|&at| (names::qualified(&header.names[at]), at)).collect();
    let with_side = |side: usize| {
        let found = readings.iter().filter_map(|(both, at)| {
            both[side].as_ref().map(|name| (name.qualifier, name.price, name.rank, *at))
        });
        let mut groups = gather(found, table);
        groups.retain(|group| {
            let spoiled =
                group.size() < 4 && group.symbol.as_deref().is_some_and(names::disqualifies);
            group.is_usable() && !spoiled
        });
        groups
    };
    let weight =
        |groups: &Vec<Candidates>| groups.iter().map(|group| group.size().pow(2)).sum::<usize>();
    std::cmp::max_by_key(with_side(1), with_side(0), weight)
}

/// Under a header that names no price: a lone column of numbers, or one column per ticker.
pub fn by_elimination(header: &Header, table: &Table, free: &[usize]) -> Vec<PriceColumns> {
    let could_be_close =
        |&at: &usize| header.meaning(at) != Some(Meaning::Volume) || header.names[at].len() == 1;
    let named: Vec<usize> = free
        .iter()
        .copied()
        .filter(could_be_close)
        .filter(|&at| !header.names[at].is_empty())
        .collect();
    let numeric: Vec<usize> = named.iter().copied().filter(|&at| table.holds_numbers(at)).collect();
    if let [only] = numeric[..] {
        let other_price = header.meaning(only).is_some()
            || names::qualified(&header.names[only]).iter().any(Option::is_some);
        return if other_price { Vec::new() } else { vec![PriceColumns::of_close(None, only)] };
    }
    let is_ticker = |&at: &usize| {
        let name = &header.names[at];
        let last_word_aside =
            name.strip_suffix(" Equity").or(name.strip_suffix(" Index")).unwrap_or(name);
        let spelled = last_word_aside
            .chars()
            .all(|c| c.is_ascii_uppercase() || c.is_ascii_digit() || "^.-=/:_ ".contains(c));
        spelled && name.len() <= 24 && !SIDES.contains(&names::key(name).as_str())
    };
    let is_bars =
        numeric.windows(4).any(|four| mostly_bars(table, four[0]) && four[3] == four[0] + 3);
    if numeric.is_empty() || is_bars || !numeric.iter().all(is_ticker) {
        return Vec::new();
    }
    // A ticker listed later than the sampled rows has an empty column so far.
    let is_priced = |at| numeric.binary_search(&at).is_ok() || table.column(at).next().is_none();
    let tickers = named.into_iter().filter(|&at| is_ticker(&at) && is_priced(at));
    tickers.map(|at| PriceColumns::of_close(Some(header.names[at].clone()), at)).collect()
}

/// With no header: open, high, low and close from column `first` on, or a close alone.
pub fn by_position(table: &Table, first: usize) -> Option<PriceColumns> {
    if mostly_bars(table, first) {
        let columns = [Some(first), Some(first + 1), Some(first + 2), Some(first + 3), None];
        return Some(PriceColumns { columns, ..PriceColumns::default() });
    }
    (table.width == first + 1 && table.holds_numbers(first))
        .then(|| PriceColumns::of_close(None, first))
}

fn mostly_bars(table: &Table, first: usize) -> bool {
    [Decimal::Point, Decimal::Comma].into_iter().any(|decimal| {
        let verdicts = table.rows.iter().filter_map(|row| {
            behaves_as_bar(std::array::from_fn(|price| row.cell(first + price).as_bytes()), decimal)
        });
        let (good, all) =
            verdicts.fold((0, 0), |(good, all), fine| (good + usize::from(fine), all + 1));
        2 * all > table.rows.len() && 5 * good >= 4 * all
    })
}
