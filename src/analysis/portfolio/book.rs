//! From holdings to positions: finds each one's prices, and weighs it.

use foldhash::HashMap;

use crate::diagnostics::{InputError, PortfolioError, PortfolioWarning, RunError};
use crate::input::holdings::{HoldingRole, Holdings, Lot};
use crate::series::{Aligned, DailyBars};

/// Before a rate's symbol, this turns it round.
const INVERSE: &str = "1/";

/// Products of larger weights or amounts could overflow.
const LARGEST_SIZE: f64 = 1e100;

/// The symbols whose prices some holdings need, each with whether they can do without it.
pub fn symbols_held(holdings: &Holdings) -> Vec<(&str, bool)> {
    let mut symbols = Vec::new();
    for lot in &holdings.lots {
        symbols.push((lot.symbol.as_str(), lot.may_be_cash || lot.size == 0.0));
        symbols.extend(lot.fx.as_deref().map(|fx| (quoted_symbol(fx), false)));
    }
    symbols
}

fn quoted_symbol(rate: &str) -> &str {
    rate.strip_prefix(INVERSE).map_or(rate, str::trim)
}

/// The positions that one lot adds to. Cash has none of its own.
struct Link {
    own: Option<usize>,
    rate: Option<usize>,
}

/// How much of each aligned series is held.
pub struct Book {
    /// As fractions of the capital.
    pub weights: Vec<f64>,
    /// The sum of the holdings' weights, without those of the rates that convert them.
    pub net_weight: f64,
    /// In money, if that is known.
    pub capital: Option<f64>,
}

/// Each lot with its positions.
pub struct Positions<'a> {
    holdings: &'a Holdings,
    links: Vec<Link>,
}

impl<'a> Positions<'a> {
    /// Leaves in `prices` a series for each position: the holdings in their order, then the rates.
    pub fn find(holdings: &'a Holdings, prices: &mut Vec<DailyBars>) -> Result<Self, InputError> {
        let mut shelf = Shelf::new(std::mem::take(prices));
        let (mut links, mut missing) = (Vec::new(), Vec::new());
        for lot in &holdings.lots {
            let own = shelf.position(&lot.symbol, !lot.may_be_cash);
            if own.is_none() && !lot.may_be_cash && lot.size != 0.0 {
                missing.push((lot.place, lot.symbol.clone()));
            }
            links.push(Link { own, rate: None });
        }
        for (lot, link) in holdings.lots.iter().zip(&mut links) {
            let Some(fx) = &lot.fx else { continue };
            link.rate = shelf.rate(fx);
            if link.rate.is_none() {
                missing.push((lot.place, quoted_symbol(fx).to_owned()));
            }
        }
        if let Some(&(place, _)) = missing.first() {
            let symbols = distinct(missing.into_iter().map(|(_, symbol)| symbol));
            return Err(InputError { place, ..InputError::new(PortfolioError::NoPrices(symbols)) });
        }
        *prices = shelf.into_positions();
        if prices.is_empty() {
            return Err(InputError::new(PortfolioError::NothingHeld));
        }
        Ok(Self { holdings, links })
    }

    fn lots(&self) -> impl Iterator<Item = (&Lot, &Link)> + Clone {
        self.holdings.lots.iter().zip(&self.links)
    }

    /// What is to be said of the holdings, given their `prices`.
    pub fn warnings(&self, prices: &[DailyBars]) -> Vec<PortfolioWarning> {
        let mut warnings = self.holdings.warnings.clone();
        let cash = self.lots().filter(|(lot, link)| lot.may_be_cash && link.own.is_none());
        let cash = distinct(cash.map(|(lot, _)| lot.symbol.clone()));
        warnings.extend((!cash.is_empty()).then_some(PortfolioWarning::Cash(cash)));
        // The holdings and the prices may spell one currency in two ways, so each is judged alone.
        let unconverted = self.lots().filter(|(lot, _)| lot.fx.is_none());
        let stated = distinct(unconverted.clone().filter_map(|(lot, _)| lot.currency.clone()));
        let quoted = distinct(unconverted.filter_map(|(_, at)| prices[at.own?].currency.clone()));
        let mixed = [stated, quoted].into_iter().find(|currencies| currencies.len() > 1);
        warnings.extend(mixed.map(PortfolioWarning::Currencies));
        warnings
    }

