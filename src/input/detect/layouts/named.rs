//! Layouts whose header names the prices.

use foldhash::{HashMap, HashSet};

use super::{Proposal, lone};
use crate::data::Price;
use crate::input::cells::names;
use crate::input::cells::qualifiers::{self, QualifiedName};
use crate::input::cells::vocabulary::{INITIALS, Meaning, TRADE_INITIAL};
use crate::input::detect::claims::{self, Claim, Claims};
use crate::input::detect::profile::Profile;

/// A quote's claim ranks from here on, behind that of any price's name.
const QUOTE_RANK: usize = usize::MAX / 2;

/// Whole names: for each ticker of a row that tells them apart, or else for one symbol. A name such
/// as `Official Close` may then supply the close.
pub fn plain(profile: &Profile<'_>) -> Vec<Proposal> {
    let (mut plain, symbols) = (plain_claims(profile), &profile.header.symbols);
    if !symbols.is_empty() {
        let claims = plain.list.into_iter().map(|claim| (symbols[claim.column].as_str(), claim));
        return propose(profile, by_symbol(claims));
    }
    if !plain.is_usable() {
        return Vec::new();
    }
    if !plain.has_close()
        && let [only] = &qualified_groups(profile)[..]
    {
        plain.list.extend(only.to(Price::Close));
    }
    propose(profile, vec![plain])
}

/// Names that are joined to a ticker or to a side. Of several sides, the best is read.
pub fn qualified(profile: &Profile<'_>) -> Vec<Proposal> {
    let mut groups = qualified_groups(profile);
    let plain = plain_claims(profile);
    let plain_names = || plain.list.iter().filter_map(|claim| profile.header.known[claim.column]);
    // In `DE.Open, KO.Open` the first ticker only looks like the decoration of a plain name.
    let is_one_of_many = groups.len() > 1 && plain_names().all(|name| name.is_decorated);
    // Only a lone `Price` or `Last` gives way, and only to bars such as `bid_open` to `bid_close`.
    let plain_stands = plain.size() > 1
        || plain_names().any(|name| name.ranks_with("close"))
        || groups.iter().all(|group| group.size() < 2);
    let has_tickers = !profile.header.symbols.is_empty();
    if has_tickers || (plain.is_usable() && plain_stands && !is_one_of_many) {
        return Vec::new();
    }
    let side = |group: &Claims<'_>| qualifiers::side_rank(group.symbol?);
    if groups.iter().all(|group| side(group).is_some()) {
        groups.sort_by_key(|group| (group.has_empty_close(profile), side(group)));
        groups.truncate(1);
    }
    if let [only] = &mut groups[..] {
        only.symbol = None;
        for price in Price::ALL {
            if !only.has(price) {
                only.list.extend(plain.to(price));
            }
        }
    }
    propose(profile, groups)
}

/// `o,h,l,c`, of which only the open may be absent; or `p` among other initials, as in a feed of
/// trades.
pub fn initials(profile: &Profile<'_>) -> Vec<Proposal> {
    let mut bar = Claims::default();
    for (price, initial) in INITIALS {
        let column = profile.free().find(|&at| profile.name(at).eq_ignore_ascii_case(initial));
        bar.list.extend(column.map(|column| Claim { price, column, rank: 0 }));
    }
    if [Price::High, Price::Low, Price::Close].into_iter().all(|price| bar.has(price)) {
        return propose(profile, vec![bar]);
    }
    let are_initials = profile.numeric().all(|column| profile.name(column).len() <= 1);
    let price = || profile.numeric().find(|&column| profile.name(column) == TRADE_INITIAL);
    Vec::from_iter(are_initials.then(price).flatten().map(lone))
}

/// A mid, a bid or an ask as the close.
pub fn quotes(profile: &Profile<'_>) -> Vec<Proposal> {
    let quotes = Claims { symbol: None, list: quote_claims(profile) };
    Vec::from_iter(quotes.has_close().then(|| vec![claims::settle(&quotes, profile)]))
}

