"""The unit of glucose values whose file names none."""

from collections.abc import Sequence
from statistics import median

from glucose_core.entries import LIMITS
from glucose_core.exchange.collecting.collector import Collector
from glucose_core.exchange.parsing.glucose import FileUnit
from glucose_core.i18n import _, localised

CLEAR_MAJORITY = 0.9  # the rest may be typing errors
LOWEST_MEDIAN_MMOL = 3.0  # under this, half the values would be severe lows; as g/L it is 300 mg/dL


def inferred_unit(out: Collector, sample: Sequence[float]) -> FileUnit:
    """The one unit in which the values make sense, with a notice. Where two do, the person is asked."""
    if not sample:
        return FileUnit.MGDL
    unit = None if out.answers.unit else _only_unit(sample)
    if unit is None:
        return out.unit(
            "",
            _(
                "The glucose values, such as {value}, have no unit. Which are they in?",
                value=localised(f"{median(sample):g}"),
            ),
        )
    out.notice(_("The glucose column names no unit. Its values are possible only in {unit}.", unit=unit.symbol))
    return unit


def _only_unit(sample: Sequence[float]) -> FileUnit | None:
    lowest, highest, _unused = LIMITS["cgm"]
    if median(sample) < LOWEST_MEDIAN_MMOL:
        # A meter shows mmol/L with one decimal and never under 0.6. It shows g/L with two.
        like_grams = sum(value < 1 or round(value, 1) != value for value in sample)
        in_range = sum(value * FileUnit.GL.mgdl <= highest for value in sample)
        return FileUnit.GL if like_grams >= len(sample) / 2 and in_range >= CLEAR_MAJORITY * len(sample) else None
    only_mmol = sum(value < lowest for value in sample)
    only_mgdl = sum(value * FileUnit.MMOL.mgdl > highest for value in sample)  # from 18 to 33, both are possible
    if max(only_mmol, only_mgdl) >= CLEAR_MAJORITY * (only_mmol + only_mgdl) > 0:
        return FileUnit.MMOL if only_mmol > only_mgdl else FileUnit.MGDL
    return None
