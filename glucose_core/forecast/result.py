"""What a forecast says. Importing this loads no numerical library."""

# not translated

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

HORIZONS_MIN = (5, 30, 60, 120)
FRESH_FOR = timedelta(minutes=20)  # safety rule 2

Sensitivity = Literal["less", "normal", "more"]
LowRisk = Literal["none", "raised", "high"]  # raised is said calmly; only high is red and may interrupt


@dataclass(frozen=True)
class Thresholds:
    """What this person calls low and high, and how readily they want to be warned."""

    low_mgdl: float = 70.0
    high_mgdl: float = 250.0
    sensitivity: Sensitivity = "normal"


@dataclass(frozen=True)
class Point:
    """The forecast for one moment, in mg/dL. `low` to `high` is the 80 % range."""

    minutes: int
    time: datetime
    mgdl: float
    low: float
    high: float
    no_food: float


@dataclass(frozen=True)
class Alert:
    """A low or high that may come within 30 minutes, or a low that the curve itself goes well into within 2 hours.

    `expected` is now if the reading is already there.
    """

    kind: Literal["low", "high"]
    probability: float
    expected: datetime


@dataclass(frozen=True)
class Forecast:
    """The next two hours, seen from `time`.

    `curve` has a point every 5 minutes from 0 to 120. `assumes_meal` says that a recent bolus came
    without word of food and is taken to mark a meal. Each point's `no_food` is the course if the
    person does nothing more: no food beyond what was entered, and no further bolus.
    """

    time: datetime
    reading_time: datetime
    reading_mgdl: float
    trend_mgdl_per_min: float | None  # None without an arrow or recent readings to tell it from
    curve: tuple[Point, ...]
    insulin_on_board_u: float
    assumed_meal_time: datetime | None  # of the newest such bolus
    unannounced_meal: bool  # glucose is rising as after a meal that nobody entered
    reading_unlikely: bool  # the newest reading does not fit those before it
    warning: Alert | None
    low_ahead: datetime | None = None  # when the curve is first under the person's low line
    no_food_curve: tuple[Point, ...] = ()  # the do-nothing course as `mgdl`, with a range of its own
    no_food_low: datetime | None = None  # when that course is first under the person's low line
    no_food_leads: bool = False  # glucose is low or heading there, and no food has been entered
    assumed_meal_u: float = 0.0  # the bolus at `assumed_meal_time`
    low_2h: float = 0.0  # the chance, from 0 to 1, of a low under 70 mg/dL within 2 hours
    low_7h: float = 0.0
    low_risk: LowRisk = "none"  # what `low_2h` calls for, by the person's sensitivity
    look_again: datetime | None = None  # when a new reading is worth taking, if the risk is not "none"

    @property
    def assumes_meal(self) -> bool:
        return self.assumed_meal_time is not None

    def at(self, minutes: int) -> Point:
        for point in self.curve:
            if point.minutes == minutes:
                return point
        raise ValueError(f"A forecast has a point every 5 minutes from 0 to 120, and none at {minutes}.")
