"""Writes the first 30 simulated bars of prices.csv with the libraries that people use.

Run it in this folder after `pip install duckdb fastparquet odfpy openpyxl pandas polars pyarrow
xlsxwriter xlwt`. The tests read the files, and do not need Python.
"""

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import xlsxwriter
import xlwt

FLAT = pd.read_csv("../prices.csv", parse_dates=["date"], nrows=30)
BARS = FLAT.set_index("date")
SYMBOLS = {"AAA": 2 * BARS, "BBB": BARS}


def write_workbooks() -> None:
    BARS.to_excel("pandas.ods")
    BARS.to_excel("offset.xlsx", engine="openpyxl", startrow=3, startcol=2)
    pd.concat(SYMBOLS, names=["symbol"]).to_excel("merged-symbols.xlsx", engine="openpyxl")
    pd.concat(SYMBOLS, axis=1).to_excel("merged-header.xlsx", engine="openpyxl")

    options = {"date_1904": True, "default_date_format": "dd/mm/yy"}
    with xlsxwriter.Workbook("formulas-1904.xlsx", options) as book:
        sheet = book.add_worksheet("Prices")
        sheet.write_row(0, 0, FLAT.columns)
        for row, bar in enumerate(FLAT.itertuples(index=False), start=1):
            sheet.write_row(row, 0, bar)
            sheet.write_formula(row, 4, f"={bar.close}*1", None, bar.close)

    old_book = xlwt.Workbook()
    sheet = old_book.add_sheet("Prices")
    date_style = xlwt.easyxf(num_format_str="m/d/yy")
    for column, name in enumerate(FLAT.columns):
        sheet.write(0, column, name)
        for row, value in enumerate(FLAT[name], start=1):
            sheet.write(row, column, value, date_style if name == "date" else xlwt.XFStyle())
    old_book.save("xlwt.xls")


def write_parquet() -> None:
    table = pa.Table.from_pandas(FLAT)
    codecs = dict(zip(FLAT.columns, ["snappy", "gzip", "brotli", "zstd", "lz4"], strict=True))
    pq.write_table(table, "codecs.parquet", compression=codecs, row_group_size=16)
    pq.write_table(table, "int96.parquet", flavor="spark", store_schema=False)
    pq.write_table(table, "checksums.parquet", compression="none", write_page_checksum=True)
    BARS.rename_axis(None).to_parquet("unnamed-index.parquet")
    BARS.to_period("D").to_parquet("periods.parquet")
    periods = {
        unit: pd.period_range("2024-01-11", periods=4, freq=unit)
        for unit in ("h", "5min", "B", "W-SUN", "W-FRI", "M", "Q", "Y")
    }
    pd.DataFrame({**periods, "close": FLAT["close"][:4]}).to_parquet("other-periods.parquet")
    pd.concat(SYMBOLS, axis=1).swaplevel(axis=1).to_parquet("two-levels.parquet")

    tokyo = BARS.tz_localize("Asia/Tokyo")
    tokyo.to_parquet("tokyo-fastparquet.parquet", engine="fastparquet")
    pl.from_pandas(tokyo.reset_index()).write_parquet("tokyo-polars.parquet")
    prices = pl.struct(pl.exclude("date").cast(pl.Float32)).alias("bar")
    nested = pl.from_pandas(FLAT).select(pl.concat_list("high", "low"), "date", prices)
    nested.write_parquet("nested.parquet")

    duckdb.sql(
        """copy (select date::date as date, open::decimal(9, 2) as open,
                 high::decimal(18, 4) as high, low::decimal(38, 10) as low,
                 replace(close::text, '.', ',') as close, 4000000000::uinteger as volume,
                 true as traded from FLAT) to 'duckdb.parquet'"""
    )


def write_arrow_types() -> None:
    """Types that only the Arrow schema in the footer describes."""
    tokyo = pl.from_pandas(BARS.tz_localize("Asia/Tokyo").reset_index())
    tokyo.select(bar=pl.struct(pl.all())).write_parquet("tokyo-struct.parquet")
    clock = pd.to_timedelta(["09:30:00", "09:30:01.5"])
    times = FLAT[["date", "close"]][:2].assign(time=clock)
    duckdb.sql("copy times to 'interval.parquet'")
    pl.from_pandas(times).with_columns(
        close=pl.Series([100.5, 101.0625], dtype=pl.Float16),
        volume=pl.Series([2**70, -3], dtype=pl.Int128),
    ).write_parquet("duration-half-wide.parquet")


if __name__ == "__main__":
    write_arrow_types()
    write_workbooks()
    write_parquet()
