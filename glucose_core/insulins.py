"""The insulins that a person can choose, and how long each acts."""

from dataclasses import dataclass
from datetime import datetime

from glucose_core.i18n import N_


@dataclass(frozen=True)
class Rapid:
    """Peak and duration of action, as in LoopAlgorithm's exponential model."""

    label: str
    peak_min: float
    duration_min: float


@dataclass(frozen=True)
class LongActing:
    """Action rises until `full_min`, holds until `fading_min` and is over at `duration_min`."""

    label: str
    full_min: float
    fading_min: float
    duration_min: float


# The keys are stored in people's files.
RAPID = {
    "rapid": Rapid(N_("Humalog, NovoRapid, Apidra"), 75, 360),
    "rapid_child": Rapid(N_("Humalog, NovoRapid, Apidra (child)"), 65, 360),
    "ultra_rapid": Rapid(N_("Fiasp, Lyumjev"), 55, 360),
    "inhaled": Rapid(N_("Afrezza"), 29, 300),
}
# Shaped after the onsets, peaks and durations in doi:10.1016/j.eprac.2022.08.002, table 19.
LONG_ACTING = {
    "glargine": LongActing(N_("Lantus, Basaglar (glargine U100)"), 240, 1320, 1560),
    "glargine_u300": LongActing(N_("Toujeo (glargine U300)"), 480, 1440, 2040),
    "degludec": LongActing(N_("Tresiba (degludec)"), 240, 1440, 2520),
    "detemir": LongActing(N_("Levemir (detemir)"), 240, 720, 1320),
    "nph": LongActing(N_("NPH"), 300, 480, 1080),
}
DEFAULT_RAPID = "rapid"
DEFAULT_LONG_ACTING = "glargine"


@dataclass(frozen=True)
class InsulinChoice:
    """The insulins in use from `since` until the next choice. Before any choice, the defaults apply."""

    since: datetime
    rapid: str = DEFAULT_RAPID
    long_acting: str = DEFAULT_LONG_ACTING
