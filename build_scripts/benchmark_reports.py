"""Time the work behind the Report screen and the forecast check, with 90 and with 900 simulated days stored.

python -m build_scripts.benchmark_reports
"""

import sys
import tempfile
from collections.abc import Callable
from contextlib import closing
from datetime import timedelta
from functools import partial
from pathlib import Path

from app.features.report.accuracy.state import load_record
from app.features.report.period import PERIODS_DAYS
from app.features.report.state import load_report
from build_scripts.benchmarking import END, PASSWORD, cpu_seconds
from glucose_core import Accounts
from glucose_core.progress import unheeded
from glucose_core.simulation import simulate

STORED_DAYS = (90, 900)
REPEATS = 5
WORST_RATIO = 1.5


def first_load_s(accounts: Accounts, days: int, load: Callable[..., object], period: int) -> float:
    """Just after signing in, so that no day has been decrypted yet."""
    with closing(accounts.login(f"{days} days", PASSWORD)) as book:
        return cpu_seconds(partial(load, book, END, period, unheeded))


def main() -> int:
    entries = simulate(END, max(STORED_DAYS))
    worst = 0.0
    with tempfile.TemporaryDirectory() as folder:
        accounts = Accounts(Path(folder))
        for days in STORED_DAYS:
            accounts.create(f"{days} days", PASSWORD)
            with closing(accounts.login(f"{days} days", PASSWORD)) as book:
                book.add([entry for entry in entries if entry.time > END - timedelta(days=days)])
        del entries  # or the garbage collector's walks over them would be timed too
        print("CPU seconds      period  90 stored  900 stored  ratio")
        for name, load in (("report", load_report), ("forecast check", load_record)):
            for period in PERIODS_DAYS:
                seconds = [first_load_s(accounts, days, load, period) for days in STORED_DAYS * REPEATS]
                short, long = min(seconds[::2]), min(seconds[1::2])
                worst = max(worst, long / short)
                print(f"{name:<16}{period:>7}{short:>11.3f}{long:>12.3f}{long / short:>7.2f}")
    return int(worst > WORST_RATIO)


if __name__ == "__main__":
    sys.exit(main())
