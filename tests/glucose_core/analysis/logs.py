from datetime import UTC, datetime, timedelta

from glucose_core.entries import Entry

START = datetime(2025, 3, 3, tzinfo=UTC)


def at(hours):
    return START + timedelta(hours=hours)


def readings(values, *, every_min=5, start=START):
    """The first comes one step after `start`. None is a missed reading."""
    return [
        Entry(start + timedelta(minutes=every_min * (index + 1)), "cgm", value)
        for index, value in enumerate(values)
        if value is not None
    ]


def steady(days, mgdl=120, *, every_min=5, start=START):
    return readings([mgdl] * round(days * 1440 / every_min), every_min=every_min, start=start)


def typed(days, values=(110, 200, 150), *, start=0, kind="cgm"):
    """The values at 07:00, 12:00 and 19:00 of each day, counted from `start`."""
    hours = zip((7, 12, 19), values, strict=True)
    return [Entry(at(24 * day + hour), kind, mgdl) for hour, mgdl in hours for day in range(start, start + days)]