/// The reading of these groups. Quotes stand in for a lone group's close if that is nearly empty.
fn propose(profile: &Profile<'_>, mut groups: Vec<Claims<'_>>) -> Vec<Proposal> {
    match &mut groups[..] {
        [] => return Vec::new(),
        [only] if only.has(Price::Close) || !only.has_close() => {
            only.list.extend(quote_claims(profile));
        }
        _ => {}
    }
    vec![groups.iter().map(|group| claims::settle(group, profile)).collect()]
}

fn plain_claims(profile: &Profile<'_>) -> Claims<'static> {
    let known = || profile.free().filter_map(|at| Some((at, profile.header.known[at]?)));
    let bare = known().filter(|(_, name)| !name.is_decorated);
    let bare_words: HashSet<&str> = bare.map(|(_, name)| name.word).collect();
    let mut claims = Claims::default();
    for (column, name) in known() {
        // `Open` wins over `Open (USD)`, but `First` has no better claim than `Open Price`.
        let gives_way = name.is_decorated && bare_words.contains(name.word);
        // A flag such as `"last": false` is no price, whatever its name.
        if let Some(price) = name.price()
            && !profile.table.column(column).next().is_some_and(is_boolean)
        {
            claims.list.push(Claim { price, column, rank: 2 * name.rank + usize::from(gives_way) });
        }
    }
    claims
}

fn is_boolean(cell: &str) -> bool {
    cell.eq_ignore_ascii_case("true") || cell.eq_ignore_ascii_case("false")
}

/// The claims of a mid, a bid and an ask to the close, which are weaker than any traded price's.
fn quote_claims(profile: &Profile<'_>) -> Vec<Claim> {
    let claims = profile.free().filter_map(|column| {
        let name = profile.header.known[column].filter(|name| name.meaning == Meaning::Quote)?;
        Some(Claim { price: Price::Close, column, rank: QUOTE_RANK + name.rank })
    });
    let claims: Vec<Claim> = claims.collect();
    // A lone `BID` or `MID` is a ticker if it stands among other securities and no named price.
    let is_security = |column: usize| {
        let name = profile.name(column);
        profile.header.is_unknown(column)
            && !names::is_of_something_else(name)
            && !names::word_keys(name).iter().any(|word| qualifiers::side_rank(word).is_some())
    };
    let is_alone = claims.len() == 1 && plain_claims(profile).list.is_empty();
    if is_alone && profile.numeric().any(is_security) { Vec::new() } else { claims }
}

/// A file puts its qualifiers on one side throughout, which tells ticker `LOW` from a low.
fn qualified_groups<'a>(profile: &Profile<'a>) -> Vec<Claims<'a>> {
    let known = &profile.header.known;
    let columns = profile.free().filter(|&column| known[column].is_none_or(|it| it.is_decorated));
    let splits: Vec<_> = columns.map(|at| (at, qualifiers::splits(profile.name(at)))).collect();
    let [first, last] = [0, 1].map(|side| {
        let mut groups = by_symbol(splits.iter().filter_map(|&(column, splits)| {
            let QualifiedName { price, rank, qualifier } = splits[side]?;
            Some((qualifier, Claim { price, column, rank }))
        }));
        groups.retain(|group| {
            let is_of_no_symbol = group.symbol.is_some_and(qualifiers::disqualifies);
            group.is_usable() && (group.size() == Price::OHLC.len() || !is_of_no_symbol)
        });
        groups
    });
    // One whole bar counts for more than four lone closes.
    let fullness = |groups: &[Claims<'_>]| groups.iter().map(|it| it.size().pow(2)).sum::<usize>();
    if fullness(&last) > fullness(&first) { last } else { first }
}

/// The claims of each symbol, in order of first appearance.
fn by_symbol<'a>(claims: impl Iterator<Item = (&'a str, Claim)>) -> Vec<Claims<'a>> {
    let mut groups = Vec::new();
    let mut indexes = HashMap::default();
    for (symbol, claim) in claims {
        let index = *indexes.entry(symbol).or_insert(groups.len());
        if index == groups.len() {
            groups.push(Claims { symbol: Some(symbol), list: Vec::new() });
        }
        groups[index].list.push(claim);
    }
    groups
}
