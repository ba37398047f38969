//! Names a place in an input in the terms of its format.

// A build without a format leaves some of what the formats share unused.
#![cfg_attr(not(all(feature = "parquet", feature = "spreadsheet")), allow(dead_code))]

use std::sync::Arc;

use super::input_error::Problem;
use super::{InputError, NamedPlace};
use crate::data::{Place, TextColumn, printable};

/// What an input's rows are called. Row 0 stands for a header that is no row of its own.
#[derive(Clone, Debug, Default)]
pub enum RowNames {
    #[default]
    Lines,
    /// The rows of a Parquet file.
    Rows,
    /// The rows of the sheet with this name in quotes. Column 0 is the sheet's `first_column`.
    Sheet {
        name: String,
        first_column: usize,
    },
    Json(Arc<JsonPlaces>),
}

/// Where a table's rows stand in a JSON document.
#[derive(Debug, Default)]
pub struct JsonPlaces {
    /// The table's path; empty at the top level.
    pub table: String,
    /// Each column's path, where the table is stored by columns.
    pub columns: Vec<String>,
    /// What leads from that path to each row, where that is not its index in a list.
    pub keys: TextColumn,
}

impl RowNames {
    /// "line 12", "cell E12 of sheet \"Prices\"" or `candles[11]`.
    pub fn name(&self, place: Place) -> String {
        let row = place.location.row();
        match self {
            Self::Lines if row == 0 => "the keys".to_owned(),
            Self::Lines => format!("line {row}"),
            Self::Rows if row == 0 => "the schema".to_owned(),
            Self::Rows => format!("row {row}"),
            Self::Sheet { name, first_column } => match place.column {
                Some(column) => {
                    format!("cell {}{row} of sheet {name}", column_letters(first_column + column))
                }
                None => format!("row {row} of sheet {name}"),
            },
            Self::Json(places) => printable(&places.path_of(place)).into_owned(),
        }
    }

    /// The same, with a line's number kept as a number.
    pub(super) fn name_place(&self, place: Place) -> NamedPlace {
        match (self, place.location.row()) {
            (Self::Lines, line @ 1..) => NamedPlace { line: Some(line), ..NamedPlace::default() },
            _ => NamedPlace { place: Some(self.name(place)), ..NamedPlace::default() },
        }
    }

    /// The error with its place in these terms, for an input that could not be opened.
    pub fn locate(&self, error: InputError) -> InputError {
        let Some(place) = error.place else { return error };
        let place = self.name_place(place);
        InputError::new(Problem::Located { place, problem: error.problem })
    }

    /// "lines 12, 15, 40".
    pub fn list(&self, places: &[Place]) -> String {
        if let [only] = places {
            return self.name(*only);
        }
        let rows: Vec<String> =
            places.iter().map(|place| place.location.row().to_string()).collect();
        let rows = rows.join(", ");
        match self {
            Self::Lines => format!("lines {rows}"),
            Self::Rows => format!("rows {rows}"),
            Self::Sheet { name, .. } => format!("rows {rows} of sheet {name}"),
            Self::Json(_) => {
                places.iter().map(|&place| self.name(place)).collect::<Vec<_>>().join(", ")
            }
        }
    }
}

impl JsonPlaces {
    /// A path as a message shows it.
    pub fn describe(path: &str) -> &str {
        if path.is_empty() { "the top level" } else { path }
    }

    fn path_of(&self, place: Place) -> String {
        let Some(index) = (place.location.row() as usize).checked_sub(1) else {
            return Self::describe(&self.table).to_owned();
        };
        let parent = self.columns.get(place.column.unwrap_or(0)).unwrap_or(&self.table);
        if self.keys.is_empty() {
            return format!("{parent}[{index}]");
        }
        format!("{parent}{}", self.keys.text(index)).trim_start_matches('.').to_owned()
    }
}

/// A for column 0, Z for 25, AA for 26.
fn column_letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 {
        last.to_string()
    } else {
        format!("{}{last}", column_letters(column / 26 - 1))
    }
}
