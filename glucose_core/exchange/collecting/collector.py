"""Where readers put what they find: entries, skipped rows, notices and open questions."""

import math
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, datetime, tzinfo
from typing import Protocol, TypeVar, cast

from glucose_core.entries import LIMITS, YEARS, Entry, EntryError
from glucose_core.exchange import limits
from glucose_core.exchange.collecting.activity import ActivitySample, HeartRates, StepCounts
from glucose_core.exchange.collecting.ordering import AmbiguousTime, EntrySorter
from glucose_core.exchange.collecting.skips import DOUBLE_STEPS, OUT_OF_RANGE, SkipCounter
from glucose_core.exchange.errors import FileError, RowError, minutes_in_words
from glucose_core.exchange.parsing.dates import DateParser
from glucose_core.exchange.parsing.glucose import FileUnit, glucose_mgdl, unit_named
from glucose_core.exchange.parsing.local_time import LOCAL, LocalZone, fixed_zone
from glucose_core.exchange.parsing.numbers import number
from glucose_core.exchange.parsing.table import keyword
from glucose_core.exchange.plausibility import warnings_about
from glucose_core.exchange.questions import Answers, Question, Topic, Unsettled
from glucose_core.exchange.result import Export
from glucose_core.exchange.roles import TableSample
from glucose_core.i18n import N_, _, localised

T = TypeVar("T")
D = TypeVar("D", bound="Deferred")  # not translated

LINE_BITS = 40  # an origin packs the number of an archive member and a line into one integer
STEEPEST_ARROW = LIMITS["trend"].highest
MOST_TABLES = 12  # offered for a person to set their columns


class Deferred(Protocol):
    """Rows that cannot become entries until every file of the export has been read."""

    def __init__(self, out: "Collector") -> None: ...

    def finish(self) -> None: ...


