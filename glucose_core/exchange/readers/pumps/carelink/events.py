"""What CareLink's rows say about basal delivery."""

from datetime import datetime
from typing import Literal, NamedTuple

# `rate` is a preset, `temp` and `percent` are temporary rates, and `dose` is five minutes of automatic basal.
# `exit` (from automatic mode) and `bolus` are inferred, and only mark a time at which the rate may change.
EventKind = Literal["rate", "temp", "percent", "suspend", "resume", "dose", "exit", "bolus"]


class BasalEvent(NamedTuple):
    origin: int  # 0 for a rate that was worked out and has no row
    time: datetime
    kind: EventKind
    amount: float = 0
    minutes: float = 0
