from dataclasses import replace

from app.features.plot.state import readout
from app.shared.charts.glucose_chart import minute
from glucose_core.settings import Settings
from tests.app.people import NOON, at, made_up_forecast


def test_a_touch_reads_the_line_that_is_drawn_solid():
    usual = made_up_forecast(reading=100)
    untreated = replace(usual, no_food_leads=True, no_food_curve=made_up_forecast(reading=60).curve)
    titles = [readout(minute(at(60)), 720, [], one, NOON, Settings()).title for one in (usual, untreated)]
    assert titles == ["Forecast 100 mg/dL", "If you do nothing: 60 mg/dL"]
