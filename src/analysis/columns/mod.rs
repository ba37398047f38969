//! The computed columns, a file for each kind.
//!
//! A [`Column`] says all there is to say of one: its name, meaning, unit, inputs, chart panel and formula.
//! [`ColumnOptions::columns`](super::ColumnOptions::columns) lists those that the flags ask for.

pub(super) mod atr;
pub(super) mod bounds;
pub(super) mod change;
pub(super) mod events;
mod formula;
pub(super) mod implied;
mod lookup;
pub(super) mod overnight;
pub(super) mod price_range;
pub(super) mod rank;
pub(super) mod ratio;
pub(super) mod realized;
mod return_quantiles;
pub(super) mod returns;
pub(super) mod shortfall;
pub(super) mod size;
pub(super) mod spread;
pub(super) mod stop;
pub(super) mod value_at_risk;
pub(super) mod volatility;

pub(super) use formula::{ColumnFormula, FormulaRows};
pub use lookup::{IntervalColumns, VolatilityColumn};

use crate::Method;
use crate::estimator::moves::Uses;
use crate::estimator::spec::Settings;

/// One computed column.
pub struct Column {
    pub name: String,
    /// What a legend says of it, less the unit.
    pub about: String,
    pub unit: Unit,
    pub panel: Panel,
    pub role: ColumnRole,
    pub(super) inputs: Inputs,
    pub(super) formula: Box<dyn ColumnFormula>,
}

/// What a column's numbers are, which decides how they are printed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    /// A volatility, or another percentage that `--units fraction` divides by 100.
    Volatility,
    /// A percentage that stays one.
    Share,
    /// A distance between prices.
    Price,
    /// A price to set beside the close.
    PriceLevel,
    Number,
    /// A whole number.
    Count,
}

/// A chart that columns of one kind share.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Panel {
    pub title: &'static str,
    /// The close is drawn beside the columns.
    pub shows_close: bool,
}

impl Panel {
    const fn titled(title: &'static str) -> Self {
        Self { title, shows_close: false }
    }
}

/// How a column stands to the others, so that a command can find it without knowing its place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ColumnRole {
    Volatility(Volatility),
    /// One end of an interval that holds with this percentage.
    Bound {
        of: Volatility,
        side: Side,
        percent: f64,
    },
    /// Something else that is worked out from a volatility.
    Derived {
        of: Volatility,
        suffix: &'static str,
    },
    /// Each bar's own return.
    Return,
    /// The quotes of `--implied-file`.
    Implied,
    /// Marks the bars of scheduled events.
    Event,
    Other,
}

/// An end of an interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Low,
    High,
}

impl Side {
    /// What ends the name of this end's column.
    pub fn suffix(self) -> &'static str {
        match self {
            Self::Low => "lo",
            Self::High => "hi",
        }
    }
}

/// Which volatility a column holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Volatility {
    /// `None` for realized volatility, which is made of intraday prices and not of bars.
    pub method: Option<Method>,
    pub period: usize,
}

impl Volatility {
    /// A method's volatility over a period.
    pub fn of(method: Method, period: usize) -> Self {
        Self { method: Some(method), period }
    }

    /// As in `gk-simple`.
    pub fn method_name(self) -> &'static str {
        self.method.map_or("realized", Method::name)
    }

    /// As in "Two-term Garman-Klass".
    pub fn title(self) -> &'static str {
        self.method.map_or("Realized volatility", |method| method.spec().title)
    }

    /// As in `gk_simple_20`.
    pub fn column_name(self) -> String {
        format!("{}_{}", self.method_name().replace('-', "_"), self.period)
    }
}

/// What a column needs of the input.
#[derive(Clone)]
pub(super) struct Inputs {
    /// What to name if the input lacks a price.
    pub flag: String,
    pub uses: Uses,
    /// The number of the bar that gives the first value.
    pub warm_up: u64,
    /// How many of the last bars a value rests on.
    pub look_back: u64,
}

impl Inputs {
    /// For a column that rests on so many bars and no others.
    fn of_window(flag: &str, uses: Uses, bars: usize) -> Self {
        Self { flag: flag.to_owned(), uses, warm_up: bars as u64, look_back: bars as u64 }
    }

    /// For a column that also needs such a value from so many bars before.
    fn and_earlier(self, bars: usize) -> Self {
        let (warm_up, look_back) = (self.warm_up + bars as u64, self.look_back + bars as u64);
        Self { warm_up, look_back, ..self }
    }
}

/// A volatility column, as the columns that are derived from it see it.
#[derive(Clone, Copy)]
pub(super) struct BaseVolatility {
    /// Its place among the columns.
    pub index: usize,
    pub method: Method,
    pub settings: Settings,
    /// The bars that its value at risk, shortfall, range and stop look ahead.
    pub risk_bars: usize,
}

impl BaseVolatility {
    fn volatility(self) -> Volatility {
        Volatility::of(self.method, self.settings.period)
    }

    /// The name of a column that is derived from this one.
    fn name_with(self, suffix: &str) -> String {
        format!("{}_{suffix}", self.volatility().column_name())
    }

    /// What a legend calls the bars that its risk looks ahead.
    fn ahead(self) -> String {
        match self.risk_bars {
            1 => "the next bar".to_owned(),
            bars if self.method == Method::Forecast && bars == self.settings.period => {
                "the forecast's period".to_owned()
            }
            bars => format!("the next {bars} bars"),
        }
    }

    /// The role of such a column.
    fn derived(self, suffix: &'static str) -> ColumnRole {
        ColumnRole::Derived { of: self.volatility(), suffix }
    }

    /// The inputs of a column that rests on the same bars as this one.
    fn inputs(self, flag: &str, uses: Uses) -> Inputs {
        let spec = self.method.spec();
        Inputs {
            flag: flag.to_owned(),
            uses,
            warm_up: spec.warm_up(self.settings.period) as u64,
            look_back: spec.look_back(&self.settings),
        }
    }
}

/// NaN, which is an empty cell, unless `below` is positive.
fn divide(above: f64, below: f64) -> f64 {
    if below > 0.0 { above / below } else { f64::NAN }
}