class Collector:
    """The output of one file's readers. It validates each entry and remembers the line that it came from."""

    def __init__(self, answers: Answers, dates: DateParser, zone: tzinfo | None) -> None:
        self.answers = answers
        self.dates = dates
        self.zone = LocalZone(zone)
        self.line = 0
        self.expects_readings = False  # set by the reader of a sensor's export
        self.untyped_dose_range_u = (math.inf, -math.inf)  # the smallest and largest dose of unknown insulin type
        self.original_stamps: dict[datetime, str] = {}
        self._labels = {keyword(label): meaning for label, meaning in answers.labels.items()}
        self._labels_used: set[str] = set()
        self._keeps_utc = False
        self._members = [""]
        self._member = 0
        self._heart_rates = HeartRates()
        self._steps = StepCounts()
        self._sorter = EntrySorter()
        self._skips = SkipCounter()
        self._unreadable_run = 0
        self._deferred: dict[type, Deferred] = {}
        self._notices: dict[str, None] = {}
        self._warnings: dict[str, None] = {}
        self._questions: dict[tuple[str, str], Question] = {}
        self._tables: dict[str, TableSample] = {}

    @property
    def entries(self) -> Sequence[Entry]:
        """Those added so far, in the file's order."""
        return self._sorter.entries

    @property
    def member(self) -> str:
        return self._members[self._member]

    @property
    def origin(self) -> int:
        """The current archive member and line, for `go_to`."""
        return self._member << LINE_BITS | self.line

    def go_to(self, origin: int) -> None:
        self._member, self.line = divmod(origin, 1 << LINE_BITS)

    def deferred(self, rows: type[D]) -> D:
        """This export's one instance of the class, which is finished after the last file."""
        if rows not in self._deferred:
            self._deferred[rows] = rows(self)
        return cast(D, self._deferred[rows])

    def begin(self, member: str, *, keeps_utc: bool) -> None:
        """The lines that follow are those of this file in an archive, or this sheet.

        Services store UTC wherever the person lives, so without `keeps_utc` such times go onto the local
        clock: the report and the forecast read the time of day from an entry's own offset.
        """
        self._keeps_utc = keeps_utc
        self._member = len(self._members)
        self._members.append(member)

    def each(self, rows: Iterable[tuple[int, T]], read: Callable[[T], object]) -> None:
        """Read numbered rows. One that raises RowError is counted and the rest go on."""
        for self.line, row in rows:
            try:
                read(row)
            except RowError as error:
                self._unreadable(error)
            except OverflowError:
                self._unreadable(RowError(N_("an impossible time or duration")))

    def skip(self, reason: str, example: str = "") -> None:
        self._skips.add(reason, self._members[self._member], self.line, example)

    def notice(self, text: str) -> None:
        self._notices[text] = None

    def warn(self, text: str) -> None:
        """Of something that makes the result hard to believe."""
        self._warnings[text] = None

    def ask(self, question: Question) -> None:
        self._questions[question.topic, question.subject] = question

    def has_asked(self, topic: Topic, subject: str) -> bool:
        return (topic, subject) in self._questions

    @property
    def questions_asked(self) -> int:
        return len(self._questions)

    def meaning_of(self, label: str) -> str | None:
        if meaning := self._labels.get(keyword(label)):
            self._labels_used.add(keyword(label))
        return meaning

    def offer(self, table: TableSample) -> None:
        """Let the person set this table's columns."""
        if len(self._tables) < MOST_TABLES:
            self._tables.setdefault(table.layout, table)

    def unit(self, name: str, question: str = "") -> FileUnit:
        """The glucose unit in a column's name, or else the person's answer. Without either, `question` is asked."""
        if unit := unit_named(name) or unit_named(self.answers.unit):
            return unit
        raise Unsettled(Question("unit", question or _("The glucose values have no unit. Which are they in?")))

    def aware(self, time: datetime) -> datetime:
        """The time with a zone: its own, or else the local one."""
        if time.year not in YEARS:
            raise _impossible_year(time)
        return time if time.tzinfo else self.zone.localise(time)[0]

    def add(
        self,
        time: datetime,
        kind: str,
        value: float,
        minutes: float | None = None,
        note: str = "",
        *,
        series: str | None = None,
        counter: float | None = None,
        arrow: float | None = None,
    ) -> Entry | None:
        """Add an entry, or count its row as skipped if it is impossible.

        `series` names the rows that the file keeps in time order, where those are not simply the rows of one
        kind. `counter` is a device's own running time or number. Both help to resolve a repeated clock hour,
        and rows with different counters are never repeats. `arrow` is a reading's trend in mg/dL per minute.
        """
        later, zone = None, time.tzinfo
        try:
            if time.year not in YEARS:
                raise _impossible_year(time)
            if zone is None:
                time, later = self.zone.localise(time)
            elif zone is UTC or zone.tzname(None) != LOCAL:
                if offset := time.utcoffset():
                    if zone is not (shared := fixed_zone(offset)):
                        time = datetime.combine(time, time.time(), shared)
                elif not self._keeps_utc:
                    time = self.zone.to_local(time)
            entry = Entry(time, kind, value, minutes, note)
        except RowError as error:
            self._unreadable(error)
            return None
        except EntryError as error:
            self._unreadable(_impossible(kind, value, minutes, error))
            return None
        sorter = self._sorter
        count = len(sorter.entries)
        if later:
            hour = sorter.ambiguous[time.date(), self._member, kind if series is None else series]
            hour.append(AmbiguousTime(count, later))
        sorter.entries.append(entry)
        sorter.origins.append(self._member << LINE_BITS | self.line)
        sorter.counters.append(math.nan if counter is None else counter)
        sorter.arrows.append(math.nan if arrow is None or not abs(arrow) <= STEEPEST_ARROW else arrow)
        self._unreadable_run = 0
        if count >= limits.ENTRIES:
            raise _too_many_entries()
        return entry

    def glucose(
        self,
        time: datetime,
        kind: str,
        cell: object,
        unit: FileUnit,
        note: str = "",
        series: str | None = None,
        arrow: float | None = None,
    ) -> bool:
        """Add a reading, unless its cell is blank. A bad cell does not cost the row its other facts."""
        try:
            mgdl = glucose_mgdl(cell, unit)
        except RowError as error:
            self._unreadable(error)
            return True
        if mgdl is not None:
            self.add(time, kind, mgdl, note=note, series=series and f"{kind} {series}", arrow=arrow)
        return mgdl is not None

    def amount(self, time: datetime, kind: str, cell: object, minutes: float | None = None, note: str = "") -> bool:
        """Add a dose or a meal, unless its cell is blank or 0, by which devices mean "not entered"."""
        try:
            value = number(cell)
        except RowError as error:
            self._unreadable(error)
            return True
        if value:
            self.add(time, kind, value, minutes or None, note)
        return bool(value)

    def heart_rate(self, time: datetime, bpm: float) -> None:
        self._unreadable_run = 0
        self._heart_rates.add(ActivitySample(time, bpm, self.origin))

    def steps(self, source: str, start: datetime, end: datetime, steps: float) -> None:
        self._unreadable_run = 0
        if steps:
            self._steps.add(source, start, ActivitySample(end, steps, self.origin))
            if self._steps.count > limits.ENTRIES:
                raise _too_many_entries()

    def _add_activity(self) -> None:
        if self._heart_rates.thinned:
            self.notice(
                _(
                    "Of {count} heart rates, the first in every five minutes was kept.",
                    count=localised(f"{self._heart_rates.count:,}"),
                )
            )
        for kind, found in (("heart_rate", self._heart_rates.kept()), ("steps", self._steps.counted_once())):
            for time, value, origin in found:
                self.go_to(origin)
                if value or kind == "heart_rate":
                    self.add(time, kind, value)
                else:
                    self.skip(DOUBLE_STEPS)

    def _unreadable(self, error: RowError) -> None:
        self.skip(error.reason, error.text)
        self._unreadable_run += 1
        if self._unreadable_run > limits.UNREADABLE_ROWS:
            raise FileError(
                _(
                    "More than {limit} rows in a run cannot be read: {reason}.",
                    limit=localised(f"{limits.UNREADABLE_ROWS:,}"),
                    reason=_(error.reason),
                )
            )

    def export(self, label: str, keep_repeats: bool) -> Export:
        def dropped(origin: int, reason: str) -> None:
            self.go_to(origin)
            self.skip(reason)

        if about_dates := self.dates.settle():
            self._notices = {about_dates: None, **self._notices}
        for rows in self._deferred.values():
            rows.finish()
        self._add_activity()
        self._deferred, self._heart_rates, self._steps = {}, HeartRates(), StepCounts()  # sorting needs their memory
        sorter = self._sorter
        entries = sorter.in_order() if keep_repeats else sorter.without_repeats(dropped)
        skipped = self._skips.summary()
        return Export(
            label,
            entries,
            skipped,
            tuple(self._notices),
            tuple(sorted(self._questions.values(), key=lambda question: question.topic != "columns")),
            bool(sorter.ambiguous),
            self.original_stamps,
            (*self._warnings, *warnings_about(entries, skipped, self.expects_readings)),
            tuple(self._tables.values()),
            frozenset(self._labels_used),
        )


def _impossible_year(time: datetime) -> RowError:
    return RowError(_("a year outside {first} to {last}", first=YEARS[0], last=YEARS[-1]), time.year)


def _too_many_entries() -> FileError:
    return FileError(
        _(
            "The file holds more than {limit} entries, the limit. Export a shorter period.",
            limit=localised(f"{limits.ENTRIES:,}"),
        )
    )


def _impossible(kind: str, value: float, minutes: float | None, error: EntryError) -> RowError:
    limits = LIMITS.get(kind)
    if limits is None:
        return RowError(N_("not a kind of entry"), kind)
    if not limits.lowest <= value <= limits.highest:
        return RowError(
            _(OUT_OF_RANGE[kind], lowest=f"{limits.lowest:g}", highest=f"{limits.highest:g}"), localised(f"{value:g}")
        )
    return (
        RowError(N_("an impossible duration"), minutes_in_words(minutes))
        if minutes
        else RowError(N_("not a possible entry"), error)
    )
