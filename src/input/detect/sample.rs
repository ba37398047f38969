//! What every step of detection looks at.

use std::borrow::Cow;

use crate::data::Price;
use crate::diagnostics::InputError;
use crate::input::cells::date::DateStyle;
use crate::input::cells::row::CellKind;
use crate::input::overrides::{Overrides, Role};
use crate::input::table::{HeadRows, Header, SampleRow, Table, find_column};

/// What `--columns` takes for a role that no column is to have.
const NO_COLUMN: &str = "none";

/// A table with its header, the rows after it, and what the flags say of it.
pub struct Sample<'a> {
    pub table: &'a Table,
    pub header: Header,
    pub head: &'a dyn HeadRows,
    pub overrides: &'a Overrides,
    /// The columns that `--columns` gives.
    pub given: Vec<(Role, usize)>,
    /// The roles that it gives to no column.
    pub left_out: Vec<Role>,
}

impl<'a> Sample<'a> {
    /// Fails if `--columns` names a column that the table does not have.
    pub fn new(
        table: &'a Table,
        head: &'a dyn HeadRows,
        overrides: &'a Overrides,
    ) -> Result<Self, InputError> {
        let header = Header::read(table);
        let (mut given, mut left_out) = (Vec::new(), Vec::new());
        for (role, name) in &overrides.columns {
            if name.eq_ignore_ascii_case(NO_COLUMN) && !header.names.contains(name) {
                left_out.push(*role);
            } else {
                given.push((*role, find_column(&header.names, name, "--columns")?));
            }
        }
        Ok(Self { table, header, head, overrides, given, left_out })
    }

    /// The column that was last given for a role.
    pub fn given_column(&self, wanted: Role) -> Option<usize> {
        self.given.iter().rfind(|&&(role, _)| role == wanted).map(|&(_, column)| column)
    }

    pub fn given_prices(&self) -> impl Iterator<Item = (Price, usize)> {
        Price::ALL.into_iter().filter_map(|it| Some((it, self.given_column(Role::Price(it))?)))
    }

    /// What `--date-format` says of a column. It describes text, and so no dates that are typed.
    pub fn date_format(&self, column: usize) -> Option<&'a DateStyle> {
        let style = self.overrides.date_format.as_ref()?;
        (*style == DateStyle::Label || !self.is_typed(column, CellKind::Date)).then_some(style)
    }

    pub fn is_typed(&self, column: usize, kind: CellKind) -> bool {
        self.head.is_typed(self.table.rows[0].number, column, kind)
    }

    /// The sampled rows, and after them the rest of the head.
    pub fn rows(&self) -> impl Iterator<Item = Cow<'a, SampleRow>> {
        self.rows_up_to(self.header.names.len())
    }

    /// The same, where no column after `last` is needed. That is quicker.
    pub fn rows_up_to(&self, last: usize) -> impl Iterator<Item = Cow<'a, SampleRow>> {
        let sampled = &self.table.rows;
        let later = self.head.rows_from(sampled[sampled.len() - 1].next, last + 1);
        sampled.iter().map(Cow::Borrowed).chain(later.map(Cow::Owned))
    }
}
