//! Which columns are taken for the prices, the dates and the symbols.

use crate::support::*;

/// The close-to-close volatility of the closes of [`FOUR_BARS`].
const CTC: f64 = 71.8348;
const CLOSES: [f64; 4] = [101.0, 103.0, 99.0, 104.0];

/// Those closes on four days, in rows that `cells` makes of each and its index.
fn closes_under(header: &str, cells: impl Fn(usize, f64) -> String) -> String {
    let rows = CLOSES
        .into_iter()
        .enumerate()
        .map(|(row, close)| format!("2024-01-{},{}\n", 15 + row, cells(row, close)));
    format!("{header}\n{}", rows.collect::<String>())
}

#[track_caller]
fn assert_reads_closes(text: String) {
    assert_eq!(
        clean("-m ctc -p 3 --tail 1", &text),
        format!("date,ctc_3\n2024-01-18,{CTC}\n"),
        "{text}"
    );
}

#[test]
fn a_nearly_empty_column_gives_way_to_a_full_one() {
    for nothing in ["", "0", "null"] {
        let rare = |row| if row == 0 { "7" } else { nothing };
        for header in ["Date,Last,Settle,x", "Date,Close,Last,x", "Date,Last,Bid,Ask"] {
            assert_reads_closes(closes_under(header, |row, close| {
                format!("{},{close},200", rare(row))
            }));
        }
    }
    assert_reads_closes(closes_under("Date,Close,Adj Close", |_, close| format!(",{close}")));
}

#[test]
fn quotes_are_read_by_the_mid_and_else_the_bid_but_a_trade_comes_first() {
    assert_reads_closes(closes_under("date,Bid,Ask,Mid", |_, close| format!("90,110,{close}")));
    assert_reads_closes(closes_under("date,ask_price,bid_price,bid_size", |_, close| {
        format!("110,{close},7")
    }));
    assert_reads_closes(closes_under("date,bid,ask,price", |_, close| format!("90,110,{close}")));
    assert_reads_closes(closes_under("date,mid", |_, close| close.to_string()));
}

#[test]
fn quotes_with_no_header_are_read_by_the_bid() {
    let rows = CLOSES.iter().enumerate().map(|(second, bid)| {
        format!("EURUSD,20240115 09:30:0{second}.250,{bid},{},0\n", bid + 0.1 * second as f64)
    });
    assert_eq!(last(&clean("-m ctc -p 3 -t 252", rows.collect::<String>()), "ctc_3"), CTC);
}

#[test]
fn closes_side_by_side_may_have_any_names() {
    for names in
        [["Gold (spot)", "crude oil"], ["600000", "000001"], ["BID", "AAPL"], ["沪深300", "上证50"]]
    {
        let text = closes_under(&format!("Date,{}", names.join(",")), |row, close| {
            format!("{},{close}", 7 + row)
        });
        let output = clean("-m ctc -p 3 --tail 1", text);
        assert_eq!(cells(&output, "symbol"), names);
        assert_eq!(last(&output, "ctc_3"), CTC);
    }
    let beside = closes_under("Date,nav,daily change", |row, close| format!("{close},{row}"));
    let output = warned("-m ctc -p 3", beside, &["note", "left out", "\"daily change\""]);
    assert_eq!(last(&output, "ctc_3"), CTC);
}

#[test]
fn a_lone_name_of_several_words_is_not_cut_at_its_spaces() {
    for name in ["Gold Price", "Brent Spot Price FOB  Dollars per Barrel"] {
        let text = closes_under(&format!("Date,{name}"), |_, close| close.to_string());
        for delimiter in [",", ";", "\t"] {
            assert_reads_closes(text.replace(',', delimiter));
        }
    }
}

#[test]
fn a_date_s_name_in_another_language_may_stand_over_the_closes() {
    assert_reads_closes(closes_under("fecha,dato", |_, close| (close / 8.0).to_string()));
}

#[test]
fn a_table_beside_another_never_takes_its_dates() {
    let beside = |first_day: usize| {
        closes_under("Date,AAA,,Date,BBB", |row, close| {
            format!("{},,2024-01-{},{close}", 7 + row, first_day + row)
        })
    };
    assert_eq!(last(&clean("-m ctc -p 3", beside(15)), "ctc_3"), CTC);
    refused("-m ctc -p 3", beside(22), &["column 4 (Date)", "--columns date=4,close=5"]);
    let second = clean("-m ctc -p 3 --tail 1 --columns date=4,close=5", beside(22));
    assert_eq!(second, format!("date,ctc_3\n2024-01-25,{CTC}\n"));
    let unnamed = "45355,9.5,45355,47.6\n45356,9.8,45356,46.5\n45359,9.6,45359,44.1\n";
    refused("-m ctc -p 2", unnamed, &["date=N,close=N"]);
}

