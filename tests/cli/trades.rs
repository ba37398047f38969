//! Bars from simulated trades and quotes, and realized variance.

use std::sync::LazyLock;

use jiff::ToSpan;
use jiff::civil::date;

use crate::support::*;

/// Thirty minutes of prices, two to a second.
static PRICES: LazyLock<Vec<f64>> =
    LazyLock::new(|| numbers(&clean("simulate --bars 3600 --interval 1s", ""), "close"));

fn rows(header: &str, cells: impl Fn(f64) -> String) -> String {
    let mut text = format!("time,{header}\n");
    for (index, &price) in PRICES.iter().enumerate() {
        let time = date(2024, 1, 8).at(10, 0, 0, 0) + (index as i64 / 2).seconds();
        text += &format!("{time},{}\n", cells(price));
    }
    text
}

fn rogers_satchell_of_minutes() -> f64 {
    let flat: Vec<[f64; 4]> = PRICES.iter().map(|&price| [price; 4]).collect();
    rogers_satchell(&flat.chunks(120).map(merged).collect::<Vec<_>>())
}

#[test]
fn trades_that_share_a_time_all_count() {
    let trades = rows("price,volume", |price| format!("{price},3"));
    for text in [&trades, &newest_first(&trades)] {
        let output =
            clean("--resample 1m -p 30 -t 252 --precision 10 --keep volume --strict", text);
        assert_near(last(&output, "rs_30"), rogers_satchell_of_minutes(), 1e-8);
        assert_eq!(numbers(&output, "volume"), [360.0; 30]);
    }
    refused("-m ctc", trades, &["--resample 1m"]);
}

#[test]
fn a_step_back_within_one_second_is_out_of_order() {
    let trades =
        "time,price\n1704708000100,10\n1704708000900,11\n1704708000500,12\n1704708001000,13\n";
    warned("--resample 1s -p 1 -t 1", trades, &["line 4", "order"]);
}

#[test]
fn quotes_use_the_mid_or_else_the_bid() {
    let with_mid = rows("bid,mid,ask", |price| format!("{},{price},{}", price - 1.0, price + 1.0));
    let without = rows("ask,bid", |price| format!("{},{price}", price + 1.0));
    for quotes in [with_mid, without] {
        let output = clean("--resample 1m -p 30 -t 252 --precision 10", quotes);
        assert_near(last(&output, "rs_30"), rogers_satchell_of_minutes(), 1e-8);
    }
}

#[test]
fn bars_of_few_prices_are_warned_of_under_a_range_method() {
    let trades = rows("price", |price| price.to_string());
    warned("--resample 2s -t 1", &trades, &["4.0 prices on average", "--method ctc"]);
    clean("--resample 2s -t 1 -m ctc", &trades);
}

#[test]
fn daily_closes_make_no_bars() {
    refused("-p 1 --resample 1d", "date,close\n2024-01-02,1\n2024-01-03,2\n", &["--method ctc"]);
}

#[test]
fn trades_are_told_from_closes_by_each_symbol_s_own_rows_in_any_order() {
    let days: Vec<_> = weekdays(date(2024, 1, 1)).take(100).collect();
    let at = |symbol: &str, hour: u8, price: u8| -> Vec<String> {
        days.iter().map(|day| format!("{symbol},{day} {hour}:00,{price}\n")).collect()
    };
    let mut closes = [at("A", 16, 100), at("B", 16, 50)].concat();
    closes.sort_by_key(|row| row[2..].to_owned());
    refused("-m rs --resample 1w", format!("symbol,time,price\n{}", closes.concat()), &["ctc"]);
    // Some vendors add the latest price to their daily ones.
    let daily = at("A", 10, 100).concat() + &at("A", 11, 101)[99];
    refused("-m rs --resample 1w", format!("symbol,time,price\n{daily}"), &["ctc"]);
    // No two neighbouring rows are of one day.
    let trades = [at("A", 10, 100), at("A", 11, 102), at("A", 12, 99), at("A", 13, 101)].concat();
    let run = rsvol("-m rs --resample 1d", format!("symbol,time,price\n{}", trades.concat()));
    let expected = rogers_satchell(&[[100.0, 102.0, 99.0, 101.0]]);
    assert_near(last(&stdout(run.success()), "rs_20"), expected, 1e-4);
}

#[test]
fn realized_variance_runs_from_each_day_s_open_through_each_bucket_s_last_price() {
    let text = clean("simulate --bars 1170 --interval 1m --overnight-share 30", "");
    let mut variances = Vec::new();
    for day in dated_bars(&text).chunks(390) {
        let (mut before, mut sum) = (day[0].1[0], 0.0);
        for bucket in day.chunks(7) {
            let close = bucket[bucket.len() - 1].1[3];
            sum += (close / before).ln().powi(2);
            before = close;
        }
        variances.push(sum);
    }
    let args = "--resample 1d --session 09:30-16:00 --realized 7m -p 1,3 --precision 10";
    let output = clean(args, &text);
    for (found, variance) in numbers(&output, "realized_1").into_iter().zip(&variances) {
        assert_near(found, 100.0 * (252.0 * variance).sqrt(), 1e-8);
    }
    let mean = variances.iter().sum::<f64>() / 3.0;
    assert_near(last(&output, "realized_3"), 100.0 * (252.0 * mean).sqrt(), 1e-8);
    saying(rsvol("--realized 5m", &text).code(2), &["--resample 1d"]);
    warned("--resample 1d --realized 5s -p 1", &text, &["shorter than the input's bars"]);
}
