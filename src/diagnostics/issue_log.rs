//! Counts an input's data issues, and remembers where each kind was first seen.

use std::collections::{BTreeMap, BTreeSet};

use super::{DataIssue, Evidence};
use crate::data::{Batch, Location, Place, Timestamp};

/// The row in which an issue was seen, as far as it could be read.
#[derive(Clone, Copy, Debug)]
pub struct Sighting<'a> {
    pub place: Place,
    /// Empty if the input names no symbols.
    pub symbol: &'a [u8],
    pub time: Option<Timestamp>,
}

impl<'a> Sighting<'a> {
    /// A row of a batch.
    pub fn of_row(batch: &'a Batch, row: usize) -> Self {
        Self {
            place: batch.locations[row].into(),
            symbol: batch.symbol_of(row),
            time: batch.timestamps.get(row).copied(),
        }
    }
}

/// How often one kind of issue was found, and where first.
#[derive(Clone, Debug, PartialEq)]
pub struct Tally {
    pub count: u64,
    /// The first few, ascending; never empty.
    pub places: Vec<Place>,
    /// What stood at the first of them, and its time.
    pub evidence: Evidence,
    pub time: Option<Timestamp>,
    /// The latest day on which it was found.
    pub last_day: Option<i64>,
    /// Empty if the input names no symbols.
    symbols: BTreeSet<Box<[u8]>>,
}

impl Tally {
    const PLACES_KEPT: usize = 8;

    /// The symbols that have the issue.
    pub fn symbols(&self) -> Vec<String> {
        self.symbols.iter().map(|symbol| String::from_utf8_lossy(symbol).into_owned()).collect()
    }

    /// Whether the series of this symbol has the issue.
    pub fn concerns(&self, symbol: &str) -> bool {
        self.symbols.is_empty() || self.symbols.contains(symbol.as_bytes())
    }

    fn add(&mut self, sighting: Sighting<'_>, evidence: impl FnOnce() -> Evidence) {
        let Sighting { place, symbol, time } = sighting;
        self.last_day = self.last_day.max(time.map(Timestamp::day));
        if !symbol.is_empty() && !self.symbols.contains(symbol) {
            self.symbols.insert(symbol.into());
        }
        let found = self.places.binary_search_by_key(&place.location, |known| known.location);
        let Err(index @ ..Self::PLACES_KEPT) = found else { return };
        self.places.insert(index, place);
        self.places.truncate(Self::PLACES_KEPT);
        if index == 0 {
            (self.evidence, self.time) = (evidence(), time);
        }
    }
}

/// One issue, kept so that it can be set against the bars that are shown.
#[derive(Clone, Debug, PartialEq)]
struct Occurrence {
    issue: DataIssue,
    count: u64,
    place: Place,
    symbol: Box<[u8]>,
    time: Option<Timestamp>,
    evidence: Evidence,
}

impl Occurrence {
    fn sighting(&self) -> Sighting<'_> {
        Sighting { place: self.place, symbol: &self.symbol, time: self.time }
    }
}

/// The data issues of a chunk, or of a whole input.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct IssueLog {
    tallies: BTreeMap<DataIssue, Tally>,
    /// `None` unless [`Self::filtered`] will be called.
    occurrences: Option<Vec<Occurrence>>,
    /// Rows whose needed prices were all positive numbers.
    pub priced_rows: u64,
    /// The last of them.
    pub last_priced: Location,
    /// Repeats of a timestamp whose prices differ.
    pub conflicts: u64,
}

impl IssueLog {
    /// An empty log, which keeps the latest issues one by one if `keeps_each`.
    pub fn new(keeps_each: bool) -> Self {
        Self { occurrences: keeps_each.then(Vec::new), ..Self::default() }
    }

    /// Counts one issue. `evidence` is called only if it may be quoted.
    pub fn record(
        &mut self,
        issue: DataIssue,
        sighting: Sighting<'_>,
        evidence: impl FnOnce() -> Evidence,
    ) {
        self.record_several(issue, 1, sighting, evidence);
    }

    /// Counts `count` issues, of which the first was seen here.
    pub fn record_several(
        &mut self,
        issue: DataIssue,
        count: u64,
        sighting: Sighting<'_>,
        evidence: impl FnOnce() -> Evidence,
    ) {
        let Some(occurrences) = &mut self.occurrences else {
            return self.count_up(issue, count, sighting, evidence);
        };
        let Sighting { place, symbol, time } = sighting;
        let evidence = evidence();
        let symbol = symbol.into();
        occurrences.push(Occurrence {
            issue,
            count,
            place,
            symbol,
            time,
            evidence: evidence.clone(),
        });
        forget_oldest(occurrences);
        self.count_up(issue, count, sighting, || evidence);
    }

