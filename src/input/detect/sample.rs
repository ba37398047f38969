//! What every step of detection looks at.

use crate::data::Price;
use crate::diagnostics::InputError;
use crate::input::cells::date::DateStyle;
use crate::input::cells::row::CellKind;
use crate::input::overrides::{Overrides, Role};
use crate::input::table::{Head, Header, Table, find_column};

/// What `--columns` takes for a role that no column is to have.
const NO_COLUMN: &str = "none";

/// A table with its header, the rows after it, and what the flags say of it.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub table: &'a Table,
    pub header: &'a Header,
    pub head: Head<'a>,
    pub overrides: &'a Overrides,
    pub given: &'a Given,
}

impl<'a> Sample<'a> {
    /// What `--date-format` says of a column. It describes text, and so no dates that are typed.
    pub fn date_format(self, column: usize) -> Option<&'a DateStyle> {
        let style = self.overrides.date_format.as_ref()?;
        (*style == DateStyle::Label || !self.head.is_typed(column, CellKind::Date)).then_some(style)
    }
}

/// What `--columns` says.
#[derive(Default)]
pub struct Given {
    pub columns: Vec<(Role, usize)>,
    /// The roles that no column is to have.
    pub left_out: Vec<Role>,
}

impl Given {
    /// Finds the columns that the flag names.
    pub fn new(overrides: &Overrides, names: &[String]) -> Result<Self, InputError> {
        let mut given = Self::default();
        for (role, name) in &overrides.columns {
            if name.eq_ignore_ascii_case(NO_COLUMN) && !names.contains(name) {
                given.left_out.push(*role);
            } else {
                given.columns.push((*role, find_column(names, name, "--columns")?));
            }
        }
        Ok(given)
    }

    /// The column that was last given for a role.
    pub fn column(&self, wanted: Role) -> Option<usize> {
        let &(_, column) = self.columns.iter().rfind(|&&(role, _)| role == wanted)?;
        Some(column)
    }

    /// The prices that were given, each with its column.
    pub fn prices(&self) -> impl Iterator<Item = (Price, usize)> {
        Price::ALL.into_iter().filter_map(|price| Some((price, self.column(Role::Price(price))?)))
    }
}
