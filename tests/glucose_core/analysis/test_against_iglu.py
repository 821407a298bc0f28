"""iglu-python is an independent implementation of the same consensus. It counts readings where we count time."""

import iglu_python as iglu
import numpy as np
import pandas as pd
import pytest

from glucose_core.analysis.report import build_report
from glucose_core.simulation import simulate
from tests.glucose_core.analysis.logs import at


@pytest.fixture(scope="module", params=[(3, 5), (1, 15)], ids=["5-minute", "15-minute"])
def both(request):
    seed, sensor_min = request.param
    entries = simulate(at(14 * 24), 14, seed=seed, sensor_min=sensor_min)
    readings = [entry for entry in entries if entry.kind == "cgm" and not at(100) < entry.time < at(130)]
    table = pd.DataFrame(
        {"id": "simulated", "time": [e.time.replace(tzinfo=None) for e in readings], "gl": [e.value for e in readings]}
    )
    return build_report(readings, at(14 * 24), 14), table


def test_mean_gmi_variability_and_coverage_agree_with_iglu(both):
    report, table = both
    assert report.glucose.mean_mgdl == pytest.approx(iglu.mean_glu(table)["mean"].item())
    assert report.glucose.gmi_percent == pytest.approx(iglu.gmi(table)["GMI"].item())
    assert report.glucose.cv_percent == pytest.approx(iglu.cv_glu(table)["CV"].item(), abs=0.02)  # it divides by n − 1
    assert report.coverage_percent == pytest.approx(iglu.active_percent(table)["active_percent"].item(), abs=0.1)


def test_time_in_ranges_agrees_with_iglu(both):
    report, table = both
    ranges, below, above = report.glucose.ranges, iglu.below_percent(table), iglu.above_percent(table)
    assert min(ranges) > 0
    assert [ranges.very_low, ranges.very_low + ranges.low] == pytest.approx(below[["below_54", "below_70"]].values[0])
    assert [ranges.high + ranges.very_high, ranges.very_high] == pytest.approx(
        above[["above_180", "above_250"]].values[0]
    )
    assert ranges.in_range == pytest.approx(iglu.in_range_percent(table)["in_range_70_180"].item())


def test_low_events_agree_with_iglu(both):
    report, table = both
    episodes = iglu.episode_calculation(table, tz="UTC").set_index(["type", "level"]).loc["hypo"]
    glucose = report.glucose
    ours = [len(glucose.lows), len(glucose.very_lows), sum(event.extended for event in glucose.lows)]
    assert ours == episodes.loc[["lv1", "lv2", "extended"], "total_episodes"].tolist()
    assert np.mean([event.minutes for event in glucose.lows]) == pytest.approx(episodes.loc["lv1", "avg_ep_duration"])


def test_the_profile_stays_near_plain_hourly_percentiles(both):
    report, table = both
    hourly = table.groupby(table.time.dt.hour).gl.quantile([0.05, 0.25, 0.5, 0.75, 0.95]).unstack().values.T
    at_half_past = report.glucose.profile.mgdl[:, 2::4]
    assert np.abs(at_half_past - hourly).mean(axis=1).max() < 5
