//! Matches what a command needs against what an input has.

use foldhash::HashSet;

use super::kept_columns::{Catalog, Keep, Kept, Pick};
use super::schema::{PriceColumns, Schema, list_columns};
use crate::data::{Aggregate, Batch, Price, quoted};
use crate::diagnostics::{InputError, ReadingError, ReadingWarning};

/// A wide file's shared columns are carried once for each symbol.
const MOST_KEPT_CELLS: usize = 1_000_000;

/// What a command wants from each row.
#[derive(Clone, Debug, Default)]
pub struct RequiredColumns {
    /// Each price with the flag that needs it. Empty asks for those that every symbol has.
    pub prices: Vec<(Price, String)>,
    /// Prices that are read if every symbol has them. A cell that holds none gives NaN, and is
    /// no data issue.
    pub optional_prices: Vec<Price>,
    /// The rows will be merged into bars of this length, so one price column may do for all four.
    pub trades_into: Option<crate::time::Interval>,
    /// The flag, if any, that cannot do without true dates.
    pub dates_needed_by: Option<&'static str>,
    /// The flag or command, if any, that shows prices and so depends on their size.
    pub prices_shown_by: Option<&'static str>,
    /// The input is one of several that are joined, whose dates and prices must compare.
    pub is_joined: bool,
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
    pub group: PriceColumns,
    pub prices: Vec<(Price, usize)>,
    pub optional_prices: Vec<(Price, usize)>,
    pub texts: Vec<Option<usize>>,
    pub numbers: Vec<Option<usize>>,
}

#[derive(Debug)]
pub struct ReadPlan {
    pub schema: Schema,
    pub groups: Vec<GroupPlan>,
    pub kept: Vec<Kept>,
    /// How each carried number is merged. The implied volatility, if asked for, is the first.
    pub aggregates: Vec<Aggregate>,
    pub symbols: SymbolFilter,
    /// Each row is a trade or a quote, whose one price is read as the close.
    pub is_trades: bool,
}

impl ReadPlan {
    /// Gives an empty batch the kept columns that this plan fills.
    pub fn prepare(&self, batch: &mut Batch) {
        if let Some(group) = self.groups.first() {
            batch.texts.resize_with(group.texts.len(), Default::default);
            batch.numbers.resize_with(group.numbers.len(), Vec::new);
        }
    }

    /// The prices that every bar must have; `None` if no symbol is read.
    pub fn needed_prices(&self) -> Option<Vec<Price>> {
        Some(self.groups.first()?.prices.iter().map(|&(price, _)| price).collect())
    }

    /// The doubts about this reading. `is_year_stated` says whether `--trading-periods` is given.
    pub fn warnings(&self, is_year_stated: bool) -> Vec<ReadingWarning> {
        let schema = &self.schema;
        let mut warnings = Vec::new();
        if let Some(sign) = schema.sign_of_newest_first {
            warnings.push(ReadingWarning::SeemsNewestFirst { sign });
        } else if let Some(date) = &schema.date {
            if date.undecided {
                let affects_year = !is_year_stated && !date.shows_clock;
                warnings.push(ReadingWarning::DateOrderUndecided { affects_year });
            } else if !date.is_dated() && date.looks_dated {
                warnings
                    .push(ReadingWarning::DatesNotUnderstood { column: schema.cite(date.column) });
            }
        }
        warnings
    }

