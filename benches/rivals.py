"""Rogers-Satchell over 20 bars, CSV to standard output: rivals.py polars|duckdb SHAPE PATH.

SHAPE is `single`, `interleaved` or `files`. Dates are passed through as text and nothing is
validated, which is the least work that gives rsvol's output.
"""

import sys

PERIOD = 20
YEAR = 252


def with_polars(shape: str, path: str) -> None:
    import polars as pl

    up, down, body = ((pl.col(name) / pl.col("open")).log() for name in ("high", "low", "close"))
    variance = (up * (up - body) + down * (down - body)).rolling_mean(PERIOD)
    if shape == "files":
        bars = pl.scan_csv(f"{path}/*.csv", include_file_paths="symbol").with_columns(
            pl.col("symbol").str.strip_prefix(f"{path}/").str.strip_suffix(".csv")
        )
    else:
        bars = pl.scan_csv(path)
    keys = ["date"]
    if shape != "single":
        keys, variance = ["symbol", "date"], variance.over("symbol")
    query = bars.select(*keys, (100 * (YEAR * variance).sqrt()).alias(f"rs_{PERIOD}"))
    query.sink_csv(sys.stdout.buffer, float_precision=4)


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
    tool, shape, path = sys.argv[1:]
    if tool == "polars":
        with_polars(shape, path)
    else:
        with_duckdb(path)
