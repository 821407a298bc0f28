"""What restoring a backup would change besides entries, in the words of the settings pages."""

from datetime import time
from typing import Any

from app.shared import formatting
from glucose_core.insulins import LONG_ACTING, RAPID
from glucose_core.settings import Settings
from glucose_core.store.transfer.merge import RestorePlan
from glucose_core.words import duration

SETTING_NAMES = {
    "unit": "Glucose unit",
    "therapy": "Insulin by",
    "clock_24h": "24-hour clock",
    "theme": "Theme",
    "target_low_mgdl": "Bottom of the target range",
    "target_high_mgdl": "Top of the target range",
    "horizon_min": "Large forecast",
    "warn_low_mgdl": "Low warning",
    "warn_high_mgdl": "High warning",
    "warn_sensitivity": "Sensitivity of warnings",
    "sound": "Sound",
    "night_mode": "Night mode",
    "night_from": "Night begins",
    "night_until": "Night ends",
    "usual_basal_dose_u": "Usual long-acting dose",
    "lock_after_min": "Lock after",
}
_WORDS = {
    **formatting.THERAPIES,
    **{"system": "Automatic", "light": "Light", "dark": "Dark", "less": "Less", "normal": "Normal", "more": "More"},
}


def setting_changes(plan: RestorePlan, settings: Settings) -> list[str]:
    lines = [
        f"{SETTING_NAMES[field]}: {_value(field, new, settings)} instead of {_value(field, old, settings)}"
        for field, (old, new) in plan.settings.items()
    ]
    for choice in plan.insulins:
        day = formatting.local_day(choice.since)
        rapid, long_acting = RAPID.get(choice.rapid), LONG_ACTING.get(choice.long_acting)
        names = f"{rapid.label if rapid else choice.rapid}; {long_acting.label if long_acting else choice.long_acting}"
        lines.append(f"Insulins from {day.day} {day:%b %Y}: {names}")
    return lines


def _value(field: str, value: Any, settings: Settings) -> str:
    if value is None:
        return "None"
    if isinstance(value, bool):
        return "On" if value else "Off"
    if field.endswith("_mgdl"):
        return f"{settings.unit.rounded(value)} {settings.unit}"
    if field.endswith("_min"):
        return duration(value)
    if field.endswith("_u"):
        return f"{formatting.amount(value)} U"
    if field.startswith("night_"):
        return formatting.clock(time(*divmod(value, 60)), settings)
    return _WORDS.get(value, str(value))
