"""Times rsvol beside its rivals, beside itself and at ten times the size, and prints the ratios."""

import argparse
import itertools
import os
import shlex
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from make_data import make_inputs

ROOT = Path(__file__).resolve().parent.parent
BINARY = shlex.quote(os.environ.get("RSVOL", str(ROOT / "target/release/rsvol")))
RSVOL = f"{BINARY} -q"
PYTHON = f"{shlex.quote(sys.executable)} -B"
RIVALS = f"{PYTHON} {shlex.quote(str(ROOT / 'benches/rivals.py'))}"
POLARS = f"{RIVALS} polars"
PLAIN = f"{RSVOL} minutes.csv"
SCREEN = f"{BINARY} screen -q stocks"
CORRELATION = f"{BINARY} correlation -q book"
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
    Case("files of 5,000 rows", f"{RSVOL} even_files", f"{POLARS} files even_files", "polars"),
    Case("screen of a folder of stocks", SCREEN, f"{POLARS} screen stocks", "polars"),
    Case("correlation", CORRELATION, f"{POLARS} correlation book", "polars"),
    Case("correlation", CORRELATION, f"{RIVALS} pandas correlation book", "pandas"),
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
    Case("forecast of the stocks against screen", f"{BINARY} forecast -q stocks", SCREEN),
    Case("compare of the stocks against screen", f"{BINARY} compare -q stocks", SCREEN),
    Case("portfolio against forecast", f"{BINARY} portfolio -q book", f"{BINARY} forecast -q book"),
]

# Each is timed on its input, and on one of a tenth of the rows, files or symbols.
GROWING = [
    "minutes.csv",
    *(f"{command} minutes.csv" for command in ("plot", "cone", "report")),
    *(f"{command} stocks" for command in ("check", "screen", "forecast", "compare", "cone")),
    *(f"{command} book" for command in ("report", "portfolio", "correlation")),
    "portfolio --history book",
    "screen listed.csv",
    "screen -p 2 --resample 1w listed.csv",
    "screen --exclude-file calendar.csv listed.csv",
    "forecast --events calendar.csv listed.csv",
    "screen --json-path 'bars.*' keyed.json",
]


def seconds(command: str, folder: Path) -> float:
    start = time.perf_counter()
    done = subprocess.run(
        command,
        shell=True,
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        check=False,
    )
    # Some of the stocks are too short for some commands, which is said with status 1.
    if done.returncode > (1 if command.rstrip("'").endswith(" stocks") else 0):
        sys.exit(f"{command} failed: {done.stderr.decode()}")
    return time.perf_counter() - start


def peak_mib(command: str, folder: Path) -> float:
    """GNU time is small; a child forked from Python would be charged Python's memory."""
    report = folder / "memory.txt"
    seconds(f"env time -f %M -o {report.name} sh -c {shlex.quote(command)}", folder)
    return int(report.read_text().split()[-1]) / 1024


def agreement(case: Case, folder: Path) -> str:
    """Fails unless the outputs differ by at most one in the last decimal."""
    ours, theirs = folder / "ours.out", folder / "theirs.out"
    seconds(f"{case.command} > {ours.name}", folder)
    seconds(f"{case.baseline} > {theirs.name}", folder)
    differing = 0
    with ours.open("rb") as left, theirs.open("rb") as right:
        for a, b in itertools.zip_longest(left, right, fillvalue=b""):
            if a == b:
                continue
            for one, other in zip(a.split(b","), b.split(b","), strict=True):
                if one != other and abs(float(one) - float(other)) > 1.5e-4:
                    sys.exit(f"{case.name}: rsvol wrote {a!r} and {case.rival} {b!r}")
            differing += 1
    ours.unlink()
    theirs.unlink()
    return f"{differing} rows differ in rounding" if differing else "identical"


def folder_with(inputs_of: str, rows: int) -> Path:
    """The folder for this size, in which the files that a command names have been made."""
    folder = ROOT / "target/bench" / str(rows)
    make_inputs(inputs_of, folder, rows)
    return folder


def growth(arguments: str, rows: int, runs: int) -> str:
    command = f"{BINARY} {arguments}"
    small, large = (folder_with(command, size) for size in (rows // 10, rows))
    pairs = [(seconds(command, small), seconds(command, large)) for _ in range(runs)]
    before, after = (statistics.median(side) for side in zip(*pairs))
    memory = peak_mib(command, large)
    return f"| `{arguments}` | {after:.2f} s | {memory:.0f} MiB | {after / before:.1f} |"


def measure(case: Case, rows: int, runs: int) -> str:
    folder = folder_with(f"{case.command} {case.baseline}", rows)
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

    print("| Case | rsvol | Memory | Against | Ratio | Output |\n|---|--:|--:|---|--:|---|")
    for case in CASES:
        if args.only in case.name:
            print(measure(case, args.rows, args.runs), flush=True)
    print("\n| Growth | Time | Memory | Against a tenth of the input |\n|---|--:|--:|--:|")
    for arguments in GROWING:
        if args.only in f"growth {arguments}":
            print(growth(arguments, args.rows, args.runs), flush=True)
    print()
    folder = folder_with("daily.csv", args.rows)
    for command in (RSVOL, f"{BINARY} forecast"):
        times = [seconds(f"exec {command} daily.csv", folder) for _ in range(200)]
        name = command.replace(BINARY, "rsvol")
        print(f"{name}, 5,000 daily bars, with its shell: {1000 * statistics.median(times):.1f} ms")


if __name__ == "__main__":
    main()
