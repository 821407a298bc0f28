"""The form that adds an entry or corrects one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial

from app.features.entry.plausibility import confirm_if_implausible
from app.features.entry.recent_meals import RecentMeal
from app.features.entry.saving import SavingForm
from app.features.warnings.levels import Level
from app.features.warnings.lows import low_line_mgdl
from app.shared import formatting
from app.shared.fields import Field, InputError, all_valid, parse_amount, parse_glucose, parse_minutes
from app.shell.session import Session
from glucose_core.entries import READING_KINDS, Entry
from glucose_core.i18n import _, localised

LONGEST_NOTE = 500  # characters
EXAMPLES = {"bolus": "4.5", "carbs": "40", "basal_rate": "0.8", "basal_dose": "18"}


class EntryForm(SavingForm):
    """`editing` holds the entries of one History row. A value that is left alone keeps all its digits."""

    def __init__(self, session: Session, editing: Sequence[Entry] = (), *, food_first: bool = False) -> None:
        super().__init__(session, editing[0].time if editing else None)
        self.editing = tuple(editing)
        self.food_first = food_first  # the carbs field takes the focus
        self.unit = session.settings.unit  # fixed, so that digits never change their meaning under the finger
        old = {entry.kind: entry for entry in editing}
        self._old_reading = old.get("cgm") or old.get("fingerstick")
        self._old = old
        self.glucose = self._field(formatting.reading(self._old_reading, session.settings) if self._old_reading else "")
        self.is_fingerstick = "fingerstick" in old
        self.arrow = old["trend"].value if "trend" in old else None
        self.amounts = {
            kind: self._field(formatting.amount(old[kind].value) if kind in old else "") for kind in EXAMPLES
        }
        minutes = old["basal_rate"].minutes if "basal_rate" in old else None
        self.basal_minutes = self._field(formatting.amount(minutes) if minutes else "")
        minutes = old["bolus"].minutes if "bolus" in old else None
        self.bolus_minutes = self._field(formatting.amount(minutes) if minutes else "")
        self.is_extended = bool(minutes)
        self.note = self._field("; ".join(dict.fromkeys(entry.note for entry in editing if entry.note)))
        self.shows_note = bool(self.note.text)
        self._meal_note = ""
        self.horizon_min = session.settings.horizon_min
        self._prefilled = {field: field.text for field in self._fields()}

    @property
    def is_blank(self) -> bool:
        return all(field.is_empty for field in self._fields())

    def has(self, kind: str) -> bool:
        """Whether the form offers this kind of basal."""
        return kind in self._old or kind == ("basal_rate" if self._session.settings.therapy == "pump" else "basal_dose")

    def toggle_arrow(self, arrow: float) -> None:
        self.arrow = None if self.arrow == arrow else arrow

    def fill(self, kind: str, value: float) -> None:
        self.amounts[kind].text, self.amounts[kind].error = formatting.amount(value), ""
        self._note_typing()

    def fill_meal(self, meal: RecentMeal) -> None:
        """A note that the person typed is kept. One from another recent meal is replaced."""
        self.fill("carbs", meal.grams)
        if self.note.is_empty or self.note.text == self._meal_note:
            self.note.text = self._meal_note = meal.note
            self.shows_note = self.shows_note or bool(meal.note)

    def toggle_extended(self) -> None:
        self.is_extended, self.bolus_minutes.text, self.bolus_minutes.error = not self.is_extended, "", ""

    def is_zero(self, kind: str) -> bool:
        return self.amounts[kind].text.strip() == "0"

    def toggle_zero(self, kind: str) -> None:
        """Zero carbs is "no food", a zero bolus is "no insulin", and a zero rate is a suspend."""
        self.amounts[kind].text, self.amounts[kind].error = "" if self.is_zero(kind) else "0", ""
        self._note_typing()

    def read(self, now: datetime) -> list[Entry] | None:
        """The entries, or None with a message beside each faulty field."""
        moment = self.when.read(now)
        old = self._old_reading
        mgdl = self._value(self.glucose, old, partial(parse_glucose, unit=self.unit))
        values = {
            kind: self._value(
                field, self._old.get(kind), partial(parse_amount, kind=kind, example=localised(EXAMPLES[kind]))
            )
            for kind, field in self.amounts.items()
        }
        minutes = self.basal_minutes.read_optional(parse_minutes)
        over = self._bolus_duration()
        note = self.note.text if self._untouched(self.note) else self.note.read(_parse_note)
        self._require_what_is_missing()
        if not all_valid(*self._fields(), self.when.clock) or moment is None:
            return None
        entries = []
        if mgdl is not None:
            entries.append(Entry(moment, "fingerstick" if self.is_fingerstick else "cgm", mgdl))
        if self.arrow is not None and not self.is_fingerstick:
            entries.append(Entry(moment, "trend", self.arrow))
        if values["carbs"] and values["bolus"] is None and self._treats_a_low(mgdl):
            values["bolus"] = 0.0
        lasting = {"basal_rate": minutes, "bolus": over}
        entries += [
            Entry(moment, kind, value, lasting.get(kind)) for kind, value in values.items() if value is not None
        ]
        entries[0] = replace(entries[0], note=note or "")
        return entries

    async def _write(self) -> bool:
        session = self._session
        entries = self.read(session.clock())
        if entries is None or not await confirm_if_implausible(session, entries, replacing=self.editing):
            return False
        if self.editing:
            await session.change(partial(self._replace_with, entries))
        else:
            await session.add(entries, self._token, self.horizon_min)
        if self.editing or not (self.when.is_now and entries[0].kind in READING_KINDS):
            session.prompts.say(_("Saved"))  # a new reading shows itself, and this would cover its forecasts
        return True

    def _replace_with(self, entries: Sequence[Entry]) -> None:
        """Entries that did not change stay as they are, and keep the forecast that was shown with them."""
        gone = [entry.id for entry in self.editing if entry not in entries and entry.id is not None]
        self._session.book.edit(gone, [entry for entry in entries if entry not in self.editing])

    def _bolus_duration(self) -> float | None:
        old = self._old.get("bolus")
        if old and self._untouched(self.bolus_minutes) and self.is_extended == bool(old.minutes):
            return old.minutes
        return self.bolus_minutes.read(parse_minutes) if self.is_extended else None

    def _treats_a_low(self, mgdl: float | None) -> bool:
        """Food for a low comes without insulin."""
        if self.editing:
            return False
        if mgdl is not None:
            return mgdl < low_line_mgdl(self._session.settings)
        return self.when.is_now and self._session.alarm.level >= Level.POSSIBLE and self._session.alarm.due is not None

    def _fields(self) -> list[Field]:
        return [self.glucose, *self.amounts.values(), self.bolus_minutes, self.basal_minutes, self.note]

    def _untouched(self, field: Field) -> bool:
        return field.text == self._prefilled[field]

    def _value(self, field: Field, old: Entry | None, parse: Callable[[str], float]) -> float | None:
        if old and self._untouched(field):
            field.error = ""
            return old.value
        return field.read_optional(parse)

    def _require_what_is_missing(self) -> None:
        if self.is_extended and (self.amounts["bolus"].is_empty or self.is_zero("bolus")):
            self.amounts["bolus"].error = _("Enter the units of the extended bolus.")
        elif self.amounts["basal_rate"].is_empty and not self.basal_minutes.is_empty:
            self.amounts["basal_rate"].error = _("Enter the temporary rate.")
        elif self.glucose.is_empty and all(field.is_empty for field in self.amounts.values()):
            self.glucose.error = _("Enter a reading, a dose or carbs.")
        elif self.glucose.is_empty and self.arrow is not None and not self.is_fingerstick:
            self.glucose.error = _("Enter the reading that goes with the arrow, or tap the arrow again.")


def _parse_note(text: str) -> str:
    if len(text) > LONGEST_NOTE:
        raise InputError(
            _(
                "A note can have {most} characters, and this one has {count}.",
                most=LONGEST_NOTE,
                count=len(text),
            )
        )
    return text.strip()
