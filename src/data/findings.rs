//! What was wrong with the rows: dirt that is tallied, and faults that stop the reading.

/// A problem that ends the reading of an input.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct Fault {
    pub line: Option<u64>,
    pub message: String,
}

impl Fault {
    pub fn at(line: u64, message: impl Into<String>) -> Self {
        Self { line: Some(line), message: message.into() }
    }

    /// A fault of the input as a whole.
    pub fn new(message: impl Into<String>) -> Self {
        Self { line: None, message: message.into() }
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        Self::new(error.to_string())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dirt {
    Missing,
    NotPositive,
    HighBelowLow,
    NoDate,
    /// A line of words alone: a footer if no bar follows it.
    Prose,
    OutsideRange,
    Repeated,
    Disorder,
    Split,
    /// Weeks with no bar, where there should be many.
    Hole,
    Flat,
    /// A range so wide that a price is probably mistyped.
    Spike,
}

impl Dirt {
    pub const ALL: [Self; 12] = [
        Self::Missing,
        Self::NotPositive,
        Self::HighBelowLow,
        Self::NoDate,
        Self::Prose,
        Self::OutsideRange,
        Self::Repeated,
        Self::Disorder,
        Self::Split,
        Self::Hole,
        Self::Flat,
        Self::Spike,
    ];

    pub fn fails_strict(self) -> bool {
        !matches!(self, Self::Disorder | Self::Split | Self::Hole | Self::Flat | Self::Spike)
    }
}

/// How often one kind of dirt was found, and where first.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tally {
    pub count: u64,
    /// The lowest lines, ascending.
    pub lines: Vec<u64>,
    /// What stood on the first of them.
    pub detail: String,
}

impl Tally {
    const LINES_KEPT: usize = 8;

    fn place(&mut self, line: u64, detail: impl FnOnce() -> String) {
        let Err(at @ ..Self::LINES_KEPT) = self.lines.binary_search(&line) else { return };
        self.lines.insert(at, line);
        self.lines.truncate(Self::LINES_KEPT);
        if at == 0 {
            self.detail = detail();
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Findings {
    tallies: [Tally; Dirt::ALL.len()],
    /// Rows whose needed prices were all positive numbers.
    pub priced_rows: u64,
    /// The line of the last of them.
    pub last_priced_line: u64,
    /// Repeats of a timestamp whose prices differ.
    pub conflicts: u64,
}

impl Findings {
    pub fn note(&mut self, dirt: Dirt, line: u64, detail: impl FnOnce() -> String) {
        let tally = &mut self.tallies[dirt as usize];
        tally.count += 1;
        tally.place(line, detail);
    }

    pub fn tally(&self, dirt: Dirt) -> &Tally {
        &self.tallies[dirt as usize]
    }

    pub fn absorb(&mut self, other: &Self) {
        for (ours, theirs) in self.tallies.iter_mut().zip(&other.tallies) {
            ours.count += theirs.count;
            theirs.lines.iter().for_each(|&line| ours.place(line, || theirs.detail.clone()));
        }
        self.priced_rows += other.priced_rows;
        self.last_priced_line = self.last_priced_line.max(other.last_priced_line);
        self.conflicts += other.conflicts;
    }
}
