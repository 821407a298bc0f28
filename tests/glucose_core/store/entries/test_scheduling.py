from contextlib import closing
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from glucose_core import Entry
from glucose_core.logbook import Logbook
from glucose_core.schedule import BasalSchedule, ScheduleError
from glucose_core.settings import Settings
from glucose_core.store.vault import new_vault
from tests.glucose_core.store.people import NOW, device_zone

DAILY = BasalSchedule(((0, 0.8), (6 * 60, 1.2), (18 * 60, 1.0)))
BERLIN = ZoneInfo("Europe/Berlin")


def at(hours):
    return NOW.replace(hour=0) + timedelta(hours=hours)


def rates(book):
    return [((one.time - at(0)) / timedelta(hours=1), one.value) for one in book.entries(kinds=["basal_rate"])]


@pytest.fixture
def pump(book):
    book.set_basal_schedule(DAILY, at(1))
    return book


def test_a_schedule_knows_its_rates_and_runs_on_past_midnight():
    assert DAILY.daily_u == pytest.approx(6 * 0.8 + 12 * 1.2 + 6 * 1.0)
    late_start = BasalSchedule(((22 * 60, 0.5), (3 * 60, 1.0)))
    assert [late_start.rate_at(minute) for minute in (0, 179, 180, 1439)] == [0.5, 0.5, 1.0, 0.5]
    assert late_start.daily_u == pytest.approx(21.5)


@pytest.mark.parametrize("bad", [(), ((0, 1), (0, 2)), ((1440, 1),), ((0, -1),), ((0, float("nan")),)])
def test_an_impossible_schedule_is_refused(bad):
    with pytest.raises(ScheduleError):
        BasalSchedule(bad)


def test_following_writes_each_rate_once_and_none_ahead_of_time(pump):
    assert [pump.follow_schedule(at(hours)) for hours in (5, 6, 6, 25, 7, 25)] == [0, 1, 0, 2, 0, 0]
    assert rates(pump) == [(1, 0.8), (6, 1.2), (18, 1.0), (24, 0.8)]


def test_following_with_nothing_due_writes_nothing(pump):
    before = pump.revision()
    pump.follow_schedule(at(2))
    assert pump.revision() == before


def test_changing_or_ending_the_schedule_leaves_the_past_alone(pump):
    pump.set_basal_schedule(BasalSchedule(((0, 2.0),)), at(20))
    pump.set_basal_schedule(None, at(30))
    pump.follow_schedule(at(100))
    assert rates(pump) == [(1, 0.8), (6, 1.2), (18, 1.0), (20, 2.0), (24, 2.0)]
    assert pump.basal_schedule() is None


def test_a_temporary_rate_outlasts_a_change_of_rate_even_when_entered_late(pump):
    pump.follow_schedule(at(19))
    ids = pump.add([Entry(at(5), "basal_rate", 0.4, minutes=120)])
    assert rates(pump) == [(1, 0.8), (5, 0.4), (7, 1.2), (18, 1.0)]
    assert len(pump.scheduled(entry.id for entry in pump.entries())) == 3
    pump.delete(ids)
    assert rates(pump) == [(1, 0.8), (6, 1.2), (18, 1.0)]


def test_a_suspend_lasts_until_it_is_ended(pump):
    pump.add([Entry(at(5), "basal_rate", 0)])
    assert pump.follow_schedule(at(200)) == 0
    pump.add([Entry(at(190), "basal_rate", 1.0)])
    pump.follow_schedule(at(200))
    assert rates(pump) == [(1, 0.8), (5, 0), (190, 1.0), (192, 0.8), (198, 1.2)]


def test_a_file_that_ends_in_a_suspend_does_not_stop_the_schedule(pump):
    pump.import_entries([Entry(at(5), "basal_rate", 0)], "pump", at(5))
    assert pump.follow_schedule(at(7)) == 1


def test_a_scheduled_rate_that_was_deleted_stays_deleted(pump):
    pump.follow_schedule(at(19))
    pump.delete([pump.entries()[1].id])
    pump.add([Entry(at(2), "basal_rate", 0.4, minutes=30)])
    assert rates(pump) == [(1, 0.8), (2, 0.4), (2.5, 0.8), (18, 1.0)]


@pytest.mark.parametrize("saturday", [datetime(2025, 3, 29, 20), datetime(2025, 10, 25, 20)])
def test_the_schedule_follows_the_wall_clock_through_both_daylight_saving_nights(book, saturday):
    with device_zone("Europe/Berlin"):
        book.set_basal_schedule(DAILY, saturday.astimezone())
        book.follow_schedule((saturday + timedelta(hours=23)).astimezone())
    clock = [(f"{one.time.astimezone(BERLIN):%H:%M}", one.value) for one in book.entries()]
    change = "03:00" if saturday.month == 3 else "02:00"
    assert clock == [("20:00", 1.0), ("00:00", 0.8), (change, 0.8), ("06:00", 1.2), ("18:00", 1.0)]


own_rates = st.builds(
    lambda hours, value, minutes: Entry(at(hours), "basal_rate", value, minutes),
    st.integers(0, 200),
    st.sampled_from([0, 0.3]),
    st.sampled_from([None, 60, 600, 72 * 60]),
)


@settings(max_examples=settings().max_examples // 3)
@given(st.lists(own_rates, max_size=6, unique_by=lambda entry: entry.time), st.integers(0, 6), st.integers(1, 220))
def test_the_log_does_not_depend_on_when_own_rates_were_entered_or_deleted(own, kept, pause):
    with (
        closing(Logbook(new_vault(None, "In time", Settings()))) as in_time,
        closing(Logbook(new_vault(None, "Late", Settings()))) as late,
    ):
        in_time.add(own[:kept])
        for book in (in_time, late):
            book.set_basal_schedule(DAILY, at(1))
        late.follow_schedule(at(pause))
        ids = [late.add([entry]) for entry in own]
        for book in (in_time, late):
            book.follow_schedule(at(220))
        for wrong in ids[kept:]:
            late.delete(wrong)
        late.follow_schedule(at(220))  # as before each forecast: a suspend may have held it back until now
        assert rates(late) == rates(in_time)


def test_a_schedule_that_starts_after_a_time_on_pens_ends_the_suspend_that_stopped_the_pump(pump):
    pump.set_basal_schedule(None, at(7))
    pump.add([Entry(at(7), "basal_rate", 0)])
    pump.set_basal_schedule(DAILY, at(100))
    pump.follow_schedule(at(103))
    assert rates(pump) == [(1, 0.8), (6, 1.2), (7, 0), (100, 0.8), (102, 1.2)]


def test_changing_a_running_schedule_does_not_end_a_suspend(pump):
    pump.add([Entry(at(2), "basal_rate", 0)])
    pump.set_basal_schedule(BasalSchedule(((0, 2.0),)), at(3))
    pump.follow_schedule(at(30))
    assert rates(pump) == [(1, 0.8), (2, 0)]
