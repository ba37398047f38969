//! Calendars as people have them, seen through the days that `--exclude-file` leaves out.

use crate::support::*;

/// Weekdays of January 2024, from Monday the 15th to Monday the 22nd.
const DAYS: [u8; 6] = [15, 16, 17, 18, 19, 22];

fn folder(calendar: &str) -> Folder {
    let prices = bars_on(DAYS.map(|day| format!("2024-01-{day}")));
    Folder::with(&[("A.csv", &prices), ("days", calendar)])
}

fn days_left_out(calendar: &str, flags: &str) -> Vec<u8> {
    let output = stdout(folder(calendar).rsvol(&format!("-q -p 1 {flags} A.csv")).success());
    DAYS.into_iter().filter(|day| !output.contains(&format!("2024-01-{day}"))).collect()
}

#[test]
fn lists_typed_by_hand_may_mix_their_lines() {
    for calendar in [
        "2024-01-16\n2024-01-18",
        "# earnings, mostly\nsymbol,date\na,2024-01-16 # Q4, late\n2024-01-18\nB,2024-01-17\n",
        "A 2024-01-16\nB,2024-01-17\nC,2024-01-17\nD,2024-01-17\nA;2024-01-18\n",
        "B,2024-01-17\nC,2024-01-17\nA 2024-01-16 before the open\n2024-01-18 # a long remark here\n",
        "date\n20240116\n7203,Jan 17, 2024\nB;2024-01-17\nA,2024/01/18\n",
        "A 2024-01-16\nLOW,2024-01-17 # a, b\nA,20240118\n",
        "16 Jan 2024\nA,Jan 18, 2024\n",
        "20240116\n7203 20240117\n\"A\",\"2024-01-18\"\n",
        ",2024-01-16\rBRK B\t2024-01-17\rA\t2024-01-18\r",
        "A 2024-01-15 4:05 PM\nA 2024-01-18 8:00 AM\n",
    ] {
        assert_eq!(days_left_out(calendar, "--exclude-file days"), [16, 18], "{calendar}");
    }
    for calendar in ["", "# none yet\n", "symbol,date\n", "date\n"] {
        assert_eq!(days_left_out(calendar, "--exclude-file days"), [0; 0], "{calendar}");
    }
}

#[test]
fn downloads_have_other_columns_and_formats() {
    for calendar in [
        "symbol,name,reportDate,fiscalDateEnding,estimate,timeOfTheDay\n\
         A,Ay Inc,2024-01-15,2023-12-31,1.5,post-market\nA,Ay Inc,2024-01-18,2023-12-31,,\n",
        "Earnings 2024\n\nDatum;Ticker;EPS\n16.01.2024;A;1,5\n17.01.2024;B;2\n18.01.2024;A;1\nTotal;;4,5\n",
        "Earnings Date,EPS Estimate\n2024-01-15 16:00:00-05:00,1.2\n2024-01-18 07:00:00-05:00,1\n",
        "date,event\n01/16/24,CPI\n01/18/24,FOMC\n",
        "2024-01-15,AMC\n2024-01-18,BMO\n",
        "A,Ay Inc,2024-01-15,After Market Close\nA,Ay Inc,2024-01-18,time-not-supplied\n",
        r#"{"calendar": [{"date": "2024-01-15", "hour": "amc", "symbol": "A"}, {"date": "2024-01-18"}]}"#,
        "{\"ticker\": \"A\", \"date\": 1705363200000}\n{\"ticker\": \"A\", \"date\": 1705536000000}",
    ] {
        assert_eq!(days_left_out(calendar, "--exclude-file days"), [16, 18], "{calendar}");
    }
}

#[test]
fn news_after_the_close_leaves_out_the_next_trading_day() {
    for (flags, expected) in [
        ("--exclude 2024-01-19T16:05", &[22][..]),
        ("--exclude 2024-01-15,after,2024-01-18,bmo", &[16, 18]),
        ("--exclude '2024-01-16 14:00'", &[16]),
        ("--exclude 2024-01-16T19:00Z --timezone America/New_York", &[16]),
    ] {
        assert_eq!(days_left_out("", flags), expected, "{flags}");
    }
    let hours = bars_on(["2024-01-16 10:00", "2024-01-17 10:00", "2024-01-17 11:00"]);
    let flags = "-q -p 1 --exclude 2024-01-16T15:30 --session 09:00-15:00";
    assert_eq!(cells(&clean(flags, hours), "date"), ["2024-01-16T10:00:00"]);
    let weeks = |day| {
        let flags = format!("-q -p 1 --resample 1w --exclude {day},after A.csv");
        stdout(folder("").rsvol(&flags).success())
    };
    assert!(weeks("2024-01-18").contains("2024-01-22"));
    assert!(!weeks("2024-01-19").contains("2024-01-22"));
}

#[test]
fn what_is_not_understood_is_named_with_its_line() {
    for (calendar, said) in [
        (
            "date,when\n2024-01-16,bmo\n2024-01-17,soon\n",
            "days, line 3: \"soon\" does not say when",
        ),
        ("A,2024-01-16,afterwards\n", "days, line 1: \"afterwards\" does not say when"),
        ("A,2024-13-45\nA,2024-01-16\n", "days, line 1: \"A,2024-13-45\" is not a date"),
        ("2024-01-16\n2024-01\n", "days, line 2: \"2024-01\" is not a date"),
        ("date\n01/02/2024\n", "days, line 2: no date shows whether the day or the month"),
        ("start of leave,end of leave\n2024-01-16,2024-01-17\n", "both column 1"),
    ] {
        saying(folder(calendar).rsvol("-p 1 --exclude-file days A.csv").code(1), &[said]);
    }
    let run = folder("A,2024-01-16\nTYPO,2024-01-17\n").rsvol("-p 1 --exclude-file days A.csv");
    saying(run.success(), &["days: no bar falls on TYPO 2024-01-17 (line 2)"]);
    saying(folder("").rsvol("--exclude 2024-01 A.csv").code(2), &["\"2024-01\" is not a date"]);
}
