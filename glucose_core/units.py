"""The two glucose units. Values are kept in mg/dL, unrounded, and rounded only for display."""

from enum import StrEnum

from glucose_core.i18n.formats import number

MGDL_PER_MMOL = 18.01559


class Unit(StrEnum):
    MGDL = "mg/dL"
    MMOL = "mmol/L"

    @property
    def decimals(self) -> int:
        """As many as a sensor shows."""
        return 1 if self is Unit.MMOL else 0

    def to_mgdl(self, value: float) -> float:
        return value * MGDL_PER_MMOL if self is Unit.MMOL else value

    def from_mgdl(self, mgdl: float) -> float:
        return mgdl / MGDL_PER_MMOL if self is Unit.MMOL else mgdl

    def round(self, mgdl: float) -> float:
        """The number that `rounded` writes."""
        return round(float(self.from_mgdl(mgdl)), self.decimals)

    def rounded(self, mgdl: float) -> str:
        """An estimate, with the digits that a sensor shows in this unit."""
        return number(self.from_mgdl(mgdl), self.decimals)

    def as_typed(self, mgdl: float) -> str:
        """A reading: with all its digits if it was typed in this unit, otherwise rounded."""
        value = self.from_mgdl(mgdl)
        for decimals in range(self.decimals, 4):
            if abs(round(value, decimals) - value) < 1e-9:
                return number(value, decimals)
        return self.rounded(mgdl)
