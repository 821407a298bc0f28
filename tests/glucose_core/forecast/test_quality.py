"""Loose checks on simulated people. The figures that count come from real logs: see docs/accuracy.md."""

from datetime import timedelta

import numpy as np
import pytest

from glucose_core.analysis.accuracy.backtest import scores, sensor_rows
from glucose_core.entries import Entry
from glucose_core.forecast.forecaster import Forecaster
from glucose_core.forecast.replay import replay
from glucose_core.forecast.result import Thresholds
from glucose_core.forecast.ukf import adaptation
from tests.glucose_core.forecast.logs import NOW, ago, forecast, now, readings, simulated


@pytest.mark.parametrize("options", [{}, {"sensor_min": 1}, {"sensor_min": 15, "therapy": "pens", "carbs": False}])
def test_the_forecast_beats_the_last_value_and_its_band_holds(options):
    entries = simulated(8 if options.get("sensor_min") == 1 else 21, seed=7, **options)
    learned, plain = (scores(sensor_rows(replay(entries, learned=flag)))[1:] for flag in (True, False))
    for ours, filter_alone in zip(learned, plain, strict=True):
        assert ours.gain_percent > 10
        assert ours.gain_percent > filter_alone.gain_percent
        assert 74 < ours.held_percent < 88


def test_a_daily_pattern_is_learned():
    # Glucose climbs by 80 from 14:00 to 16:00 each day, and is flat until then.
    minutes = np.arange(-14 * 1440, 1, 5)
    values = (110 + np.interp(minutes % 1440, [0, 120, 300, 480], [0, 80, 80, 0])).tolist()
    assert forecast(readings(values)).at(120).mgdl > forecast(readings(values[-100:])).at(120).mgdl + 30


def test_the_band_narrows_for_someone_whose_glucose_is_steady():
    values = (120 + np.random.default_rng(0).normal(0, 1, 14 * 288)).tolist()
    known, new = (forecast(readings(log)).at(60) for log in (values, values[-100:]))
    assert known.high - known.low < 0.7 * (new.high - new.low)


def test_an_arrow_steers_a_lone_reading():
    falling, flat, rising = (forecast(now(cgm=150, trend=arrow)) for arrow in (-2.5, 0, 2.5))
    assert falling.at(30).mgdl < flat.at(30).mgdl - 15 < rising.at(30).mgdl - 30
    assert rising.trend_mgdl_per_min == 2.5
    assert forecast(now(cgm=150)).trend_mgdl_per_min is None


@pytest.mark.parametrize("minutes", [1, 10])
def test_an_arrow_counts_soon_after_a_lone_reading(minutes):
    assert forecast([Entry(ago(minutes), "cgm", 92), *now(cgm=88, trend=-3.5)]).warning.kind == "low"


def test_an_arrow_adds_nothing_to_a_running_sensor():
    assert forecast(readings([120] * 9) + now(trend=3.5)).curve == forecast(readings([120] * 9)).curve


def test_the_curve_starts_at_the_reading_and_is_smooth():
    made = forecast([*readings([130, 133, 139, 148, 158]), *now(bolus=4)])
    assert (made.at(0).mgdl, made.at(0).low, made.at(0).high) == (158, 158, 158)
    assert made.trend_mgdl_per_min == pytest.approx(25 / 15)
    for name in ("mgdl", "low", "high", "no_food"):
        assert np.abs(np.diff([getattr(point, name) for point in made.curve], 2)).max() < 5
    with pytest.raises(ValueError, match="every 5 minutes"):
        made.at(7)


def test_near_the_floor_the_band_reaches_further_up_than_down():
    point = forecast(readings([75] * 30)).at(60)
    assert point.high - point.mgdl > 1.15 * (point.mgdl - point.low)


def warning(values, **thresholds):
    return Forecaster(readings([values[0]] * 24 + values)).forecast(NOW, Thresholds(**thresholds)).warning


def test_warnings_follow_the_persons_own_thresholds():
    falling, rising = [150, 143, 135, 127, 119, 112], [140, 148, 158, 168, 177]
    assert warning(falling) is None
    assert warning(falling, low_mgdl=100).kind == "low"
    assert warning(rising) is None
    assert warning(rising, high_mgdl=180).kind == "high"
    assert NOW < warning(rising, high_mgdl=180).expected <= NOW + timedelta(minutes=10)


def test_a_low_that_has_begun_is_certain():
    alert = warning([60, 62, 66])
    assert (alert.kind, alert.probability, alert.expected) == ("low", 1, NOW)


def test_a_more_sensitive_setting_warns_more_often():
    entries = simulated(21, seed=7)
    counts = [
        replay(entries, thresholds=Thresholds(sensitivity=s)).warning.count("low") for s in ("less", "normal", "more")
    ]
    assert 0 < counts[0] < counts[1] < counts[2]


def test_a_typed_reading_with_a_falling_arrow_warns():
    assert forecast([Entry(NOW, "cgm", 85), Entry(NOW, "trend", -2.5)]).warning.kind == "low"
    assert forecast([Entry(NOW, "cgm", 130), Entry(NOW, "trend", 0)]).warning is None


@pytest.mark.parametrize("units", [8, 12])
@pytest.mark.parametrize("sensitivity", ["less", "normal"])
def test_a_curve_that_goes_well_under_the_low_line_always_warns(units, sensitivity):
    forecaster = Forecaster([*readings([130] * 30), *now(bolus=units, carbs=0)])
    made = forecaster.forecast(NOW, Thresholds(sensitivity=sensitivity))
    assert made.at(30).low > 70 > 60 > made.at(120).mgdl
    assert made.warning.kind == "low"
    assert made.warning.expected == made.low_ahead == next(point.time for point in made.curve if point.mgdl < 70)


def test_the_filter_alone_adapts_to_the_person(monkeypatch):
    entries = simulated(21, seed=7, sensor_min=15)
    adapting = scores(sensor_rows(replay(entries, learned=False)))[1:]
    monkeypatch.setattr(adaptation, "PRIOR_READINGS", 1e12)
    fixed = scores(sensor_rows(replay(entries, learned=False)))[1:]
    assert all(ours.gain_percent > theirs.gain_percent + 2 for ours, theirs in zip(adapting, fixed, strict=True))


def test_the_filter_alone_adapts_from_the_past_only():
    entries = simulated(6, seed=7, sensor_min=15)
    whole, cut = (replay([e for e in entries if e.time <= end], learned=False) for end in (NOW, ago(2500)))
    np.testing.assert_allclose(whole.mgdl[: len(cut.mgdl)], cut.mgdl, atol=1e-6)
