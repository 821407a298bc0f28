from types import SimpleNamespace

import pytest

from app.features.report.accuracy.chances import chance_checks
from glucose_core.analysis.accuracy.low_chances import ChanceGroup, ChanceRecord


def record(*groups):
    return ChanceRecord(tuple(ChanceGroup(*group) for group in groups))


@pytest.mark.parametrize(("lows", "words"), [(0, "less often"), (35, "about as often"), (90, "more often")])
def test_the_verdict_compares_the_lows_with_those_that_were_expected(lows, words):
    hours = record((500, 0.02, 5), (0, 0, 0), (100, 0.4, lows))
    two_hours, nights = chance_checks(
        SimpleNamespace(two_hours=hours, nights=record((4, 0.05, 0), (0, 0, 0), (0, 0, 0)))
    )
    assert words in two_hours.verdict
    assert [row[:2] for row in two_hours.rows] == [("Under 1 in 10", "5 of 500"), ("3 in 10 or more", f"{lows} of 100")]
    assert (nights.verdict, nights.rows) == ("This check needs 5 nights with sensor readings.", [])
