//! Finds the columns that ride along with each bar, and each symbol's own in a wide file.

use foldhash::{HashMap, HashSet};

use super::detect::names::{self, Meaning};
use super::schema::{PriceColumns, Schema, find_column};
use crate::data::{Aggregate, Price};
use crate::diagnostics::InputError;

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

/// Where a carried value comes from.
#[derive(Clone, Copy)]
pub enum Pick<'a> {
    /// This column, whatever the symbol.
    Column(usize),
    OwnPrice(Price),
    /// The symbol's own column of this name.
    Own(&'a str),
    Absent,
}

pub struct Catalog<'a> {
    schema: &'a Schema,
    roles: Vec<Option<Price>>,
    /// Each column's symbol, if it has one, and its name without that symbol.
    parts: Vec<(Option<&'a str>, &'a str)>,
    owned: HashMap<(&'a str, &'a str), usize>,
}

impl<'a> Catalog<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        let mut roles = vec![None; schema.names.len()];
        for group in &schema.groups {
            for price in Price::ALL {
                if let Some(role) = group.column(price).and_then(|at| roles.get_mut(at)) {
                    role.get_or_insert(price);
                }
            }
        }
        let symbols = schema.groups.iter().filter_map(|group| group.symbol.as_deref()).collect();
        let part = |(at, name): (usize, &'a String)| match schema.owners.get(at) {
            Some(owner) => (Some(owner.as_str()).filter(|owner| !owner.is_empty()), name.as_str()),
            None => split_symbol(name, &symbols),
        };
        let parts: Vec<_> = schema.names.iter().enumerate().map(part).collect();
        let owned = parts.iter().enumerate().rev();
        let owned = owned.filter_map(|(at, &(owner, name))| Some(((owner?, name), at))).collect();
        Self { schema, roles, parts, owned }
    }

    /// The column that `flag` asks for by name or position, with its name in the output.
    pub fn find(&self, wanted: &str, flag: &str) -> Result<(String, Pick<'a>), InputError> {
        let schema = self.schema;
        let position = wanted.strip_prefix("column_").filter(|rest| rest.parse::<usize>().is_ok());
        match find_column(&schema.names, position.unwrap_or(wanted), flag) {
            // `SPY.Volume` is SPY's for every symbol; `Volume` is each one's own.
            Ok(at) if schema.owners.is_empty() && self.parts[at].1 != schema.names[at] => {
                Ok((schema.names[at].clone(), Pick::Column(at)))
            }
            Ok(at) => Ok(self.entry(at)),
            Err(error) => {
                let key = names::key(wanted);
                let price = Price::ALL.into_iter().find(|price| names::key(price.name()) == key);
                let by_role = price.and_then(|price| schema.groups[0].column(price));
                let by_part = || {
                    self.parts
                        .iter()
                        .position(|&(its, name)| its.is_some() && names::key(name) == key)
                };
                by_role
                    .or_else(by_part)
                    .map(|at| (wanted.to_owned(), self.entry(at).1))
                    .ok_or(error)
            }
        }
    }

    pub fn kept(&self, keep: &Keep) -> Result<Vec<(String, Pick<'a>)>, InputError> {
        match keep {
            Keep::All => Ok(self.all()),
            Keep::Named(wanted) => wanted.iter().map(|name| self.find(name, "--keep")).collect(),
            Keep::Like(wanted) => Ok(self.like(wanted)),
        }
    }

    fn entry(&self, column: usize) -> (String, Pick<'a>) {
        let is_wide = self.schema.groups.len() > 1 && self.schema.owners.is_empty();
        match (self.roles[column], self.parts[column]) {
            (Some(price), (_, name)) => {
                let name = if name.is_empty() || is_wide { price.name() } else { name };
                (name.to_owned(), Pick::OwnPrice(price))
            }
            (None, (_, "")) => (format!("column_{}", column + 1), Pick::Column(column)),
            (None, (Some(_), name)) => (name.to_owned(), Pick::Own(name)),
            (None, (None, name)) => (name.to_owned(), Pick::Column(column)),
        }
    }

    fn all(&self) -> Vec<(String, Pick<'a>)> {
        let (is_wide, mut seen) = (self.schema.groups.len() > 1, HashSet::default());
        let columns = (0..self.parts.len()).filter(|&at| !self.schema.identifies_row(at));
        let entries = columns.map(|at| self.entry(at));
        entries.filter(|(name, _)| !is_wide || seen.insert(name.clone())).collect()
    }

    /// The second column of a name answers to the second time that it is wanted.
    fn like(&self, wanted: &[String]) -> Vec<(String, Pick<'a>)> {
        let (all, mut by_key) = (self.all(), HashMap::<_, Vec<usize>>::default());
        for (at, (name, _)) in all.iter().enumerate().rev() {
            by_key.entry(names::key(name)).or_default().push(at);
        }
        let mut pick = |name: &str| {
            let by_role = || names::meaning(name)?.price().map(Pick::OwnPrice);
            let alike = by_key.get_mut(&names::key(name)).filter(|alike| !alike.is_empty());
            let Some(alike) = alike else { return by_role().unwrap_or(Pick::Absent) };
            let exact = alike.iter().rposition(|&at| all[at].0 == name);
            // `Change` and `Change %` are two things.
            let same_unit =
                || alike.iter().rposition(|&at| all[at].0.contains('%') == name.contains('%'));
            let place = exact.or_else(same_unit);
            place.map_or(Pick::Absent, |place| all[alike.remove(place)].1)
        };
        wanted.iter().map(|name| (name.clone(), pick(name))).collect()
    }

    pub fn column(&self, pick: Pick<'_>, group: &PriceColumns) -> Option<usize> {
        match pick {
            Pick::Column(column) => Some(column),
            Pick::OwnPrice(price) => group.column(price),
            Pick::Own(name) => self.owned.get(&(group.symbol.as_deref()?, name)).copied(),
            Pick::Absent => None,
        }
    }

    /// How the values are merged when bars are, unless the last one stands.
    pub fn fold(&self, name: &str, pick: Pick<'_>) -> Option<Aggregate> {
        let (role, name) = match pick {
            Pick::Column(at) => (self.roles[at], self.parts[at].1),
            Pick::OwnPrice(price) => (Some(price), name),
            Pick::Own(_) | Pick::Absent => (None, name),
        };
        let is_volume = || names::meaning(name).is_some_and(|name| name.meaning == Meaning::Volume);
        match role {
            Some(Price::Open) => Some(Aggregate::First),
            Some(Price::High) => Some(Aggregate::Max),
            Some(Price::Low) => Some(Aggregate::Min),
            _ => is_volume().then_some(Aggregate::Sum),
        }
    }
}

/// Parts `AAPL.Volume` or `Volume_AAPL`, taking the longest symbol that fits.
fn split_symbol<'a>(name: &'a str, symbols: &HashSet<&str>) -> (Option<&'a str>, &'a str) {
    let is_joint = |c: char| !c.is_alphanumeric() && c != '^';
    let joints = name.match_indices(is_joint).take(if symbols.is_empty() { 0 } else { 16 });
    let sides = joints.map(|(at, joint)| (&name[..at], &name[at + joint.len()..]));
    let readings = sides.flat_map(|(start, end)| [(start, end), (end, start)]);
    let trimmed =
        readings.map(|(symbol, rest)| (symbol.trim_matches(is_joint), rest.trim_matches(is_joint)));
    let best = trimmed
        .filter(|(symbol, rest)| symbols.contains(symbol) && !rest.is_empty())
        .max_by_key(|(symbol, _)| symbol.len());
    best.map_or((None, name), |(symbol, rest)| (Some(symbol), rest))
}
