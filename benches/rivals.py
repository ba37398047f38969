"""rsvol's jobs in other tools, CSV to standard output: rivals.py polars|duckdb|pandas JOB PATH.

JOB is `screen`, `correlation`, `rank`, or a shape in `read_bars` for Rogers-Satchell over 20 bars.
Where it can, a rival passes dates through as text, and it validates nothing, which is the least
work that gives rsvol's output.
"""

import sys
from datetime import time
from pathlib import Path

import polars as pl

PERIOD = 20
YEAR = 252
RANK = 252


def merged(rows: pl.LazyFrame, every: str, prices: list[str]) -> pl.LazyFrame:
    """Bars of length `every`, from the columns that give their open, high, low and close."""
    first, highest, lowest, last = (pl.col(name) for name in prices)
    return rows.group_by_dynamic("date", every=every).agg(
        open=first.first(), high=highest.max(), low=lowest.min(), close=last.last()
    )


def read_bars(shape: str, path: str) -> pl.LazyFrame:
    if shape == "files":
        return pl.scan_csv(f"{path}/*.csv", include_file_paths="symbol").with_columns(
            pl.col("symbol").str.strip_prefix(f"{path}/").str.strip_suffix(".csv")
        )
    if shape == "parquet":
        return pl.scan_parquet(path)
    if shape == "trades":
        trades = pl.scan_csv(path).with_columns(date=pl.from_epoch("time", "ms"))
        return merged(trades, "1m", ["price"] * 4)
    if shape == "session":
        rows = pl.scan_csv(path, schema_overrides={"date": pl.Datetime("ms")})
        local = pl.col("date").dt.replace_time_zone("UTC").dt.convert_time_zone("America/New_York")
        in_session = pl.col("date").dt.time().is_between(time(9, 30), time(16), closed="left")
        days = merged(
            rows.with_columns(local).filter(in_session), "1d", ["open", "high", "low", "close"]
        )
        return days.with_columns(pl.col("date").dt.date())
    return pl.scan_csv(path)


def rogers_satchell() -> pl.Expr:
    """Each bar's term of the variance."""
    up, down, body = ((pl.col(name) / pl.col("open")).log() for name in ("high", "low", "close"))
    return up * (up - body) + down * (down - body)


def screen_with_polars(path: str) -> None:
    bars = read_bars("files", path).rename(str.lower)
    latest = bars.group_by("symbol", maintain_order=True).agg(
        pl.col("date", "close").last(),
        (100 * (YEAR * rogers_satchell().tail(PERIOD).mean()).sqrt()).alias(f"rs_{PERIOD}"),
    )
    latest.with_columns(pl.col("close").cast(pl.String)).sink_csv(
        sys.stdout.buffer, float_precision=4
    )


def correlation_with_polars(path: str) -> None:
    closes = read_bars("files", path).select("symbol", "date", "close").collect()
    wide = closes.pivot("symbol", index="date").drop("date").tail(YEAR + 1)
    matrix = wide.select(pl.all().log().diff()).tail(YEAR).corr()
    matrix.insert_column(0, pl.Series("symbol", matrix.columns))
    matrix.write_csv(sys.stdout.buffer, float_precision=4)


def correlation_with_pandas(path: str) -> None:
    import numpy as np
    import pandas as pd

    closes = {
        file.stem: pd.read_csv(file, usecols=["date", "close"], index_col="date")["close"]
        for file in sorted(Path(path).iterdir())
    }
    returns = pd.DataFrame(closes).tail(YEAR + 1).apply(np.log).diff().tail(YEAR)
    returns.corr().to_csv(sys.stdout, float_format="%.4f", index_label="symbol")


def with_polars(shape: str, path: str) -> None:
    variance = rogers_satchell().rolling_mean(PERIOD)
    keys = ["date"]
    if shape in ("interleaved", "files"):
        keys, variance = ["symbol", "date"], variance.over("symbol")
    name = f"rs_{PERIOD}"
    query = read_bars(shape, path).select(*keys, (100 * (YEAR * variance).sqrt()).alias(name))
    if shape == "rank":
        rank = 100 * pl.col(name).rolling_rank(RANK, method="max") / RANK
        query = query.with_columns(rank.alias(f"{name}_rank"))
    times = "%Y-%m-%dT%H:%M:%S" + ("Z" if shape == "trades" else "")
    query.sink_csv(sys.stdout.buffer, float_precision=4, datetime_format=times)


def with_duckdb(path: str) -> None:
    import duckdb

    duckdb.execute("SET enable_progress_bar = false")
    duckdb.execute(
        f"""
        COPY (
            SELECT date, CASE WHEN count(*) OVER bars = {PERIOD}
                THEN printf('%.4f', 100 * sqrt({YEAR} * avg(u * (u - c) + d * (d - c)) OVER bars))
                END AS rs_{PERIOD}
            FROM (
                SELECT date, ln(high / open) AS u, ln(low / open) AS d, ln(close / open) AS c
                FROM read_csv($path, types = {{'date': 'VARCHAR'}})
            )
            WINDOW bars AS (ROWS {PERIOD - 1} PRECEDING)
        ) TO '/dev/stdout' (HEADER, USE_TMP_FILE false)
        """,
        {"path": path},
    )


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["polars", "screen", path]:
            screen_with_polars(path)
        case ["polars", "correlation", path]:
            correlation_with_polars(path)
        case ["pandas", "correlation", path]:
            correlation_with_pandas(path)
        case ["polars", shape, path]:
            with_polars(shape, path)
        case ["duckdb", "single", path]:
            with_duckdb(path)
        case _:
            sys.exit(__doc__)
