//! The file or files that a message is about.

use std::fmt;

use super::{InputError, Message, NamedPlace, RowNames};
use crate::data::Place;

#[derive(Clone, Debug)]
struct File {
    name: String,
    row_names: RowNames,
}

/// One file, or several that are joined. It displays as the name that a message starts with.
#[derive(Clone, Debug, Default)]
pub struct Origin(Vec<File>);

impl Origin {
    /// Files of these names, whose rows are lines until [`Self::set_row_names`] says otherwise.
    pub fn new<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        let files = names
            .into_iter()
            .map(|name| File { name: name.to_owned(), row_names: RowNames::default() });
        Self(files.collect())
    }

    /// Whether it is a workbook's sheet.
    pub fn is_sheet(&self) -> bool {
        self.0.iter().any(|file| matches!(file.row_names, RowNames::Sheet { .. }))
    }

    /// Records what a file's rows are called, once its format is known.
    pub fn set_row_names(&mut self, file: usize, row_names: RowNames) {
        self.0[file].row_names = row_names;
    }

    /// "line 12", or "line 12 of b.csv" where files are joined.
    pub fn name_place(&self, place: Place) -> NamedPlace {
        let file = &self.0[place.location.file()];
        let name = (self.0.len() > 1).then(|| file.name.clone());
        NamedPlace { file: name, ..file.row_names.name_place(place) }
    }

    /// "lines 12, 15", or each with its file's name where files are joined.
    pub fn list_places(&self, places: &[Place]) -> String {
        if let [only] = &self.0[..] {
            return only.row_names.list(places);
        }
        let names: Vec<String> =
            places.iter().map(|&place| self.name_place(place).to_string()).collect();
        names.join(", ")
    }

    /// The error as the user reads it, after its file and place.
    pub fn error(&self, error: InputError) -> anyhow::Error {
        let mut message = Message::of_input(self, *error.problem).into_error();
        let Some(place) = error.place else { return message.into() };
        let file = &self.0[place.location.file()];
        let place = file.row_names.name_place(place);
        message.lead = format!("{}, {place}: ", file.name);
        message.details.place = NamedPlace { file: Some(file.name.clone()), ..place };
        message.into()
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0[..] {
            [] => Ok(()),
            [only] => out.write_str(&only.name),
            [first, rest @ ..] => write!(out, "{} and {} more", first.name, rest.len()),
        }
    }
}
