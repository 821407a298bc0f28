"""Measure the live feed: the cost of a poll with nothing new, and growth over a simulated day of one-minute readings.

    python -m build_scripts.benchmark_live

The day is played into the whole app, which runs over Flet's phone transport. The sensor app is a stand-in in this
process, and its CPU time is counted as part of a poll. The exit status is 1 if a limit is passed. Needs Linux.
"""

import asyncio
import gc
import resource
import sys
import tempfile
import time
from contextlib import closing
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

import pytest

from app.features.live.feed import POLL_EVERY, PREFERENCE, FeedChoice
from app.shell import app_state
from app.shell.app_state import AppState
from build_scripts.benchmark_forecast import unit_seconds
from build_scripts.benchmarking import END, cpu_seconds
from glucose_core import Accounts
from glucose_core.live.replies import JUGGLUCO
from glucose_core.simulation import simulate
from tests.app.people import FakeClock
from tests.conftest import NAME, PASSWORD
from tests.glucose_core.live.stand_in import SensorApp
from tests.phone.conftest import BRIDGE, Handset
from tests.phone.shell import until

POLL_LIMIT = 0.002  # of the forecast benchmark's unit
GROWTH_LIMIT = 1.05  # from the 6th hour to the 24th
POLLS, ROUNDS = 30, 3
SAMPLED_HOURS = (6, 12, 18, 24)


class Footprint(NamedTuple):
    resident_mb: float
    objects: int
    services: int
    tasks: int


async def quiet_poll_seconds(folder: Path) -> float:
    """The mean CPU time, in the best round. Every third poll also asks for the treatments."""
    clock, log = FakeClock(END), simulate(END, 2, sensor_min=1)
    state = AppState(Accounts(folder), clock)
    state.accounts.create(NAME, PASSWORD)
    await state.enter(lambda: state.accounts.login(NAME, PASSWORD))
    assert state.session
    feed, rounds = state.session.feed, []
    with SensorApp(JUGGLUCO) as sensor_app:
        sensor_app.read_all(log)
        for bolus in (entry for entry in log if entry.kind == "bolus"):
            sensor_app.treat(bolus.time, insulin=bolus.value)
        await feed.turn_on(sensor_app.address)
        for _ in range(ROUNDS):
            started = time.process_time()
            for _ in range(POLLS):
                clock.now += POLL_EVERY
                await feed.poll()
            rounds.append((time.process_time() - started) / POLLS)
    assert (feed.last_reading, feed.problem) == (END, "")
    await state.close()
    return min(rounds)


async def one_day(folder: Path, patch: pytest.MonkeyPatch) -> dict[int, Footprint]:
    patch.setitem(sys.modules, "dart_bridge", BRIDGE)
    patch.setattr(app_state, "TICK_S", 0.01)
    handset, samples = Handset("android", folder, patch), {}
    handset.create_account(night_mode=True)
    log = simulate(handset.clock() + timedelta(days=1), 3, sensor_min=1)
    with (
        SensorApp(JUGGLUCO, clock=handset.clock) as sensor_app,
        closing(handset.accounts.login(NAME, PASSWORD)) as book,
    ):
        sensor_app.read_all(log)
        book.claim_feed()
        book.save_preference(PREFERENCE, FeedChoice(True, sensor_app.address).stored())
        shell = await handset.open()
        await shell.sign_in(NAME, PASSWORD)
        (state,) = (one for one in gc.get_objects() if isinstance(one, AppState) and one.session)
        session = state.session
        assert session
        for minute in range(1, SAMPLED_HOURS[-1] * 60 + 1):
            handset.pass_time(1)
            await until(lambda: session.forecast and session.forecast.reading_time == handset.clock())
            sensor_app.requests.clear()  # the stand-ins keep a record, which is not the app's memory
            shell.calls.clear()
            if minute / 60 in SAMPLED_HOURS:
                await asyncio.sleep(0.5)
                gc.collect()
                pages = int(Path("/proc/self/statm").read_text().split()[1])
                resident_mb, tasks = pages * resource.getpagesize() / 1e6, len(asyncio.all_tasks())
                samples[minute // 60] = Footprint(resident_mb, len(gc.get_objects()), len(shell.services()), tasks)
        await shell.life_cycle("detach")
        await until(lambda: state.session is None)
    return samples


def main() -> int:
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        unit_seconds()  # the first run also imports filterpy
        unit = min(cpu_seconds(unit_seconds) for _ in range(ROUNDS))
        poll = asyncio.run(quiet_poll_seconds(Path(folder, "poll")))
        print(
            f"A poll with nothing new: {1000 * poll:.2f} ms, {poll / unit:.4f} of the unit of {unit:.2f} s", flush=True
        )
        samples = asyncio.run(one_day(Path(folder, "day"), patch))
    print(f"{'hour':>4} {'resident MB':>12} {'objects':>9} {'services':>9} {'tasks':>6}")
    for hour, one in samples.items():
        print(f"{hour:>4} {one.resident_mb:>12.1f} {one.objects:>9} {one.services:>9} {one.tasks:>6}")
    first, last = samples[SAMPLED_HOURS[0]], samples[SAMPLED_HOURS[-1]]
    is_flat = last.resident_mb <= GROWTH_LIMIT * first.resident_mb and last.services <= first.services
    return 0 if is_flat and poll / unit <= POLL_LIMIT else 1


if __name__ == "__main__":
    sys.exit(main())
