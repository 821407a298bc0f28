from zoneinfo import ZoneInfo

import pytest

from tests.glucose_core.exchange.files import read, timed


def schedule(steps, zone="UTC"):
    return {"timezone": zone, "basal": [{"time": time, "value": str(rate)} for time, rate in steps.items()]}


USUAL = schedule({"00:00": 0.6, "06:00": 1})


def profile(start="2025-01-01T00:00:00Z", **store):
    return {"defaultProfile": "Usual", "startDate": start, "store": {"Usual": USUAL, **store}}


def event(time, name="Temp Basal", **fields):
    return {"eventType": name, "created_at": f"2025-03-14T{time}:00Z", **fields}


def rates(*records, first="05:00", last="09:00", **options):
    readings = [{"type": "sgv", "sgv": 100, "dateString": f"2025-03-14T{time}:00Z"} for time in (first, last)]
    export = read([*readings, *records], **options)
    return [fact.replace(" basal_rate", "") for fact in timed(export) if "basal_rate" in fact]


def test_a_step_during_a_temporary_rate_waits_for_its_end():
    temps = [event("05:30", absolute=2, duration=40), event("06:10", absolute=0, duration=20)]
    assert rates(profile(), *temps) == ["05:00 0.6", "05:30 2 for 40", "06:10 0 for 20", "06:30 1"]


def test_a_percentage_follows_the_schedules_steps():
    assert rates(profile(), event("05:30", percent=50, duration=60)) == [
        *("05:00 0.6", "05:30 0.9 for 60", "06:00 1.5 for 30", "06:30 1")
    ]


@pytest.mark.parametrize("zone", ["Europe/Berlin", "ETC/GMT-1", "GMT+01:00"])
def test_the_schedule_runs_on_the_profiles_clock(zone):
    document = profile(Usual=schedule({"00:00": 0.6, "08:00": 1}, zone))
    assert rates(document, zone=ZoneInfo("Asia/Tokyo")) == ["05:00 0.6", "07:00 1"]


def test_a_newer_profile_takes_over_from_its_start():
    newer = profile("2025-03-14T07:00:00Z", Usual=schedule({"00:00": 0.4}))
    assert rates(newer, profile()) == ["05:00 0.6", "06:00 1", "07:00 0.4"]


def test_a_profile_switch_holds_for_its_duration():
    switch = event("07:00", "Profile Switch", profile="Sport", percentage=50, duration=60)
    assert rates(profile(Sport=schedule({"00:00": 0.4})), switch) == ["05:00 0.6", "06:00 1", "07:00 0.2", "08:00 1"]


def test_a_pen_users_profile_adds_no_basal():
    assert rates(profile(), event("07:00", "Note", insulin=18, notes="Lantus")) == []


def test_a_profile_alone_says_what_it_needs():
    export = read([profile()])
    assert (export.entries, "in one zip" in export.notices[0]) == ([], True)


def test_one_wrong_date_adds_no_years_of_rates():
    stray = {"type": "sgv", "sgv": 100, "dateString": "2005-03-14T12:00:00Z"}
    assert rates(profile(), stray) == ["12:00 1", "05:00 0.6", "06:00 1"]
