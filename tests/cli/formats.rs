//! Output formats, files and pipes.

use std::process::Stdio;

use crate::support::*;

#[test]
fn each_format_prints_the_same_rows() {
    for (format, expected) in [
        ("csv", "date,ctc_3\n2024-01-17,\n2024-01-18,71.8348\n"),
        ("tsv", "date\tctc_3\n2024-01-17\t\n2024-01-18\t71.8348\n"),
        (
            "json",
            "[\n{\"date\":\"2024-01-17\",\"ctc_3\":null},\n{\"date\":\"2024-01-18\",\"ctc_3\":71.8348}\n]\n",
        ),
        (
            "jsonl",
            "{\"date\":\"2024-01-17\",\"ctc_3\":null}\n{\"date\":\"2024-01-18\",\"ctc_3\":71.8348}\n",
        ),
        (
            "markdown",
            "| date | ctc_3 |\n| --- | ---: |\n| 2024-01-17 |  |\n| 2024-01-18 | 71.83 |\n",
        ),
    ] {
        assert_eq!(clean(&format!("-m ctc -p 3 --tail 2 -f {format}"), FOUR_BARS), expected);
    }
}

#[test]
fn a_table_aligns_numbers_to_the_right() {
    let table = clean("-m meilijson -p 3 -f table", FOUR_BARS);
    assert!(table.contains("┆ meilijson_3 │") && table.contains("┆       38.90 │"), "{table}");
}

#[test]
fn units_precision_and_row_filters_apply() {
    let args = "-m ctc -p 3 --skip-warmup --no-header";
    assert_eq!(clean(&format!("{args} --units fraction"), FOUR_BARS), "2024-01-18,0.718348\n");
    assert_eq!(clean(&format!("{args} --precision 0"), FOUR_BARS), "2024-01-18,72\n");
}

fn with_note(note: &str) -> String {
    format!("date,open,high,low,close,note\n2024-01-15,1,1,1,1,\"{}\"\n", note.replace('"', "\"\""))
}

