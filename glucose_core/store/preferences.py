"""Settings and the history of insulin choices, as sealed documents."""

from collections.abc import Iterable
from dataclasses import asdict

from glucose_core.insulins import LONG_ACTING, RAPID, InsulinChoice
from glucose_core.settings import Settings, SettingsError
from glucose_core.store.database.transaction import SealedTransaction
from glucose_core.store.entries.records import micros, moment, offset_s

StoredChoice = tuple[int, int, str, str]


def settings(transaction: SealedTransaction) -> Settings:
    return Settings.from_stored(transaction.document("settings"))


def save_settings(transaction: SealedTransaction, chosen: Settings) -> None:
    """Keys that only another version knows are kept."""
    transaction.save_document("settings", transaction.document("settings") | asdict(chosen))


def insulins(transaction: SealedTransaction) -> list[InsulinChoice]:
    return choices_of(transaction.document("insulins"))


def choices_of(stored: Iterable[StoredChoice]) -> list[InsulinChoice]:
    return [
        InsulinChoice(moment(time_us, offset), rapid, long_acting) for time_us, offset, rapid, long_acting in stored
    ]


def add_insulins(transaction: SealedTransaction, choices: Iterable[InsulinChoice]) -> None:
    """Of two choices from the same moment, the later one stands."""
    by_time = {choice.since: choice for choice in (*insulins(transaction), *choices)}
    for choice in by_time.values():
        if choice.rapid not in RAPID or choice.long_acting not in LONG_ACTING:
            raise SettingsError(f"This version of Glucast does not know both {choice.rapid} and {choice.long_acting}.")
    stored = [(micros(one.since), offset_s(one.since), one.rapid, one.long_acting) for one in by_time.values()]
    transaction.save_document("insulins", sorted(stored))
