"""Retake docs/screenshots from the simulated demo: `python -m build_scripts.screenshots`."""

import sys
import tempfile
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from PIL import Image

from tests.browser.harness import ROOT, Phone, Server, chromium
from tests.browser.rigged_app import move_clock

FOLDER = Path(ROOT) / "docs" / "screenshots"
DAY = datetime(2026, 6, 10, 14, 40, tzinfo=UTC)  # the demo is the same whenever it ends at the same time
NIGHT = datetime(2026, 6, 10, 3, 5, tzinfo=UTC)


def take(phone: Any, name: str, once_it_says: str) -> None:
    phone.see(once_it_says)
    phone.page.wait_for_timeout(1000)
    path = FOLDER / f"{name}.png"
    phone.screenshot(path)
    Image.open(path).convert("RGB").quantize(256, dither=Image.Dither.NONE).save(path, optimize=True)


def move_clock_to(server: Any, moment: datetime) -> None:
    move_clock(server, (moment - datetime.now(UTC)) / timedelta(minutes=1))


def by_day(phone: Any) -> None:
    take(phone, "login", "Try the demo")
    phone.try_demo()
    take(phone, "now", "In 2 h, at")
    phone.tap("Add entry")
    phone.type("Glucose", "132")
    phone.tap("Arrow: falling slowly")
    take(phone, "entry", "Your sensor's arrow")
    phone.back()
    phone.tap("History")
    phone.tap("Doses and food")
    take(phone, "history", "Turned out")
    phone.tap("Plot")
    take(phone, "plot", "Touch the chart")
    phone.tap("Report")
    take(phone, "report", "Time in ranges")


def before_a_low(phone: Any) -> None:
    phone.try_demo()
    phone.tap("Skip ahead to a low")
    phone.see("Simulated time is now")
    phone.see_no("Simulated time is now")
    take(phone, "warning", "Got it")


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        command = [sys.executable, ROOT / "tests/browser/rigged_app.py"]
        server = Server(Path(folder) / "accounts", command, env={"TZ": "UTC"})
        try:
            for scenes, moment in ((by_day, DAY), (before_a_low, NIGHT)):
                move_clock_to(server, moment)
                phone = Phone(browser, server, dark=moment is NIGHT, pixel_ratio=2)
                scenes(phone)
                phone.close()
        finally:
            server.stop()


if __name__ == "__main__":
    main()
