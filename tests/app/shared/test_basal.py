"""The screens, the report and the stored forecast agree on when a basal rate has lapsed."""

import pytest

from app.features.report.state import load_report
from app.shared.basal import basal_at, delivery, rates_in_force
from glucose_core import Entry
from glucose_core.forecast.forecaster import Forecaster
from glucose_core.progress import unheeded
from tests.app.people import NOON, at

DAY = 1440
TODAY = [*(Entry(at(-minutes), "cgm", 130) for minutes in range(0, 3 * DAY, 30)), Entry(NOON, "bolus", 3)]


def readings_on(days):
    return [Entry(at(-day * DAY), "cgm", 130) for day in days]


@pytest.mark.parametrize(
    ("days_old", "since", "stands"),
    [
        (2500, readings_on([2499, 2490]), False),
        (900, readings_on(range(10, 900, 20)), True),
        (900, readings_on([*range(10, 300, 20), *range(720, 900, 20)]), False),
        (200, [], True),
        (200, [*readings_on(range(10, 200, 20)), Entry(at(-100 * DAY), "basal_dose", 20)], False),
    ],
    ids=["an old file", "one flat rate", "a year away", "months away", "moved to pens"],
)
def test_a_lapsed_rate_is_neither_current_nor_drawn_nor_counted(book, days_old, since, stands):
    rate = Entry(at(-days_old * DAY), "basal_rate", 3)
    book.add([rate, *since, *TODAY])
    basal = basal_at(book, NOON)
    assert (basal.u_per_h, basal.standing_u_per_h) == ((3, 3) if stands else (None, None))
    assert len(delivery(rates_in_force(book, at(-180), NOON), at(-180), NOON)) == stands
    assert (load_report(book, NOON, 7, unheeded).basal is not None) == stands
    expected = Forecaster([*TODAY, *since, *([Entry(at(-30 * DAY), "basal_rate", 3)] if stands else [])])
    assert book.forecast(NOON).at(120).no_food == pytest.approx(expected.forecast(NOON).at(120).no_food, abs=0.01)


@pytest.mark.parametrize(("file_ends_days_ago", "stands"), [(3, True), (60, False)])
def test_an_imported_rate_is_not_shown_as_current_long_after_its_file_ends(book, file_ends_days_ago, stands):
    file = [Entry(at(-90 * DAY), "basal_rate", 3), Entry(at(-file_ends_days_ago * DAY), "bolus", 4)]
    book.import_entries(file, "Pump", NOON)
    book.add(TODAY)
    assert basal_at(book, NOON).u_per_h == (3 if stands else None)
    assert len(delivery(rates_in_force(book, at(-180), NOON), at(-180), NOON)) == stands
