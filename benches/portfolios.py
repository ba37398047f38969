"""Sets rsvol's portfolio risk against its rivals, walking forward: portfolios.py RSVOL [FOLDER].

It draws books at random from the daily files in FOLDER, or from the real series that forecasts.py
uses. Each rival forecasts the book's own returns. It needs the packages that forecasts.py needs.
"""

import argparse
import io
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from forecasts import FIRST_BAR, REFIT_BARS, Series, garch_variances, packaged_series, qlike

HORIZONS = (1, 5, 21)
BOOKS = 24
MOST_HOLDINGS = 12
SAMPLE_DAYS = 252
RISKMETRICS_DECAY = 0.94
PER_DAY = ("--quiet", "--trading-periods=1", "--units=fraction", "--precision=12")


def draw_book(
    random: np.random.Generator, paths: list[Path], has_shorts: bool
) -> dict[Path, float]:
    count = random.integers(2, min(len(paths), MOST_HOLDINGS) + 1)
    weights = random.dirichlet(np.full(count, 2.0))
    if has_shorts:
        weights[1::2] *= -1
    chosen = random.choice(len(paths), count, replace=False)
    return {paths[index]: float(weight) for index, weight in zip(chosen, weights, strict=True)}


def history(binary: str, book: dict[Path, float], scratch: Path) -> pd.DataFrame | None:
    """What rsvol told the book on each day, or None if its holdings share too few days."""
    holdings = scratch / "holdings.csv"
    rows = [f"{path.name.split('.csv')[0]},{weight}\n" for path, weight in book.items()]
    holdings.write_text("symbol,weight\n" + "".join(rows))
    horizons = ",".join(map(str, HORIZONS))
    flags = ["--history", f"--holdings={holdings}", f"--horizon={horizons}", *PER_DAY]
    # A book whose prices stop at different times is not one that anybody holds.
    command = [binary, "portfolio", *flags, *map(str, book)]
    dates = subprocess.run(
        [binary, "forecast", "--period=1", "--quiet", *map(str, book)],
        check=True,
        capture_output=True,
        text=True,
    )
    last_day = pd.read_csv(io.StringIO(dates.stdout))["date"].min()
    done = subprocess.run(
        [*command, f"--to={last_day}"], check=False, capture_output=True, text=True
    )
    if "[few-shared-days]" in done.stderr:
        return None
    done.check_returncode()
    table = pd.read_csv(io.StringIO(done.stdout))
    return table if len(table) >= FIRST_BAR + REFIT_BARS else None


def rival_variances(returns: Series) -> dict[str, dict[int, Series]]:
    squares = pd.Series(returns**2)
    sample = pd.Series(returns).rolling(SAMPLE_DAYS).var().to_numpy()
    riskmetrics = squares.ewm(alpha=1 - RISKMETRICS_DECAY).mean().to_numpy()
    return {
        "sample": dict.fromkeys(HORIZONS, sample),
        "riskmetrics": dict.fromkeys(HORIZONS, riskmetrics),
        "garch": garch_variances(returns, asymmetry=0),
    }


def scores(table: pd.DataFrame) -> tuple[dict[str, float], dict[str, float]]:
    """Each rival's QLIKE less rsvol's, and the percentage of losses past the 1% value at risk."""
    returns = table["return"].to_numpy()
    gains, exceeded = {}, {}
    for name, variances in rival_variances(returns).items():
        for horizon in HORIZONS:
            own = qlike(table[f"volatility_{horizon}"].to_numpy() ** 2, returns, horizon)
            gains[f"{name} {horizon}"] = qlike(variances[horizon], returns, horizon) - own
    for horizon in HORIZONS:
        losses = -table["return"].rolling(horizon).sum().shift(-horizon)
        is_past = losses > table[f"var_{horizon}"]
        exceeded[f"var {horizon}"] = 100 * float(is_past.iloc[FIRST_BAR - 1 : -horizon].mean())
    return gains, exceeded


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rsvol")
    parser.add_argument("folder", nargs="?", type=Path)
    args = parser.parse_args()
    random = np.random.default_rng(1)
    results = []
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        paths = sorted(args.folder.glob("*.csv*")) if args.folder else packaged_series(scratch)
        for number in range(BOOKS):
            table = history(args.rsvol, draw_book(random, paths, number % 2 == 1), scratch)
            if table is not None:
                results.append(scores(table))

    gains, exceeded = (pd.DataFrame(rows) for rows in zip(*results, strict=True))
    summary = pd.DataFrame({"median": gains.median(), "books won": (gains > 0).sum()})
    print(
        f"QLIKE of each rival less rsvol's, by horizon, on {len(gains)} books; above 0, rsvol wins"
    )
    print(summary.to_string(float_format="{:.3f}".format))
    print("\nPercent of losses past the 1% value at risk, by horizon")
    print(exceeded.mean().to_string(float_format="{:.2f}".format))


if __name__ == "__main__":
    main()
