//! Names a place in an input in the terms of its format.

use crate::data::Place;

/// What an input's rows are called.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum RowNames {
    #[default]
    Lines,
}

impl RowNames {
    /// "line 12".
    pub fn name(&self, place: Place) -> String {
        match self {
            Self::Lines => format!("line {}", place.location.row()),
        }
    }

    /// "lines 12, 15, 40".
    pub fn list(&self, places: &[Place]) -> String {
        if let [only] = places {
            return self.name(*only);
        }
        let rows: Vec<String> =
            places.iter().map(|place| place.location.row().to_string()).collect();
        format!("lines {}", rows.join(", "))
    }
}
