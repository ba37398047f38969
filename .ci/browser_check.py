"""Opens rsvol's reports and SVG charts in Chromium: browser_check.py RSVOL.

Set CHROMIUM if the browser is not `chromium` on the PATH.
"""

import csv
import itertools
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

TESTDATA = Path(__file__).resolve().parent.parent / "testdata"
PHONE, DESKTOP, HEIGHT = 360, 1200, 800
COLUMNS = ["rs_20", "yz_20", "ctc_20"]
LABEL_BOXES = """chart => [...chart.querySelectorAll('text')]
    .map(label => [label.textContent, label.getBoundingClientRect()])
    .filter(([, box]) => box.width > 0)
    .map(([text, box]) => [text, box.left, box.top, box.right, box.bottom])"""


def rsvol(*args: str | Path) -> str:
    return subprocess.run([sys.argv[1], *args], check=True, capture_output=True, text=True).stdout


def inputs(folder: Path) -> dict[str, Path]:
    lines = (TESTDATA / "prices.csv").read_text().splitlines(keepends=True)
    texts = {
        "one": "".join(lines),
        "few": (TESTDATA / "basket.csv").read_text().replace("WILD", "<b>A&B"),
        "eight": rsvol("simulate", "--bars", "756", "--symbols", "8"),
        "many": rsvol("simulate", "--bars", "300", "--symbols", "500"),
        "short": "".join(lines[:24]),
        "flat": lines[0] + "".join(f"{line[:10]},7,7,7,7\n" for line in lines[1:90]),
        "minutes": rsvol("simulate", "--bars", "900", "--interval", "1m"),
    }
    paths = {name: folder / f"{name}.csv" for name in texts}
    for name, path in paths.items():
        path.write_text(texts[name])
    return paths


def risk_flags(folder: Path) -> list[str | Path]:
    """Flags that add every tile, column and mark there is, for prices that end in 2002."""
    events, implied = folder / "events.txt", folder / "implied.txt"
    events.write_text("date\n2002-05-21\n2002-08-20\n2002-11-29\n")
    days = [row[:10] for row in (TESTDATA / "prices.csv").read_text().splitlines()[1:]]
    implied.write_text("date,iv\n" + "".join(f"{day},{30 + int(day[5:7])}\n" for day in days))
    return ["--horizon=10", "--var=1", "--es=2.5", "--events", events, "--implied-file", implied]


def load(browser: Browser, path: Path, width: int, problems: list[str]) -> Page:
    page = browser.new_page(viewport={"width": width, "height": HEIGHT})
    page.emulate_media(color_scheme="dark" if width == PHONE else "light")
    page.on("pageerror", lambda error: problems.append(f"error: {error}"))
    page.on("console", lambda message: problems.append(f"console: {message.text}"))
    requests: list[str] = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    problems += [f"requests {url}" for url in requests if url != path.as_uri()]
    problems += ["holds a script or is malformed"] * page.locator("script, parsererror").count()
    return page


def label_problems(page: Page, selector: str, width: int) -> Iterator[str]:
    charts = page.locator(f"{selector}:visible").all()[:12]
    if not charts:
        yield "has no chart"
    for chart in charts:
        boxes = chart.evaluate(LABEL_BOXES)
        yield from (f"label {box[0]} is cut off" for box in boxes if box[1] < 0 or box[3] > width)
        for a, b in itertools.combinations(boxes, 2):
            if a[1] < b[3] and b[1] < a[3] and a[2] < b[4] and b[2] < a[4]:
                yield f"labels {a[0]} and {b[0]} overlap"


def shown_figures(page: Page, lone_symbol: str) -> dict[str, list[str]]:
    def rows(selector: str) -> list[list[str]]:
        cells = "rows => rows.map(row => [...row.cells].map(cell => cell.firstChild?.textContent))"
        return list(page.locator(selector).evaluate_all(cells))

    if not page.locator("#screen").count():
        return {lone_symbol: [row[1] for row in rows(".figures tbody tr")]}
    headings, *body = rows("#screen tr")
    return {row[0]: [row[headings.index(name)] for name in COLUMNS] for row in body}


