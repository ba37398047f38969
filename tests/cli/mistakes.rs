//! Natural mistakes on the command line, and what is said of them.

use crate::support::*;

#[test]
fn a_flag_of_another_command_is_pointed_there() {
    saying(rsvol("--sort rs_20", FOUR_BARS).code(2), &["--sort is a flag of `rsvol screen`"]);
    saying(rsvol("forecast -m yz", FOUR_BARS).code(2), &["-m is a flag of `rsvol FILE`"]);
    saying(rsvol("--perod 3", FOUR_BARS).code(2), &["--period"]);
}

#[test]
fn a_misspelled_command_gets_a_suggestion() {
    saying(rsvol("forcast", "").code(1), &["did you mean `rsvol forecast`?"]);
}

#[test]
fn a_value_at_risk_given_as_a_fraction_is_questioned() {
    warned("-p 1 --var 0.05", FOUR_BARS, &["the worst 0.05% of outcomes"]);
    clean("-p 1 --var 0.1", FOUR_BARS);
}

#[test]
fn local_hours_on_a_file_in_utc_are_questioned() {
    let hours = bars_on((9..22).map(|hour| format!("2024-01-15T{hour:02}:00:00Z")));
    let flags = "-p 1 -t 1 --session 09:30-16:00";
    warned(flags, &hours, &["and so is --session 09:30-16:00"]);
    clean(&format!("{flags} --timezone UTC"), &hours);
    clean("-p 1 -t 1 --session 14:00-21:00", &hours);
}

#[test]
fn check_says_what_single_prices_are_good_for() {
    let closes = "date,close\n2024-01-15,100\n2024-01-16,101\n";
    assert!(clean("check", closes).contains("use --method ctc"));
    let ranges = "date,high,low\n2024-01-15T10:00,102,99\n2024-01-15T10:05,103,98\n";
    let said = stdout(rsvol("check --resample 1d --realized 5m", ranges).code(1));
    assert!(said.contains("no close column") && said.contains("--realized needs"), "{said}");
}

#[test]
fn a_second_side_table_is_refused_and_not_dropped() {
    let run = rsvol("forecast --events past.csv --events=coming.csv", FOUR_BARS);
    saying(run.code(2), &["--events takes one file"]);
}
