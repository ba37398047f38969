//! A note, warning or error as it is printed: its words, its code and what it points at.

use std::fmt;

use serde::Serialize;

use super::{Code, Level};

/// A typed value that can be told to the user. It displays as its words.
pub trait Coded: fmt::Display {
    /// Its kind.
    fn code(&self) -> Code;

    /// What a program would otherwise have to pick out of the words.
    fn details(&self) -> Details {
        Details::default()
    }
}

/// The fields of a message in JSON that only some messages have.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Details {
    #[serde(flatten)]
    pub place: NamedPlace,
    /// Of the first bar that it is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub date: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub symbols: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<u64>,
}

/// A place in an input, in the terms of its format. It displays as "line 12", or as
/// "line 12 of b.csv" if it has a file.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct NamedPlace {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<u64>,
    /// A cell, a row or a path, where the format has no lines.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub place: Option<String>,
}

impl fmt::Display for NamedPlace {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(out, "line {line}")?,
            None => out.write_str(self.place.as_deref().unwrap_or_default())?,
        }
        self.file.as_ref().map_or(Ok(()), |file| write!(out, " of {file}"))
    }
}

/// What goes to stderr. It is also an error type, so that it keeps its fields inside `anyhow`.
#[derive(Clone, Debug, PartialEq, Serialize, thiserror::Error)]
#[error("{lead}{text}")]
pub struct Message {
    pub level: Level,
    pub code: Code,
    #[serde(rename = "message")]
    pub text: String,
    #[serde(flatten)]
    pub details: Details,
    /// What stands before the words in a line of text: "a.csv, line 12: ".
    #[serde(skip)]
    pub(super) lead: String,
}

impl Message {
    /// A message at its code's usual level, about the run as a whole.
    pub fn new(value: impl Coded) -> Self {
        Self { details: value.details(), ..Self::of_text(value.code(), value.to_string()) }
    }

    /// The same about an input. Where files are joined, its place may name one of them.
    pub fn of_input(input: impl fmt::Display, value: impl Coded) -> Self {
        let mut message = Self { lead: format!("{input}: "), ..Self::new(value) };
        message.details.place.file.get_or_insert_with(|| input.to_string());
        message
    }

    /// The same about a flag.
    pub fn of_flag(flag: &str, value: impl Coded) -> Self {
        Self { text: format!("{flag}: {value}"), ..Self::new(value) }
    }

    /// An error of the run as a whole.
    pub fn error(value: impl Coded) -> Self {
        Self::new(value).into_error()
    }

    /// A message whose words come from elsewhere, as from the operating system.
    pub fn of_text(code: Code, text: String) -> Self {
        Self { level: code.level(), code, text, details: Details::default(), lead: String::new() }
    }

    /// The same message, as the reason that its input failed.
    pub fn into_error(self) -> Self {
        Self { level: Level::Error, ..self }
    }
}
