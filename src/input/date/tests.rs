use super::Order::{Dmy, Mdy, Ymd};
use super::*;
use crate::data::DateShape;

fn iso(style: &DateStyle, date: &str, time: Option<&str>) -> Option<String> {
    let stamp = style.parse(date.as_bytes(), time.map(str::as_bytes))?;
    Some(DateShape::default().text(stamp))
}

fn calendar(order: Order) -> DateStyle {
    DateStyle::Calendar { order, latest_year: 2026 }
}

#[test]
fn reads_calendar_dates() {
    for (order, text, expected) in [
        (Dmy, "2024-01-02", "2024-01-02"),
        (Dmy, "2024- 01- 02", "2024-01-02"),
        (Dmy, "2024. 1. 2.", "2024-01-02"),
        (Dmy, "2024年1月2日(火)", "2024-01-02"),
        (Dmy, "2024년 1월 2일 오후 3:30:00", "2024-01-02T15:30:00"),
        (Dmy, "113/01/02", "2024-01-02"),
        (Dmy, "113/01/02＊", "2024-01-02"),
        (Dmy, "2024-01-02,二", "2024-01-02"),
        (Dmy, "令和6年1月2日", "2024-01-02"),
        (Dmy, "H31.4.26", "2019-04-26"),
        (Dmy, "2024-01-02 08-PM", "2024-01-02T20:00:00"),
        (Dmy, "2.1.2024 9:30", "2024-01-02T09:30:00"),
        (Mdy, "1/2/24 12:05 AM", "2024-01-02T00:05:00"),
        (Mdy, "8/23/68", "1968-08-23"),
        (Mdy, "Tuesday, January 2nd, 2024", "2024-01-02"),
        (Mdy, "Tue Jan 02 2024 09:30:00 GMT+0100 (CET)", "2024-01-02T09:30:00+01:00"),
        (Dmy, "Tue Jan  2 09:30:00 2024", "2024-01-02T09:30:00"),
        (Dmy, "Tue Jan 02 09:30:00 EST 2024", "2024-01-02T09:30:00-05:00"),
        (Dmy, "4:00 PM, 02.01.2024", "2024-01-02T16:00:00"),
        (Dmy, "2024.01.02D09:30:00.000000000", "2024-01-02T09:30:00"),
        (Dmy, "2024-01-02:09:30:00", "2024-01-02T09:30:00"),
        (Dmy, "2-JAN-24", "2024-01-02"),
        (Dmy, "02JAN2024:09:30:00", "2024-01-02T09:30:00"),
        (Dmy, "2 févr. 2024", "2024-02-02"),
        (Dmy, "2 de março de 2024", "2024-03-02"),
        (Dmy, "Feb 2024", "2024-02-01"),
        (Dmy, "2024-02", "2024-02-01"),
        (Ymd, "20240102", "2024-01-02"),
        (Ymd, "240102", "2024-01-02"),
        (Ymd, "20240102 093000", "2024-01-02T09:30:00"),
        (Ymd, "202401020930", "2024-01-02T09:30:00"),
        (Ymd, "20240102  09:30:00 US/Eastern", "2024-01-02T09:30:00"),
        (Ymd, "2024-01-02T09:30:00.250Z", "2024-01-02T09:30:00.250Z"),
        (Ymd, "2024-01-02 00:00:00-04:00", "2024-01-02T00:00:00-04:00"),
        (Ymd, "2024-01-02 24:00", "2024-01-03"),
    ] {
        assert_eq!(iso(&calendar(order), text, None).as_deref(), Some(expected), "{text}");
    }
}

#[test]
fn refuses_what_is_no_date() {
    let odd = ["", "Total", "16:00", "16:00:00", "1", "2024-02-30", "2024-01-02 25:00", "1.5"];
    let yearless = ["Apr 14", "01/02 09:00:00", "Jan 02 09:00:00", "Jan 02 09:00:00 -05"];
    for text in odd.into_iter().chain(yearless) {
        for order in Order::ALL {
            assert_eq!(iso(&calendar(order), text, None), None, "{text}");
        }
    }
}

#[test]
fn reads_counts_patterns_and_split_times() {
    let pattern = |text: &str| DateStyle::Pattern(text.to_owned());
    for (style, date, time, expected) in [
        (DateStyle::Epoch(0), "1704187800", None, "2024-01-02T09:30:00Z"),
        (DateStyle::Epoch(0), "-86400.5", None, "1969-12-30T23:59:59.500Z"),
        (DateStyle::Epoch(3), "1704187800250", None, "2024-01-02T09:30:00.250Z"),
        (DateStyle::Epoch(3), "1704187800000000", None, "2024-01-02T09:30:00Z"),
        (DateStyle::Epoch(9), "1704187800000000001", None, "2024-01-02T09:30:00.000000001Z"),
        (DateStyle::Serial, "45293.395833333", None, "2024-01-02T09:30:00"),
        (pattern("%Y|%j"), "2024|002", Some("930"), "2024-01-02T09:30:00"),
        (pattern("%d%m%Y %Hh%M"), "02012024", Some("09h30"), "2024-01-02T09:30:00"),
        (calendar(Ymd), "20240102", Some("93000"), "2024-01-02T09:30:00"),
    ] {
        assert_eq!(iso(&style, date, time).as_deref(), Some(expected), "{date}");
    }
}
