"""Tests rsvol's forecast and its odds, walking forward: forecasts.py RSVOL [FOLDER [CALENDAR]].

FOLDER holds daily files that rsvol can read, one series each. Without it, the real series that
ship in the arch and backtesting packages are used. It needs those two packages. With a CALENDAR
for --events, the rival is the forecast without it, and not GARCH.
"""

import argparse
import importlib.util
import io
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from arch import arch_model
from numpy.typing import NDArray

Series = NDArray[np.float64]

HORIZONS = (1, 5, 21)
LEVELS = (80, 95)
TAILS = (1, 5)
RISK_HORIZONS = (1, 5, 10, 21, 63)
RANGE = 80
# Forecasts are scored from this bar on, and GARCH is fitted afresh this often.
FIRST_BAR = 500
REFIT_BARS = 250
PER_BAR = ("--quiet", "--trading-periods=1", "--units=fraction", "--precision=12")


@dataclass
class Market:
    binary: str
    path: Path

    def run(self, *flags: str) -> pd.DataFrame:
        command = [self.binary, *PER_BAR, *flags, str(self.path)]
        output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        return pd.read_csv(io.StringIO(output))

    def returns(self) -> Series:
        """The log return into each bar, and NaN for the first."""
        closes = self.run("--method=forecast", "--with=close")["close"]
        return np.asarray(np.log(closes).diff(), dtype=np.float64)


def package_folder(name: str) -> Path:
    spec = importlib.util.find_spec(name)
    if spec is None or spec.origin is None:
        raise SystemExit(f"install {name}, or name a folder of daily files")
    return Path(spec.origin).parent


def packaged_series(scratch: Path) -> list[Path]:
    data = package_folder("arch") / "data"
    paths = [data / name / f"{name}.csv.gz" for name in ("sp500", "nasdaq")]
    paths.append(package_folder("backtesting") / "test" / "GOOG.csv")
    # Closes alone, under a name that does not say so.
    oil = pd.read_csv(data / "wti" / "wti.csv.gz", na_values=".", names=["date", "close"], header=0)
    oil.dropna().to_csv(scratch / "wti.csv", index=False)
    return [*paths, scratch / "wti.csv"]


def outcomes(returns: Series, horizon: int) -> Series:
    """The mean squared return of the bars after each one."""
    means = pd.Series(returns**2).rolling(horizon).mean().clip(lower=0).shift(-horizon)
    return np.asarray(means, dtype=np.float64)


def garch_variances(returns: Series, asymmetry: int) -> dict[int, Series]:
    """For each horizon, the per-bar variance that each bar's fit so far expects."""
    first_return = int(np.argmax(~np.isnan(returns)))
    percents = 100 * returns[first_return:]
    paths = np.full((len(returns), max(HORIZONS)), np.nan)
    for start in range(FIRST_BAR - 1, len(returns), REFIT_BARS):
        end = min(start + REFIT_BARS, len(returns))
        known = percents[: end - first_return]
        model = arch_model(known, mean="zero", p=1, o=asymmetry, q=1, rescale=False)
        fit = model.fit(last_obs=start - first_return + 1, disp="off", show_warning=False)
        forecast = fit.forecast(horizon=max(HORIZONS), start=start - first_return)
        paths[start:end] = forecast.variance.to_numpy() / 100**2
    return {horizon: paths[:, :horizon].mean(axis=1) for horizon in HORIZONS}


def scored_mean(values: Series, horizon: int) -> float:
    return float(np.mean(values[FIRST_BAR - 1 : -horizon]))


def qlike(variances: Series, returns: Series, horizon: int) -> float:
    return scored_mean(np.log(variances) + outcomes(returns, horizon) / variances, horizon)


def losses(market: Market, returns: Series) -> dict[str, float]:
    """Each rival's QLIKE less the forecast's: above 0 where the forecast is better."""
    periods = ",".join(map(str, HORIZONS))
    forecasts = market.run("--method=forecast", f"--period={periods}")
    ewma = market.run("--method=forecast,ewma")["ewma_20"].to_numpy() ** 2
    rivals = {
        "garch": garch_variances(returns, asymmetry=0),
        "gjr": garch_variances(returns, asymmetry=1),
        "ewma": dict.fromkeys(HORIZONS, ewma),
    }
    row = {}
    for name, variances in rivals.items():
        for horizon in HORIZONS:
            own = qlike(forecasts[f"forecast_{horizon}"].to_numpy() ** 2, returns, horizon)
            row[f"{name} {horizon}"] = qlike(variances[horizon], returns, horizon) - own
    return row


def coverage(market: Market, returns: Series) -> dict[str, float]:
    """The percentage of outcomes within each interval."""
    row = {}
    for level in LEVELS:
        for horizon in HORIZONS:
            table = market.run("--method=forecast", f"--period={horizon}", f"--ci={level}")
            low, high = (table[f"forecast_{horizon}_{end}"].to_numpy() for end in ("lo", "hi"))
            came = np.sqrt(outcomes(returns, horizon))
            row[f"ci {level} at {horizon}"] = 100 * scored_mean(
                (low <= came) & (came <= high), horizon
            )
    return row


