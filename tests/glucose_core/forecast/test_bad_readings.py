from datetime import timedelta, timezone

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from glucose_core.entries import KINDS, LIMITS, LONGEST_SPAN_MIN, Entry
from glucose_core.forecast.forecaster import Forecaster
from glucose_core.forecast.replay import replay, unlikely_readings
from glucose_core.forecast.result import Thresholds
from tests.glucose_core.forecast.logs import NOW, ago, forecast, now, readings

FLAT = [120, 121, 120, 119] * 15


@pytest.mark.parametrize("wrong", [40, 70, 175, 320])
@pytest.mark.parametrize("after", [1, 2, 6])
def test_a_lone_spike_is_flagged_and_soon_forgotten(wrong, after):
    spiked, clean = (readings([*FLAT, value, *FLAT[:after]]) for value in (wrong, 120))
    assert unlikely_readings(spiked) == [spiked[len(FLAT)]]
    for minutes in (30, 120):
        assert forecast(spiked).at(minutes).mgdl == pytest.approx(forecast(clean).at(minutes).mgdl, abs=8)


@pytest.mark.parametrize("wrong", [55, 300])
def test_at_a_spike_the_band_holds_both_possibilities(wrong):
    made = forecast(readings([*FLAT, wrong]))
    assert made.reading_unlikely
    assert made.at(5).low <= min(wrong, 120) + 3
    assert made.at(5).high >= max(wrong, 120) - 3
    assert made.at(5).mgdl == pytest.approx(wrong, abs=10)


def test_a_new_sensor_that_reads_higher_is_no_trend():
    made = forecast(readings(FLAT + [value + 55 for value in FLAT[:3]]))
    assert 150 < made.at(30).mgdl < 185
    assert not made.unannounced_meal


def test_a_finger_stick_beside_the_sensor_is_no_trend():
    stick = [Entry(ago(2), "fingerstick", 145)]
    assert forecast(readings(FLAT) + stick).at(30).mgdl == pytest.approx(forecast(readings(FLAT)).at(30).mgdl, abs=6)


@pytest.mark.parametrize(("per_min", "every"), [(2, 5), (4, 5), (8, 5), (3, 1), (3, 15), (5, 15)])
def test_a_fast_fall_is_followed_and_warned_of(per_min, every):
    fall = np.arange(20 // every + 1, -1, -1) * per_min * every + 88.0
    made = forecast(readings([fall[0]] * 40 + fall.tolist(), every))
    assert made.at(5).mgdl < 85
    assert made.warning.kind == "low"
    assert made.warning.expected <= NOW + timedelta(minutes=20)


def test_a_steep_rise_is_taken_for_a_meal_unless_one_was_entered():
    rise = readings([*FLAT, 124, 132, 143, 155, 168])
    assert forecast(rise).unannounced_meal
    assert not forecast([*rise, Entry(ago(35), "carbs", 50)]).unannounced_meal
    assert not forecast([*rise, Entry(ago(35), "bolus", 5)]).unannounced_meal
    assert not forecast(readings(FLAT)).unannounced_meal


@st.composite
def any_entry(draw):
    kind = draw(st.sampled_from([*KINDS, "cgm", "cgm", "cgm"]))
    minutes_ago = draw(st.one_of(st.floats(0, 30), st.integers(0, 600), st.floats(0, 60 * 1440)))
    zone = timezone(timedelta(minutes=draw(st.sampled_from([0, 345, -720]))))
    value = draw(st.one_of(st.sampled_from(LIMITS[kind][:2]), st.floats(*LIMITS[kind][:2])))
    return Entry(ago(minutes_ago).astimezone(zone), kind, value, draw(st.none() | st.floats(0, LONGEST_SPAN_MIN)))


def rank(reading):
    return reading.value >= 54, reading.value >= 70, reading.kind == "cgm", reading.value


def assert_sound(reading, mgdl, low, high):
    assert np.all(
        (np.minimum(reading, 40) <= low) & (low <= mgdl) & (mgdl <= high) & (high <= np.maximum(reading, 400))
    )


@pytest.mark.filterwarnings("error")
@settings(max_examples=120)
@given(st.lists(any_entry(), max_size=40), st.floats(18, 600), st.floats(0, 20), st.booleans())
def test_no_valid_entries_give_an_unsound_forecast(entries, last, age_min, learned):
    entries += now(cgm=last)
    made = Forecaster(entries).forecast(NOW + timedelta(minutes=age_min))
    for point in made.curve:
        assert_sound(made.reading_mgdl, point.mgdl, point.low, point.high)
        assert_sound(made.reading_mgdl, point.no_food, point.no_food, point.mgdl)
    along = replay(entries, learned=learned)
    for reading, *row in zip(along.readings, along.mgdl, along.low, along.high, strict=True):
        same_time = [other for other in along.readings if other.time == reading.time]
        assert_sound(min(same_time, key=rank).value, *row)


@pytest.mark.filterwarnings("error")
def test_days_of_the_wildest_entries_give_sound_forecasts():
    rng = np.random.default_rng(0)
    entries = readings(rng.choice([40, 400], 1000).tolist())
    for kind in ("bolus", "carbs", "basal_rate", "basal_dose"):
        entries += [Entry(ago(int(minutes)), kind, LIMITS[kind].highest) for minutes in rng.integers(5000, size=150)]
    entries += [Entry(entry.time, "carbs", 0) for entry in entries if entry.kind == "bolus"][::2]
    for learned in (True, False):
        made = replay(entries, learned=learned)
        assert_sound(120, made.mgdl, made.low, made.high)


def test_the_very_first_reading_is_never_unlikely():
    assert not forecast(now(cgm=450)).reading_unlikely


def test_of_readings_at_one_instant_the_meters_counts_and_then_the_lowest():
    assert forecast(readings(FLAT) + now(fingerstick=50)).warning.kind == "low"
    assert forecast(readings(FLAT) + now(fingerstick=150)).reading_mgdl == 150
    assert forecast(now(cgm=300) + now(cgm=100)).reading_mgdl == 100


@pytest.mark.parametrize(
    ("meter", "sensor", "low_line", "used"),
    [(130, 58, 70, 58), (65, 50, 70, 50), (65, 58, 70, 65), (130, 76, 70, 130), (130, 76, 80, 76), (50, 58, 70, 50)],
)
def test_a_meter_never_hides_a_sensors_low_at_the_same_instant(meter, sensor, low_line, used):
    made = Forecaster(now(fingerstick=meter, cgm=sensor)).forecast(NOW, Thresholds(low_mgdl=low_line))
    assert made.reading_mgdl == used
    assert (made.warning is not None and made.warning.kind == "low") == (used < low_line)
