"""What restoring a backup would change besides entries, in the words of the settings pages."""

from datetime import time
from typing import Any

from app.features.sign_in.forms import ALWAYS
from app.shared import formatting
from glucose_core.i18n import N_, _, pgettext
from glucose_core.i18n.formats import long_date
from glucose_core.insulins import LONG_ACTING, RAPID, InsulinChoice
from glucose_core.settings import Settings
from glucose_core.store.transfer.merge import RestorePlan
from glucose_core.words import duration

SETTING_NAMES = {
    "unit": N_("Glucose unit"),
    "therapy": N_("Insulin by"),
    "clock_24h": N_("24-hour clock"),
    "theme": N_("Theme"),
    "target_low_mgdl": N_("Bottom of the target range"),
    "target_high_mgdl": N_("Top of the target range"),
    "horizon_min": N_("Large forecast"),
    "warn_low_mgdl": N_("Low warning"),
    "warn_high_mgdl": N_("High warning"),
    "warn_sensitivity": N_("Sensitivity of warnings"),
    "sound": N_("Sound"),
    "night_mode": N_("Night mode"),
    "night_from": N_("Night begins"),
    "night_until": N_("Night ends"),
    "usual_basal_dose_u": N_("Usual long-acting dose"),
    "lock_after_min": N_("Lock after"),
}
_WORDS = {
    **formatting.THERAPIES,
    **{
        "system": N_("Automatic"),
        "light": N_("Light"),
        "dark": N_("Dark"),
        "less": N_("Less"),
        "normal": N_("Normal"),
        "more": N_("More"),
    },
}


def setting_changes(plan: RestorePlan, settings: Settings) -> list[str]:
    lines = [
        _(
            "{setting}: {new} instead of {old}",
            setting=_(SETTING_NAMES[field]),
            new=_value(field, new, settings),
            old=_value(field, old, settings),
        )
        for field, (old, new) in plan.settings.items()
    ]
    return [*lines, *map(_insulins, plan.insulins)]


def _insulins(choice: InsulinChoice) -> str:
    rapid, long_acting = RAPID.get(choice.rapid), LONG_ACTING.get(choice.long_acting)
    names = (
        f"{_(rapid.label) if rapid else choice.rapid}; {_(long_acting.label) if long_acting else choice.long_acting}"
    )
    if choice.since == ALWAYS:
        return _("Insulins: {names}", names=names)
    return _("Insulins from {date}: {names}", date=long_date(formatting.local_day(choice.since)), names=names)


def _value(field: str, value: Any, settings: Settings) -> str:
    if value is None:
        return _("Not set")
    if isinstance(value, bool):
        return pgettext("setting", "On") if value else pgettext("setting", "Off")
    if field.endswith("_mgdl"):
        return f"{settings.unit.rounded(value)} {settings.unit}"
    if field.endswith("_min"):
        return duration(value)
    if field.endswith("_u"):
        return _("{units} U", units=formatting.amount(value))
    if field.startswith("night_"):
        return formatting.clock(time(*divmod(value, 60)), settings)
    return _(_WORDS[value]) if value in _WORDS else str(value)
