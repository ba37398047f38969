//! The ways in which tables lay out their prices. Each proposes readings, and judges none.

mod closes;
mod named;
mod positional;

use super::profile::Profile;
use crate::input::schema::PriceColumns;
pub use closes::is_returns;
pub use positional::bars_among;

/// One reading of a table: the columns of each symbol that stands in it side by side.
pub type Proposal = Vec<PriceColumns>;

/// What a layout goes by, which decides what the values must show.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Ground {
    /// The header names the prices.
    Names,
    /// The first four numbers are open, high, low and close.
    UsualOrder,
    /// Some columns enclose others.
    Enclosure,
    /// A price stands beside its size, or beside its other side.
    Neighbour,
    /// Nothing else could be the closes.
    #[default]
    Elimination,
}

/// Gives the readings that a table has in one layout.
type Propose = fn(&Profile<'_>) -> Vec<Proposal>;

/// Of two readings that rank alike, the one from the earlier row wins. Names come first.
pub const LAYOUTS: &[(Ground, Propose)] = &[
    // `Open,High,Low,Close`, or `Close,Close` over or under `AAPL,MSFT`
    (Ground::Names, named::plain),
    // `AAPL.Open,MSFT.Open`, or `open_bid,open_ask`
    (Ground::Names, named::qualified),
    // `o,h,l,c`, or `t,p,q`
    (Ground::Names, named::initials),
    // `Bid,Ask`
    (Ground::Names, named::quotes),
    // `100,102,99,101`
    (Ground::UsualOrder, positional::usual_order),
    // `99,102,100,101`
    (Ground::Enclosure, positional::any_order),
    // `1.0841,1.0843`, or `101.5,300`
    (Ground::Neighbour, positional::trades),
    // `Date,Gold`, or `Date,Gold,Oil`
    (Ground::Elimination, closes::lone_or_wide),
];

fn lone(column: usize) -> Proposal {
    vec![PriceColumns::of_close(None, column)]
}
