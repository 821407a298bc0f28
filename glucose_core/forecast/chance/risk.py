"""What a chance of a low calls for: nothing, a calm notice, or red."""

from glucose_core.forecast.result import LowRisk, Sensitivity

# The 2-hour chance from which the risk is raised, and from which it is high. docs/accuracy.md has what they catch.
RAISED_FROM = {"less": 0.4, "normal": 0.3, "more": 0.2}
# With typed readings the next may be hours away, so a smaller chance is worth a notice.
TYPED_RAISED_FROM = {"less": 0.2, "normal": 0.095, "more": 0.07}
HIGH_FROM = {"less": 0.65, "normal": 0.5, "more": 0.4}
# The next reading should come before the low does, and sooner when that is likelier.
LOOK_AGAIN_MIN = {"raised": 30, "high": 15}


def low_risk(low_2h: float, sensitivity: Sensitivity, *, typed: bool) -> LowRisk:
    if low_2h >= HIGH_FROM[sensitivity]:
        return "high"
    return "raised" if low_2h >= (TYPED_RAISED_FROM if typed else RAISED_FROM)[sensitivity] else "none"
