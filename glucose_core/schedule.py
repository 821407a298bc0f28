"""A pump's daily basal schedule."""

from dataclasses import dataclass
from itertools import pairwise

from glucose_core.entries import LIMITS
from glucose_core.errors import GlucastError
from glucose_core.i18n import _

DAY_MIN = 24 * 60


class ScheduleError(GlucastError, ValueError):
    """A schedule that no pump could follow."""


@dataclass(frozen=True)
class BasalSchedule:
    """Pairs of (minute of the day, U/h). Each rate holds until the next, and the last runs on past midnight."""

    rates: tuple[tuple[int, float], ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "rates", tuple(sorted((int(start), float(rate)) for start, rate in self.rates)))
        if not self.rates:
            raise ScheduleError(_("A basal schedule needs at least one rate."))
        if len(dict(self.rates)) < len(self.rates):
            raise ScheduleError(_("Two basal rates start at the same time."))
        limits = LIMITS["basal_rate"]
        for start, rate in self.rates:
            if not 0 <= start < DAY_MIN:
                raise ScheduleError(_("A basal rate must start between 00:00 and 23:59."))
            if not limits.lowest <= rate <= limits.highest:
                raise ScheduleError(
                    _(
                        "A basal rate must be from {lowest} to {highest} U/h.",
                        lowest=limits.lowest,
                        highest=limits.highest,
                    )
                )

    def rate_at(self, minute_of_day: float) -> float:
        return next((rate for start, rate in reversed(self.rates) if start <= minute_of_day), self.rates[-1][1])

    @property
    def daily_u(self) -> float:
        """The total basal insulin of one day."""
        tomorrow = (self.rates[0][0] + DAY_MIN, 0.0)
        return sum(rate * (end - start) / 60 for (start, rate), (end, _next) in pairwise((*self.rates, tomorrow)))
