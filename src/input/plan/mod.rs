//! Matches what a command needs against what an input has.

mod prices;
mod required;

use super::kept_columns::{Catalog, Kept, Pick};
use super::schema::{PriceColumns, Schema};
use crate::data::{Aggregate, Batch, Price};
use crate::diagnostics::{InputError, ReadingError, ReadingWarning};
use prices::WantedPrices;
pub use required::{RequiredColumns, SymbolFilter};

/// A wide file's shared columns are carried once for each symbol.
const MOST_KEPT_CELLS: usize = 1_000_000;

/// The columns to read for one symbol's bar.
#[derive(Debug)]
pub struct GroupPlan {
    pub group: PriceColumns,
    /// The prices without which there is no bar, each with its column.
    pub prices: Vec<(Price, usize)>,
    pub optional_prices: Vec<(Price, usize)>,
    /// The source of each of a batch's kept texts; `None` leaves it empty.
    pub texts: Vec<Option<usize>>,
    /// Likewise for the kept numbers.
    pub numbers: Vec<Option<usize>>,
}

/// Which cells of each row are read, and into which columns of a batch.
#[derive(Debug)]
pub struct ReadPlan {
    pub schema: Schema,
    /// One for each wanted symbol of a wide file, and else one in all.
    pub groups: Vec<GroupPlan>,
    pub kept: Vec<Kept>,
    /// How each carried number is merged. The implied volatility, if asked for, is the first.
    pub aggregates: Vec<Aggregate>,
    /// The place of the prices' currency among a batch's texts.
    pub currency: Option<usize>,
    pub symbols: SymbolFilter,
    /// Each row is a trade or a quote, whose one price is read as the close.
    pub is_trades: bool,
}

impl ReadPlan {
    /// The plan for reading what is `required`, or why the input cannot give it.
    pub fn new(mut schema: Schema, required: &RequiredColumns) -> Result<Self, InputError> {
        refuse_doubts(&schema, required)?;
        let mut symbols = required.symbols.clone();
        symbols.prefer_exact(schema.exact_symbols.iter().map(String::as_str));
        symbols.prefer_exact(schema.groups.iter().filter_map(|group| group.symbol.as_deref()));
        if required.has_input_zone
            && let Some(date) = &mut schema.date
        {
            date.open_abbreviation = None;
        }
        let mut wanted_groups: Vec<&PriceColumns> = schema.groups.iter().collect();
        wanted_groups.retain(|group| {
            group.symbol.as_ref().is_none_or(|name| symbols.wants(name.as_bytes()))
        });
        let is_trades = holds_trades(&schema, required);
        let prices = WantedPrices::new(&wanted_groups, required, is_trades);
        let mut groups = Vec::new();
        for group in wanted_groups {
            groups.push(prices.plan_group(&schema, group)?);
        }
        let mut carried =
            CarriedColumns { catalog: Catalog::new(&schema), groups, aggregates: Vec::new() };
        let kept = carried.add_required(required)?;
        // Joined files must carry the same columns, so one without a currency carries an empty one.
        let currency = schema.currency.as_ref().map(|currency| Pick::Column(currency.column));
        let currency = currency
            .or(required.is_joined.then_some(Pick::Absent))
            .map(|pick| carried.add_text(pick));
        let CarriedColumns { groups, aggregates, .. } = carried;
        Ok(Self { schema, groups, kept, aggregates, currency, symbols, is_trades })
    }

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

    /// Whether the batches get this price, needed or optional.
    pub fn reads(&self, price: Price) -> bool {
        let Some(group) = self.groups.first() else { return false };
        group.prices.iter().chain(&group.optional_prices).any(|&(read, _)| read == price)
    }

    /// The doubts about this reading. `is_year_stated` says whether `--trading-periods` is given.
    pub fn warnings(&self, is_year_stated: bool) -> Vec<ReadingWarning> {
        let schema = &self.schema;
        let mut warnings = schema.warnings.clone();
        if let Some(date) = schema.date.as_ref().filter(|date| date.undecided) {
            let affects_year = !is_year_stated && !date.shows_clock;
            warnings.push(ReadingWarning::DateOrderUndecided { affects_year });
        }
        warnings
    }

    /// Every column of the input that is read, in order.
    pub fn columns(&self) -> Vec<usize> {
        let mut columns: Vec<usize> =
            self.schema.date.iter().flat_map(|date| date.columns()).collect();
        columns.extend(self.schema.symbol);
        for group in &self.groups {
            columns.extend(group.prices.iter().chain(&group.optional_prices).map(|&(_, at)| at));
            columns.extend(group.texts.iter().chain(&group.numbers).flatten());
        }
        columns.sort_unstable();
        columns.dedup();
        columns
    }

    /// Whether a row with a valid date cell and positive prices makes its bars with no more ado.
    pub fn is_plain(&self) -> bool {
        let has_plain_dates = self.schema.date.as_ref().is_none_or(|date| {
            !date.prints_as_typed() && date.has_whole_cells() && date.open_abbreviation.is_none()
        });
        has_plain_dates && self.schema.open_decimal.is_none()
    }
}

/// Adds the columns that ride along with each bar to every group's plan.
struct CarriedColumns<'a> {
    catalog: Catalog<'a>,
    groups: Vec<GroupPlan>,
    aggregates: Vec<Aggregate>,
}

impl CarriedColumns<'_> {
    fn add_required(&mut self, required: &RequiredColumns) -> Result<Vec<Kept>, InputError> {
        let entries = self.catalog.kept(&required.keep)?;
        if entries.len().saturating_mul(self.groups.len()) > MOST_KEPT_CELLS {
            let problem = ReadingError::TooManyKeptCells {
                columns: entries.len(),
                symbols: self.groups.len(),
            };
            return Err(InputError::new(problem));
        }
        if let Some(name) = &required.implied {
            let implied = self.catalog.find(name, "--implied")?;
            let index = self.add_number(implied.pick, Aggregate::Last);
            assert_eq!(index, Batch::IMPLIED);
        }
        let mut kept = Vec::new();
        for entry in entries {
            kept.push(match self.catalog.aggregate(&entry) {
                Some(aggregate) if required.merging => {
                    Kept::Number(entry.name, self.add_number(entry.pick, aggregate))
                }
                _ => Kept::Text(entry.name, self.add_text(entry.pick)),
            });
        }
        Ok(kept)
    }

    /// Returns the column's index among a batch's numbers.
    fn add_number(&mut self, pick: Pick<'_>, aggregate: Aggregate) -> usize {
        for plan in &mut self.groups {
            plan.numbers.push(self.catalog.column(pick, &plan.group));
        }
        self.aggregates.push(aggregate);
        self.aggregates.len() - 1
    }

    /// Returns the column's index among a batch's texts.
    fn add_text(&mut self, pick: Pick<'_>) -> usize {
        let index = self.groups.first().map_or(0, |plan| plan.texts.len());
        for plan in &mut self.groups {
            plan.texts.push(self.catalog.column(pick, &plan.group));
        }
        index
    }
}

/// Whether the rows are single prices that `--resample` will make into bars.
fn holds_trades(schema: &Schema, required: &RequiredColumns) -> bool {
    let Some(interval) = required.trades_into else { return false };
    schema.may_be_trades
        || (schema.has_one_price() && schema.shows_clock() && interval.is_intraday())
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
