//! Which messages are printed, and which fail their input.

use crate::diagnostics::{Code, Level};

/// One entry of `--allow` or `--deny`.
#[derive(Clone, Copy, PartialEq)]
enum Selector {
    Code(Code),
    Level(Level),
}

/// What becomes of a note or a warning.
#[derive(Clone, Copy, PartialEq)]
pub enum Treatment {
    Hide,
    Show,
    Fail,
}

/// The flags for messages.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Running")]
pub struct MessageArgs {
    /// Print no warnings and no progress
    #[arg(short, long)]
    pub quiet: bool,

    /// Say nothing of these codes, or of all notes
    ///
    /// A message's code stands at the end of its line, as in [split]. Errors are always printed.
    #[arg(long, value_name = "CODES", value_delimiter = ',', value_parser = selector)]
    allow: Vec<Selector>,

    /// Fail an input on these codes, or on all warnings
    #[arg(long, value_name = "CODES", value_delimiter = ',', value_parser = selector)]
    deny: Vec<Selector>,
}

impl MessageArgs {
    /// A code's own name outranks `notes` and `warnings`, and then `--deny` outranks `--allow`.
    pub fn treatment(&self, code: Code) -> Treatment {
        for selector in [Selector::Code(code), Selector::Level(code.level())] {
            if self.deny.contains(&selector) {
                return Treatment::Fail;
            }
            if self.allow.contains(&selector) {
                return Treatment::Hide;
            }
        }
        Treatment::Show
    }

    /// Whether an input can fail on a warning.
    pub fn denies_any(&self) -> bool {
        !self.deny.is_empty()
    }

    /// As `--allow notes`.
    pub fn allow_notes(&mut self) {
        self.allow.push(Selector::Level(Level::Note));
    }
}

fn selector(text: &str) -> Result<Selector, String> {
    let mut known = vec![
        ("notes", Selector::Level(Level::Note)),
        ("warnings", Selector::Level(Level::Warning)),
    ];
    known.extend(Code::ALL.iter().map(|&code| (code.name(), Selector::Code(code))));
    let wanted = text.trim().to_lowercase();
    if let Some(&(_, selector)) = known.iter().find(|(name, _)| *name == wanted) {
        return Ok(selector);
    }
    known.retain(
        |(_, selector)| !matches!(selector, Selector::Code(code) if code.level() == Level::Error),
    );
    let names: Vec<&str> = known.iter().map(|&(name, _)| name).collect();
    Err(format!("there is no such code; choose among {}", names.join(", ")))
}
