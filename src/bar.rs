//! The bar that the library's estimators take.

use crate::Error;

/// One period's prices: all positive and finite, with the open and close between low and high.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bar {
    open: f64,
    high: f64,
    low: f64,
    close: f64,
}

impl Bar {
    /// Checks four prices and makes a bar of them.
    ///
    /// # Errors
    /// If a price is zero, negative or not finite, or lies outside `low..=high`.
    pub fn new(open: f64, high: f64, low: f64, close: f64) -> Result<Self, Error> {
        for price in [open, high, low, close] {
            if !is_price(price) {
                return Err(Error::InvalidPrice(price));
            }
        }
        if high < open.max(close) || low > open.min(close) {
            return Err(Error::OutsideRange);
        }
        Ok(Self { open, high, low, close })
    }

    /// A bar that has only a close, for the estimators that read nothing else.
    ///
    /// # Errors
    /// If the price is zero, negative or not finite.
    pub fn from_close(close: f64) -> Result<Self, Error> {
        Self::new(close, close, close, close)
    }

    /// The first price of the period.
    pub fn open(&self) -> f64 {
        self.open
    }

    /// The highest price of the period.
    pub fn high(&self) -> f64 {
        self.high
    }

    /// The lowest price of the period.
    pub fn low(&self) -> f64 {
        self.low
    }

    /// The last price of the period.
    pub fn close(&self) -> f64 {
        self.close
    }
}

/// Whether a logarithm can be taken of this number.
#[inline(always)]
pub(crate) fn is_price(number: f64) -> bool {
    (number > 0.0) & (number < f64::INFINITY)
}