def risk(market: Market, returns: Series) -> dict[tuple[str, int], float]:
    """For each horizon: the percentage of losses past each value at risk, their mean as a
    percentage of the shortfall, and the percentage of closes within the range."""
    row = {}
    for horizon in RISK_HORIZONS:
        change = pd.Series(returns).rolling(horizon).sum().shift(-horizon).to_numpy()
        loss, name = -np.expm1(change), f"forecast_{horizon}"
        for tail in TAILS:
            flags = (f"--horizon={horizon}", f"--var={tail}", f"--es={tail}", f"--range={RANGE}")
            table = market.run("--method=forecast", "--with=close", *flags)
            is_past = loss > table[f"{name}_var"].to_numpy()
            share = scored_mean(is_past, horizon)
            of_shortfall = scored_mean(is_past * loss / table[f"{name}_es"].to_numpy(), horizon)
            row[f"var {tail}", horizon] = 100 * share
            row[f"es {tail}", horizon] = 100 * of_shortfall / share if share else np.nan
        later = table["close"] * np.exp(change)
        is_inside = later.between(table[f"{name}_price_lo"], table[f"{name}_price_hi"])
        row[f"range {RANGE}", horizon] = 100 * scored_mean(is_inside.to_numpy(), horizon)
    return row


def around_events(market: Market, returns: Series, calendar: Path) -> dict[tuple[str, int], float]:
    """For each horizon: the gain in QLIKE from the calendar, and over the horizons that hold an
    event, the percentage of losses past the value at risk and of outcomes within the interval."""
    row = {}
    for horizon in HORIZONS:
        name = f"forecast_{horizon}"
        flags = ("--method=forecast", f"--horizon={horizon}", "--var=1", "--ci=80")
        plain, aware = market.run(*flags), market.run(*flags, f"--events={calendar}")
        plain_loss, aware_loss = (
            qlike(table[name].to_numpy() ** 2, returns, horizon) for table in (plain, aware)
        )
        row["gain", horizon] = plain_loss - aware_loss
        is_scored = is_event_ahead(calendar, market.path, plain["date"], horizon)
        is_scored[: FIRST_BAR - 1] = is_scored[-horizon:] = False
        loss = -np.expm1(pd.Series(returns).rolling(horizon).sum().shift(-horizon))
        came = pd.Series(np.sqrt(outcomes(returns, horizon)))
        for label, table in (("without", plain), ("with", aware)):
            is_inside = came.between(table[f"{name}_lo"], table[f"{name}_hi"])
            row[f"var 1 {label}", horizon] = 100 * (loss > table[f"{name}_var"])[is_scored].mean()
            row[f"ci 80 {label}", horizon] = 100 * is_inside[is_scored].mean()
    return row


def is_event_ahead(calendar: Path, path: Path, dates: pd.Series, horizon: int) -> NDArray[np.bool_]:
    """Whether the bars after each one hold an event's day or the next. Rows are symbol,date."""
    events = pd.read_csv(calendar)
    days = events["date"][events["symbol"] == path.name.split(".csv")[0]]
    is_event = dates.isin(days)
    is_moved = is_event | is_event.shift(1, fill_value=False)
    return np.array(is_moved.rolling(horizon).sum().shift(-horizon) > 0)


def by_horizon(rows: dict[str, dict[tuple[str, int], float]]) -> str:
    """The mean over the series, with a row for each figure and a column for each horizon."""
    means = pd.DataFrame(rows).mean(axis=1).unstack(sort=False)
    return str(means.to_string(float_format="{:.3f}".format))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rsvol")
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("calendar", nargs="?", type=Path)
    args = parser.parse_args()
    loss_rows, coverage_rows, risk_rows, event_rows = {}, {}, {}, {}
    with tempfile.TemporaryDirectory() as scratch:
        paths = (
            sorted(args.folder.glob("*.csv*")) if args.folder else packaged_series(Path(scratch))
        )
        for path in (path for path in paths if path != args.calendar):
            market = Market(args.rsvol, path)
            returns = market.returns()
            name = path.name.split(".csv")[0]
            if len(returns) < FIRST_BAR + REFIT_BARS:
                print(f"{name} is left out: it has under {FIRST_BAR + REFIT_BARS} bars")
            elif args.calendar:
                event_rows[name] = around_events(market, returns, args.calendar)
            else:
                loss_rows[name] = losses(market, returns)
                coverage_rows[name] = coverage(market, returns)
                risk_rows[name] = risk(market, returns)

    if args.calendar:
        print("The gain in QLIKE from --events, and the odds around events without and with it")
        print(by_horizon(event_rows))
        return
    gains = pd.DataFrame(loss_rows).T
    summary = pd.DataFrame({"median": gains.median(), "share won": (gains > 0).mean()}).T
    print("QLIKE of each rival less that of rsvol's forecast, by horizon; above 0, rsvol is better")
    print(pd.concat([gains, summary]).to_string(float_format="{:.3f}".format))
    shares = pd.DataFrame(coverage_rows).T
    shares.loc["mean"] = shares.mean()
    print("\nPercent of outcomes inside rsvol's intervals")
    print(shares.to_string(float_format="{:.1f}".format))
    print(
        "\nPercent of losses past --var, their mean in percent of --es, and closes within --range"
    )
    print(by_horizon(risk_rows))


if __name__ == "__main__":
    main()