#[test]
fn lines_that_describe_the_columns_do_not_name_them() {
    for header in [
        "Name,AAA,BBB\nCURRENCY,E,E",
        "指标,AAA,BBB\n来源,中证,中证",
        ",AAA,BBB\n,Last Price,Last Price\nDates,PX_LAST,PX_LAST",
        "SYMBOL,AAA,BBB\nNAME,Aaa Index,Bbb Index\nKIND,Net,Net\nDATE,Close,Close",
    ] {
        let text = closes_under(header, |row, close| format!("{},{close}", 7 + row));
        let output = clean("-m ctc -p 3 --tail 1", text);
        assert_eq!(cells(&output, "symbol"), ["AAA", "BBB"], "{header}");
        assert_eq!(last(&output, "ctc_3"), CTC);
    }
}

#[test]
fn dates_among_the_prices_that_start_no_table_are_passed_over() {
    for (header, other) in [
        ("Trade Date,F1_Close,F2_Expiry,F2_Close", "2024-06-21"),
        ("Date,AAA,Date,BBB", "#N/A"),
        ("Date,AAA,T,BBB", "15.25"),
    ] {
        let text = closes_under(header, |row, close| format!("{},{other},{close}", 7 + row));
        assert_eq!(last(&clean("-m ctc -p 3", text), "ctc_3"), CTC, "{header}");
    }
}

#[test]
fn facts_above_an_ordinary_header_are_no_tickers() {
    let header = "Ticker,Name,Currency\nAAA,Aaa Inc,USD\nDate,Close,Adj Close";
    assert_reads_closes(closes_under(header, |_, close| format!("{close},{close}")));
}

#[test]
fn no_series_beside_others_is_dropped_for_its_name_or_for_only_rising() {
    for names in [["MA", "BRK.b"], ["House prices", "Exchange rate"]] {
        let mut text = format!("Date,{}\n", names.join(","));
        for (row, (date, bar)) in dated_bars(&clean("simulate --bars 30", "")).iter().enumerate() {
            text += &format!("{date},{},{}\n", 900 + 3 * row, bar[3]);
        }
        assert_eq!(cells(&clean("-m ctc --tail 1", text), "symbol"), names);
    }
}

#[test]
fn tickers_are_no_bar_by_their_order_and_no_price_or_volume_by_their_names() {
    let bars = dated_bars(&clean("simulate --bars 30", ""));
    for fifth in ["EEE", "SIZE", "PX", "LOW"] {
        let names = ["AAA", "BBB", "CCC", "DDD", fifth];
        let mut text = format!("Date,{}\n", names.join(","));
        for (date, bar) in &bars {
            let closes = [1.0, 3.0, 0.5, 2.0, 4.0].map(|scale| (scale * bar[3]).to_string());
            text += &format!("{date},{}\n", closes.join(","));
        }
        assert_eq!(cells(&clean("-m ctc --tail 1", text), "symbol"), names);
    }
}

#[test]
fn two_securities_under_one_name_stay_apart() {
    let text = closes_under("Date,CNY,CNY", |row, close| format!("{},{close}", 7 + row));
    assert_eq!(cells(&clean("-m ctc -p 3 --tail 1", text), "symbol"), ["CNY", "CNY (3)"]);
}

#[test]
fn row_numbers_times_and_sizes_are_no_securities() {
    let bars = dated_bars(&clean("simulate --bars 30", ""));
    let expected = clean("-m ctc", csv_of(bars.clone()));
    for (header, has_size) in [("date,seq,stamp,usd_buying", false), ("t,i,q,p", true)] {
        let mut text = format!("{header}\n");
        for (row, (date, [open, _, _, close])) in bars.iter().enumerate() {
            let other = if has_size { open / 1000.0 } else { 1.7e9 + 40.0 + 86_400.0 * row as f64 };
            text += &format!("{date},{},{other},{close}\n", 500 + row);
        }
        assert_eq!(clean("-m ctc", text), expected, "{header}");
    }
}

