"""Signs in a diary's order of rows that some times are not what they seem."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from glucose_core.i18n import _

HALF_A_DAY = timedelta(hours=12)
LAST_HOUR_OF_A_12_HOUR_CLOCK = 12


class RowOrder:
    """Finds a day whose times run forwards and then step back. A diary that is kept newest first has none."""

    def __init__(self) -> None:
        self._last: datetime | None = None
        self._runs_forwards = False
        self._has_24_hours = False
        self._steps_back_at = self._passes_midnight_at = 0

    def follow(self, time: datetime, line: int, *, has_own_date: bool) -> None:
        last, self._last = self._last, time
        self._has_24_hours = self._has_24_hours or not 0 < time.hour <= LAST_HOUR_OF_A_12_HOUR_CLOCK
        if last is None or last.day != time.day or last.tzinfo != time.tzinfo:
            self._runs_forwards = False
        elif time > last:
            self._runs_forwards = True
        elif time < last and self._runs_forwards:
            self._steps_back_at = self._steps_back_at or line
            if not has_own_date and last - time > HALF_A_DAY:
                self._passes_midnight_at = self._passes_midnight_at or line

    def warnings(self) -> Iterator[str]:
        if line := self._passes_midnight_at:
            yield _("Line {line} has no date and seems to be after midnight, so it may be a day early.", line=line)
        if (line := self._steps_back_at) and not self._has_24_hours:
            yield _("The times step back at line {line}, and none is in the afternoon. They may lack “pm”.", line=line)
