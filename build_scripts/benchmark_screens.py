"""Time the app in Chromium, as ratios within one run: `python -m build_scripts.benchmark_screens`.

Start-up is from starting the process to the first screen, against an empty Flet app. A screen is timed
from the tap to its content, with 900 simulated days stored against the last 90 of the same days.
"""

import argparse
import re
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from glucose_core import Accounts
from glucose_core.simulation import simulate
from tests.browser.harness import PASSWORD, Phone, Server, chromium

MOST = 1.5
EMPTY_APP = """
import os, socket, flet as ft
with socket.create_server(("127.0.0.1", 0)) as free:
    port = free.getsockname()[1]
os.environ.update(FLET_FORCE_WEB_SERVER="true", FLET_DISPLAY_URL_PREFIX="at")
ft.run(lambda page: page.add(ft.Text("Empty")), host="127.0.0.1", port=port, no_cdn=True)
"""
# A name, what is tapped, and what shows that the screen is there.
TOUR = (
    ("Sign in and Now", "Sign in", "In 2 h, at"),
    ("New entry", "Add entry", "Your sensor's arrow"),
    ("", "Back", "Add entry"),
    ("History", "History", re.compile(r"^\d\d:\d\d, \d+ mg")),
    ("History, review", "Review", re.compile("Nothing to review|do not fit those around")),
    ("Plot", "Plot", "Touch the chart"),
    ("Plot, 14 days", "14 days", re.compile(r"\d,\d{3} readings")),
    ("Report", "Report", "Time in ranges"),
    ("How good is my forecast?", re.compile("^How good is my forecast"), re.compile("assuming no change", re.I)),
    ("", "Back", "Time in ranges"),
    ("Help", "Help", "Step by step"),
)


def start_up_s(browser: Any, folder: Path, command: list[str] | None, first_words: str) -> float:
    began = time.perf_counter()
    server = Server(folder, command)
    try:
        phone = Phone(browser, server)
        wait_for(phone, first_words)
        took = time.perf_counter() - began
        phone.context.close()
        return took
    finally:
        server.stop()


def wait_for(phone: Any, words: object) -> None:
    """Playwright's own waiting backs off to half a second, which would blur the times."""
    deadline = time.monotonic() + 120
    while not phone.text(words).count():
        if time.monotonic() > deadline:
            raise TimeoutError(f"{words} never showed:\n{phone.tree()}")
        time.sleep(0.02)


def tour_s(phone: Any, name: str) -> Iterator[tuple[str, float]]:
    phone.tap(name)
    phone.type("Password", PASSWORD)
    for screen, tap, words in TOUR:
        phone.button(tap).first.wait_for(state="attached")
        phone.page.wait_for_timeout(400)  # the last screen has come to rest
        began = time.perf_counter()
        phone.tap(tap)
        wait_for(phone, words)
        if screen:
            yield screen, time.perf_counter() - began
    phone.sign_out()


def store(folder: Path) -> None:
    now, accounts = datetime.now().astimezone(), Accounts(folder)
    entries = simulate(now + timedelta(hours=1), 900)  # readings go on arriving for as long as this runs
    for days in (90, 900):
        accounts.create(f"{days} days", PASSWORD)
        book = accounts.login(f"{days} days", PASSWORD)
        book.add(entry for entry in entries if entry.time > now - timedelta(days=days))
        book.close()


def command_of(checkout: Path) -> list[str]:
    return ["env", f"PYTHONPATH={checkout}", sys.executable, str(checkout / "main.py")]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--baseline", type=Path, help="compare with this other checkout instead, at 90 days stored")
    args = parser.parse_args()
    rounds, baseline = args.rounds, args.baseline and args.baseline.resolve()
    times: dict[str, tuple[list[float], list[float]]] = defaultdict(lambda: ([], []))
    with tempfile.TemporaryDirectory() as name, chromium() as browser, ExitStack() as servers:
        folder, other = Path(name) / "measured", Path(name) / "reference"
        store(folder)
        first_side = (other, [sys.executable, "-u", "-c", EMPTY_APP], "Empty")
        if baseline:  # it may not know today's format, so it stores its own accounts
            make = "import sys, pathlib, build_scripts.benchmark_screens as b; b.store(pathlib.Path(sys.argv[1]))"
            subprocess.run([*command_of(baseline)[:-1], "-c", make, str(other)], cwd=baseline, check=True)
            first_side = (other, command_of(baseline), "Try the demo")
        for _ in range(rounds):
            times["Start-up"][0].append(start_up_s(browser, *first_side))
            times["Start-up"][1].append(start_up_s(browser, folder, None, "Try the demo"))

        def phone_on(data: Path, command: list[str] | None) -> Any:
            server = Server(data, command)
            servers.callback(server.stop)
            phone = Phone(browser, server)
            list(tour_s(phone, "90 days"))  # so that neither side pays for loading the modules
            return phone

        phone = phone_on(folder, None)
        sides = [(phone, "90 days"), (phone, "900 days")]
        if baseline:
            sides = [(phone_on(other, command_of(baseline)), "90 days"), (phone, "90 days")]
        for _ in range(rounds):
            for side, (phone, account) in enumerate(sides):
                for screen, took in tour_s(phone, account):
                    times[screen][side].append(took)
    print(f"{'best of ' + str(rounds):<26}{'reference':>10}{'measured':>10}{'ratio':>7}   at most {MOST}")
    ratios = []
    for screen, (reference, measured) in times.items():
        ratios.append(min(measured) / min(reference))
        print(f"{screen:<26}{min(reference):>8.2f} s{min(measured):>8.2f} s{ratios[-1]:>7.2f}")
    return int(max(ratios) > MOST)


if __name__ == "__main__":
    sys.exit(main())