#[test]
fn settings_beside_a_lone_series_are_no_securities() {
    for header in ["TIME_PERIOD,DECIMALS,UNIT_MULT,OBS_VALUE", "DAY,DIGITS,SCALE,EURUSD"] {
        assert_reads_closes(closes_under(header, |_, close| format!("4,0,{close}")));
    }
    assert_reads_closes(closes_under("d,v", |_, close| close.to_string()));
}

#[test]
fn a_header_may_name_securities_that_have_no_prices_yet() {
    let text = closes_under("Date,AAA,BBB,CCC,DDD", |_, close| format!("{close},{close},,"));
    let output = stdout(rsvol("-m ctc -p 3 --tail 1", text).success());
    assert_eq!(numbers(&output, "ctc_3"), [CTC, CTC]);
}

#[test]
fn a_price_and_a_size_with_no_header_are_told_apart() {
    let rows = |cells: fn(f64, usize) -> String| -> String {
        let prices = [100.0, 102.0].into_iter().chain(CLOSES).enumerate();
        prices.map(|(row, price)| format!("2024-01-1{row},{}\n", cells(price, 1 << row))).collect()
    };
    let output = clean("-m ctc -p 3 -t 252", rows(|price, size| format!("{price},{size}")));
    assert_eq!(last(&output, "ctc_3"), CTC);
    refused("-m ctc -p 3", rows(|price, size| format!("{size}.5,{price}")), &["date=N,close=N"]);
}

#[test]
fn empty_ranges_point_to_the_method_for_closes() {
    let text = closes_under(HEADER.trim(), |_, close| format!(",,,{close}"));
    saying(rsvol("-p 3", text).code(1), &["--method ctc"]);
}

#[test]
fn a_first_column_that_speaks_of_dates_is_not_dropped_in_silence() {
    let text = "COLUMNS=DATE,CLOSE\na1403530200,101\n1,103\n2,99\n3,104\n";
    warned("-m ctc -p 3", text, &["column 1 (COLUMNS=DATE) holds no dates"]);
}

#[test]
fn a_year_alone_is_a_date_by_its_pattern() {
    let output = clean("-p 1 -t 1 --date-format %Y", bars_on([2002, 2001]));
    assert_eq!(cells(&output, "date"), ["2001-01-01", "2002-01-01"]);
}

#[test]
fn a_bar_under_unknown_names_is_not_taken_for_several_securities() {
    let rows = FOUR_BARS.lines().skip(1).map(|line| {
        let cells: Vec<&str> = line.split(',').collect();
        [0, 4, 1, 2, 3].map(|column| cells[column]).join(",") + "\n"
    });
    refused(
        "-m ctc -p 3",
        format!("date,záró,nyitó,fent,lent\n{}", rows.collect::<String>()),
        &["--columns"],
    );
}

#[test]
fn names_are_known_in_more_languages_and_by_their_parts() {
    for names in [
        "Tanggal,Pembukaan,Tertinggi,Terendah,Penutupan",
        "Ngày,Giá mở cửa,Giá cao nhất,Giá thấp nhất,Giá đóng cửa",
        "วันที่,ราคาเปิด,ราคาสูงสุด,ราคาต่ำสุด,ราคาปิด",
        "Datum,Openingskoers,Hoog,Laag,Slotkoers",
        "Datum,Öppningskurs,Högsta,Lägsta,Stängningskurs",
        "Dato,Åpning,Høy,Lav,Siste",
        "Päivämäärä,Avaus,Ylin,Alin,Päätöskurssi",
        "日期,開盤指數,最高指數,最低指數,收盤指數",
        "dt,open_pric,high_pric,low_pric,close_pric",
        "date,OPENINDEX,HIGHINDEX,LOWINDEX,CLOSEINDEX",
        "CH_TIMESTAMP,CH_OPENING_PRICE,CH_TRADE_HIGH_PRICE,CH_TRADE_LOW_PRICE,CH_CLOSING_PRICE",
    ] {
        let renamed = FOUR_BARS.replace(HEADER.trim(), names);
        assert_eq!(clean("-p 3", renamed), clean("-p 3", FOUR_BARS), "{names}");
    }
}

#[test]
fn an_indicators_high_and_low_give_way_to_the_bars() {
    let text = FOUR_BARS.replace('\n', ",70,30\n").replacen("70,30", "high,low", 1);
    assert_eq!(clean("-p 3", text), clean("-p 3", FOUR_BARS));
}

#[test]
fn merged_names_stay_over_their_tickers() {
    let text = closes_under("Price,Close,,Volume,\nTicker,AAA,BBB,AAA,BBB\nDate", |_, close| {
        format!("7,{close},1,2")
    });
    assert_eq!(numbers(&clean("-m ctc -p 3 --tail 1", text), "ctc_3"), [0.0, CTC]);
}

