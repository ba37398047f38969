//! Matches what a command needs against what an input has.

use foldhash::HashSet;

use super::carry::{Catalog, Keep, Kept, Pick};
use super::layout::{Group, Layout, list_columns};
use crate::data::{Fault, Fold, Price, quoted};

/// A wide file's shared columns are carried once for each symbol.
const MOST_KEPT_CELLS: usize = 1_000_000;

/// What a command wants from each row.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// Each price with the flag that needs it. Empty asks for those that every symbol has.
    pub prices: Vec<(Price, String)>,
    pub adjust: bool,
    pub keep: Keep,
    /// Rows will be merged, so kept prices and volumes must be read as numbers.
    pub merging: bool,
    pub implied: Option<String>,
    pub symbols: SymbolFilter,
}

/// The symbols asked for, in any case; empty for all.
#[derive(Clone, Debug, Default)]
pub struct SymbolFilter(HashSet<Vec<u8>>);

impl SymbolFilter {
    pub fn new(symbols: &[String]) -> Self {
        Self(symbols.iter().map(|symbol| symbol.trim().as_bytes().to_ascii_uppercase()).collect())
    }

    pub fn is_set(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn remove(&mut self, symbol: &str) {
        self.0.remove(&symbol.as_bytes().to_ascii_uppercase());
    }

    pub fn list(&self) -> String {
        let mut symbols: Vec<String> = self.0.iter().map(quoted).collect();
        symbols.sort();
        symbols.join(", ")
    }

    pub fn wants(&self, symbol: &[u8]) -> bool {
        let other_case = || {
            symbol.iter().any(u8::is_ascii_lowercase)
                && self.0.contains(&symbol.to_ascii_uppercase())
        };
        self.0.is_empty() || self.0.contains(symbol) || other_case()
    }
}

/// The columns to read for one symbol's bar.
#[derive(Debug)]
pub struct GroupPlan {
    pub group: Group,
    pub prices: Vec<(Price, usize)>,
    pub texts: Vec<Option<usize>>,
    pub numbers: Vec<Option<usize>>,
}

#[derive(Debug)]
pub struct Plan {
    pub layout: Layout,
    pub groups: Vec<GroupPlan>,
    pub kept: Vec<Kept>,
    /// How each carried number is merged. The implied volatility, if asked for, is the first.
    pub folds: Vec<Fold>,
    pub symbols: SymbolFilter,
}

impl Plan {
    pub fn new(layout: Layout, request: &Request) -> Result<Self, Fault> {
        let wanted = |group: &&Group| {
            group.symbol.as_ref().is_none_or(|symbol| request.symbols.wants(symbol.as_bytes()))
        };
        let mut needed = request.prices.clone();
        if needed.is_empty() {
            // A batch holds the same prices for all its rows.
            let is_shared = |&price: &Price| {
                layout.groups.iter().filter(wanted).all(|group| group.column(price).is_some())
            };
            let mut shared: Vec<Price> = Price::OHLC.into_iter().filter(is_shared).collect();
            shared.extend(shared.is_empty().then_some(Price::Close));
            needed.extend(shared.into_iter().map(|price| (price, "check".to_owned())));
        }
        let mut groups = Vec::new();
        for group in layout.groups.iter().filter(wanted) {
            let prices = price_columns(&layout, group, &needed, request.adjust)?;
            groups.push(GroupPlan {
                group: group.clone(),
                prices,
                texts: Vec::new(),
                numbers: Vec::new(),
            });
        }
        let catalog = Catalog::new(&layout);
        let columns = catalog.kept(&request.keep)?;
        if columns.len().saturating_mul(groups.len()) > MOST_KEPT_CELLS {
            return Err(Fault::new(format!(
                "--keep would carry {} columns for each of {} symbols, over the limit of 1,000,000 cells from one row; keep fewer",
                columns.len(),
                groups.len()
            )));
        }
        let mut folds = Vec::new();
        // Returns the column's place in a batch.
        let mut carry = |pick: Pick<'_>, fold: Option<Fold>| {
            let mut place = 0;
            for GroupPlan { group, texts, numbers, .. } in &mut groups {
                let carried = if fold.is_some() { numbers } else { texts };
                place = carried.len();
                carried.push(catalog.column(pick, group));
            }
            folds.extend(fold);
            place
        };
        if let Some(name) = &request.implied {
            carry(catalog.find(name, "--implied")?.1, Some(Fold::Last));
        }
        let keep = |(name, pick): (String, Pick<'_>)| {
            let fold = if request.merging { catalog.fold(&name, pick) } else { None };
            let place = carry(pick, fold);
            if fold.is_some() { Kept::Number(name, place) } else { Kept::Text(name, place) }
        };
        let kept = columns.into_iter().map(keep).collect();
        Ok(Self { layout, groups, kept, folds, symbols: request.symbols.clone() })
    }
}

fn price_columns(
    layout: &Layout,
    group: &Group,
    needed: &[(Price, String)],
    adjust: bool,
) -> Result<Vec<(Price, usize)>, Fault> {
    let mut prices: Vec<Price> = needed.iter().map(|(price, _)| *price).collect();
    let fault = |message| Fault { line: layout.header_line, message };
    if adjust {
        if group.column(Price::AdjClose).is_none() {
            return Err(fault("--adjust needs an adjusted close and there is none; name it with --columns adj-close=NAME".into()));
        }
        prices.extend([Price::Close, Price::AdjClose]);
    }
    prices.sort();
    prices.dedup();
    let absent: Vec<&str> = prices
        .iter()
        .filter(|&&price| group.column(price).is_none())
        .map(|price| price.name())
        .collect();
    if let Some(first) = absent.first() {
        let has = |price| group.column(price).is_some();
        let flag = needed
            .iter()
            .find(|(price, _)| price.name() == *first)
            .map_or("--adjust", |(_, flag)| flag);
        let works = if !flag.starts_with("--method") {
            ""
        } else if has(Price::Close) {
            "use --method ctc, which needs only closes, or "
        } else if has(Price::High) && has(Price::Low) {
            "use --method parkinson, or "
        } else {
            ""
        };
        let whose = group
            .symbol
            .as_ref()
            .map_or(String::new(), |symbol| format!(" for {}", quoted(symbol)));
        let among = layout
            .header_line
            .map_or(String::new(), |_| format!(" among {}", list_columns(&layout.names)));
        return Err(fault(format!(
            "there is no {} column{whose}{among}, which {flag} needs; {works}name it with --columns {first}=NAME",
            absent.join(" or "),
        )));
    }
    let mut columns = Vec::new();
    for (price, column) in
        prices.into_iter().filter_map(|price| Some((price, group.column(price)?)))
    {
        if let Some(rival) = group.rivals[price as usize] {
            return Err(fault(format!(
                "{} and {} could each be the {name}; choose with --columns {name}={}",
                layout.cite(column),
                layout.cite(rival),
                column + 1,
                name = price.name()
            )));
        }
        columns.push((price, column));
    }
    Ok(columns)
}
