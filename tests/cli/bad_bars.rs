//! Bars that are well formed and yet move the answer. All the prices are simulated.

use std::sync::LazyLock;

use jiff::ToSpan;
use jiff::civil::date;

use crate::support::*;

/// 300 daily bars at 20% a year. Bar 0 stands on line 2.
static SOUND: LazyLock<Vec<(String, [f64; 4])>> =
    LazyLock::new(|| dated_bars(&clean("simulate --bars 300 --overnight-share 10", "")));

/// The sound bars, each as `change` leaves it.
fn edited(change: impl Fn(usize, [f64; 4]) -> [f64; 4]) -> String {
    let bars = SOUND.iter().enumerate();
    csv_of(bars.map(|(index, (date, bar))| (date, change(index, *bar))))
}

fn with_bar(at: usize, change: impl Fn([f64; 4]) -> [f64; 4]) -> String {
    edited(|index, bar| if index == at { change(bar) } else { bar })
}

fn scaled(bar: [f64; 4], factor: f64) -> [f64; 4] {
    bar.map(|price| price * factor)
}

#[test]
fn sound_series_stay_quiet() {
    let daily = clean("simulate --bars 1000 --symbols 30 --vol 45 --overnight-share 30", "");
    let minutes = clean("simulate --bars 20000 --interval 1m", "");
    for method in ["rs", "ctc", "parkinson", "yz"] {
        clean(&format!("-m {method} --tail 1"), &daily);
        clean(&format!("-m {method} --tail 1 -t 98280"), &minutes);
    }
}

#[test]
fn a_wild_wick_is_named_wherever_it_stands() {
    for at in [0, 3, 150, 298, 299] {
        let line = format!("line {},", at + 2);
        let low = with_bar(at, |[open, high, low, close]| [open, high, low / 2.0, close]);
        warned("--strict", &low, &[&line, "low", "--exclude"]);
        clean("-m ctc", &low);
    }
    let high = with_bar(150, |[open, high, low, close]| [open, 1.2 * high, low, close]);
    for method in ["rs", "parkinson", "forecast"] {
        warned(&format!("-m {method}"), &high, &["line 152,", "high"]);
    }
    clean(&format!("--exclude {}", SOUND[150].0), &high);
}

#[test]
fn a_close_that_comes_back_is_named_and_one_that_stays_is_not() {
    for length in [1, 2] {
        let slipped =
            edited(
                |index, bar| {
                    if (150..150 + length).contains(&index) { scaled(bar, 0.8) } else { bar }
                },
            );
        warned("-m ctc", &slipped, &["line 152,", "close"]);
        warned("-m yz", &slipped, &["line 152,"]);
    }
    let crash = edited(|index, bar| if index >= 150 { scaled(bar, 0.78) } else { bar });
    clean("-m rs,yz,ctc", crash);
    clean("-m rs,yz,ctc", with_bar(299, |bar| scaled(bar, 0.78)));
}

#[test]
fn a_bad_close_is_dealt_with_only_once_the_next_day_is_excluded_too() {
    let slipped = with_bar(150, |[open, high, low, close]| [open, high, low, close / 10.0]);
    let (day, next_day) = (&SOUND[150].0, &SOUND[151].0);
    warned(&format!("-m ctc --exclude {day}"), &slipped, &["line 152,", "both days"]);
    clean(&format!("-m ctc --exclude {day},{next_day}"), &slipped);
}

#[test]
fn a_last_close_that_has_gained_a_digit_is_named() {
    let slipped = with_bar(299, |[open, high, low, close]| [open, high, low, 10.0 * close]);
    warned("screen", &slipped, &["far outside the bars", "line 301,"]);
}

#[test]
fn a_wild_bar_that_wild_bars_follow_is_the_market_s_own() {
    let panic = edited(|index, [open, high, low, close]| match index {
        150 => [open, high, 0.75 * low, close],
        151..160 => [open, 1.04 * high, 0.95 * low, close],
        _ => [open, high, low, close],
    });
    clean("", panic);
}

