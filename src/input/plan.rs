//! Matches what a command needs against what an input has.

use foldhash::HashSet;

use super::detect::names::{self, Meaning};
use super::layout::{Group, Layout, find_column, list_columns};
use crate::data::{Fault, Fold, Price, quoted};

/// What a command wants from each row.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// Each price with the flag that needs it. Empty asks for whichever there are.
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

    pub fn wants(&self, symbol: &[u8]) -> bool {
        let other_case = || {
            symbol.iter().any(u8::is_ascii_lowercase)
                && self.0.contains(&symbol.to_ascii_uppercase())
        };
        self.0.is_empty() || self.0.contains(symbol) || other_case()
    }
}

#[derive(Clone, Debug)]
pub enum Keep {
    All,
    Named(Vec<String>),
    /// The names that another file gave; one that this file lacks stays empty.
    Like(Vec<String>),
}

impl Default for Keep {
    fn default() -> Self {
        Self::Named(Vec::new())
    }
}

/// A kept column's name and its place in a batch.
#[derive(Clone, Debug, PartialEq)]
pub enum Kept {
    Text(String, usize),
    Number(String, usize),
}

impl Kept {
    pub fn name(&self) -> &str {
        let (Self::Text(name, _) | Self::Number(name, _)) = self;
        name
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
        let mut groups = Vec::new();
        for group in layout.groups.iter().filter(wanted) {
            let prices = price_columns(&layout, group, request)?;
            groups.push(GroupPlan {
                group: group.clone(),
                prices,
                texts: Vec::new(),
                numbers: Vec::new(),
            });
        }
        let mut plan = Self {
            layout,
            groups,
            kept: Vec::new(),
            folds: Vec::new(),
            symbols: request.symbols.clone(),
        };
        if let Some(name) = &request.implied {
            let column = find_column(&plan.layout.names, name, "--implied")?;
            plan.carry(Some(column), Some(Fold::Last));
        }
        for (name, column) in plan.kept_columns(&request.keep)? {
            let fold = column.and_then(|column| plan.fold_of(column)).filter(|_| request.merging);
            let place = plan.carry(column, fold);
            plan.kept.push(if fold.is_some() {
                Kept::Number(name, place)
            } else {
                Kept::Text(name, place)
            });
        }
        Ok(plan)
    }

    fn role_of(&self, column: usize) -> Option<Price> {
        let has =
            |price| self.layout.groups.iter().any(|group| group.column(price) == Some(column));
        Price::ALL.into_iter().find(|&price| has(price))
    }

    fn fold_of(&self, column: usize) -> Option<Fold> {
        let volume = names::meaning(&self.layout.names[column])
            .is_some_and(|name| name.meaning == Meaning::Volume);
        match self.role_of(column) {
            Some(Price::Open) => Some(Fold::First),
            Some(Price::High) => Some(Fold::Max),
            Some(Price::Low) => Some(Fold::Min),
            _ => volume.then_some(Fold::Sum),
        }
    }

    fn kept_columns(&self, keep: &Keep) -> Result<Vec<(String, Option<usize>)>, Fault> {
        let layout = &self.layout;
        let wide = layout.groups.len() > 1;
        let name_of = |column: usize| match (self.role_of(column), layout.names[column].as_str()) {
            (Some(price), name) if name.is_empty() || (wide && layout.owners.is_empty()) => {
                price.name().to_owned()
            }
            (_, "") => format!("column_{}", column + 1),
            (_, name) => name.to_owned(),
        };
        let required = matches!(keep, Keep::Named(_));
        let (Keep::Named(wanted) | Keep::Like(wanted)) = keep else {
            let mut seen = HashSet::default();
            let columns = (0..layout.names.len()).filter(|&column| !layout.identifies_row(column));
            let all = columns.map(|column| (name_of(column), Some(column)));
            return Ok(all.filter(|(name, _)| !wide || seen.insert(name.clone())).collect());
        };
        let find = |name: &String| {
            let by_role =
                Price::ALL.into_iter().find(|price| price.name().eq_ignore_ascii_case(name));
            let by_role = by_role.and_then(|price| layout.groups[0].column(price));
            match find_column(&layout.names, name.strip_prefix("column_").unwrap_or(name), "--keep")
            {
                Ok(column) if required => Ok((name_of(column), Some(column))),
                Err(fault) if required && by_role.is_none() => Err(fault),
                found => Ok((name.clone(), found.ok().or(by_role))),
            }
        };
        wanted.iter().map(find).collect()
    }

    /// Has every group carry its own counterpart of `column`; returns the place in a batch.
    fn carry(&mut self, column: Option<usize>, fold: Option<Fold>) -> usize {
        let (role, layout) = (column.and_then(|column| self.role_of(column)), &self.layout);
        let mut place = 0;
        for GroupPlan { group, texts, numbers, .. } in &mut self.groups {
            let own = column.and_then(|column| match (role, layout.owners.get(column)) {
                (Some(price), _) => group.column(price),
                (None, Some(owner)) if !owner.is_empty() => (0..layout.names.len()).find(|&at| {
                    layout.names[at] == layout.names[column]
                        && Some(&layout.owners[at]) == group.symbol.as_ref()
                }),
                _ => Some(column),
            });
            let carried = if fold.is_some() { numbers } else { texts };
            place = carried.len();
            carried.push(own);
        }
        self.folds.extend(fold);
        place
    }
}

fn price_columns(
    layout: &Layout,
    group: &Group,
    request: &Request,
) -> Result<Vec<(Price, usize)>, Fault> {
    let mut prices: Vec<Price> = request.prices.iter().map(|(price, _)| *price).collect();
    if prices.is_empty() {
        prices.extend(Price::OHLC.into_iter().filter(|&price| group.column(price).is_some()));
    }
    let fault = |message| Fault { line: layout.header_line, message };
    if request.adjust {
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
        let works = if has(Price::Close) {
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
            "there is no {} column{whose}{among}, which {} needs; {works}name it with --columns {first}=NAME",
            absent.join(" or "),
            request
                .prices
                .iter()
                .find(|(price, _)| price.name() == *first)
                .map_or("--adjust", |(_, flag)| flag)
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
