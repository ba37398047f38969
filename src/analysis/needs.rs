//! What the wanted columns need of an input, and which flag to name if it falls short.

use super::columns::{ColumnRole, volatility};
use super::options::ColumnOptions;
use crate::Method;
use crate::data::Price;
use crate::estimator::moves::{Returns, Uses};

/// The bars that a column needs for its first value.
pub struct WarmUp {
    pub column: String,
    pub bars: u64,
}

impl ColumnOptions {
    /// The flag, if any, that counts bars as trading days.
    pub fn flag_needing_days(&self) -> Option<&'static str> {
        self.until.map(|_| "--until").or(self.events.as_ref().map(|_| "--events"))
    }

    /// The flags given whose columns look ahead by the horizon.
    pub fn risk_flags(&self) -> Vec<&'static str> {
        let flags = [
            self.value_at_risk.map(|_| "--var"),
            self.shortfall.map(|_| "--es"),
            self.price_range.map(|_| "--range"),
            self.stop.map(|_| "--stop"),
        ];
        flags.into_iter().flatten().collect()
    }

    /// Whether one of those looks a single bar ahead by default, beside a longer forecast.
    pub fn has_unstated_horizon(&self) -> bool {
        let is_long_forecast = |(method, period)| method == Method::Forecast && period > 1;
        self.horizon.is_none()
            && !self.risk_flags().is_empty()
            && self.volatilities().any(is_long_forecast)
    }

    /// The methods' warm-ups, shortest first, then those of the other columns, likewise.
    pub fn warm_ups(&self) -> Vec<WarmUp> {
        let mut columns = self.shown_columns();
        columns.sort_by_key(|column| {
            let is_method =
                matches!(column.role, ColumnRole::Volatility(of) if of.method.is_some());
            (!is_method, column.inputs.warm_up)
        });
        let warm_ups = columns.into_iter();
        warm_ups.map(|column| WarmUp { column: column.name, bars: column.inputs.warm_up }).collect()
    }

    /// How many of a series' last bars its latest figures rest on.
    pub fn look_back(&self) -> u64 {
        self.columns().iter().map(|column| column.inputs.look_back).max().unwrap_or(0)
    }

    /// Every move that some column reads.
    pub fn uses(&self) -> Uses {
        self.demands().iter().fold(Uses::default(), |all, &(uses, _)| all.and(uses))
    }

    /// Each price that must be read, with the first flag that needs it.
    pub fn prices(&self) -> Vec<(Price, String)> {
        let demands = self.demands();
        let mut prices = Vec::new();
        for price in Price::OHLC {
            if let Some((_, flag)) = demands.iter().find(|&&(uses, _)| needs(uses, price)) {
                prices.push((price, flag.clone()));
            }
        }
        prices
    }

    /// The prices that some column reads if the input has them, and can do without.
    pub fn optional_prices(&self) -> Vec<Price> {
        let uses = self.uses();
        if !uses.any_of(Uses::BAR_IF_ANY) {
            return Vec::new();
        }
        Price::OHLC.into_iter().filter(|&price| !needs(uses, price)).collect()
    }

    /// The flags whose columns take a volatility for the whole risk, and so are wrong if it misses
    /// gaps. Value at risk is not among them, since it learns a method's bias from the series.
    pub fn flags_misled_by_gaps(&self) -> Vec<&'static str> {
        let flags = [
            ("--stop", self.stop.is_some()),
            ("--target-vol", self.target.is_some()),
            ("--implied", self.implied.is_some()),
            // `compare` sets it against the forecast too, and shows each method's bias.
            ("--implied-file", self.quotes.is_some() && !self.methods.contains(&Method::Forecast)),
        ];
        flags.into_iter().filter_map(|(flag, is_given)| is_given.then_some(flag)).collect()
    }

    /// The flag, if any, whose column is in the prices' own unit.
    pub fn flag_showing_prices(&self) -> Option<&'static str> {
        let flags = [
            self.stop.map(|_| "--stop"),
            self.price_range.map(|_| "--range"),
            self.atr.map(|_| "--atr"),
            (self.returns == Returns::Diff).then_some("--returns diff"),
        ];
        flags.into_iter().flatten().next()
    }

    /// What is read, with the flag that asks for it. The methods count even with no period, which
    /// is how `check` names them.
    fn demands(&self) -> Vec<(Uses, String)> {
        let mut demands = Vec::new();
        for &method in &self.methods {
            demands.push((method.spec().uses, volatility::flag(method)));
        }
        for column in self.columns() {
            demands.push((column.inputs.uses, column.inputs.flag));
        }
        demands
    }
}

fn needs(uses: Uses, price: Price) -> bool {
    match price {
        Price::Open => uses.open(),
        Price::High | Price::Low => uses.high_and_low(),
        Price::Close => uses.close(),
        Price::AdjClose => false,
    }
}
