//! Tips for a command line that clap takes, or refuses, without seeing what was meant.

use std::ffi::OsString;
use std::path::Path;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, Command};

/// A shorter word is like too many flags to tell which was meant.
const SHORTEST_MISSPELLING: usize = 3;

/// Replaces clap's tips on an unknown flag, which may name one that is nothing like it. `first`
/// is the first word of the command line.
pub fn improve_flag_tips(error: &mut clap::Error, mut rsvol: Command, first: Option<&OsString>) {
    let (ErrorKind::UnknownArgument, Some(ContextValue::String(flag))) =
        (error.kind(), error.get(ContextKind::InvalidArg).cloned())
    else {
        return;
    };
    rsvol.build();
    let mut owners = Vec::new();
    if takes(&rsvol, &flag) {
        owners.push("`rsvol FILE`".to_owned());
    }
    for command in rsvol.get_subcommands().filter(|command| takes(command, &flag)) {
        owners.push(format!("`rsvol {}`", command.get_name()));
    }
    let mut command = first.and_then(|name| rsvol.find_subcommand(name)).unwrap_or(&rsvol).clone();
    for kind in
        [ContextKind::Suggested, ContextKind::SuggestedArg, ContextKind::SuggestedSubcommand]
    {
        error.remove(kind);
    }
    error.insert(ContextKind::Usage, ContextValue::StyledStr(command.render_usage()));
    if !owners.is_empty() {
        let tip = format!("{flag} is a flag of {}", owners.join(", "));
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    } else if let Some(meant) = like_flag(&command, flag.trim_start_matches('-')) {
        error.insert(ContextKind::SuggestedArg, ContextValue::String(format!("--{meant}")));
    }
}

/// The flag that is a slip or two from `typed`, or else one that starts or ends with it.
fn like_flag<'a>(command: &'a Command, typed: &str) -> Option<&'a str> {
    if typed.len() < SHORTEST_MISSPELLING {
        return None;
    }
    let typed = typed.to_lowercase();
    let slips = |flag: &str| strsim::damerau_levenshtein(flag, &typed);
    let most_slips = typed.len().div_ceil(5);
    let flags = command.get_arguments().filter_map(Arg::get_long);
    flags
        .filter(|flag| {
            slips(flag) <= most_slips || flag.starts_with(&typed) || flag.ends_with(&typed)
        })
        .min_by_key(|flag| slips(flag))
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
