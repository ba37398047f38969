"""Makes the simulated files that the benchmark reads, each when a command first names it."""

import gzip
import json
import re
import shutil
from collections.abc import Callable
from pathlib import Path

import numpy as np
import polars as pl

PRICES = ["open", "high", "low", "close"]
DATE_FORMAT = "%Y-%m-%dT%H:%M:%S"
INTERLEAVED_SYMBOLS = 500
WIDE_SYMBOLS = 10
FILE_ROWS = 5000
# The shape of a real folder of daily stock files: the median, spread and limits of their lengths.
STOCK_ROWS, STOCK_SPREAD, STOCK_LIMITS = 1470, 1.15, (44, 15_000)
# Ten years of daily bars, for one holding to every 20,000 rows of the benchmark.
BOOK_DAYS, ROWS_PER_HOLDING = 2520, 20_000
# A listing of many symbols with a short history each.
LISTED_DAYS, ROWS_PER_LISTED = 30, 100

Maker = Callable[[Path, int], object]


def walk(rows: int, seed: int, size: float) -> pl.DataFrame:
    """Bars that wander around 150 with moves of about `size` each."""
    random = np.random.default_rng(seed)
    level = np.cumsum(random.normal(0, size, rows + 1))
    prices = 150 * np.exp(np.sin(level / 0.3) * 0.3)
    opens, closes = prices[:-1], prices[1:]
    wicks = np.exp(np.abs(random.normal(0, size, (2, rows))) + size / 50)
    return pl.DataFrame(
        {
            "open": opens,
            "high": np.maximum(opens, closes) * wicks[0],
            "low": np.minimum(opens, closes) / wicks[1],
            "close": closes,
            "volume": random.integers(10_000, 100_000, rows),
        }
    )


def dated(bars: pl.DataFrame, steps: np.ndarray, unit: str) -> pl.DataFrame:
    start = np.datetime64("2005-01-03", "D" if unit == "D" else "ms")
    dates = start + steps.astype(f"timedelta64[{unit}]")
    return pl.DataFrame({"date": dates}).hstack(bars)


def weekdays(places: np.ndarray) -> np.ndarray:
    """The days from a Monday to the weekdays with these numbers."""
    days: np.ndarray = places // 5 * 7 + places % 5
    return days


def daily(rows: int, seed: int) -> pl.DataFrame:
    return dated(walk(rows, seed, 1e-2), weekdays(np.arange(rows)), "D")


def minutes(rows: int) -> pl.DataFrame:
    return dated(walk(rows, 1, 2e-4), np.arange(1, rows + 1), "m")


def write(bars: pl.DataFrame, path: Path, decimals: int | None = 4) -> None:
    bars.write_csv(path, float_precision=decimals, datetime_format=DATE_FORMAT)


def changed(change: Callable[[pl.DataFrame], pl.DataFrame]) -> Maker:
    """A maker of the minute bars after `change`."""
    return lambda path, rows: write(change(minutes(rows)), path)


def with_column(column: pl.Expr) -> Maker:
    return changed(lambda bars: bars.with_columns(column))


def write_quoted(path: Path, rows: int) -> None:
    minutes(rows).write_csv(
        path, float_precision=4, datetime_format=DATE_FORMAT, quote_style="non_numeric"
    )


def write_parquet(path: Path, rows: int) -> None:
    minutes(rows).with_columns(pl.col(PRICES).round(4)).write_parquet(path)


def write_gzip(path: Path, rows: int) -> None:
    plain = made("minutes.csv", path.parent, rows)
    with plain.open("rb") as text, gzip.open(path, "wb", compresslevel=4) as packed:
        shutil.copyfileobj(text, packed)


def side_by_side(bars: pl.DataFrame) -> pl.DataFrame:
    length = len(bars) // WIDE_SYMBOLS
    blocks = [
        bars.slice(index * length, length).select(pl.col(PRICES).name.prefix(f"S{index}."))
        for index in range(WIDE_SYMBOLS)
    ]
    return pl.concat([bars.head(length).select("date"), *blocks], how="horizontal")


def write_trades(path: Path, rows: int) -> None:
    """About five trades a second, some in the same millisecond."""
    pauses = np.random.default_rng(2).geometric(1 / 200, rows) - 1
    trades = dated(walk(rows, 2, 2e-5), np.cumsum(pauses), "ms")
    write(trades.select(time=pl.col("date").dt.epoch("ms"), price="close", volume="volume"), path)