#[test]
fn a_halt_is_named_with_its_symbol_however_long_the_history() {
    let last_close = SOUND[281].1[3];
    let halted = edited(|index, bar| if index > 281 { [last_close; 4] } else { bar });
    let filled_in = edited(|index, bar| if index > 281 { SOUND[281].1 } else { bar });
    let folder = Folder::with(&[("HALT.csv", &halted), ("FILL.csv", &filled_in)]);
    for method in ["rs", "ctc", "parkinson"] {
        let run = folder.rsvol(&format!("screen --strict -m {method} HALT.csv FILL.csv"));
        saying(
            run.success(),
            &["stale bars", "line 284, HALT: 18 bars", "line 284, FILL: 18 bars"],
        );
    }
}

#[test]
fn locked_limits_matter_only_to_range_methods() {
    let last_close = SOUND[293].1[3];
    let locked =
        edited(
            |index, bar| {
                if index > 293 { [last_close * 1.1f64.powi(index as i32 - 293); 4] } else { bar }
            },
        );
    warned("-p 5", &locked, &["no range", "line 296", "6 bars", "--method ctc"]);
    clean("-p 5 -m ctc", &locked);
}

/// The codes of all that a run says.
fn codes(args: &str, stdin: &str) -> Vec<String> {
    let said = String::from_utf8(rsvol(args, stdin).success().get_output().stderr.clone()).unwrap();
    said.lines().map(|line| line.rsplit('[').next().unwrap().replace(']', "")).collect()
}

/// A table of closes on the sound bars' dates.
fn closes(header: &str, cells: impl Fn(usize, f64) -> String) -> String {
    let rows = SOUND.iter().enumerate();
    let rows = rows.map(|(index, (date, bar))| format!("{date},{}\n", cells(index, bar[3])));
    format!("date,{header}\n{}", rows.collect::<String>())
}

#[test]
fn a_coarse_tick_is_rounding_and_neither_a_halt_nor_a_spike() {
    for (level, expected) in [(0.15, &["rounding"][..]), (0.5, &["rounding"]), (5.0, &[])] {
        let text = closes("close", |_, close| format!("{:.2}", level * close / 100.0));
        for command in ["", "screen", "screen --to 2000-12-01"] {
            assert_eq!(codes(&format!("{command} -m ctc -p 60"), &text), expected, "{level}");
        }
    }
    let pegged = closes("close", |index, _| format!("0.00005{}", 6 + usize::from(index % 70 == 3)));
    assert!(!codes("-m ctc", &pegged).contains(&"spike".to_owned()));
}

#[test]
fn an_adjusted_close_in_cents_is_rounding_only_where_gaps_count() {
    let text = closes("open,high,low,close,adj close", |index, close| {
        let [open, high, low, _] = SOUND[index].1;
        format!("{open},{high},{low},{close},{:.2}", close / 400.0)
    });
    warned("--adjust -m yz", &text, &["adjusted close has too few digits", "steps of 0.01"]);
    clean("--adjust -m rs", &text);
    clean("-m yz", &text);
}

#[test]
fn a_price_that_is_set_and_not_traded_is_named() {
    let constant = closes("close", |_, _| "1.00".to_owned());
    warned("screen -m ctc", constant, &["never moves", "299 bars"]);
    let accruing =
        closes("close", |index, _| format!("{:.4}", 100.0 * 1.0002f64.powi(index as i32)));
    warned("screen -m ctc", accruing, &["299 rises", "[no-movement]"]);
    let filled = edited(|index, bar| if index < 200 { SOUND[200].1 } else { bar });
    for method in ["rs", "ctc"] {
        warned(&format!("cone -p 20 -m {method}"), &filled, &["before a listing", "200 bars"]);
        clean(&format!("screen -m {method}"), &filled);
    }
}

