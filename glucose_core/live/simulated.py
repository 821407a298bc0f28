"""The demo's sensor: its simulated person goes on living after the demo has opened."""

from datetime import datetime, timedelta

from glucose_core.entries import Entry
from glucose_core.i18n import N_
from glucose_core.simulation import simulate

SIMULATED_SENSOR = N_("Simulated sensor")
AHEAD_DAYS = 7
LOW_MGDL = 70
LOW_READINGS = 3  # in a row, which is the consensus definition of an episode


class SimulatedSensor:
    """Continues `simulate(start, days)`. A longer simulation from the same first day repeats the shorter one."""

    def __init__(self, start: datetime, days: int) -> None:
        self._start, self._days = start, days
        self._ahead_days = 0
        self._future: list[Entry] = []

    def between(self, after: datetime, until: datetime) -> list[Entry]:
        if until > self._start + timedelta(days=self._ahead_days):
            self._ahead_days = (until - self._start).days + AHEAD_DAYS
            log = simulate(self._start + timedelta(days=self._ahead_days), self._days + self._ahead_days)
            self._future = [entry for entry in log if entry.time > self._start]
        return [entry for entry in self._future if after < entry.time <= until]

    def next_low(self, after: datetime) -> datetime | None:
        """The first reading of the next low that begins within a week."""
        readings = [one for one in self.between(after, after + timedelta(days=AHEAD_DAYS)) if one.kind == "cgm"]
        is_low = [reading.value < LOW_MGDL for reading in readings]
        starts = (at for at in range(1, len(readings)) if not is_low[at - 1] and all(is_low[at : at + LOW_READINGS]))
        return next((readings[at].time for at in starts), None)