    /// The book at the closes of the last day. `capital` is what a flag gives.
    pub fn weigh(&self, aligned: &Aligned, capital: Option<f64>) -> Result<Book, InputError> {
        let price = |position: Option<usize>| {
            position.map_or(1.0, |position| aligned.series[position].price_on(aligned.last_day()))
        };
        let mut sizes = vec![0.0; aligned.series.len()];
        let (mut converted, mut cash) = (sizes.clone(), 0.0);
        for (lot, link) in self.lots() {
            let size = match self.holdings.sized_by {
                HoldingRole::Quantity => lot.size * price(link.own) * price(link.rate),
                HoldingRole::Value => lot.size * price(link.rate),
                _ => lot.size,
            };
            *link.own.map_or(&mut cash, |own| &mut sizes[own]) += size;
            if let Some(rate) = link.rate {
                converted[rate] += size;
            }
        }
        // Cash is part of the capital, and a loan is not.
        let gross = sizes.iter().map(|size| size.abs()).sum::<f64>() + cash.max(0.0);
        let (capital, whole) = match self.holdings.sized_by {
            HoldingRole::Weight => (capital, 1.0),
            _ => (capital.or(Some(gross)), capital.unwrap_or(gross)),
        };
        if gross == 0.0 {
            return Err(InputError::new(PortfolioError::NothingHeld));
        }
        if ![gross, gross / whole, capital.unwrap_or(0.0)].iter().all(|&size| size < LARGEST_SIZE) {
            return Err(InputError::new(RunError::Overflow { column: "the book's size".into() }));
        }
        let weights = sizes.iter().zip(converted).map(|(own, rate)| (own + rate) / whole).collect();
        Ok(Book { weights, net_weight: (sizes.iter().sum::<f64>() + cash) / whole, capital })
    }
}

fn distinct(names: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = foldhash::HashSet::default();
    names.filter(|name| seen.insert(name.clone())).collect()
}

/// The series that were read, which become positions in the order that they are asked for.
struct Shelf {
    series: Vec<DailyBars>,
    /// Places in `series`, by each symbol as it is spelled and in upper case.
    places: HashMap<String, usize>,
    /// The position of each place that has been asked for.
    positions: HashMap<usize, usize>,
}

impl Shelf {
    fn new(series: Vec<DailyBars>) -> Self {
        let places = series.iter().enumerate();
        let in_any_case = places.clone().map(|(at, one)| (one.symbol.to_ascii_uppercase(), at));
        let places = in_any_case.chain(places.map(|(at, one)| (one.symbol.clone(), at))).collect();
        Self { series, places, positions: HashMap::default() }
    }

    fn place(&self, symbol: &str) -> Option<usize> {
        self.places.get(symbol).or_else(|| self.places.get(&symbol.to_ascii_uppercase())).copied()
    }

    fn position(&mut self, symbol: &str, in_any_case: bool) -> Option<usize> {
        let place =
            self.place(symbol).filter(|&at| in_any_case || self.series[at].symbol == symbol)?;
        let next = self.positions.len();
        Some(*self.positions.entry(place).or_insert(next))
    }

    fn rate(&mut self, rate: &str) -> Option<usize> {
        let quoted = &self.series[self.place(quoted_symbol(rate))?];
        if !rate.starts_with(INVERSE) {
            return self.position(rate, true);
        }
        let name = format!("{INVERSE}{}", quoted.symbol);
        if !self.places.contains_key(&name) {
            self.series.push(quoted.inverse(name.clone()));
            self.places.insert(name.clone(), self.series.len() - 1);
        }
        self.position(&name, false)
    }

    fn into_positions(mut self) -> Vec<DailyBars> {
        let mut positions = vec![DailyBars::default(); self.positions.len()];
        for (place, position) in self.positions {
            positions[position] = std::mem::take(&mut self.series[place]);
        }
        positions
    }
}