#[test]
fn a_change_of_currency_is_named_also_between_files() {
    let text = closes("close,currency", |index, close| match index {
        100 => format!("{close},"),
        ..290 => format!("{close},GBP"),
        _ => format!("{},USD", 1.27 * close),
    });
    warned("screen -m ctc", &text, &["line 292", "GBP to USD"]);
    clean(&format!("screen -m ctc --exclude {}", SOUND[290].0), &text);
    let (early, late) = text.split_at(text.find(&SOUND[290].0).unwrap());
    let late = format!("date,close,currency\n{late}");
    let folder =
        Folder::with(&[("in/1", "date,close\n1999-12-31,100\n"), ("in/2", early), ("in/3", &late)]);
    saying(folder.rsvol("-m ctc --concat in").success(), &["line 2 of in/3", "GBP to USD"]);
}

#[test]
fn a_quarter_of_the_days_may_not_be_absent() {
    let without = |is_absent: fn(usize) -> bool| {
        let kept = SOUND.iter().enumerate().filter(|&(index, _)| !is_absent(index));
        csv_of(kept.map(|(_, bar)| bar.clone()))
    };
    assert_eq!(codes("screen -m ctc", &without(|index| index % 4 == 0)), ["sparse-dates"]);
    clean("-m ctc", without(|index| index % 14 == 0));
    let long_ago = without(|index| index < 250 && index % 3 == 0);
    assert_eq!(codes("-m ctc", &long_ago), ["sparse-dates"]);
    clean("screen -m ctc", &long_ago);
}

#[test]
fn blanks_in_a_table_of_closes_are_a_note_unless_they_outlast_a_holiday() {
    let blank = |is_blank: fn(usize) -> bool| {
        closes("Gold,Oil", |index, close| {
            if is_blank(index) { format!("{close},") } else { format!("{close},{}", close / 2.0) }
        })
    };
    let holidays = blank(|index| index < 100 || index % 30 == 0);
    assert_eq!(codes("-m ctc", &holidays), ["blank-days"]);
    refused("-m ctc --strict", &holidays, &["missing price"]);
    assert_eq!(codes("-m ctc", &blank(|index| (100..115).contains(&index))), ["missing-price"]);
    assert_eq!(codes("screen -m ctc", &blank(|index| index > 280)), ["missing-price"]);
}

#[test]
fn a_split_is_called_a_jump_and_the_true_range_feels_it_even_if_it_is_excluded() {
    let split = edited(|index, bar| if index < 290 { scaled(bar, 2.0) } else { bar });
    let fall = 100.0 - 50.0 * SOUND[290].1[0] / SOUND[289].1[3];
    warned("-m yz", &split, &[&format!("fell {fall:.0}%"), "if that is a split"]);
    let args = format!("screen -m yz --exclude {}", SOUND[290].0);
    clean(&args, &split);
    warned(&format!("{args} --atr 14"), &split, &["line 292", "--atr"]);
}

#[test]
fn a_bad_bar_on_the_last_day_that_is_asked_for_is_named() {
    let text =
        closes("close", |index, close| if index == 200 { -37.63 } else { close }.to_string());
    let to = |index: usize| format!("screen -m ctc --to {}", SOUND[index].0);
    warned(&to(200), &text, &["line 202", "--returns diff"]);
    clean(&to(199), &text);
}

#[test]
fn the_morning_after_an_excluded_day_has_its_date_and_close() {
    let text = with_bar(299, |bar| scaled(bar, 1.2));
    let [(eve, [.., old_close]), (day, _)] = &SOUND[298..] else { unreachable!() };
    let close = 1.2 * SOUND[299].1[3];
    let run = |args: &str| {
        let before = clean(&format!("{args} --precision 8 --to {eve}"), &text);
        (before, clean(&format!("{args} --precision 8 --exclude {day}"), &text))
    };
    let (before, after) = run("screen --stop 2 --implied 30 --units fraction");
    assert_eq!((cells(&after, "date"), last(&after, "close")), (vec![&**day], close));
    for column in ["rs_20", "rs_20_spread"] {
        assert_eq!(last(&after, column), last(&before, column));
    }
    assert_near(last(&after, "rs_20_stop") / close, last(&before, "rs_20_stop") / old_close, 1e-8);
    assert!(clean(&format!("report --exclude {day}"), &text).contains(&format!("Data to {day}")));
    let (before, after) = run("forecast -p 5");
    assert_near(last(&after, "move") / close, last(&before, "move") / old_close, 1e-8);
    let (before, after) = run("forecast --until 2001-06-01");
    assert_eq!(last(&after, "period"), last(&before, "period") - 1.0);
}

