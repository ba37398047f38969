//! Turns the lines above the data into one name, and perhaps one symbol, per column.

use foldhash::HashSet;

use super::names::{self, Meaning, Name};
use super::sample::SampleRow;
use super::table::{Table, is_written_date, is_written_time};

pub struct Header {
    /// Empty for a column with no name.
    pub names: Vec<String>,
    pub meanings: Vec<Option<Name>>,
    /// From a row of tickers beside the names; empty if there is none.
    pub symbols: Vec<String>,
    /// The number of the row after those that the names and symbols came from.
    pub end: Option<u64>,
}

impl Header {
    pub fn read(table: &Table) -> Self {
        let Some(index) = table.header else {
            let names = vec![String::new(); table.width];
            return Self {
                meanings: vec![None; names.len()],
                names,
                symbols: Vec::new(),
                end: None,
            };
        };
        let line = &table.above[index];
        let mut names = line.cells.clone();
        if table.hints.is_cut_at_every_space {
            rejoin_words(&mut names, table.width);
        }
        align_with_rows(&mut names, table);
        let (mut symbols, mut end) = (Vec::new(), line.next);
        let neighbours = table.above.get(index + 1).into_iter().chain(table.above[..index].last());
        for neighbour in neighbours {
            if let Some(paired) = pair_with_tickers(&names, neighbour) {
                (names, symbols) = paired;
                end = end.max(neighbour.next);
                break;
            }
        }
        Self {
            meanings: names.iter().map(|name| names::meaning(name)).collect(),
            names,
            symbols,
            end: Some(end),
        }
    }

    pub fn meaning(&self, column: usize) -> Option<Meaning> {
        self.meanings.get(column).copied().flatten().map(|name| name.meaning)
    }
}

/// Mends `Adj Close` and its like, which splitting at every space has cut in two.
fn rejoin_words(names: &mut Vec<String>, width: usize) {
    let mut at = 0;
    while at + 1 < names.len() {
        let joined = format!("{} {}", names[at], names[at + 1]);
        let is_one = names::meaning(&joined).is_some_and(|name| name.price().is_some())
            || (!names::is_known(&names[at]) && names::disqualifies(&names[at]));
        if is_one && (names.len() > width || names::key(&names[at]) == "adj") {
            names.splice(at..at + 2, [joined]);
        }
        at += 1;
    }
}

/// R and pandas leave their row labels out of the header, and a time split from its date by a
/// space has no name either.
fn align_with_rows(names: &mut Vec<String>, table: &Table) {
    let names_price = |names: &[String], at: usize| {
        names.get(at..=at).is_some_and(|name| names::prices_named(name) > 0)
    };
    let counts_rows = || {
        let numbers: Vec<_> = table.column(0).map(str::parse::<u32>).collect();
        numbers
            .windows(2)
            .all(|pair| matches!(pair, [Ok(a), Ok(b)] if b.checked_sub(*a) == Some(1)))
    };
    if names.len() < table.width {
        let dates_under_price = names_price(names, 0) && table.mostly(0, is_written_date);
        let unnamed_count = names.len() + 1 == table.width && table.rows.len() > 2 && counts_rows();
        if dates_under_price
            || (unnamed_count && (names_price(names, 0) || table.mostly(1, is_written_date)))
        {
            names.insert(0, String::new());
        }
    }
    if names.len() < table.width
        && let Some(at) = (1..names.len().min(4))
            .find(|&at| names_price(names, at) && table.mostly(at, is_written_time))
    {
        names.insert(at, String::new());
    }
}

/// Reads `row` as the tickers that tell repeated names apart. Merged cells in either are spread.
fn pair_with_tickers(names: &[String], row: &SampleRow) -> Option<(Vec<String>, Vec<String>)> {
    let width = names.len().max(row.cells.len());
    let spread = |cells: &[String]| {
        let mut spread: Vec<String> = cells.to_vec();
        spread.resize(width, String::new());
        for at in 2..width {
            if spread[at].is_empty() {
                spread[at] = spread[at - 1].clone();
            }
        }
        spread
    };
    let (names, mut symbols) = (spread(names), spread(&row.cells));
    let priced = || (1..width).filter_map(|at| Some((names::meaning(&names[at])?.price()?, at)));
    let prices: HashSet<_> = priced().map(|(price, _)| price as usize).collect();
    let pairs: HashSet<_> = priced().map(|(price, at)| (price as usize, &symbols[at])).collect();
    let labelled = names::meaning(row.cell(0)).is_some_and(|name| name.meaning == Meaning::Symbol);
    let tells_apart = pairs.len() > prices.len() && pairs.len() == priced().count();
    let complete = !pairs.is_empty() && pairs.iter().all(|(_, symbol)| !symbol.is_empty());
    if !(complete && (tells_apart || (labelled && row.filled() == width))) {
        return None;
    }
    symbols[0].clear();
    Some((names, symbols))
}
