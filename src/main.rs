//! The `rsvol` command.

fn main() -> std::process::ExitCode {
    rsvol::run_command_line()
}
