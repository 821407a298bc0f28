from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from glucose_core.analysis.accuracy import track_record as module
from glucose_core.analysis.accuracy.track_record import track_record
from glucose_core.forecast.forecaster import Forecaster
from glucose_core.forecast.result import Thresholds
from glucose_core.simulation import simulate
from tests.glucose_core.analysis.logs import at, readings

START, END = at(4 * 24), at(10 * 24)


@pytest.fixture(scope="module")
def entries():
    return simulate(END, 10, seed=3)


@pytest.fixture(scope="module")
def record(entries):
    return track_record(entries, START, END)


def test_each_scored_forecast_is_the_one_the_app_would_have_shown(entries, record):
    for row in (0, 500, 1700):
        then = START + timedelta(minutes=5 * row)
        shown = Forecaster([entry for entry in entries if entry.time <= then]).forecast(then)
        for minutes, horizon in record.horizons.items():
            point = shown.at(minutes)
            assert (horizon.mgdl[row], horizon.low[row], horizon.high[row]) == pytest.approx(
                (point.mgdl, point.low, point.high), abs=0.1
            )


def test_scores_are_what_the_readings_give_by_hand(entries, record):
    glucose = np.array([entry.value for entry in entries if entry.kind == "cgm" and entry.time >= START])
    horizon = record.horizons[30]
    assert horizon.checked == len(glucose) - 6
    assert horizon.score.no_change_error_mgdl == pytest.approx(np.abs(glucose[6:] - glucose[:-6]).mean())
    assert horizon.score.error_mgdl == pytest.approx(np.abs(glucose[6:] - horizon.mgdl[:-6]).mean())
    assert horizon.score.error_mgdl < horizon.score.no_change_error_mgdl


def test_working_in_steps_reports_progress_and_changes_nothing(entries, record, monkeypatch):
    monkeypatch.setattr(module, "REPLAYED_AT_ONCE", timedelta(days=3))
    shares = []
    stepped = track_record(entries, START, END, progress=shares.append)
    assert shares == pytest.approx([0.5, 1])
    np.testing.assert_allclose(stepped.horizons[60].mgdl, record.horizons[60].mgdl, atol=0.1)
    assert stepped.lows == record.lows


def test_lows_are_counted_at_the_persons_own_threshold(entries, record):
    assert track_record(entries, START, END, thresholds=Thresholds(low_mgdl=100)).lows.lows > record.lows.lows > 0


def test_a_15_minute_sensor_has_no_5_minute_score():
    record = track_record(simulate(END, 3, sensor_min=15), START, END)
    assert [minutes for minutes, horizon in record.horizons.items() if horizon.score] == [30, 60, 120]


def test_typed_readings_say_nothing_about_warnings():
    record = track_record(readings([100, 75, 140] * 14, every_min=120), at(0), END)
    assert record.lows is None
    assert record.horizons[120].checked == 41


def test_finger_sticks_are_outcomes_too():
    sticks = [replace(entry, kind="fingerstick") for entry in readings([100, 130], every_min=30)]
    horizon = track_record(sticks, at(0), at(1)).horizons[30]
    assert (horizon.outcome[0], horizon.checked, horizon.score) == (130, 1, None)
