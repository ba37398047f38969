//! One manual page for all the commands.

use std::io::{self, Write};

use clap::Command;
use clap_mangen::Man;

/// The main command in full, then each other command with the flags that are its own.
pub fn page(main: &Command) -> io::Result<Vec<u8>> {
    let man = Man::new(main.clone());
    let mut page = Vec::new();
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    writeln!(
        page,
        ".SH SYNOPSIS\n\\fBrsvol\\fR [\\fICOMMAND\\fR] [\\fIOPTIONS\\fR] [\\fIFILE\\fR]..."
    )?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;
    for command in main.get_subcommands() {
        let about = command.get_about().map(ToString::to_string).unwrap_or_default();
        writeln!(page, ".SH \"RSVOL {}\"\n{about}.", command.get_name().to_uppercase())?;
        let own = command.clone().disable_help_flag(true).mut_args(|arg| {
            let is_shared = main.get_arguments().any(|shared| shared.get_help() == arg.get_help());
            arg.hide(is_shared)
        });
        let mut section = Vec::new();
        Man::new(own).render_options_section(&mut section)?;
        let lines = section.split_inclusive(|&byte| byte == b'\n');
        page.extend(lines.filter(|line| !line.starts_with(b".SH")).flatten());
    }
    let examples = main.get_after_help().map(ToString::to_string).unwrap_or_default();
    writeln!(
        page,
        ".SH EXAMPLES\n.nf{}\n.fi",
        examples.trim_start_matches("Examples:").replace('-', "\\-")
    )?;
    Ok(page)
}
