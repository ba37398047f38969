"""Writes the simulated price files that the benchmark reads: make_data.py FOLDER ROWS."""

import gzip
import shutil
import sys
from pathlib import Path

import numpy as np
import polars as pl

SYMBOLS = 500
WIDE_SYMBOLS = 10
PRICES = ["open", "high", "low", "close"]
FILE_ROWS = 5000
DATE_FORMAT = "%Y-%m-%dT%H:%M:%S"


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


def write(bars: pl.DataFrame, path: Path, decimals: int | None = 4) -> None:
    bars.write_csv(path, float_precision=decimals, datetime_format=DATE_FORMAT)


def write_other_shapes(minutes: pl.DataFrame, folder: Path) -> None:
    """The same number of bars as Parquet, in two halves, and in the layouts that cost the most."""
    half = len(minutes) // 2
    minutes.with_columns(pl.col(PRICES).round(4)).write_parquet(folder / "minutes.parquet")
    write(minutes.head(half), folder / "first_half.csv")
    write(minutes.tail(half), folder / "second_half.csv")
    write(minutes.with_columns(iv=pl.col("volume") / 2000), folder / "implied.csv")

    cents = (pl.col(PRICES) * 1000).round().cast(pl.String).str.strip_suffix(".0")
    grouped = cents.str.replace(r"(\d)(\d{3})(\d\d)$", "$1,$2.$3")
    write(minutes.with_columns(grouped), folder / "grouped.csv")

    length = len(minutes) // WIDE_SYMBOLS
    blocks = [
        minutes.slice(index * length, length).select(pl.col(PRICES).name.prefix(f"S{index}."))
        for index in range(WIDE_SYMBOLS)
    ]
    dates = minutes.head(length).select("date")
    write(pl.concat([dates, *blocks], how="horizontal"), folder / "wide.csv")


def write_trades(rows: int, folder: Path) -> None:
    """About five trades a second, some in the same millisecond."""
    pauses = np.random.default_rng(2).geometric(1 / 200, rows) - 1
    trades = dated(walk(rows, 2, 2e-5), np.cumsum(pauses), "ms")
    trades.select(time=pl.col("date").dt.epoch("ms"), price="close", volume="volume").write_csv(
        folder / "trades.csv", float_precision=4
    )


def main(folder: Path, rows: int) -> None:
    minutes = dated(walk(rows, 1, 2e-4), np.arange(1, rows + 1), "m")
    write(minutes, folder / "minutes.csv")
    write(minutes.head(rows // 10), folder / "tenth.csv")
    write(minutes.reverse(), folder / "newest_first.csv")
    write(minutes, folder / "long_digits.csv", decimals=None)
    write(minutes.with_columns(pl.col("date").dt.epoch("ms")), folder / "epoch.csv")
    write(minutes.with_columns(pl.col("date").dt.strftime("%d.%m.%Y %H:%M")), folder / "dmy.csv")
    minutes.write_csv(
        folder / "quoted.csv",
        float_precision=4,
        datetime_format=DATE_FORMAT,
        quote_style="non_numeric",
    )
    with (
        open(folder / "minutes.csv", "rb") as plain,
        gzip.open(folder / "minutes.csv.gz", "wb", compresslevel=4) as packed,
    ):
        shutil.copyfileobj(plain, packed)

    write_other_shapes(minutes, folder)
    write_trades(rows, folder)

    steps = np.arange(1, rows // SYMBOLS + 1)
    parts = [
        dated(walk(len(steps), seed, 2e-4), steps, "m").select(
            pl.lit(f"S{seed:03}").alias("symbol"), pl.all()
        )
        for seed in range(SYMBOLS)
    ]
    write(pl.concat(parts).sort("date", "symbol"), folder / "interleaved.csv")

    (folder / "files").mkdir(exist_ok=True)
    weekdays = np.arange(FILE_ROWS) // 5 * 7 + np.arange(FILE_ROWS) % 5
    for seed in range(rows // FILE_ROWS):
        bars = dated(walk(FILE_ROWS, seed, 1e-2), weekdays, "D")
        write(bars, folder / "files" / f"S{seed:04}.csv")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
