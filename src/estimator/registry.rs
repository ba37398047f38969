//! One row per method. A row makes the public struct, the `Method` variant and the help line.

use std::fmt;
use std::str::FromStr;

#[cfg(feature = "cli")]
use super::batch::{BatchEstimator, batch_estimator};
use super::moves::Uses;
use super::range::{Mean, Term};
use super::spec::{Memory, Sampling, Settings, Spec};
use super::{Estimator, Rolling, Windowed, forecast, gaps, range, returns};
use crate::{Bar, Error};

macro_rules! registry {
    ($($(#[$doc:meta])* $method:ident($formula:ty) { $($spec:tt)* })*) => {
        /// An estimator chosen at run time. It parses from the names that `--method` takes.
        ///
        /// ```
        /// let method: rsvol::Method = "yang-zhang".parse()?;
        /// assert_eq!(method.name(), "yz");
        /// assert_eq!(method.estimator(20, 252.0)?.warm_up(), 21);
        /// # Ok::<(), rsvol::Error>(())
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Method {
            $($(#[$doc])* $method,)*
        }

        impl Method {
            /// Every method: the twelve estimators, then the forecast.
            pub const ALL: &'static [Method] = &[$(Method::$method),*];

            /// This method's estimator, as its struct's `new` makes it.
            ///
            /// # Errors
            /// If the period is out of the method's range or `trading_periods` is not positive.
            pub fn estimator(
                self,
                period: usize,
                trading_periods: f64,
            ) -> Result<Box<dyn Estimator + Send>, Error> {
                Ok(match self {
                    $(Method::$method => Box::new($method::new(period, trading_periods)?),)*
                })
            }

            /// This method's row in the registry.
            pub(crate) fn spec(self) -> &'static Spec {
                match self {
                    $(Method::$method => &const { Spec { $($spec)* } },)*
                }
            }

            /// This method's formula, for whole batches.
            #[cfg(feature = "cli")]
            pub(crate) fn batch_estimator(self, settings: Settings) -> Box<dyn BatchEstimator> {
                match self {
                    $(Method::$method => batch_estimator::<$formula>(self.spec().uses, settings),)*
                }
            }
        }

        $(
            $(#[$doc])*
            #[derive(Clone, Debug)]
            pub struct $method(Rolling<$formula>);

            impl $method {
                /// An estimator over `period` bars, of which `trading_periods` make a year.
                ///
                /// # Errors
                /// If the period is out of this method's range or `trading_periods` is not positive.
                pub fn new(period: usize, trading_periods: f64) -> Result<Self, Error> {
                    let settings = Settings::new(period, trading_periods);
                    Rolling::new(Method::$method.spec(), settings).map(Self)
                }
            }

            impl Estimator for $method {
                fn update(&mut self, bar: Bar) -> Option<f64> {
                    self.0.update(bar)
                }

                fn warm_up(&self) -> usize {
                    self.0.warm_up()
                }

                fn reset(&mut self) {
                    self.0.reset();
                }
            }
        )*
    };
}

registry! {
    /// Rogers-Satchell (`rs`): unbiased under any drift, blind to overnight gaps.
    RogersSatchell(Mean<range::RogersSatchell>) {
        name: "rs", aliases: &["rogers-satchell"], uses: Uses::WHOLE_BAR, least_period: 1,
        memory: Memory::Window,
        sampling: Some(Sampling::Range { term: range::RogersSatchell::of, efficiency: 6.0 }),
        title: "Rogers-Satchell", advice: "trending markets; leaves out overnight gaps",
    }
    /// Garman-Klass (`gk`) with the weights 0.511, 0.019 and 0.383: assumes no drift and no gaps.
    GarmanKlass(Mean<range::GarmanKlass>) {
        name: "gk", aliases: &["garman-klass"], uses: Uses::WHOLE_BAR, least_period: 1,
        memory: Memory::Window,
        sampling: Some(Sampling::Range { term: range::GarmanKlass::of, efficiency: 7.4 }),
        title: "Garman-Klass", advice: "a steady figure with no trend and no gaps",
    }
    /// The two-term Garman-Klass (`gk-simple`): assumes no drift and no gaps.
    GarmanKlassSimple(Mean<range::GarmanKlassSimple>) {
        name: "gk-simple", aliases: &["garman-klass-simple"], uses: Uses::WHOLE_BAR,
        least_period: 1,
        memory: Memory::Window,
        sampling: Some(Sampling::Range { term: range::GarmanKlassSimple::of, efficiency: 7.4 }),
        title: "Two-term Garman-Klass", advice: "to match TTR and wickra",
    }
    /// Parkinson (`parkinson`): reads only highs and lows; assumes no drift and no gaps.
    Parkinson(Mean<range::Parkinson>) {
        name: "parkinson", aliases: &[], uses: Uses::RANGE, least_period: 1,
        memory: Memory::Window,
        sampling: Some(Sampling::Range { term: range::Parkinson::of, efficiency: 4.9 }),
        title: "Parkinson", advice: "when only highs and lows can be trusted",
    }
    /// Meilijson (`meilijson`): the most efficient here; assumes no drift and no gaps.
    Meilijson(Mean<range::Meilijson>) {
        name: "meilijson", aliases: &[], uses: Uses::WHOLE_BAR, least_period: 1,
        memory: Memory::Window,
        sampling: Some(Sampling::Range { term: range::Meilijson::of, efficiency: 7.7 }),
        title: "Meilijson", advice: "the least noise, with no trend and no gaps",
    }
    /// Close-to-close (`ctc`): the sample standard deviation of log returns.
    CloseToClose(Windowed<returns::CloseToClose>) {
        name: "ctc", aliases: &["close-to-close"], uses: Uses::LOG_RETURN, least_period: 2,
        memory: Memory::Window,
        sampling: Some(Sampling::Squares { lost: 1, discount: 1 }),
        title: "Close-to-close", advice: "the textbook figure; needs only closes",
    }
    /// Close-to-close around the risk-neutral drift (`ctc-rn`), which is zero unless set.
    RiskNeutral(Windowed<returns::RiskNeutral>) {
        name: "ctc-rn", aliases: &["close-to-close-risk-neutral", "risk-neutral"],
        uses: Uses::LOG_RETURN, least_period: 2,
        memory: Memory::Window,
        sampling: Some(Sampling::Squares { lost: 0, discount: 1 }),
        title: "Risk-neutral close-to-close", advice: "option work (--rate, --dividend-yield)",
    }
    /// The population standard deviation of simple returns (`tulip`), as Tulip Indicators has it.
    Tulip(Windowed<returns::Tulip>) {
        name: "tulip", aliases: &[], uses: Uses::SIMPLE_RETURN, least_period: 1,
        memory: Memory::Window,
        sampling: Some(Sampling::Squares { lost: 1, discount: 0 }),
        title: "Tulip", advice: "simple returns, to match Tulip Indicators",
    }
    /// Yang-Zhang (`yz`): unbiased under drift, and counts overnight gaps.
    YangZhang(Windowed<gaps::YangZhang>) {
        name: "yz", aliases: &["yang-zhang"], uses: Uses::WHOLE_BAR.and(Uses::GAP),
        least_period: 2,
        memory: Memory::Window,
        sampling: Some(Sampling::YangZhang { term: gaps::yang_zhang_term, efficiency: 6.0 }),
        title: "Yang-Zhang", advice: "stocks; handles both trends and overnight gaps",
    }
    /// Garman-Klass plus the squared overnight gap (`gk-yz`): assumes no drift.
    GarmanKlassYangZhang(Mean<gaps::GarmanKlassYangZhang>) {
        name: "gk-yz", aliases: &["garman-klass-yang-zhang"],
        uses: Uses::WHOLE_BAR.and(Uses::GAP), least_period: 1,
        memory: Memory::Window,
        sampling: Some(Sampling::WithGaps { term: gaps::GarmanKlassYangZhang::of, efficiency: 7.4 }),
        title: "Garman-Klass with gaps", advice: "overnight moves but no trend",
    }
    /// Exponentially weighted squared returns (`ewma`), with a decay of 0.94 unless set.
    Ewma(returns::Ewma) {
        name: "ewma", aliases: &[], uses: Uses::LOG_RETURN, least_period: 1,
        memory: Memory::Fading,
        sampling: Some(Sampling::Exponential),
        title: "EWMA", advice: "recent closes weigh most (--lambda); reacts fast",
    }
    /// Bipower variation (`bipower`): products of neighbouring returns, which a lone jump barely moves.
    Bipower(returns::Bipower) {
        name: "bipower", aliases: &[], uses: Uses::LOG_RETURN, least_period: 2,
        memory: Memory::Window,
        sampling: Some(Sampling::Bipower),
        title: "Bipower", advice: "closes with lone jumps played down",
    }
    /// A forecast (`forecast`) of close-to-close volatility over the next `period` bars. Its first
    /// value comes at bar 21, whatever the period. It also takes bars made by [`Bar::from_close`].
    Forecast(forecast::Forecast) {
        name: "forecast", aliases: &[], uses: Uses::LOG_RETURN.and(Uses::BAR_IF_ANY),
        least_period: 1, memory: Memory::WholeSeries, sampling: None,
        title: "Forecast", advice: "what to expect of the next --period bars; for stops, sizes and options",
    }
}

impl RiskNeutral {
    /// A fresh estimator whose drift is `rate` less `dividend_yield`, both in percent a year.
    ///
    /// # Errors
    /// If either is not finite.
    pub fn with_rates(self, rate: f64, dividend_yield: f64) -> Result<Self, Error> {
        let settings = Settings { carry: rate - dividend_yield, ..self.0.settings };
        Rolling::new(self.0.spec, settings).map(Self)
    }
}

impl Ewma {
    /// A fresh estimator with this decay per bar.
    ///
    /// # Errors
    /// Unless `lambda` lies strictly between 0 and 1.
    pub fn with_lambda(self, lambda: f64) -> Result<Self, Error> {
        Rolling::new(self.0.spec, Settings { lambda, ..self.0.settings }).map(Self)
    }
}

impl Method {
    /// What `--method all` stands for. It stays these twelve, since scripts count on its columns.
    pub(crate) const ESTIMATORS: &'static [Method] = Self::ALL.split_at(12).0;

    /// The short name, such as `rs` or `gk-simple`.
    pub fn name(self) -> &'static str {
        self.spec().name
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let name = text.trim().to_ascii_lowercase().replace('_', "-");
        for &method in Self::ALL {
            if method.name() == name || method.spec().aliases.contains(&name.as_str()) {
                return Ok(method);
            }
        }
        Err(Error::UnknownMethod(text.to_owned()))
    }
}
