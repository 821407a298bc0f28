"""Time the forecaster against filterpy's UKF in the same run, with 90 and with 900 simulated days stored.

    python -m build_scripts.benchmark_forecast

The unit is the time that filterpy takes for 8,064 steps (28 days) of a six-state model. Times are on the
clock, disk syncs included, and are the best of 5. The exit status is 1 if a limit is passed.

A phone's numpy has no BLAS. To measure as on a phone, run this in an environment of its own that has

    pip install --no-binary numpy numpy -Csetup-args=-Dblas=none -Csetup-args=-Dlapack=none \\
        -Csetup-args=-Dallow-noblas=true
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np

from build_scripts.benchmarking import PASSWORD
from glucose_core import Accounts, Entry
from glucose_core.forecast.inputs.timeline import Floats
from glucose_core.forecast.learned.network import HAS_BLAS
from glucose_core.forecast.replay import replay
from glucose_core.logbook import Logbook
from glucose_core.simulation import simulate

END = datetime(2026, 3, 1, 21, tzinfo=UTC)  # late in the day, when the filter's run is longest
DAYS = (90, 900)
ROUNDS = 5
LIMITS = {"add": 0.015, "edit": 0.12, "delete": 0.12, "sign in": 0.2}
BACKTEST_LIMIT, GROWTH_LIMIT, MEMORY_LIMIT_MB = 0.5, 1.5, 250
AGES_DAYS = (0.1, 2, 13, 30, 85)  # of the entries that are changed; the dearest counts


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def unit_seconds() -> float:
    from filterpy.kalman import MerweScaledSigmaPoints, UnscentedKalmanFilter

    rates = np.eye(6) * 0.95 + np.eye(6, k=1) * 0.05

    def move(state: Floats, _: float) -> Floats:
        return rates @ state

    points = MerweScaledSigmaPoints(6, alpha=1, beta=2, kappa=0)
    ukf = UnscentedKalmanFilter(dim_x=6, dim_z=1, dt=5, hx=lambda state: state[:1], fx=move, points=points)

    def run() -> None:
        for value in np.sin(np.arange(8064) / 20):
            ukf.predict()
            ukf.update(value)

    return seconds(run)


def fill(folder: Path) -> None:
    entries, accounts = simulate(END, max(DAYS), carbs=False), Accounts(folder)
    for days in DAYS:
        accounts.create(str(days), PASSWORD)
        with closing(accounts.login(str(days), PASSWORD)) as book:
            book.add(entry for entry in entries if entry.time > END - timedelta(days=days))


def one_round(accounts: Accounts, days: int, now: datetime) -> dict[tuple[str, float], float]:
    """Seconds by kind of work and by the age of the entry. Every step ends with a forecast."""
    books: list[Logbook] = []

    def timed(change: Callable[[], object], at: datetime) -> float:
        return seconds(lambda: (change(), books[0].forecast(at).at(30)))  # type: ignore[union-attr]

    with closing(accounts.login(str(days), PASSWORD)) as book:
        book.add([Entry(now, "cgm", 130), Entry(now, "bolus", 3)])  # food not known: the dearer forecast
    taken = {("sign in", 0.0): timed(lambda: books.append(accounts.login(str(days), PASSWORD)), now)}
    with closing(books[0]) as book:
        later = [now + timedelta(minutes=5 * step) for step in range(1, 4)]
        taken["add", 0] = min(timed(lambda t=t: book.add([Entry(t, "cgm", 130)]), t) for t in later)  # type: ignore[misc]
        for age in AGES_DAYS:
            first, second = book.page(now - timedelta(days=age), 2, ["cgm"])[:2]
            taken["edit", age] = timed(lambda e=first: book.edit([e.id], [replace(e, value=99)]), later[-1])  # type: ignore[misc]
            taken["delete", age] = timed(lambda e=second: book.delete([e.id]), later[-1])  # type: ignore[misc]
    return taken


def measure(folder: Path) -> tuple[dict[int, dict[str, float]], float]:
    """Seconds by days stored and kind of work, and this process's peak memory in MB."""
    accounts = Accounts(folder)
    starts = [END + timedelta(minutes=5 + 20 * i) for i in range(ROUNDS)]
    rounds = [{days: one_round(accounts, days, now) for days in DAYS} for now in starts]
    best = {days: {key: min(r[days][key] for r in rounds) for key in rounds[0][days]} for days in DAYS}
    dearest = {days: {w: max(s for (work, _), s in best[days].items() if work == w) for w in LIMITS} for days in DAYS}
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return dearest, peak / (1e6 if sys.platform == "darwin" else 1e3)


def main() -> int:
    # Each in a process of its own, so that the peak memory is the app's and not the simulation's.
    spawn = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as pool:
        pool.submit(fill, Path(folder)).result()
        taken, memory_mb = pool.submit(measure, Path(folder)).result()
    unit = min(unit_seconds() for _ in range(ROUNDS))
    month = simulate(END, 28)
    backtest = min(seconds(lambda: replay(month)) for _ in range(ROUNDS)) / unit

    print(f"NumPy {np.__version__}, {'with' if HAS_BLAS else 'without'} BLAS.")
    print(f"One unit is {unit:.2f} s.\n{'':<10}{'90 days':>9}{'900 days':>10}{'growth':>8}{'limit':>7}")
    passed = backtest <= BACKTEST_LIMIT and memory_mb <= MEMORY_LIMIT_MB
    for work, limit in LIMITS.items():
        short, long = (taken[days][work] / unit for days in DAYS)
        print(f"{work:<10}{short:>9.3f}{long:>10.3f}{long / short:>8.2f}{limit:>7}")
        passed &= long <= limit and long / short <= GROWTH_LIMIT
    print(f"{'backtest':<10}{'':>9}{backtest:>10.3f}{'':>8}{BACKTEST_LIMIT:>7}\nPeak memory: {memory_mb:.0f} MB.")
    return int(not passed)


if __name__ == "__main__":
    sys.exit(main())
