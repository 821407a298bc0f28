"""A table, as CSV and as Markdown."""

import csv
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from glucose_core.exchange.parsing.formulas import guarded

Cell = str | int | float


@dataclass(frozen=True)
class ResultTable:
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def write_csv(self, path: Path) -> None:
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([_for_csv(cell) for cell in row] for row in (self.header, *self.rows))

    def markdown(self, digits: int = 1) -> str:
        lines = [[_for_markdown(cell, digits) for cell in row] for row in (self.header, *self.rows)]
        lines.insert(1, ["---"] * len(self.header))
        return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _for_csv(cell: Cell) -> str:
    if isinstance(cell, float):
        return "" if math.isnan(cell) else f"{cell:.3f}"
    return guarded(cell) if isinstance(cell, str) else str(cell)


def _for_markdown(cell: Cell, digits: int) -> str:
    if isinstance(cell, float):
        return "–" if math.isnan(cell) else f"{cell:.{digits}f}"
    return re.sub(r"[\\|`*_<>\[\]]", r"\\\g<0>", " ".join(str(cell).split()))  # a file's name stays text
