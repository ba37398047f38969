//! Which columns of a table of holdings hold the symbol, the size and the rest.

use crate::diagnostics::{InputError, PortfolioError};
use crate::input::side::SideTable;

/// What a column of holdings says.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum HoldingRole {
    Symbol,
    Weight,
    Value,
    Quantity,
    Multiplier,
    Side,
    Fx,
    Currency,
}

use HoldingRole::{Currency, Fx, Multiplier, Quantity, Side, Symbol, Value, Weight};

/// Brokers use these for money and for shares alike. Money is taken, with a warning.
const VAGUE_SIZES: &str = "amount size balance";

/// Each role's usual names, in lower case with no accents or punctuation. Symbols are also known
/// by the names that they have in a file of prices.
const NAMES: [(HoldingRole, &str); 8] = [
    (Symbol, "financialinstrument holding holdings position stock fund etf investment"),
    (
        Weight,
        "weight weights weighting wt wgt weightpct weightpercent pctweight targetweight \
         portfolioweight allocation targetallocation percent percentage pct fraction ofportfolio \
         pctofportfolio percentofportfolio portfoliopct ofaccount ofacct percentofaccount \
         ofnetassets ofassets ofnav percentofnav oftotal gewicht gewichtung poids peso 权重",
    ),
    (
        Value,
        "value marketvalue mktvalue mktval marketval mv currentvalue curval positionvalue \
         totalvalue notional notionalvalue exposure valuation wert marktwert kurswert valeur \
         valorisation valor 市值 評価額",
    ),
    (
        Quantity,
        "quantity qty shares sharesheld numberofshares noofshares units contracts position pos \
         holding holdings nominal stuck stuckzahl anzahl bestand menge quantite cantidad \
         quantidade quantita aantal antal 数量",
    ),
    (Multiplier, "multiplier mult contractmultiplier contractsize pointvalue"),
    (Side, "side longshort ls direction buysell"),
    (Fx, "fx fxsymbol fxpair"),
    (Currency, "currency ccy curr currencyprimary wahrung devise moneda"),
];

/// Every name that may stand in the header.
pub fn known_names() -> Vec<&'static str> {
    NAMES.iter().map(|&(_, names)| names).chain([VAGUE_SIZES]).collect()
}

/// Finds columns by `--holdings-columns`, else by their names, else by what they hold.
pub struct ColumnFinder<'a> {
    table: &'a SideTable,
    given: Vec<(HoldingRole, usize)>,
}

/// The column of sizes.
#[derive(Clone, Copy)]
pub struct SizeColumn {
    pub role: HoldingRole,
    pub column: usize,
    /// Its name leaves the role open.
    pub is_assumed: bool,
}

impl<'a> ColumnFinder<'a> {
    /// `wanted` are columns by name, or by position from 1.
    pub fn new(table: &'a SideTable, wanted: &[(HoldingRole, String)]) -> Result<Self, InputError> {
        let mut given = Vec::new();
        for (role, name) in wanted {
            let columns = 0..table.width();
            let by_name = columns.clone().find(|&at| table.name(at).eq_ignore_ascii_case(name));
            let by_position = columns.clone().find(|&at| name.parse() == Ok(at + 1));
            let Some(column) = by_name.or(by_position) else {
                return Err(InputError::new(PortfolioError::NoSuchColumn(name.clone())));
            };
            given.push((*role, column));
        }
        Ok(Self { table, given })
    }

    fn given(&self, role: HoldingRole) -> Option<usize> {
        self.given.iter().rfind(|&&(given, _)| given == role).map(|&(_, column)| column)
    }

    fn named(&self, role: HoldingRole) -> Vec<usize> {
        let names = NAMES.iter().filter(|&&(named, _)| named == role);
        names.flat_map(|&(_, names)| self.table.named(names)).collect()
    }

    /// The column of a role that the table may do without.
    pub fn optional(&self, role: HoldingRole) -> Option<usize> {
        self.given(role).or_else(|| self.named(role).first().copied())
    }

    /// The column of symbols.
    pub fn symbol(&self) -> Result<usize, InputError> {
        let numbers = self.table.number_columns();
        let named = self.named(Symbol).into_iter().find(|column| !numbers.contains(column));
        let found = self.given(Symbol).or(self.table.symbol_column()).or(named);
        found.ok_or_else(|| InputError::new(PortfolioError::NoColumn("symbols")))
    }

    /// The one column of sizes. Two are refused, since they would give different books.
    pub fn size(&self, symbol: usize) -> Result<SizeColumn, InputError> {
        let candidates = self.size_candidates(symbol);
        let problem = match candidates[..] {
            [only] => return Ok(only),
            [] => PortfolioError::NoColumn("sizes"),
            [SizeColumn { role, column, .. }, ..] => PortfolioError::SeveralSizes {
                columns: candidates.iter().map(|size| self.table.cite(size.column)).collect(),
                example: format!("{role:?}={}", column + 1).to_lowercase(),
            },
        };
        Err(InputError::new(problem))
    }

    /// The columns that the best evidence has for the size.
    fn size_candidates(&self, symbol: usize) -> Vec<SizeColumn> {
        let known = |role, column| SizeColumn { role, column, is_assumed: false };
        let (mut given, mut named) = (Vec::new(), Vec::new());
        for role in [Value, Quantity, Weight] {
            given.extend(self.given(role).map(|column| known(role, column)));
            named.extend(self.named(role).into_iter().map(|column| known(role, column)));
        }
        let mut unnamed = self.table.number_columns();
        unnamed.retain(|&column| !self.table.has_header() || self.table.name(column) == "%");
        let unnamed = unnamed.into_iter().map(|column| known(Weight, column));
        let vague = self.table.named(VAGUE_SIZES).into_iter().map(|column| {
            let is_percent = self.table.is_percent(column);
            if is_percent {
                known(Weight, column)
            } else {
                SizeColumn { role: Value, column, is_assumed: true }
            }
        });
        for mut candidates in [given, named, vague.collect(), unnamed.collect()] {
            let is_filled =
                |column| (0..self.table.len()).any(|row| !self.table.text(row, column).is_empty());
            candidates.retain(|size| size.column != symbol && is_filled(size.column));
            if !candidates.is_empty() {
                return candidates;
            }
        }
        Vec::new()
    }
}
