"""The demo's simulated sensor, which keeps running and can skip ahead to a low."""

import asyncio
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from app.shared import formatting
from app.shared.single_flight import single_flight
from glucose_core.accounts import DEMO_DAYS
from glucose_core.i18n import _
from glucose_core.live.simulated import SIMULATED_SENSOR, SimulatedSensor

if TYPE_CHECKING:
    from app.shell.session import Session

STEP = timedelta(minutes=5)
LEAD_IN = timedelta(minutes=20)  # a skip ends at the first warning within this long before the low
SHORTEST_SKIP = timedelta(hours=1)


class DemoSensor:
    """It gives its session a clock of its own, which a skip moves ahead of the device's."""

    def __init__(self, session: "Session") -> None:
        last = session.book.latest("cgm")
        self._session = session
        self._played_until = last.time if last else session.clock()
        self._sensor = SimulatedSensor(self._played_until, DEMO_DAYS)
        self._skipped = timedelta()
        self._device_clock = session.clock
        session.clock = lambda: self._device_clock() + self._skipped

    async def advance(self) -> None:
        now = self._session.clock()
        if now - self._played_until >= STEP:
            await asyncio.to_thread(self._play, now)
            await self._session.refresh()

    @single_flight
    async def skip_to_low(self) -> None:
        session = self._session
        if await session.change(self._skip, _("Skipping ahead")):
            reached = formatting.day_and_clock(session.clock(), self._device_clock(), session.settings)
            session.prompts.say(_("Simulated time is now: {time}", time=reached))
        else:
            session.prompts.say(_("The simulated person has no low in the coming week."))

    def _skip(self) -> bool:
        low = self._sensor.next_low(self._session.clock() + SHORTEST_SKIP)
        if low is None:
            return False
        time = low - LEAD_IN
        self._play(time)
        while time < low and not self._warns(time):
            time += STEP
            self._play(time)
        self._skipped = time - self._device_clock()
        return True

    def _warns(self, time: datetime) -> bool:
        forecast = self._session.book.forecast(time)
        return bool(forecast and forecast.warning and forecast.warning.kind == "low")

    def _play(self, until: datetime) -> None:
        entries = self._sensor.between(self._played_until, until)
        self._session.book.add_from_feed(entries, SIMULATED_SENSOR)
        self._played_until = max([self._played_until, *(entry.time for entry in entries)])
