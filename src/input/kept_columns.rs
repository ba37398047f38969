//! Finds the columns that ride along with each bar, and each symbol's own in a wide file.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};

use super::cells::names;
use super::cells::vocabulary::Meaning;
use super::schema::{PriceColumns, Schema};
use super::table::find_column;
use crate::data::{Aggregate, Price};
use crate::diagnostics::InputError;

/// Which other columns are printed beside the results.
#[derive(Clone, Debug)]
pub enum Keep {
    All,
    Named(Vec<String>),
    /// The names that several files have between them; one that this file lacks stays empty.
    Like(Vec<String>),
}

impl Default for Keep {
    fn default() -> Self {
        Self::Named(Vec::new())
    }
}

/// A kept column's name and its index among a batch's texts or numbers.
#[derive(Clone, Debug, PartialEq)]
pub enum Kept {
    Text(String, usize),
    Number(String, usize),
}

impl Kept {
    /// Its name in the output.
    pub fn name(&self) -> &str {
        let (Self::Text(name, _) | Self::Number(name, _)) = self;
        name
    }
}

/// Where a carried value comes from.
#[derive(Clone, Copy)]
pub enum Pick<'a> {
    /// This column, whatever the symbol.
    Column(usize),
    /// The symbol's own column for this price.
    OwnPrice(Price),
    /// The symbol's own column of this name.
    Own(&'a str),
    /// No column, so the value is empty.
    Absent,
}

/// A column to carry, under its name in the output.
pub struct KeptChoice<'a> {
    pub name: String,
    pub pick: Pick<'a>,
}

/// What is known of one column of the input.
#[derive(Clone, Copy)]
struct InputColumn<'a> {
    /// The symbol of a wide file that it belongs to.
    owner: Option<&'a str>,
    /// Its name without that symbol.
    name: &'a str,
    price: Option<Price>,
}

/// An input's columns, as `--keep` and `--implied` refer to them.
pub struct Catalog<'a> {
    schema: &'a Schema,
    columns: Vec<InputColumn<'a>>,
    by_owner_and_name: HashMap<(&'a str, &'a str), usize>,
}

impl<'a> Catalog<'a> {
    /// The catalog of a schema's columns.
    pub fn new(schema: &'a Schema) -> Self {
        let symbols = schema.groups.iter().filter_map(|group| group.symbol.as_deref()).collect();
        let mut columns = Vec::new();
        let mut by_owner_and_name = HashMap::default();
        for (index, whole_name) in schema.names.iter().enumerate() {
            let (owner, name) = match schema.owners.get(index) {
                Some(owner) if owner.is_empty() => (None, whole_name.as_str()),
                Some(owner) => (Some(owner.as_str()), whole_name.as_str()),
                None => split_symbol(whole_name, &symbols),
            };
            if let Some(owner) = owner {
                by_owner_and_name.entry((owner, name)).or_insert(index);
            }
            columns.push(InputColumn { owner, name, price: None });
        }
        for group in &schema.groups {
            for price in Price::ALL {
                if let Some(column) = group.column(price).and_then(|index| columns.get_mut(index)) {
                    column.price.get_or_insert(price);
                }
            }
        }
        Self { schema, columns, by_owner_and_name }
    }

    /// The column that `flag` asks for by name or position.
    pub fn find(&self, wanted: &str, flag: &'static str) -> Result<KeptChoice<'a>, InputError> {
        let names = &self.schema.names;
        let position = wanted.strip_prefix("column_").filter(|rest| rest.parse::<usize>().is_ok());
        match find_column(names, position.unwrap_or(wanted), flag) {
            // `SPY.Volume` is SPY's for every symbol; `Volume` is each one's own.
            Ok(index) if self.columns[index].name != names[index] => {
                Ok(KeptChoice { name: names[index].clone(), pick: Pick::Column(index) })
            }
            Ok(index) => Ok(self.entry(index)),
            Err(error) => {
                let index = self.find_by_role_or_part(wanted).ok_or(error)?;
                Ok(KeptChoice { name: wanted.to_owned(), ..self.entry(index) })
            }
        }
    }

    /// `close` for a column named `Last`, or `volume` for `SPY.Volume`.
    fn find_by_role_or_part(&self, wanted: &str) -> Option<usize> {
        let key = names::key(wanted);
        let price = Price::ALL.into_iter().find(|price| names::key(price.name()) == key);
        if let Some(index) = price.and_then(|price| self.schema.groups[0].column(price)) {
            return Some(index);
        }
        self.columns
            .iter()
            .position(|column| column.owner.is_some() && names::key(column.name) == key)
    }

    /// The columns that `--keep` asks for.
    pub fn kept(&self, keep: &Keep) -> Result<Vec<KeptChoice<'a>>, InputError> {
        match keep {
            Keep::All => Ok(self.all()),
            Keep::Named(wanted) => wanted.iter().map(|name| self.find(name, "--keep")).collect(),
            Keep::Like(wanted) => Ok(self.like(wanted)),
        }
    }

