from datetime import UTC, datetime, timedelta
from itertools import pairwise
from statistics import mean, median
from zoneinfo import ZoneInfo

import pytest

from glucose_core.simulation import simulate

END = datetime(2025, 6, 1, 12, 3, tzinfo=UTC)


def of_kind(entries, kind):
    return [entry for entry in entries if entry.kind == kind]


@pytest.mark.parametrize("sensor_min", [1, 5, 15])
def test_readings_come_at_the_sensors_pace_and_stop_at_the_end(sensor_min):
    entries = simulate(END, 2, sensor_min=sensor_min)
    times = [entry.time for entry in of_kind(entries, "cgm")]
    assert len(times) == 2 * 1440 // sensor_min
    assert times[-1] == entries[-1].time == END
    assert {later - earlier for earlier, later in pairwise(times)} == {timedelta(minutes=sensor_min)}
    assert entries == sorted(entries, key=lambda entry: entry.time)


def test_a_seed_gives_the_same_person_and_another_seed_another():
    assert simulate(END, 2, seed=1) == simulate(END, 2, seed=1) != simulate(END, 2, seed=2)


def test_leaving_carbs_out_changes_nothing_else():
    assert simulate(END, 3, carbs=False) == [entry for entry in simulate(END, 3) if entry.kind != "carbs"]


@pytest.mark.parametrize("therapy", ["pump", "pens"])
def test_simulated_people_are_mostly_in_range_with_some_lows(therapy):
    glucose = [e.value for seed in range(5) for e in of_kind(simulate(END, 14, seed=seed, therapy=therapy), "cgm")]
    assert 0.6 < mean(70 <= value <= 180 for value in glucose) < 0.8
    assert 0.005 < mean(value < 70 for value in glucose) < 0.05


def test_a_pump_log_opens_with_its_rate_and_a_pen_log_has_a_dose_a_day():
    pump, pens = simulate(END, 7), simulate(END, 7, therapy="pens")
    assert of_kind(pump, "basal_rate")[0].time == pump[0].time
    assert (len(of_kind(pens, "basal_dose")), of_kind(pens, "basal_rate"), of_kind(pump, "basal_dose")) == (7, [], [])


def test_lunch_follows_the_local_clock_through_a_clock_change():
    entries = simulate(datetime(2025, 3, 16, 12, tzinfo=ZoneInfo("America/Denver")), 14)
    assert len({entry.time.utcoffset() for entry in entries}) == 2
    hours = [entry.time.hour for entry in of_kind(entries, "carbs") if entry.value > 30]
    assert median(hours) in (12, 13)
    assert min(hours) >= 5
