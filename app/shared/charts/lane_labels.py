"""Which marks of a lane get their amount written beside them."""

from collections.abc import Sequence
from typing import NamedTuple

GAP = 4  # pixels kept free around a label


class Mark(NamedTuple):
    x: float
    amount: float
    label_width: float


def place_labels(marks: Sequence[Mark], width: float, *, beside: float | None = None) -> dict[float, float]:
    """The left edge of each label that fits, by its mark's x. The largest amounts choose first.

    Labels stand above their marks, unless `beside` gives the half width of the marks that share their line.
    """
    taken = [(mark.x - beside, mark.x + beside) for mark in marks] if beside else []
    placed = {}
    for x, _amount, needed in sorted(marks, key=lambda mark: -mark.amount):
        if beside:
            places = [x + beside + GAP, x - beside - GAP - needed]
        else:
            places = [min(max(x - needed / 2, 0), width - needed)]
        for left in places:
            apart = all(left >= end + GAP - 0.01 or left + needed <= start - GAP + 0.01 for start, end in taken)
            if apart and 0 <= left <= width - needed:
                placed[x] = left
                taken.append((left, left + needed))
                break
    return placed
