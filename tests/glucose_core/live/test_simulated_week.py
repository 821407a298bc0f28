import os
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest

from glucose_core.analysis.accuracy.backtest import sensor_rows
from glucose_core.forecast.replay import replay
from glucose_core.forecast.result import HORIZONS_MIN
from glucose_core.live.follower import Follower
from glucose_core.live.simulated import SimulatedSensor
from glucose_core.simulation import simulate
from tests.app.people import FakeClock
from tests.glucose_core.live.stand_in import SensorApp
from tests.glucose_core.store.people import device_zone, in_memory

END = datetime(2026, 3, 1, 21, tzinfo=UTC)
EVERY = 1 if os.environ.get("HYPOTHESIS_PROFILE") == "search" else 11


def test_a_simulated_week_through_the_feed_gives_the_backtests_forecasts_and_warnings():
    """Every reading is polled as it comes. Every low warning, and one other forecast an hour, is compared.

    With HYPOTHESIS_PROFILE=search, every forecast is.
    """
    log = simulate(END, 7)
    expected = sensor_rows(replay(log))
    assert "low" in expected.warning
    clock = FakeClock(log[0].time)
    with device_zone("UTC"), SensorApp(clock=clock) as app, closing(in_memory()) as book:
        app.read_all(log)
        book.add(entry for entry in log if entry.kind != "cgm")
        follower = Follower(app.address, clock)
        for row, reading in enumerate(expected.readings):
            clock.now = reading.time
            poll = follower.poll()
            assert book.add_from_feed(poll.entries, poll.app) == 1
            follower.confirm(poll)
            if row % EVERY == 0 or expected.warning[row] == "low":
                forecast = book.forecast(clock())
                for name in ("mgdl", "low", "high"):
                    found = [getattr(forecast.at(minutes), name) for minutes in HORIZONS_MIN]
                    assert found == pytest.approx(list(getattr(expected, name)[row]), abs=0.1)
                assert (forecast.warning.kind if forecast.warning else "") == expected.warning[row]
        assert book.entries(kinds=["cgm"]) == list(expected.readings)


def test_the_demos_sensor_continues_the_demos_log():
    later = simulate(END + timedelta(days=9), 3 + 9)
    assert [*simulate(END, 3), *SimulatedSensor(END, 3).between(END, END + timedelta(days=9))] == later