def write_interleaved(path: Path, rows: int) -> None:
    steps = np.arange(1, rows // INTERLEAVED_SYMBOLS + 1)
    parts = [
        dated(walk(len(steps), seed, 2e-4), steps, "m").select(
            pl.lit(f"S{seed:03}").alias("symbol"), pl.all()
        )
        for seed in range(INTERLEAVED_SYMBOLS)
    ]
    write(pl.concat(parts).sort("date", "symbol"), path)


def listed(rows: int) -> pl.DataFrame:
    """Many symbols with a few days each, a day at a time."""
    places = np.arange(rows // ROWS_PER_LISTED * LISTED_DAYS)
    bars = dated(walk(len(places), 3, 1e-2), weekdays(places % LISTED_DAYS), "D")
    symbols = pl.format("S{}", pl.int_range(pl.len()) // LISTED_DAYS)
    return bars.select(symbols.alias("symbol"), pl.all()).sort("date", maintain_order=True)


def write_calendar(path: Path, rows: int) -> None:
    """One of its days for each listed symbol."""
    bars = listed(rows)
    write(bars.filter(pl.col("date") == bars["date"][len(bars) // 2])["symbol", "date"], path)


def write_keyed_json(path: Path, rows: int) -> None:
    """A tenth of the listed symbols, each under its own key."""
    bars = listed(rows // 10).with_columns(pl.col("date").cast(pl.String), pl.col(PRICES).round(4))
    path.write_text(json.dumps({"bars": bars.rows_by_key("symbol", named=True)}))


def write_files(folder: Path, count: int, length: int) -> None:
    folder.mkdir()
    for seed in range(count):
        write(daily(length, seed), folder / f"S{seed:04}.csv")


def stock(length: int, seed: int) -> pl.DataFrame:
    """Daily bars as a download gives them: adjusted to 17 digits, with holidays and idle days."""
    random = np.random.default_rng(seed)
    places = -np.cumsum(1 + (random.random(length) < 0.036))[::-1] + 4000
    bars = dated(walk(length, seed, 2e-2), weekdays(places), "D")
    is_idle = pl.Series(random.random(length) < random.choice([0, 0, 0.02, 0.15]))
    prices = [pl.when(is_idle).then("open").otherwise(name).alias(name) for name in PRICES]
    cents = (pl.col(PRICES) * random.uniform(0.05, 0.6)).round(2).cast(pl.Float32).cast(pl.Float64)
    dividends_paid = random.choice([1, random.uniform(0.5, 1)])
    bars = bars.with_columns(prices).with_columns(cents * dividends_paid)
    return bars.with_columns(dividends=0.0, stock_splits=0).rename(
        lambda name: name.replace("_", " ").title()
    )


def write_stocks(folder: Path, rows: int) -> None:
    folder.mkdir()
    random = np.random.default_rng(4)
    seed = 0
    while rows > 0:
        length = int(np.clip(STOCK_ROWS * np.exp(random.normal(0, STOCK_SPREAD)), *STOCK_LIMITS))
        write(stock(length, seed), folder / f"S{seed:04}.csv", decimals=None)
        rows, seed = rows - length, seed + 1


CENTS = (pl.col(PRICES) * 1000).round().cast(pl.String).str.strip_suffix(".0")

MAKERS: dict[str, Maker] = {
    "minutes.csv": lambda path, rows: write(minutes(rows), path),
    "minutes.csv.gz": write_gzip,
    "minutes.parquet": write_parquet,
    "long_digits.csv": lambda path, rows: write(minutes(rows), path, decimals=None),
    "newest_first.csv": changed(pl.DataFrame.reverse),
    "first_half.csv": changed(lambda bars: bars.head(len(bars) // 2)),
    "second_half.csv": changed(lambda bars: bars.tail(len(bars) // 2)),
    "wide.csv": changed(side_by_side),
    "epoch.csv": with_column(pl.col("date").dt.epoch("ms")),
    "dmy.csv": with_column(pl.col("date").dt.strftime("%d.%m.%Y %H:%M")),
    "implied.csv": with_column((pl.col("volume") / 2000).alias("iv")),
    "grouped.csv": with_column(CENTS.str.replace(r"(\d)(\d{3})(\d\d)$", "$1,$2.$3")),
    "quoted.csv": write_quoted,
    "trades.csv": write_trades,
    "interleaved.csv": write_interleaved,
    "listed.csv": lambda path, rows: write(listed(rows), path),
    "calendar.csv": write_calendar,
    "keyed.json": write_keyed_json,
    "daily.csv": lambda path, _: write(daily(FILE_ROWS, 0), path),
    "even_files": lambda path, rows: write_files(path, rows // FILE_ROWS, FILE_ROWS),
    "book": lambda path, rows: write_files(path, rows // ROWS_PER_HOLDING, BOOK_DAYS),
    "stocks": write_stocks,
}


def made(name: str, folder: Path, rows: int) -> Path:
    """The file or folder of this name. It gets the name only once it is whole."""
    path, unfinished = folder / name, folder / f"unfinished-{name}"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        shutil.rmtree(unfinished, ignore_errors=True)
        MAKERS[name](unfinished, rows)
        unfinished.rename(path)
    return path


def make_inputs(command: str, folder: Path, rows: int) -> None:
    for word in re.findall(r"[\w.]+", command):
        if word in MAKERS:
            made(word, folder, rows)
