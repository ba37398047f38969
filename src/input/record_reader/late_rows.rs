//! Rows past the head of an input that show it to have been misread. Each ends the reading, and
//! names the flag that would have prevented it.

use super::Row;
use crate::diagnostics::{InputError, ReadingError};
use crate::input::cells::date::{Calendar, DateStyle, Order};
use crate::input::cells::row::text_of;
use crate::input::schema::DateColumn;

impl Row<'_> {
    /// Refuses a row in another encoding than the head's, or one that shows the head's zone.
    pub(super) fn refuse_late_changes(&self) -> Result<(), InputError> {
        let schema = &self.plan.schema;
        if schema.is_encoding_open && str::from_utf8(self.record.as_slice()).is_err() {
            for column in self.plan.columns() {
                if str::from_utf8(self.cell(column)).is_err() {
                    let cell = text_of(self.cell(column));
                    let problem =
                        ReadingError::EncodingChanges { column: schema.cite(column), cell };
                    return Err(InputError::at(self.place(column), problem));
                }
            }
        }
        if let Some(date) = &schema.date
            && let Some(shared) = date.open_abbreviation
            && let Some(column) = date.columns().find(|&at| shared.is_partner_in(self.cell(at)))
        {
            let problem = ReadingError::ZoneShownLate {
                assumed: shared.name,
                found: shared.partner,
                zone: shared.zone,
            };
            return Err(InputError::at(self.place(column), problem));
        }
        Ok(())
    }

    /// The error for a price whose size depends on a decimal mark that the head did not prove.
    pub(super) fn decimal_in_doubt(&self, column: usize) -> InputError {
        let cell = text_of(self.cell(column));
        let problem = ReadingError::DecimalMarkOpen { column: self.plan.schema.cite(column), cell };
        InputError::at(self.place(column), problem)
    }

    /// Refuses `01/13/2024` among dates that were read day first, and the reverse.
    pub(super) fn refuse_other_order(&self, date: &DateColumn) -> Result<(), InputError> {
        let DateStyle::Calendar(calendar) = date.style else { return Ok(()) };
        let other = match calendar.order {
            Order::Dmy => Order::Mdy,
            Order::Mdy => Order::Dmy,
            Order::Ymd => return Ok(()),
        };
        let cell = text_of(&date.date_text(self.record));
        let other_style = DateStyle::Calendar(Calendar { order: other, ..calendar });
        if date.style.reads(&cell) || !other_style.reads(&cell) {
            return Ok(());
        }
        let problem = ReadingError::DateOrderChanges {
            column: self.plan.schema.cite(date.column),
            cell,
            assumed: calendar.order.name(),
            found: other.name(),
        };
        Err(InputError::at(self.place(date.column), problem))
    }
}