#[test]
fn kept_text_stays_text() {
    let long = "long ".repeat(30) + "text";
    for (args, note, expected) in [
        ("", "=SUM(A1)", ",'=SUM(A1),"),
        ("", "-cmd", ",'-cmd,"),
        ("", "-1.5", ",-1.5,"),
        ("--no-escape", "@home", ",@home,"),
        ("", "a,\"b\"", ",\"a,\"\"b\"\"\","),
        ("", &long, &format!("2024-01-15,{long},0.0000\n")),
        ("-f markdown", "<b>A&B|*", r"| &lt;b&gt;A&amp;B\|\* |"),
        ("-f jsonl", "a\"\x1b", r#""note":"a\"\u001b""#),
        ("-f jsonl", "12.5", r#""note":12.5,"#),
        ("-f table", "\x1b[2J", " \u{fffd}[2J "),
    ] {
        let output = clean(&format!("-p 1 --keep note {args}"), with_note(note));
        assert!(output.contains(expected), "{output}");
    }
}

#[test]
fn json_with_every_kind_of_column_parses() {
    let args =
        "-m all -p 5,60 --keep all --ci 95 --stop 2 --allow gaps -f json testdata/basket.csv";
    let rows: Vec<serde_json::Value> = serde_json::from_str(&clean(args, "")).unwrap();
    assert_eq!(
        (rows.len(), &rows[0]["symbol"], &rows[0]["iv"]),
        (1200, &"CALM".into(), &14.into())
    );
    assert!(rows[0]["rs_5"].is_null() && rows[1199]["bipower_60_stop"].is_f64());
}

#[test]
fn an_output_file_takes_its_format_from_its_name_and_survives_a_failure() {
    let bad = format!("{FOUR_BARS}2024-01-19,1,x,1,1\n");
    let folder = Folder::with(&[("good.csv", FOUR_BARS), ("bad.csv", &bad)]);
    folder.rsvol("-p 3 good.csv -o out.jsonl").success().stdout("");
    let written = folder.read("out.jsonl");
    assert!(written.ends_with("\"rs_3\":37.1192}\n"));
    folder.rsvol("-p 3 good.csv bad.csv -o out.jsonl").code(1);
    folder.rsvol("-p 3 bad.csv -o new.csv").code(1);
    assert_eq!(folder.read("out.jsonl"), written);
    assert_eq!(folder.path().read_dir().unwrap().count(), 3);
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = Folder::with(&[("a.csv", FOUR_BARS)]);
    saying(folder.rsvol("-p 3 a.csv -o ./a.csv").code(2), &["names an input file"]);
    assert_eq!(folder.read("a.csv"), FOUR_BARS);
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_link_and_its_mode() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with(&[("a.csv", FOUR_BARS), ("real.csv", "old")]);
    let real = folder.path().join("real.csv");
    std::fs::set_permissions(&real, PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real.csv", folder.path().join("link.csv")).unwrap();
    folder.rsvol("-p 3 a.csv -o link.csv").success();
    assert_eq!(last(&folder.read("real.csv"), "rs_3"), 37.1192);
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(target_os = "linux")]
#[test]
fn a_link_to_standard_output_appends_to_its_log() {
    let folder = Folder::with(&[("log", "yesterday\n")]);
    let link = folder.path().join("link");
    std::os::unix::fs::symlink("/dev/stdout", &link).unwrap();
    let log = std::fs::File::options().append(true).open(folder.path().join("log")).unwrap();
    let args = format!("--tail 1 testdata/prices.csv -o {}", link.display());
    assert_eq!(Running::start(&args, Stdio::null(), log, Stdio::null()).exit_code(), 0);
    assert!(folder.read("log").starts_with("yesterday\ndate,rs_20\n"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_replaced_file_keeps_its_access_control_list() {
    use rustix::fs::{XattrFlags, getxattr, setxattr};
    const NAME: &str = "system.posix_acl_access";
    // Version 2, and then the tag, rights and id of each entry: the owner, a named user who may
    // write, the group, which may only read, the mask and the others.
    let mut list = 2_u32.to_le_bytes().to_vec();
    let user = rustix::fs::stat(".").unwrap().st_uid;
    for (tag, rights, id) in [(1, 6, !0), (2, 6, user), (4, 4, !0), (16, 6, !0), (32, 0, !0)] {
        list.extend([tag, 0, rights, 0].into_iter().chain(u32::to_le_bytes(id)));
    }
    let folder = Folder::with(&[("a.csv", FOUR_BARS), ("out.csv", "old")]);
    let path = folder.path().join("out.csv");
    match setxattr(&path, NAME, &list, XattrFlags::empty()) {
        Err(rustix::io::Errno::NOTSUP) => return eprintln!("skipped: the file system has no ACLs"),
        other => other.unwrap(),
    }
    folder.rsvol("-p 3 a.csv -o out.csv").success();
    let mut kept = vec![0; list.len()];
    getxattr(&path, NAME, &mut kept[..]).unwrap();
    assert_eq!(kept, list);
}

#[test]
fn a_quiet_alert_leaves_a_file_that_is_valid_and_has_no_rows() {
    let folder = Folder::with(&[("a.csv", FOUR_BARS), ("out.json", "old"), ("out.csv", "old")]);
    for output in ["-o out.json", "-o out.csv", "-f json"] {
        folder.rsvol(&format!("screen -p 3 --alert 'rs_3>99' a.csv {output}")).success().stdout("");
    }
    assert_eq!([folder.read("out.json"), folder.read("out.csv")], ["[]\n", ""]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    refused("-p 3 -o /dev/full", FOUR_BARS, &["cannot write /dev/full"]);
}

/// The exit status and stderr of a run whose output nobody reads.
fn into_closed_pipe(args: &str) -> (i32, String) {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut run = Running::start(args, Stdio::null(), writer, Stdio::piped());
    let said = run.stderr().rest();
    (run.exit_code(), said)
}

#[test]
fn a_closed_pipe_ends_the_run_in_silence_and_changes_no_status() {
    assert_eq!(into_closed_pipe("-m all testdata/basket.csv"), (0, String::new()));
    assert_eq!(
        into_closed_pipe("screen --alert 'rs_20>1' testdata/basket.csv"),
        (3, String::new())
    );
    for command in ["screen", "check", "cone", "plot", "report", "forecast", "compare"] {
        let (status, _) = into_closed_pipe(&format!("{command} testdata/prices.csv missing.csv"));
        assert_eq!(status, 1, "{command}");
    }
}

#[test]
fn json_types_a_kept_column_as_a_whole() {
    let text = "date,close,cusip,one id,volume\n2024-01-02,10,594918104,92343E102,1e+06\n\
                2024-01-03,11,037833100,92343E102,NaN\n2024-01-04,12,594918104,92343E102,7\n";
    for command in ["--tail 3", "screen"] {
        let output = clean(&format!("{command} -m tulip -p 1 --keep all -f jsonl"), text);
        assert!(
            output.contains(r#""cusip":"594918104","one id":"92343E102","volume":7,"#),
            "{output}"
        );
    }
    let output = clean("-m tulip -p 1 --keep volume -f jsonl", text);
    assert!(
        output.contains(r#""volume":1e+06"#) && output.contains(r#""volume":null"#),
        "{output}"
    );
}

#[test]
fn a_folder_is_no_output_file() {
    let folder = Folder::with(&[("a.csv", FOUR_BARS)]);
    for name in ["missing/", "missing/.", "."] {
        saying(folder.rsvol(&format!("-p 3 a.csv -o {name}")).code(1), &["that is a folder"]);
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

/// Only root can act as other users, so for anyone else there is nothing to try.
#[cfg(unix)]
#[test]
fn another_user_s_file_is_replaced_only_by_leave_and_keeps_its_group() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    use std::os::unix::process::CommandExt;
    const USER: u32 = 60_001;
    const GROUP: u32 = 60_002;
    let folder = Folder::with(&[("a.csv", FOUR_BARS), ("closed.csv", "old"), ("open.csv", "old")]);
    let open = folder.path().join("open.csv");
    if chown(&open, None, Some(GROUP)).is_err() {
        return;
    }
    let binary = folder.path().join("rsvol");
    assert!(std::process::Command::new("cp").arg(BINARY).arg(&binary).status().unwrap().success());
    for (path, mode) in
        [(folder.path(), 0o777), (&open, 0o666), (&folder.path().join("closed.csv"), 0o644)]
    {
        std::fs::set_permissions(path, PermissionsExt::from_mode(mode)).unwrap();
    }
    for (name, status) in [("closed.csv", 1), ("open.csv", 0)] {
        let mut command = std::process::Command::new(&binary);
        command
            .args(["-p", "3", "a.csv", "-o", name])
            .current_dir(folder.path())
            .uid(USER)
            .gid(USER);
        assert_cmd::Command::from_std(command).timeout(PATIENCE).assert().code(status);
    }
    assert_eq!(folder.read("closed.csv"), "old");
    assert_eq!(
        (last(&folder.read("open.csv"), "rs_3"), open.metadata().unwrap().gid()),
        (37.1192, GROUP)
    );
}

#[test]
fn help_manual_and_completions_come_from_the_flags() {
    let help = clean("--help", "");
    assert!(rsvol::Method::ALL.iter().all(|method| help.contains(&format!("- {method}:"))));
    let manual = clean("man", "");
    assert!(manual.contains(r"\-\-trading\-periods") && manual.contains(r"\-\-alert"));
    for shell in ["bash", "zsh", "fish"] {
        assert!(clean(&format!("completions {shell}"), "").contains("max-age"));
    }
}

#[test]
fn a_long_table_is_one_frame_as_wide_as_its_widest_cell() {
    let text = format!("close,note\n{}7,トヨタ自動車\n", "7,a\n".repeat(5000));
    let table =
        clean("-q -m ctc --keep note -f table", text).replace("トヨタ自動車", &"a".repeat(12));
    let lines: Vec<&str> = table.lines().collect();
    assert_eq!(lines.len(), 3 + 5001 + 1);
    assert!(lines[3..5004].iter().all(|line| line.starts_with('│')));
    assert!(lines.iter().all(|line| line.chars().count() == lines[0].chars().count()));
}