    fn count_up(
        &mut self,
        issue: DataIssue,
        count: u64,
        sighting: Sighting<'_>,
        evidence: impl FnOnce() -> Evidence,
    ) {
        if let Some(tally) = self.tallies.get_mut(&issue) {
            tally.count += count;
            tally.add(sighting, evidence);
        } else {
            let Sighting { place, symbol, time } = sighting;
            let symbols = (!symbol.is_empty()).then(|| symbol.into()).into_iter().collect();
            let tally = Tally {
                count,
                places: vec![place],
                evidence: evidence(),
                time,
                last_day: time.map(Timestamp::day),
                symbols,
            };
            self.tallies.insert(issue, tally);
        }
    }

    /// All that was found of one kind.
    pub fn tally(&self, issue: DataIssue) -> Option<&Tally> {
        self.tallies.get(&issue)
    }

    /// How often one kind was found.
    pub fn count(&self, issue: DataIssue) -> u64 {
        self.tally(issue).map_or(0, |tally| tally.count)
    }

    /// The kinds that are worth telling: not a footer, nor the odd flat bar.
    pub fn notable(&self) -> impl Iterator<Item = (DataIssue, &Tally)> {
        let tallies = self.tallies.iter().map(|(&issue, tally)| (issue, tally));
        tallies.filter(|&(issue, tally)| match issue {
            DataIssue::Prose => tally.places[0].location < self.last_priced,
            DataIssue::Flat => tally.count >= 5 && tally.count * 20 >= self.priced_rows,
            _ => true,
        })
    }

    /// Whether `--strict` would refuse the input.
    pub fn fails_strict(&self) -> bool {
        self.notable().any(|(issue, _)| issue.fails_strict())
    }

    /// Adds the issues of another part of the same input.
    pub fn merge(&mut self, other: &Self) {
        for (&issue, theirs) in &other.tallies {
            let Some(ours) = self.tallies.get_mut(&issue) else {
                self.tallies.insert(issue, theirs.clone());
                continue;
            };
            ours.count += theirs.count;
            ours.last_day = ours.last_day.max(theirs.last_day);
            for &place in &theirs.places {
                let sighting = Sighting { place, symbol: b"", time: theirs.time };
                ours.add(sighting, || theirs.evidence.clone());
            }
            ours.symbols.extend(theirs.symbols.iter().cloned());
        }
        if let (Some(ours), Some(theirs)) = (&mut self.occurrences, &other.occurrences) {
            ours.extend_from_slice(theirs);
            forget_oldest(ours);
        }
        self.priced_rows += other.priced_rows;
        self.last_priced = self.last_priced.max(other.last_priced);
        self.conflicts += other.conflicts;
    }

    /// A log of only the issues for which `is_wanted` holds.
    pub fn filtered(&self, mut is_wanted: impl FnMut(Sighting<'_>) -> bool) -> Self {
        let mut log = Self {
            priced_rows: self.priced_rows,
            last_priced: self.last_priced,
            ..Self::default()
        };
        for occurrence in self.occurrences.iter().flatten() {
            if self.tallies.contains_key(&occurrence.issue) && is_wanted(occurrence.sighting()) {
                let Occurrence { issue, count, .. } = *occurrence;
                log.count_up(issue, count, occurrence.sighting(), || occurrence.evidence.clone());
            }
        }
        log.conflicts = self.conflicts.min(log.count(DataIssue::Repeated));
        log
    }

    /// A whole file's log, as that of the joined file with this index. Its footer is left out,
    /// since the next file's rows would make it look like text among the rows.
    pub fn into_part(mut self, file: usize) -> Self {
        if self.notable().all(|(issue, _)| issue != DataIssue::Prose) {
            self.tallies.remove(&DataIssue::Prose);
        }
        for place in self.tallies.values_mut().flat_map(|tally| &mut tally.places) {
            place.location = place.location.in_file(file);
        }
        for occurrence in self.occurrences.iter_mut().flatten() {
            occurrence.place.location = occurrence.place.location.in_file(file);
        }
        self.last_priced = self.last_priced.in_file(file);
        self
    }
}

/// Bounds the memory that a very dirty input takes.
fn forget_oldest(occurrences: &mut Vec<Occurrence>) {
    const MOST: usize = 20_000;
    if occurrences.len() > MOST {
        occurrences.sort_by_key(|each| (each.time.map(Timestamp::instant), each.place));
        occurrences.drain(..occurrences.len() - MOST / 2);
    }
}
