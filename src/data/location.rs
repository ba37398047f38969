//! Where in the input a row stands.

/// A row of an input: a line of text, a row of a sheet, an element of a list. Counted from 1.
///
/// Locations order as the rows were given, file by file. Every bar carries one, so the file's
/// index shares a word with the row's number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location(u64);

const ROW_BITS: u32 = 40;

impl Location {
    /// A row of the only file, or of the first of several that are joined.
    #[inline]
    pub fn of_row(row: u64) -> Self {
        Self(row)
    }

    /// The same row of the joined file with this index.
    pub fn in_file(self, file: usize) -> Self {
        Self((file as u64) << ROW_BITS | self.row())
    }

    /// The row's number within its file.
    pub fn row(self) -> u64 {
        self.0 % (1 << ROW_BITS)
    }

    /// The file's index among those that are joined.
    pub fn file(self) -> usize {
        (self.0 >> ROW_BITS) as usize
    }
}

/// A row, and the cell in it if one is to blame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub location: Location,
    /// Counted from 0.
    pub column: Option<usize>,
}

impl From<Location> for Place {
    fn from(location: Location) -> Self {
        Self { location, column: None }
    }
}