#[test]
fn under_differences_a_shift_of_all_prices_changes_no_message() {
    let halt = SOUND[99].1[3];
    let spoilt = |shift: f64| {
        edited(|index, [open, high, low, close]| {
            let bar = match index {
                100..120 => [halt; 4],
                200 => [open, high + 40.0, low, close],
                250.. => [open, high, low, close].map(|price| price - 50.0),
                _ => [open, high, low, close],
            };
            bar.map(|price| price + shift)
        })
    };
    for shift in [0.0, -halt, -300.0, 1e5] {
        let found = codes("--returns diff -m yz", &spoilt(shift));
        assert_eq!(found, ["no-range", "spike", "stale-bars"], "{shift}");
        clean("--returns diff -m yz,ctc", edited(|_, bar| bar.map(|price| price + shift)));
    }
}

#[test]
fn opens_copied_from_closes_are_named_from_where_they_start() {
    for from in [0, 270] {
        let copied = edited(|index, [open, high, low, close]| {
            [if index >= from { close } else { open }, high, low, close]
        });
        warned("", &copied, &["open is their close", &format!("line {},", from + 2)]);
        clean("-m parkinson", &copied);
    }
}

#[test]
fn a_halving_that_the_adjusted_close_shares_is_no_split() {
    let halved = |adjustment: f64| {
        let mut text = "date,close,adj close\n".to_owned();
        for (row, (date, bar)) in dated_bars(&clean("simulate --bars 60", "")).iter().enumerate() {
            let close = if row < 30 { bar[3] } else { bar[3] / 2.0 };
            text += &format!("{date},{close},{}\n", adjustment * close);
        }
        text
    };
    clean("-m ctc", halved(0.8));
    warned("-m ctc", halved(1.0), &["split"]);
}

#[test]
fn weekends_that_are_filled_in_only_of_late_are_warned_of() {
    let days = date(2023, 1, 2).series(1.day()).take(300).enumerate();
    let kept = days.filter(|(index, _)| index % 7 < 5 || *index > 270);
    let mut bars = dated_bars(&clean("simulate --bars 300", "")).into_iter();
    let text = csv_of(kept.map(|(_, day)| (day, bars.next().unwrap().1)));
    warned("screen -m ctc", text, &["the latest are daily, every day of the week"]);
}

#[test]
fn a_move_that_overflows_is_told_in_words() {
    let text = "close,adj close\n1e-300,10\n1e-300,10\n1e7,10\n1e7,10\n";
    warned("-m ctc -p 2", text, &["the close moves over a millionfold"]);
}

#[test]
fn an_unused_adjusted_close_reveals_a_large_dividend() {
    let with_dividend = |share: f64| {
        let mut text = "date,close,adj close\n".to_owned();
        for (index, (date, [.., close])) in SOUND.iter().enumerate() {
            let paid = if index < 150 { 1.0 } else { 1.0 - share };
            text += &format!("{date},{},{}\n", close * paid, close * (1.0 - share));
        }
        text
    };
    warned("-m ctc --strict", with_dividend(0.1), &["line 152", "--adjust"]);
    clean("-m ctc --adjust", with_dividend(0.1));
    clean("-m ctc", with_dividend(0.005));
}

