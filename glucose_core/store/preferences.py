"""Settings, the history of insulin choices and the app's small stored values, as sealed documents."""

from collections.abc import Collection, Iterable
from dataclasses import asdict
from typing import Any

from glucose_core.i18n import _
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


def preference(transaction: SealedTransaction, name: str) -> Any:
    return transaction.document("preferences").get(name)


def save_preference(transaction: SealedTransaction, name: str, value: object) -> None:
    stored = transaction.document("preferences") | {name: value}
    transaction.save_document("preferences", {key: one for key, one in stored.items() if one is not None})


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
            raise SettingsError(
                _(
                    "This version of Glucast does not know at least one of these insulins: {rapid}, {long_acting}.",
                    rapid=choice.rapid,
                    long_acting=choice.long_acting,
                )
            )
    stored = [(micros(one.since), offset_s(one.since), one.rapid, one.long_acting) for one in by_time.values()]
    transaction.save_document("insulins", sorted(stored))


def remove_insulins(transaction: SealedTransaction, since_us: Collection[int]) -> None:
    transaction.save_document("insulins", [one for one in transaction.document("insulins") if one[0] not in since_us])
