"""Writes the simulated price files that the benchmark reads: make_data.py FOLDER ROWS."""

import gzip
import shutil
import sys
from pathlib import Path

import numpy as np
import polars as pl

SYMBOLS = 500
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
