"""The basal schedule of a Paradigm pump that logs no rates, from the settings that each upload lists."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from glucose_core.exchange.collecting.rates import DailyRates, periods_in_use
from glucose_core.exchange.parsing.numbers import number
from glucose_core.exchange.readers.pumps.carelink.events import BasalEvent
from glucose_core.i18n import N_

ONE_UPLOAD = timedelta(minutes=10)
DAY_S = 24 * 3600
CHANGES = ("changebasalprofile", "changeactivebasalprofile")
NOTICE = N_("This pump does not log its basal rates, so they were taken from the schedule in its settings.")


def raw_value(values: str, name: str) -> str:
    """One item of a cell such as `PROFILE_INDEX=0, RATE=0,85, START_TIME=0`."""
    match = re.search(rf"\b{name}=(.*?)(?:[,;] ?[a-z_]+=|$)", values[:1000].lower())
    return match[1].strip() if match else ""


@dataclass
class _Upload:
    time: datetime
    active: str = "standard"
    patterns: dict[str, dict[float, float]] = field(default_factory=dict)  # by name, U/h by second of the day


class LegacySchedule:
    def __init__(self) -> None:
        self._uploads: list[_Upload] = []
        self._changes: list[datetime] = []
        self._pattern = "standard"
        self._patterns_by_id: dict[str, str] = {}

    def read(self, time: datetime, raw_type: str, values: str, raw_id: str) -> bool:
        """Whether the row was one of the schedule's."""
        if raw_type.startswith(CHANGES):
            self._changes.append(time)
        if not raw_type.startswith(("currentbasalprofile", "currentactivebasalprofile")):
            return False
        if not self._uploads or abs(time - self._uploads[-1].time) > ONE_UPLOAD:
            self._uploads.append(_Upload(time))
        upload = self._uploads[-1]
        if raw_type == "currentactivebasalprofilepattern":
            upload.active = raw_value(values, "pattern_name")
        elif raw_type == "currentbasalprofilepattern":
            self._pattern = self._patterns_by_id[raw_id or "?"] = raw_value(values, "pattern_name")
        else:
            rate, start_ms = number(raw_value(values, "rate")), number(raw_value(values, "start_time"))
            pattern = self._patterns_by_id.get(raw_value(values, "pattern_datum"), self._pattern)
            if rate is not None and start_ms is not None and 0 <= start_ms / 1000 < DAY_S:
                upload.patterns.setdefault(pattern, {})[start_ms // 60_000 * 60] = rate
        return True

    def events(self, times_in_use: Iterable[datetime]) -> Iterator[BasalEvent]:
        """An upload shows the schedule since it was last changed. An earlier one holds until that change."""
        uploads = sorted((it for it in self._uploads if it.patterns.get(it.active)), key=lambda upload: upload.time)
        starts = [
            max([earlier, *(change for change in self._changes if change <= upload.time)])
            for upload, earlier in zip(uploads, [datetime.min, *(it.time for it in uploads)], strict=False)
        ]
        periods = periods_in_use(times_in_use)
        for upload, since, until in zip(uploads, starts, [*starts[1:], datetime.max], strict=False):
            rates = DailyRates(tuple(sorted(upload.patterns[upload.active].items())))
            for first, last in periods:
                start, end = max(first, since), min(last, until)
                if start <= end and start < until:
                    steps = {start: rates.rate_at(start), **dict(rates.changes(start, end))}
                    yield from (BasalEvent(0, time, "rate", rate) for time, rate in steps.items() if time < until)
