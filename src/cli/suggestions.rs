//! Tips for a command line that clap takes, or refuses, without seeing what was meant.

use std::path::Path;

use clap::Command;
use clap::error::{ContextKind, ContextValue, ErrorKind};

/// Replaces the tips on an unknown flag, if it is one that other commands take.
pub fn name_commands_with_flag(error: &mut clap::Error, rsvol: &Command) {
    let (ErrorKind::UnknownArgument, Some(ContextValue::String(flag))) =
        (error.kind(), error.get(ContextKind::InvalidArg))
    else {
        return;
    };
    let mut owners = Vec::new();
    if takes(rsvol, flag) {
        owners.push("`rsvol FILE`".to_owned());
    }
    for command in rsvol.get_subcommands().filter(|command| takes(command, flag)) {
        owners.push(format!("`rsvol {}`", command.get_name()));
    }
    if !owners.is_empty() {
        let tip = format!("{flag} is a flag of {}", owners.join(", "));
        error.remove(ContextKind::SuggestedArg);
        error.remove(ContextKind::SuggestedSubcommand);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
}

fn takes(command: &Command, flag: &str) -> bool {
    command.get_arguments().any(|argument| {
        argument.get_long().is_some_and(|long| flag == format!("--{long}"))
            || argument.get_short().is_some_and(|short| flag == format!("-{short}"))
    })
}

/// The command that `file` is nearly the name of, if there is no such file.
pub fn misspelled_command(file: &Path, rsvol: impl Fn() -> Command) -> Option<String> {
    let word = file.to_str().filter(|word| word.bytes().all(|byte| byte.is_ascii_alphabetic()))?;
    if file.exists() {
        return None;
    }
    let rsvol = rsvol();
    let mut names = rsvol.get_subcommands().map(Command::get_name);
    let name = names.find(|name| strsim::damerau_levenshtein(name, &word.to_lowercase()) <= 1)?;
    Some(name.to_owned())
}
