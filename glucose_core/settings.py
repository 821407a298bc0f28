"""What a person has chosen. The field names are stored in people's files."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Literal

from glucose_core.errors import GlucastError
from glucose_core.forecast.result import HORIZONS_MIN, Sensitivity, Thresholds
from glucose_core.i18n import _
from glucose_core.units import Unit


class SettingsError(GlucastError, ValueError):
    """Settings that contradict each other."""


@dataclass(frozen=True)
class Settings:
    unit: Unit = Unit.MGDL
    therapy: Literal["pump", "pens"] = "pump"
    clock_24h: bool = True
    theme: Literal["system", "light", "dark"] = "system"
    target_low_mgdl: float = 70.0
    target_high_mgdl: float = 180.0
    horizon_min: int = 30
    warn_low_mgdl: float = Thresholds.low_mgdl
    warn_high_mgdl: float = Thresholds.high_mgdl
    warn_sensitivity: Sensitivity = "normal"
    sound: bool = True
    night_mode: bool = False
    night_from: int = 22 * 60  # minutes after midnight
    night_until: int = 7 * 60
    usual_basal_dose_u: float | None = None
    lock_after_min: int | None = None  # None never locks

    def __post_init__(self) -> None:
        object.__setattr__(self, "unit", Unit(self.unit))
        if not self.target_low_mgdl < self.target_high_mgdl:
            raise SettingsError(_("The bottom of the target range must be below its top."))
        if not self.warn_low_mgdl < self.warn_high_mgdl:
            raise SettingsError(_("The level of a low warning must be below that of a high warning."))
        if self.horizon_min not in HORIZONS_MIN:
            raise SettingsError(_("There is no forecast for {minutes} minutes ahead.", minutes=self.horizon_min))

    @property
    def thresholds(self) -> Thresholds:
        return Thresholds(self.warn_low_mgdl, self.warn_high_mgdl, self.warn_sensitivity)

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "Settings":
        """Missing keys take their defaults and unknown ones are passed over, so fields can come and go."""
        return cls(**{field.name: stored[field.name] for field in fields(cls) if field.name in stored})
