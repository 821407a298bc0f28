"""Fields that hold a time of day."""

import re
import unicodedata
from datetime import time

from app.shared import formatting
from app.shared.fields import Field, InputError
from glucose_core.i18n import _
from glucose_core.settings import Settings

CLOCK = re.compile(r"(\d{1,2}?)(?:[:.,h ]?(\d{2}))?\s*(?:([ap])\.?m?\.?)?")


def parse_clock(text: str, afternoon: bool | None = None) -> time:
    """14:30, 1430, 14.30, 14 or 2:30 pm. `afternoon` settles an hour from 1 to 12 that comes without am or pm."""
    match = CLOCK.fullmatch(unicodedata.normalize("NFKC", text).strip().lower())
    if match:
        hour, minute = int(match[1]), int(match[2] or 0)
        pm = match[3] == "p" if match[3] else afternoon
        if pm is not None and 1 <= hour <= 12:
            hour = hour % 12 + 12 * pm
        contradicts = match[3] is not None and pm != (hour >= 12)
        if hour < 24 and minute < 60 and not contradicts:
            return time(hour, minute)
    raise InputError(_("Enter a time, such as 7:30 or 730."))


def minute_of_day(text: str) -> int:
    clock = parse_clock(text)
    return clock.hour * 60 + clock.minute


def clock_field(minutes: int, settings: Settings) -> Field:
    return Field(formatting.clock(time(*divmod(minutes, 60)), settings))