    pub fn new(schema: Schema, required: &RequiredColumns) -> Result<Self, InputError> {
        refuse_doubts(&schema, required)?;
        let wanted = |group: &&PriceColumns| {
            group.symbol.as_ref().is_none_or(|symbol| required.symbols.wants(symbol.as_bytes()))
        };
        let mut needed = required.prices.clone();
        if needed.is_empty() {
            // A batch holds the same prices for all its rows.
            let is_shared = |&price: &Price| {
                schema.groups.iter().filter(wanted).all(|group| group.column(price).is_some())
            };
            let mut shared: Vec<Price> = Price::OHLC.into_iter().filter(is_shared).collect();
            shared.extend(shared.is_empty().then_some(Price::Close));
            needed.extend(shared.into_iter().map(|price| (price, "check".to_owned())));
        }
        let is_trades = holds_trades(&schema, required);
        if is_trades {
            needed = vec![(Price::Close, "--resample".to_owned())];
        }
        let mut optional = required.optional_prices.clone();
        optional.retain(|&price| {
            let mut groups = schema.groups.iter().filter(wanted);
            groups.all(|group| {
                group.column(price).is_some() && group.rivals[price as usize].is_none()
            })
        });
        let mut groups = Vec::new();
        for group in schema.groups.iter().filter(wanted) {
            let prices = price_columns(&schema, group, &needed, required.adjust)?;
            let mut optional_prices = Vec::new();
            for &price in &optional {
                if let Some(column) = group.column(price)
                    && prices.iter().all(|&(read, _)| read != price)
                {
                    optional_prices.push((price, column));
                }
            }
            groups.push(GroupPlan {
                optional_prices,
                group: group.clone(),
                prices,
                texts: Vec::new(),
                numbers: Vec::new(),
            });
        }
        let catalog = Catalog::new(&schema);
        let columns = catalog.kept(&required.keep)?;
        if columns.len().saturating_mul(groups.len()) > MOST_KEPT_CELLS {
            return Err(InputError::new(format!(
                "--keep would carry {} columns for each of {} symbols, over the limit of 1,000,000 cells from one row; keep fewer",
                columns.len(),
                groups.len()
            )));
        }
        let mut aggregates = Vec::new();
        // Returns the column's place in a batch.
        let mut carry = |pick: Pick<'_>, fold: Option<Aggregate>| {
            let mut place = 0;
            for GroupPlan { group, texts, numbers, .. } in &mut groups {
                let carried = if fold.is_some() { numbers } else { texts };
                place = carried.len();
                carried.push(catalog.column(pick, group));
            }
            aggregates.extend(fold);
            place
        };
        if let Some(name) = &required.implied {
            carry(catalog.find(name, "--implied")?.1, Some(Aggregate::Last));
        }
        let keep = |(name, pick): (String, Pick<'_>)| {
            let fold = if required.merging { catalog.fold(&name, pick) } else { None };
            let place = carry(pick, fold);
            if fold.is_some() { Kept::Number(name, place) } else { Kept::Text(name, place) }
        };
        let kept = columns.into_iter().map(keep).collect();
        Ok(Self { schema, groups, kept, aggregates, is_trades, symbols: required.symbols.clone() })
    }
}

/// Whether the rows are single prices that `--resample` will make into bars.
fn holds_trades(schema: &Schema, required: &RequiredColumns) -> bool {
    let Some(interval) = required.trades_into else { return false };
    let has_one_price = schema
        .groups
        .iter()
        .all(|group| group.column(Price::Close).is_some() && group.column(Price::High).is_none());
    let is_finer = schema
        .date
        .as_ref()
        .is_some_and(|date| date.is_intraday || (date.shows_clock && interval.is_intraday()));
    has_one_price && is_finer
}

/// Refuses a reading that is in doubt, where a flag depends on it.
fn refuse_doubts(schema: &Schema, required: &RequiredColumns) -> Result<(), InputError> {
    let joined_by = required.is_joined.then_some("--concat");
    if schema.date.as_ref().is_some_and(|date| date.undecided)
        && let Some(flag) = required.dates_needed_by.or(joined_by)
    {
        return Err(InputError::new(ReadingError::DateOrderNeeded { flag }));
    }
    if !schema.is_dated()
        && let Some(flag) = required.dates_needed_by
    {
        return Err(InputError::new(ReadingError::DatesNeeded { flag }));
    }
    if schema.decimal_guessed
        && let Some(flag) = required.prices_shown_by.or(joined_by)
    {
        return Err(InputError::new(ReadingError::DecimalMarkNeeded { flag }));
    }
    Ok(())
}

fn price_columns(
    schema: &Schema,
    group: &PriceColumns,
    needed: &[(Price, String)],
    adjust: bool,
) -> Result<Vec<(Price, usize)>, InputError> {
    let mut prices: Vec<Price> = needed.iter().map(|(price, _)| *price).collect();
    let error = |message: String| InputError {
        place: schema.header_line.map(Into::into),
        problem: Box::new(message.into()),
    };
    if adjust {
        if group.column(Price::AdjClose).is_none() {
            return Err(error("--adjust needs an adjusted close and there is none; name it with --columns adj-close=NAME".into()));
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
        let among = schema
            .header_line
            .map_or(String::new(), |_| format!(" among {}", list_columns(&schema.names)));
        return Err(error(format!(
            "there is no {} column{whose}{among}, which {flag} needs; {works}name it with --columns {first}=NAME",
            absent.join(" or "),
        )));
    }
    let mut columns = Vec::new();
    for (price, column) in
        prices.into_iter().filter_map(|price| Some((price, group.column(price)?)))
    {
        if let Some(rival) = group.rivals[price as usize] {
            return Err(error(format!(
                "{} and {} could each be the {name}; choose with --columns {name}={}",
                schema.cite(column),
                schema.cite(rival),
                column + 1,
                name = price.name()
            )));
        }
        columns.push((price, column));
    }
    Ok(columns)
}
