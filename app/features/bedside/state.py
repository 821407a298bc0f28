"""What bedside mode does to the alarm and the display, and what it shows."""

from dataclasses import dataclass
from datetime import datetime

from app.device.outputs import Device
from app.features.now.remarks import arrow_of
from app.features.now.snapshot import NowSnapshot, is_fresh
from app.shared import formatting
from app.shared.charts.drawing import Tone
from app.shared.levels import LEVEL_WORDS, level_tone
from app.shared.watch import Watch
from app.shell.session import Session
from glucose_core.i18n import _
from glucose_core.settings import Settings


async def hold_display(session: Session, device: Device) -> None:
    """The screen stays on at the bedside and under the night alarm. A warning lights it up."""
    nav, alarm = session.nav, session.alarm
    watch, held = Watch(nav, alarm, device), (False, False, True)
    while True:
        wanted = nav.bedside or alarm.insistent, nav.bedside and not alarm.pending, device.in_front
        if wanted != held:
            held = wanted
            device.may_sleep = not await device.display.hold(awake=held[0], dim=held[1])
        await watch.changed()


async def arm_alarm(session: Session) -> None:
    watch = Watch(session.nav)
    while True:
        session.alarm.armed = session.nav.bedside
        await watch.changed()


@dataclass(frozen=True)
class BedsideReading:
    figure: str
    caption: str
    arrow: float | None = None
    tone: Tone = Tone.MUTED


def bedside_reading(snapshot: NowSnapshot, now: datetime, settings: Settings) -> BedsideReading:
    """From across a room nobody reads an age, so an old reading is not shown large (safety rule 2)."""
    reading = snapshot.reading
    if reading is None:
        return BedsideReading("–", _("No reading yet"))
    age = formatting.age(now - reading.time)
    if not is_fresh(reading, now):
        return BedsideReading("–", _("No current reading. The last was {age}.", age=age))
    tone = level_tone(reading.value, settings)
    caption = " · ".join(filter(None, [_(LEVEL_WORDS.get(tone, "")), str(settings.unit), age]))
    arrow = arrow_of(snapshot, snapshot.current_forecast(now))
    return BedsideReading(formatting.reading(reading, settings), caption, arrow, tone)
