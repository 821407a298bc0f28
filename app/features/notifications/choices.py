"""What a person has chosen about notifications."""

from dataclasses import asdict, dataclass, fields, replace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook

PREFERENCE = "notifications"


@dataclass(frozen=True)
class NotificationChoices:
    forecast_lows: bool = True
    long_acting: bool = False
    details: bool = False  # the account's name and the reading


def read_choices(book: "Logbook") -> NotificationChoices:
    stored = book.preference(PREFERENCE)
    known = {field.name for field in fields(NotificationChoices)}
    items = stored.items() if isinstance(stored, dict) else ()
    return NotificationChoices(**{name: bool(on) for name, on in items if name in known})


def save_choice(book: "Logbook", name: str, on: bool) -> None:
    book.save_preference(PREFERENCE, asdict(replace(read_choices(book), **{name: on})))