def report_problems(browser: Browser, source: Path, *flags: str | Path) -> list[str]:
    report, problems = source.with_suffix(".html"), list[str]()
    rsvol("report", *flags, source, "-o", report)
    screen = csv.DictReader(rsvol("screen", "-m", "rs,yz,ctc", "--precision=2", source).split("\n"))
    expected = {row["symbol"]: [row[name] for name in COLUMNS] for row in screen}
    for width in PHONE, DESKTOP:
        page = load(browser, report, width, problems)
        if shown_figures(page, source.stem) != expected:
            problems.append("shows other figures than screen")
        if not page.get_by_text("Expected move").count():
            problems.append("shows no forecast")
        first_chart = page.locator("svg.plot:visible").first.bounding_box()
        if width == DESKTOP and (first_chart is None or first_chart["y"] > HEIGHT):
            problems.append("shows no chart on its first screen")
        wide = "boxes => boxes.some(box => box.scrollWidth > box.clientWidth)"
        if page.locator("html, .scroll:visible").evaluate_all(wide):
            problems.append(f"scrolls sideways at {width} pixels")
        problems += label_problems(page, ".chart", width)
        page.close()
    return problems


def book_problems(browser: Browser, prices: Path, count: int) -> list[str]:
    symbols = [row["symbol"] for row in csv.DictReader(rsvol("screen", prices).split("\n"))]
    rows = [f"{symbol},{(place % 5 - 1.5) * 1e7}\n" for place, symbol in enumerate(symbols[:count])]
    holdings, problems = prices.with_name(f"book{count}.csv"), list[str]()
    holdings.write_text("symbol,value\n" + "".join(rows))
    rsvol("report", "--holdings", holdings, prices, "-o", holdings.with_suffix(".html"))
    for width in PHONE, DESKTOP:
        page = load(browser, holdings.with_suffix(".html"), width, problems)
        if page.locator(".heat tbody td").count() != min(count, 30) ** 2:
            problems.append("shows no whole heat map")
        wide = "boxes => boxes.some(box => box.scrollWidth > box.clientWidth)"
        if page.locator("html, .book div, .shares:visible, .heat").evaluate_all(wide):
            problems.append(f"overflows at {width} pixels")
        problems += label_problems(page, ".chart", width)
        page.close()
    return problems


def svg_problems(browser: Browser, source: Path) -> list[str]:
    chart, problems = source.with_suffix(".svg"), list[str]()
    for command in ["plot", "-m", "rs,yz", "--ci", "95", "--stop", "2"], ["cone"]:
        rsvol(*command, source, "-o", chart)
        page = load(browser, chart, DESKTOP, problems)
        problems += label_problems(page, "svg[role=img]", 960)
        page.close()
    return problems


def main() -> None:
    chromium = shutil.which(os.environ.get("CHROMIUM", "chromium"))
    if chromium is None:
        sys.exit("Chromium is not on the PATH; install it, or set CHROMIUM")
    failures = []
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        sources = inputs(Path(folder))
        for name, source in sources.items():
            failures += [f"{name}.html: {text}" for text in report_problems(browser, source)]
            if name not in ("eight", "many"):
                failures += [f"{name}.svg: {text}" for text in svg_problems(browser, source)]
        for name in "one", "eight":
            problems = report_problems(browser, sources[name], *risk_flags(Path(folder)))
            failures += [f"{name}.html with risk: {text}" for text in problems]
        for count in 3, 12, 200:
            problems = book_problems(browser, sources["many"], count)
            failures += [f"book{count}.html: {text}" for text in problems]
    print("\n".join(failures) or "The reports and charts hold in Chromium.")
    sys.exit(bool(failures))


if __name__ == "__main__":
    main()
