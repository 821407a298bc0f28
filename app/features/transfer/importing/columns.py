"""Saying what a table's columns are, and remembering it for the next such file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from app.shared.observable import Observable
from glucose_core.exchange import Answers
from glucose_core.exchange.roles import ROLES, SKIP, UNITS, TableSample, missing_from
from glucose_core.i18n import _

if TYPE_CHECKING:
    from glucose_core.logbook import Logbook

PREFERENCE = "import_columns"
MOST_REMEMBERED = 100  # of layouts and of labels; the oldest go first


class ColumnForm(Observable):
    """`editing` is the position of the column whose choices are open."""

    def __init__(self, table: TableSample, reason: str, meanings: Sequence[str] = ()) -> None:
        super().__init__()
        self.table = table
        self.reason = reason
        self.meanings = tuple(meanings) if len(meanings) == len(table.meanings) else table.meanings
        self.editing: int | None = None
        self.error = ""

    @property
    def positions(self) -> list[int]:
        """The columns that have a title or a value."""
        return [at for at, title in enumerate(self.table.titles) if title or self.table.examples[at]]

    def title(self, at: int) -> str:
        return self.table.titles[at] or _("Column {number}", number=at + 1)

    def role(self, at: int) -> str:
        return self.meanings[at].partition(":")[0]

    def unit(self, at: int) -> str:
        return self.meanings[at].partition(":")[2] or ("g" if self.role(at) == "carbs" else "")

    def in_words(self, at: int) -> str:
        role, unit = self.role(at), self.unit(at)
        return f"{_(ROLES[role])} ({_(UNITS[role][unit])})" if unit else _(ROLES[role])

    def toggle(self, at: int) -> None:
        self.editing = None if self.editing == at else at

    def choose_role(self, at: int, role: str) -> None:
        """The choices stay open if the role has a unit to choose."""
        unit = self.unit(at) if self.unit(at) in UNITS.get(role, ()) else ""
        self._set(at, f"{role}:{unit}" if unit else role)
        if role not in UNITS:
            self.editing = None

    def choose_unit(self, at: int, unit: str) -> None:
        if unit in UNITS.get(self.role(at), ()):
            self._set(at, f"{self.role(at)}:{unit}")
            self.editing = None

    def _set(self, at: int, meaning: str) -> None:
        self.meanings, self.error = (*self.meanings[:at], meaning, *self.meanings[at + 1 :]), ""

    def is_complete(self) -> bool:
        """If it is not, `error` says what is missing."""
        self.error = missing_from(self.meanings)
        return not self.error

    def left_out(self) -> tuple[str, ...]:
        return (SKIP,) * len(self.meanings)


class RememberedColumns:
    """The meanings that earlier imports used.

    A table without a header may look like another, so its meanings are only offered, and not applied.
    """

    def __init__(self, book: "Logbook") -> None:
        stored = book.preference(PREFERENCE)
        saved: Mapping[str, Any] = stored if isinstance(stored, dict) else {}
        self._book = book
        self.layouts: dict[str, Sequence[str]] = dict(saved.get("layouts", {}))
        self.headerless: dict[str, Sequence[str]] = dict(saved.get("headerless", {}))
        self.labels: dict[str, str] = dict(saved.get("labels", {}))

    def applied_to(self, answers: Answers) -> Answers:
        return replace(answers, layouts={**self.layouts, **answers.layouts}, labels={**self.labels, **answers.labels})

    def save(self, answers: Answers, tables: Sequence[TableSample]) -> None:
        if not (answers.layouts or answers.labels):
            return
        for table in tables:
            if table.layout in answers.layouts:
                layouts = self.layouts if any(table.titles) else self.headerless
                layouts.pop(table.layout, None)
                layouts[table.layout] = list(answers.layouts[table.layout])
        self.labels |= answers.labels
        groups: dict[str, Mapping[str, object]] = {
            "layouts": self.layouts,
            "headerless": self.headerless,
            "labels": self.labels,
        }
        newest = {name: dict(list(group.items())[-MOST_REMEMBERED:]) for name, group in groups.items()}
        self._book.save_preference(PREFERENCE, newest)
