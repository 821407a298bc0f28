"""Settings and the history of insulin choices, as sealed documents."""

from collections.abc import Iterable
from dataclasses import asdict

from glucose_core.insulins import LONG_ACTING, RAPID, InsulinChoice
from glucose_core.settings import Settings, SettingsError
from glucose_core.store.database.transaction import Ledger
from glucose_core.store.entries.records import micros, moment, offset_s

StoredChoice = tuple[int, int, str, str]


def settings(ledger: Ledger) -> Settings:
    return Settings.from_stored(ledger.document("settings"))


def save_settings(ledger: Ledger, chosen: Settings) -> None:
    """Keys that only another version knows are kept."""
    ledger.save_document("settings", ledger.document("settings") | asdict(chosen))


def insulins(ledger: Ledger) -> list[InsulinChoice]:
    return choices_of(ledger.document("insulins"))


def choices_of(stored: Iterable[StoredChoice]) -> list[InsulinChoice]:
    return [
        InsulinChoice(moment(time_us, offset), rapid, long_acting) for time_us, offset, rapid, long_acting in stored
    ]


def add_insulins(ledger: Ledger, choices: Iterable[InsulinChoice]) -> None:
    """Of two choices from the same moment, the later one stands."""
    by_time = {choice.since: choice for choice in (*insulins(ledger), *choices)}
    for choice in by_time.values():
        if choice.rapid not in RAPID or choice.long_acting not in LONG_ACTING:
            raise SettingsError(f"This version of Glucast does not know both {choice.rapid} and {choice.long_acting}.")
    stored = [(micros(one.since), offset_s(one.since), one.rapid, one.long_acting) for one in by_time.values()]
    ledger.save_document("insulins", sorted(stored))