#[test]
fn a_row_for_one_day_after_longer_bars_is_named() {
    let mondays = date(2024, 1, 1).series(1.week()).take(12);
    let weekly = bars_on(mondays.chain([date(2024, 3, 22)]));
    warned("-p 4 -t 52", &weekly, &["2024-03-22", "--resample 1w"]);
    assert_eq!(cells(&clean("-q -p 4 -t 52 --resample 1w", weekly), "date").len(), 12);
    let months = date(2023, 1, 1).series(1.month()).take(12);
    warned("-p 4 -t 12", bars_on(months.chain([date(2023, 12, 19)])), &["--resample 1mo"]);
}

#[test]
fn six_days_a_week_and_irregular_times_are_not_252_a_year() {
    let days =
        date(2024, 1, 1).series(1.day()).filter(|day| day.weekday().to_monday_one_offset() != 6);
    warned("", bars_on(days.take(60)), &["six days a week", "--trading-periods 302"]);
    // 99 steps in 99 hours and 537 seconds make 8,747 a year.
    let start = date(2024, 1, 1).at(0, 0, 0, 0);
    let times = bars_on((0..100).map(|bar| start + (3600 * bar + bar * bar * 37 % 1700).seconds()));
    warned("", &times, &["irregular times", "about 8700 a year"]);
    clean("-t 8700", times);
}

#[test]
fn screen_speaks_only_of_the_bars_behind_its_figures() {
    let missing_at = |at| with_bar(at, |_| [f64::NAN; 4]);
    let spike_at = |at| with_bar(at, |[open, high, low, close]| [open, high, low / 2.0, close]);
    for spoilt in [missing_at(270), spike_at(270)] {
        for text in [&spoilt, &newest_first(&spoilt)] {
            clean("screen", text);
            warned("screen -p 40", text, &["line"]);
            warned("screen --rank 30", text, &["line"]);
            warned(&format!("screen --to {}", SOUND[275].0), text, &["line"]);
            clean(&format!("screen --to {}", SOUND[260].0), text);
        }
        assert!(stdout(rsvol("check", &spoilt)).contains("line 272"));
    }
    refused("screen --strict", missing_at(30), &["line 32"]);
}

#[test]
fn screen_sets_each_issue_against_its_own_symbol_s_bars() {
    let mut text = "symbol,date,close\n".to_owned();
    for (symbol, bars) in [("ENDED", &SOUND[..100]), ("LISTED", &SOUND[..])] {
        for (index, (date, [.., close])) in bars.iter().enumerate() {
            let cell = if index == 95 { "null".to_owned() } else { close.to_string() };
            text += &format!("{symbol},{date},{cell}\n");
        }
    }
    warned("screen -m ctc", &text, &["skipped 1 bar", "line 97"]);
    clean("screen -m ctc --symbol LISTED", &text);
}

#[test]
fn an_excluded_day_that_no_input_has_is_named() {
    let days = format!("A,{}\nB,{}\nTYPO,{}\nA,2999-01-01\n", SOUND[5].0, SOUND[6].0, SOUND[7].0);
    let text = edited(|_, bar| bar);
    let folder = Folder::with(&[("A.csv", &text), ("B.csv", &text), ("days.txt", &days)]);
    let said = format!(
        "rsvol: warning: days.txt: no bar falls on TYPO {} (line 3) [unmatched]\n",
        SOUND[7].0
    );
    folder.rsvol("--exclude-file days.txt A.csv B.csv").success().stderr(said);
}

#[test]
fn an_excluded_symbol_matches_its_own_spelling_first() {
    let text = "symbol,date,close\nab,2024-01-02,1\nAB,2024-01-02,1\nab,2024-01-03,1\nAB,2024-01-03,1\n\
                ab,2024-01-04,1\nAB,2024-01-04,1\n";
    let folder = Folder::with(&[("in.csv", text), ("days.txt", "ab,2024-01-03\n")]);
    let output = stdout(folder.rsvol("-m tulip -p 1 --exclude-file days.txt in.csv").success());
    assert_eq!(cells(&output, "symbol"), ["ab", "AB", "AB", "ab", "AB"]);
}
