//! Which columns are wanted, what they are called, and what they need from the input.

use crate::Method;
use crate::data::Price;
use crate::estimator::moves::Uses;
use crate::estimator::spec::{DEFAULT_LAMBDA, Settings};

#[derive(Clone, Debug, PartialEq)]
pub enum Implied {
    Percent(f64),
    /// Read from this column, which a batch carries as its first number.
    Column(String),
}

#[derive(Clone, Debug, Default)]
pub struct Recipe {
    pub methods: Vec<Method>,
    pub periods: Vec<usize>,
    /// Interest rate less dividend yield, in percent a year.
    pub carry: f64,
    pub lambda: Option<f64>,
    pub in_fractions: bool,
    pub ratio: bool,
    pub overnight: bool,
    pub rank: Option<usize>,
    pub confidence: Option<f64>,
    pub stop: Option<f64>,
    pub target: Option<f64>,
    pub implied: Option<Implied>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    Volatility,
    Price,
    Other,
}

#[derive(Clone, Debug)]
pub struct Column {
    pub name: String,
    pub quantity: Quantity,
}

impl Recipe {
    /// Each method with, within it, each period.
    pub fn volatilities(&self) -> impl Iterator<Item = (Method, usize)> {
        self.methods
            .iter()
            .flat_map(|&method| self.periods.iter().map(move |&period| (method, period)))
    }

    pub fn name(method: Method, period: usize) -> String {
        format!("{}_{period}", method.name().replace('-', "_"))
    }

    pub fn settings(&self, period: usize, trading_periods: f64) -> Settings {
        Settings {
            period,
            trading_periods,
            carry: self.carry,
            lambda: self.lambda.unwrap_or(DEFAULT_LAMBDA),
        }
    }

    /// The computed columns, in the order that [`super::Analysis`] fills them.
    pub fn columns(&self) -> Vec<Column> {
        let names: Vec<String> =
            self.volatilities().map(|(method, period)| Self::name(method, period)).collect();
        let mut columns: Vec<Column> = names
            .iter()
            .map(|name| Column { name: name.clone(), quantity: Quantity::Volatility })
            .collect();
        for (_, stem) in [(self.ratio, "ratio"), (self.overnight, "overnight")]
            .into_iter()
            .filter(|(wanted, _)| *wanted)
        {
            columns.extend(self.periods.iter().map(|period| Column {
                name: format!("{stem}_{period}"),
                quantity: Quantity::Other,
            }));
        }
        let derived: [(bool, &[&str], Quantity); 5] = [
            (self.rank.is_some(), &["rank"], Quantity::Other),
            (self.confidence.is_some(), &["lo", "hi"], Quantity::Volatility),
            (self.stop.is_some(), &["stop"], Quantity::Price),
            (self.target.is_some(), &["size"], Quantity::Other),
            (self.implied.is_some(), &["spread"], Quantity::Volatility),
        ];
        for (_, suffixes, quantity) in derived.into_iter().filter(|(wanted, ..)| *wanted) {
            for name in &names {
                columns.extend(
                    suffixes
                        .iter()
                        .map(|suffix| Column { name: format!("{name}_{suffix}"), quantity }),
                );
            }
        }
        columns
    }

    /// Every move that some column reads, with the flag that asks for it.
    fn demands(&self) -> impl Iterator<Item = (Uses, String)> {
        let flags = [
            (self.ratio, Uses::WHOLE_BAR.and(Uses::LOG_RETURN), "--ratio"),
            (self.overnight, Uses::GAP.and(Uses::BODY), "--overnight"),
        ];
        let flags = flags
            .into_iter()
            .filter(|(wanted, ..)| *wanted)
            .map(|(_, uses, flag)| (uses, flag.to_owned()));
        self.methods
            .iter()
            .map(|method| (method.spec().uses, format!("--method {method}")))
            .chain(flags)
    }

    pub fn uses(&self) -> Uses {
        self.demands().fold(Uses::default(), |all, (uses, _)| all.and(uses))
    }

    /// Each price that must be read, with the first flag that needs it.
    pub fn prices(&self) -> Vec<(Price, String)> {
        let needs = |uses: Uses, price| match price {
            Price::Open => uses.open(),
            Price::Close => uses.close(),
            _ => uses.high_and_low(),
        };
        let reason = |price| {
            let by_stop =
                (price == Price::Close && self.stop.is_some()).then(|| "--stop".to_owned());
            self.demands().find(|&(uses, _)| needs(uses, price)).map(|(_, flag)| flag).or(by_stop)
        };
        Price::OHLC.into_iter().filter_map(|price| Some((price, reason(price)?))).collect()
    }
}
