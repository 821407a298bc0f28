"""Stand-ins for the device, and short ways to do what a person does."""

import asyncio
from datetime import UTC, datetime, timedelta

from app.features.entry.form import EntryForm
from glucose_core import Entry
from glucose_core.forecast.result import Alert, Forecast, Point

NOON = datetime(2026, 6, 10, 10, tzinfo=UTC)  # in Berlin


class FakeClock:
    def __init__(self, now):
        self.now = now

    def __call__(self):
        return self.now.astimezone()

    def move(self, minutes):
        self.now += timedelta(minutes=minutes)


class FakeKeychain:
    stored = None

    async def load(self):
        return self.stored

    async def save(self, remembered):
        self.stored = remembered


def at(minutes):
    return NOON + timedelta(minutes=minutes)


def steady(mgdl=120, count=12):
    return [Entry(at(-5 * step), "cgm", mgdl) for step in range(count)]


def filled(session, editing=(), *, glucose=None, note=None, **amounts):
    form = EntryForm(session, editing)
    for field, text in [
        (form.glucose, glucose),
        (form.note, note),
        *((form.amounts[k], t) for k, t in amounts.items()),
    ]:
        if text is not None:
            field.typed(text)
    return form


async def answering(session, work, agree):
    """Await `work`, which must ask one question. Returns the question's text and the result."""
    task = asyncio.ensure_future(work)
    while session.prompts.question is None:
        assert not task.done(), "nothing was asked"
        await asyncio.sleep(0.001)
    text = session.prompts.question.text
    session.prompts.answer(agree)
    return text, await task


def made_up_forecast(minutes=0, *, reading=100.0, warning=None, no_food_falls=0.0, assumes_meal=False):
    now = at(minutes)
    curve = tuple(
        Point(
            ahead, now + timedelta(minutes=ahead), reading, reading - 20, reading + 20, reading - no_food_falls * ahead
        )
        for ahead in range(0, 121, 5)
    )
    alert = Alert(warning, 0.8, now + timedelta(minutes=20)) if warning else None
    return Forecast(now, now, reading, 0.0, curve, 0.0, now if assumes_meal else None, False, False, alert)
