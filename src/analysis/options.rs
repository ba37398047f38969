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
pub struct ColumnOptions {
    pub methods: Vec<Method>,
    pub periods: Vec<usize>,
    /// Interest rate less dividend yield, in percent a year.
    pub carry: f64,
    pub lambda: Option<f64>,
    pub in_fractions: bool,
    pub ratio: bool,
    pub overnight: bool,
    /// The batches carry each day's realized variance.
    pub realized: bool,
    pub rank: Option<usize>,
    pub confidence: Option<f64>,
    pub stop: Option<f64>,
    pub target: Option<f64>,
    pub implied: Option<Implied>,
    /// Further periods of the first method, from which nothing is derived.
    pub cone_periods: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Volatility,
    Ratio,
    Overnight,
    Rank,
    Low,
    High,
    Stop,
    Size,
    Spread,
    /// A volatility over one of [`ColumnOptions::cone_periods`].
    Cone,
}

impl Measure {
    /// Whether `--units` applies.
    pub fn is_volatility(self) -> bool {
        matches!(self, Self::Volatility | Self::Low | Self::High | Self::Spread | Self::Cone)
    }
}

#[derive(Clone, Debug)]
pub struct Column {
    pub name: String,
    pub measure: Measure,
}

/// The bars that a column needs for its first value.
pub struct WarmUp {
    pub column: String,
    pub bars: u64,
}

impl ColumnOptions {
    /// The volatility columns' warm-ups, shortest first, then those of columns that need more.
    pub fn warm_ups(&self) -> Vec<WarmUp> {
        let mut warm_ups = Vec::new();
        for (method, period) in self.volatilities() {
            let bars = method.spec().warm_up(period) as u64;
            warm_ups.push(WarmUp { column: Self::name(method, period), bars });
        }
        warm_ups.sort_by_key(|warm_up| warm_up.bars);
        if let (Some(length), Some(longest)) = (self.rank, warm_ups.last()) {
            let column = format!("{}_rank", longest.column);
            warm_ups.push(WarmUp { column, bars: longest.bars + length as u64 - 1 });
        }
        warm_ups
    }

    /// How many of a series' last bars its latest figures rest on.
    pub fn look_back(&self) -> u64 {
        self.warm_ups().iter().map(|warm_up| warm_up.bars).max().unwrap_or(0)
    }

    /// The prices that some column reads if the input has them, and can do without.
    pub fn optional_prices(&self) -> Vec<Price> {
        Vec::new()
    }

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
        let mut columns = Vec::new();
        let mut add = |wanted: bool, measure, name: String| {
            columns.extend(wanted.then_some(Column { name, measure }))
        };
        let names: Vec<String> =
            self.volatilities().map(|(method, period)| Self::name(method, period)).collect();
        names.iter().for_each(|name| add(true, Measure::Volatility, name.clone()));
        self.periods
            .iter()
            .for_each(|period| add(self.ratio, Measure::Ratio, format!("ratio_{period}")));
        self.periods.iter().for_each(|period| {
            add(self.overnight, Measure::Overnight, format!("overnight_{period}"))
        });
        let derived: [(bool, &[(Measure, &str)]); 5] = [
            (self.rank.is_some(), &[(Measure::Rank, "rank")]),
            (self.confidence.is_some(), &[(Measure::Low, "lo"), (Measure::High, "hi")]),
            (self.stop.is_some(), &[(Measure::Stop, "stop")]),
            (self.target.is_some(), &[(Measure::Size, "size")]),
            (self.implied.is_some(), &[(Measure::Spread, "spread")]),
        ];
        for (wanted, suffixes) in derived {
            for name in &names {
                suffixes.iter().for_each(|(measure, suffix)| {
                    add(wanted, *measure, format!("{name}_{suffix}"))
                });
            }
        }
        self.cone()
            .for_each(|(method, period)| add(true, Measure::Cone, Self::name(method, period)));
        columns
    }

    pub fn cone(&self) -> impl Iterator<Item = (Method, usize)> {
        self.cone_periods.iter().filter_map(|&period| Some((*self.methods.first()?, period)))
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