    fn entry(&self, index: usize) -> KeptChoice<'a> {
        let InputColumn { owner, name, price } = self.columns[index];
        if let Some(price) = price {
            let names_hold_symbols = self.schema.groups.len() > 1 && self.schema.owners.is_empty();
            let name = if name.is_empty() || names_hold_symbols { price.name() } else { name };
            return KeptChoice { name: name.to_owned(), pick: Pick::OwnPrice(price) };
        }
        if name.is_empty() {
            return KeptChoice { name: format!("column_{}", index + 1), pick: Pick::Column(index) };
        }
        let pick = if owner.is_some() { Pick::Own(name) } else { Pick::Column(index) };
        KeptChoice { name: name.to_owned(), pick }
    }

    fn all(&self) -> Vec<KeptChoice<'a>> {
        let is_wide = self.schema.groups.len() > 1;
        let mut seen = HashSet::default();
        let mut entries = Vec::new();
        for index in 0..self.columns.len() {
            if self.schema.identifies_row(index) {
                continue;
            }
            let entry = self.entry(index);
            if !is_wide || seen.insert(entry.name.clone()) {
                entries.push(entry);
            }
        }
        entries
    }

    /// The names of the columns that `--keep all` would carry, and that none of `names` stands for.
    pub fn names_beyond(&self, names: &[String]) -> Vec<String> {
        let column_of = |entry: &KeptChoice<'_>| self.column(entry.pick, &self.schema.groups[0]);
        let taken: HashSet<usize> = self.like(names).iter().filter_map(column_of).collect();
        let is_new = |entry: &KeptChoice<'_>| match column_of(entry) {
            Some(column) => !taken.contains(&column),
            None => !names.contains(&entry.name),
        };
        self.all().into_iter().filter(is_new).map(|entry| entry.name).collect()
    }

    /// The second column of a name answers to the second time that it is wanted.
    fn like(&self, wanted: &[String]) -> Vec<KeptChoice<'a>> {
        let mut unused: HashMap<String, VecDeque<KeptChoice<'a>>> = HashMap::default();
        for entry in self.all() {
            unused.entry(names::key(&entry.name)).or_default().push_back(entry);
        }
        let mut entries = Vec::new();
        for name in wanted {
            let pick = match unused.get_mut(&names::key(name)) {
                Some(alike) if !alike.is_empty() => take_best_match(alike, name),
                _ => names::price_named(name).map(Pick::OwnPrice),
            };
            entries.push(KeptChoice { name: name.clone(), pick: pick.unwrap_or(Pick::Absent) });
        }
        entries
    }

    /// The column that a pick stands for in one symbol's group.
    pub fn column(&self, pick: Pick<'_>, group: &PriceColumns) -> Option<usize> {
        match pick {
            Pick::Column(column) => Some(column),
            Pick::OwnPrice(price) => group.column(price),
            Pick::Own(name) => {
                self.by_owner_and_name.get(&(group.symbol.as_deref()?, name)).copied()
            }
            Pick::Absent => None,
        }
    }

    /// How an entry's values are merged when bars are, unless the last one stands.
    pub fn aggregate(&self, entry: &KeptChoice<'_>) -> Option<Aggregate> {
        let (price, name) = match entry.pick {
            Pick::Column(index) => (self.columns[index].price, self.columns[index].name),
            Pick::OwnPrice(price) => (Some(price), entry.name.as_str()),
            Pick::Own(_) | Pick::Absent => (None, entry.name.as_str()),
        };
        match price {
            Some(Price::Open) => Some(Aggregate::First),
            Some(Price::High) => Some(Aggregate::Max),
            Some(Price::Low) => Some(Aggregate::Min),
            _ if names::meaning(name) == Some(Meaning::Volume) => Some(Aggregate::Sum),
            _ => None,
        }
    }
}

fn take_best_match<'a>(alike: &mut VecDeque<KeptChoice<'a>>, name: &str) -> Option<Pick<'a>> {
    let index = match alike.iter().position(|entry| entry.name == name) {
        Some(exact) => exact,
        // `Change` and `Change %` are two things.
        None => alike.iter().position(|entry| entry.name.contains('%') == name.contains('%'))?,
    };
    Some(alike.remove(index)?.pick)
}

/// Parts `AAPL.Volume` or `Volume_AAPL` into symbol and name, taking the longest symbol that fits.
fn split_symbol<'a>(name: &'a str, symbols: &HashSet<&str>) -> (Option<&'a str>, &'a str) {
    const MOST_SEPARATORS: usize = 16;
    let mut owner: Option<&str> = None;
    let mut own_name = name;
    for (at, separator) in name.match_indices(is_separator).take(MOST_SEPARATORS) {
        let start = name[..at].trim_matches(is_separator);
        let end = name[at + separator.len()..].trim_matches(is_separator);
        for (symbol, rest) in [(start, end), (end, start)] {
            let is_longest = owner.is_none_or(|best| symbol.len() >= best.len());
            if is_longest && symbols.contains(symbol) && !rest.is_empty() {
                owner = Some(symbol);
                own_name = rest;
            }
        }
    }
    (owner, own_name)
}

fn is_separator(c: char) -> bool {
    !c.is_alphanumeric() && c != '^'
}