#[test]
fn a_negative_prc_is_a_midpoint_and_any_other_negative_price_is_bad() {
    let signed = |row, close: f64| (if row == 1 { -close } else { close }).to_string();
    assert_reads_closes(closes_under("date,PRC", signed));
    warned("-m ctc -p 2", closes_under("date,price", signed), &["negative"]);
}

#[test]
fn returns_are_refused_by_their_values_or_their_name() {
    let bars = dated_bars(&clean("simulate --bars 60", ""));
    let returns = |header: &str, cells: fn(f64) -> String| {
        let rows = bars
            .iter()
            .map(|(day, [open, .., close])| format!("{day},{}\n", cells(close / open - 1.0)));
        format!("{header}\n{}", rows.collect::<String>())
    };
    for text in [
        returns("date,SPY", |value| value.to_string()),
        returns("date,close", |value| value.to_string()),
        returns("date,x", |value| format!("{:.2}%", 100.0 * value)),
        returns("date,AAA,BBB", |value| format!("{value},{}", -value)),
        returns("date,gross return", |value| (1.0 + value).to_string()),
    ] {
        refused("-m ctc", text, &["holds returns"]);
    }
    assert_reads_closes(closes_under("date,Total Return Index", |_, close| close.to_string()));
}

#[test]
fn a_ticker_that_covers_two_securities_is_warned_of() {
    let text = closes_under("date,PERMNO,TICKER,PRC", |row, close| {
        format!("{},ABC,{close}", 500 + row / 2)
    });
    warned("-m tulip -p 1", &text, &["\"ABC\"", "PERMNO", "--columns symbol=2"]);
    let apart = clean("-m tulip -p 1 --columns symbol=2", text);
    assert_eq!(cells(&apart, "symbol"), ["500", "500", "501", "501"]);
}

#[test]
fn contracts_can_be_read_as_one_series() {
    let text = closes_under("date,contract,close", |row, close| format!("NG{},{close}", row / 2));
    assert_eq!(
        clean("-m ctc -p 3 --tail 1 --columns symbol=none", text),
        format!("date,ctc_3\n2024-01-18,{CTC}\n")
    );
}

#[test]
fn a_market_column_gives_symbols_only_if_it_varies() {
    assert_reads_closes(closes_under("date,market,close", |_, close| format!("NYSE,{close}")));
    let pairs = closes_under("date,market,close", |row, close| {
        format!("KRW-{},{close}", ["BTC", "ETH"][row / 2])
    });
    assert_eq!(cells(&clean("-m tulip -p 1 --tail 1", pairs), "symbol"), ["KRW-BTC", "KRW-ETH"]);
}

#[test]
fn a_symbol_in_just_the_case_typed_is_the_only_one_read() {
    let long = closes_under("date,symbol,close", |row, close| {
        format!("{},{close}", ["BCpC", "BCPC"][row / 2])
    });
    let wide = closes_under("date,BCpC.Close,BCPC.Close", |_, close| format!("7,{close}"));
    for text in [long, wide] {
        let symbols = |typed| {
            cells(&clean(&format!("-m tulip -p 1 --tail 1 --symbol {typed}"), &text), "symbol")
                .join(" ")
        };
        assert_eq!(symbols("BCpC"), "BCpC");
        assert_eq!(symbols("BCPC"), "BCPC");
        assert_eq!(symbols("bcpc"), "BCpC BCPC");
    }
}

#[test]
fn grouped_prices_in_quotes_and_kept_numbers_read_as_plain_ones() {
    let plain = closes_under("date,close,iv,volume", |row, close| {
        format!("{}.5,2{row}.5,{}", 10.0 * close, 1000 + row)
    });
    let dressed = closes_under("date,close,iv,volume", |row, close| {
        let price = if close < 100.0 {
            format!("${}", 10.0 * close)
        } else {
            format!("1,{:03}", 10.0 * close - 1000.0)
        };
        format!("\"{price}.5\",2{row}.5%,\"1,00{row}\"")
    });
    let args = "-q -m tulip -p 1 -t 1 --implied iv --keep volume --resample 1d --stop 0";
    let output = clean(args, plain);
    assert_eq!((last(&output, "volume"), last(&output, "tulip_1_stop")), (1003.0, 1040.5));
    assert_eq!(clean(args, dressed), output);
}
