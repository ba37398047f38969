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

pub struct Layout {
    pub ground: Ground,
    pub propose: fn(&Profile<'_>) -> Vec<Proposal>,
}

/// Of two readings that rank alike, the one from the earlier row wins. Names come first.
pub const LAYOUTS: &[Layout] = &[
    // `Open,High,Low,Close`, or `Close,Close` over or under `AAPL,MSFT`
    Layout { ground: Ground::Names, propose: named::plain },
    // `AAPL.Open,MSFT.Open`, or `open_bid,open_ask`
    Layout { ground: Ground::Names, propose: named::qualified },
    // `o,h,l,c`, or `t,p,q`
    Layout { ground: Ground::Names, propose: named::initials },
    // `Bid,Ask`
    Layout { ground: Ground::Names, propose: named::quotes },
    // `100,102,99,101`
    Layout { ground: Ground::UsualOrder, propose: positional::usual_order },
    // `99,102,100,101`
    Layout { ground: Ground::Enclosure, propose: positional::any_order },
    // `1.0841,1.0843`, or `101.5,300`
    Layout { ground: Ground::Neighbour, propose: positional::trades },
    // `Date,Gold`, or `Date,Gold,Oil`
    Layout { ground: Ground::Elimination, propose: closes::lone_or_wide },
];

fn lone(column: usize) -> Proposal {
    vec![PriceColumns::of_close(None, column)]
}
