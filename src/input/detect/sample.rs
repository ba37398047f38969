//! What every step of detection looks at.

use crate::input::cells::date::DateStyle;
use crate::input::cells::row::CellKind;
use crate::input::overrides::Overrides;
use crate::input::table::{Head, Header, Table};

/// A table with its header, the rows after it, and what the flags say of it.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub table: &'a Table,
    pub header: &'a Header,
    pub head: Head<'a>,
    pub overrides: &'a Overrides,
}

impl<'a> Sample<'a> {
    /// What `--date-format` says of a column. It describes text, and so no dates that are typed.
    pub fn date_format(self, column: usize) -> Option<&'a DateStyle> {
        let style = self.overrides.date_format.as_ref()?;
        (*style == DateStyle::Label || !self.head.is_typed(column, CellKind::Date)).then_some(style)
    }
}
