"""Times rsvol beside polars and DuckDB, checks that their outputs agree, and prints the ratios."""

import argparse
import itertools
import shlex
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BINARY = shlex.quote(str(ROOT / "target/release/rsvol"))
RSVOL = f"{BINARY} -q"
PYTHON = f"{shlex.quote(sys.executable)} -B"
RIVALS = f"{PYTHON} {shlex.quote(str(ROOT / 'benches/rivals.py'))}"
POLARS = f"{RIVALS} polars"
PLAIN = f"{RSVOL} minutes.csv"
SESSION = "--input-timezone UTC --timezone America/New_York --session 09:30-16:00 --resample 1d"


@dataclass
class Case:
    """`command` is set against `baseline`, which is a rival if `rival` names one."""

    name: str
    command: str
    baseline: str = PLAIN
    rival: str = ""


CASES = [
    Case("minute bars", PLAIN, f"{POLARS} single minutes.csv", "polars"),
    Case("minute bars", PLAIN, f"{RIVALS} duckdb single minutes.csv", "DuckDB"),
    Case(
        "17-digit prices", f"{RSVOL} long_digits.csv", f"{POLARS} single long_digits.csv", "polars"
    ),
    Case(
        "500 interleaved symbols",
        f"{RSVOL} interleaved.csv",
        f"{POLARS} interleaved interleaved.csv",
        "polars",
    ),
    Case("files of 5,000 rows", f"{RSVOL} files/*.csv", f"{POLARS} files files", "polars"),
    Case("output into a pipe", f"{PLAIN} | cat", f"{POLARS} single minutes.csv | cat", "polars"),
    Case("gzip input", f"{RSVOL} minutes.csv.gz", f"{POLARS} single minutes.csv.gz", "polars"),
    Case("Parquet", f"{RSVOL} minutes.parquet", f"{POLARS} parquet minutes.parquet", "polars"),
    Case("a session's days", f"{PLAIN} {SESSION}", f"{POLARS} session minutes.csv", "polars"),
    Case(
        "trades to minutes",
        f"{RSVOL} --resample 1m trades.csv",
        f"{POLARS} trades trades.csv",
        "polars",
    ),
    Case("--rank 252", f"{PLAIN} --rank 252", f"{POLARS} rank minutes.csv", "polars"),
    Case("a session's days", f"{PLAIN} {SESSION}"),
    Case("--method forecast", f"{PLAIN} --method forecast"),
    Case("forecast with --ci and --var", f"{PLAIN} --method forecast --ci 80 --var 1"),
    Case("--implied COLUMN", f"{RSVOL} --implied iv implied.csv"),
    Case("prices such as 1,234.50", f"{RSVOL} grouped.csv"),
    Case("10 symbols side by side", f"{RSVOL} wide.csv"),
    Case("--concat of two halves", f"{RSVOL} --concat first_half.csv second_half.csv"),
    *(Case(name, f"{BINARY} {name} -q minutes.csv") for name in ("plot", "cone", "report")),
    Case("--threads 1", f"{PLAIN} --threads 1"),
    Case("--period 5000", f"{PLAIN} --period 5000"),
    Case("--method all", f"{PLAIN} --method all"),
    Case("--tail 1", f"{PLAIN} --tail 1"),
    Case("--rank 252", f"{PLAIN} --rank 252"),
    Case("--rank 100000", f"{PLAIN} --rank 100000"),
    Case("input from a pipe", f"cat minutes.csv | {RSVOL}"),
    Case("newest first", f"{RSVOL} newest_first.csv"),
    Case("quoted dates", f"{RSVOL} quoted.csv"),
    Case("epoch times", f"{RSVOL} epoch.csv"),
    Case("day-first dates", f"{RSVOL} dmy.csv"),
    Case("against a tenth of the rows", PLAIN, f"{RSVOL} tenth.csv"),
    Case("screen against the main command", f"{BINARY} screen files/*.csv", f"{RSVOL} files/*.csv"),
]


def seconds(command: str, folder: Path) -> float:
    start = time.perf_counter()
    subprocess.run(command, shell=True, cwd=folder, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def peak_mib(command: str, folder: Path) -> float:
    """GNU time is small; a child forked from Python would be charged Python's memory."""
    report = folder / "memory.txt"
    seconds(f"env time -f %M -o {report.name} sh -c {shlex.quote(command)}", folder)
    return int(report.read_text()) / 1024


def agreement(case: Case, folder: Path) -> str:
    """Fails unless the outputs differ by at most one in the last decimal."""
    ours, theirs = folder / "ours.out", folder / "theirs.out"
    seconds(f"{case.command} > {ours.name}", folder)
    seconds(f"{case.baseline} > {theirs.name}", folder)
    differing = 0
    with ours.open("rb") as left, theirs.open("rb") as right:
        for a, b in itertools.zip_longest(left, right, fillvalue=b""):
            if a != b:
                (key, value), (other_key, other) = a.rsplit(b",", 1), b.rsplit(b",", 1)
                if key != other_key or abs(float(value) - float(other)) > 1.5e-4:
                    sys.exit(f"{case.name}: rsvol wrote {a!r} and {case.rival} {b!r}")
                differing += 1
    ours.unlink()
    theirs.unlink()
    return f"{differing} rows round the other way" if differing else "identical"


def measure(case: Case, folder: Path, runs: int) -> str:
    output = agreement(case, folder) if case.rival else ""
    # Alternating the two spreads the machine's noise over both.
    pairs = [(seconds(case.command, folder), seconds(case.baseline, folder)) for _ in range(runs)]
    ours, base = (statistics.median(side) for side in zip(*pairs))
    if case.rival:
        against = f"{case.rival} {base:.2f} s, {peak_mib(case.baseline, folder):.0f} MiB"
        ratio = f"{base / ours:.1f}x faster"
    else:
        against, ratio = f"{base:.2f} s", f"{ours / base:.2f}x the time"
    cells = [
        case.name,
        f"{ours:.2f} s",
        f"{peak_mib(case.command, folder):.0f} MiB",
        against,
        ratio,
        output,
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=10_000_000)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--only", default="", help="run the cases whose name holds this")
    args = parser.parse_args()

    folder = ROOT / "target/bench" / str(args.rows)
    if not (folder / "complete").exists():
        folder.mkdir(parents=True, exist_ok=True)
        seconds(f"{PYTHON} {shlex.quote(str(ROOT / 'benches/make_data.py'))} . {args.rows}", folder)
        (folder / "complete").touch()

    print("| Case | rsvol | Memory | Against | Ratio | Output |\n|---|--:|--:|---|--:|---|")
    for case in CASES:
        if args.only in case.name:
            print(measure(case, folder, args.runs), flush=True)
    print()
    for command in (RSVOL, f"{BINARY} forecast"):
        times = [seconds(f"exec {command} files/S0000.csv", folder) for _ in range(200)]
        name = command.replace(BINARY, "rsvol")
        print(f"{name}, 5,000 daily bars, with its shell: {1000 * statistics.median(times):.1f} ms")


if __name__ == "__main__":
    main()
