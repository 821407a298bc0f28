"""Dates and times as files spell them, with day and month settled once for a whole file."""

import re
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import lru_cache

from glucose_core.exchange.errors import RowError, printable
from glucose_core.exchange.questions import Question, Unsettled
from glucose_core.i18n import N_, _
from glucose_core.i18n.formats import long_date

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"
_OTHER = {DAY_FIRST: MONTH_FIRST, MONTH_FIRST: DAY_FIRST}
# Translators: the reason is a clause such as "as dates with dots are".
READ_AS = {
    DAY_FIRST: N_("Dates such as {date} were read day first, {reason}."),
    MONTH_FIRST: N_("Dates such as {date} were read month first, {reason}."),
}
SPREADSHEET_EPOCH = datetime(1899, 12, 30)
SERIAL_DAYS = (20_000, 80_000)  # 1954 to 2119, as a spreadsheet counts days
EPOCH_SECONDS = (3e8, 7e9)  # 1979 to 2191
LONGEST_TIME_CHARS = 100
CENTURY_PIVOT = 69  # two-digit years, as in POSIX
ACROSS_MIDNIGHT = timedelta(minutes=35)  # two 15-minute readings, with slack

# English, German, French, Spanish, Italian, Dutch, Nordic and Turkish, by their first letters.
_MONTH_NAMES = (
    "jan ene gen oca|feb fév fev şub|mar mär mrz mrt maa|apr avr abr nis|may mai mei mag maj|jun juin giu haz|"
    "jul juil lug tem|aug aoû aou ago ağu|sep set eyl|oct okt ott eki|nov kas|dec dez déc dic des ara"  # not translated
)
MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES.split("|"), 1) for name in names.split()}

_CLOCK = re.compile(
    r"(\d{1,2})(?:[:.h](\d\d)(?:[:.](\d\d)(?:[.,](\d{1,9}))?)?)?\s*(?:([ap])\.?\s?m\.?|uhr|h)?"
    r"\s*(?:(z|utc|gmt)|(?:utc|gmt)?([-+])(\d\d?):?(\d\d)?)?",
    re.IGNORECASE,
)
_DATE_THEN_CLOCK = re.compile(
    r"(.{6,40}?)(?:[T_]|,?\s+(?:at\s+)?)(\d{1,2}(?::\d|[.h]\d\d(?![.\d]\d{3})|\s?[apAP][mM]).*)"
)
_NUMERIC = re.compile(r"(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})\.?")
_WORDS = re.compile(r"[^\W\d_]{3,}")
_UNMARKED = str.maketrans({"\u200e": None, "\u200f": None, "\xa0": " ", "\u202f": " ", "'": None})


class WrongDateOrder(Exception):
    """Day and month were being read the wrong way round: start again."""


class DateParser:
    """Reads one file's times. A date such as 03/04/2025 is read in a trial order, which `settle` checks."""

    def __init__(self, answer: str | None, second_try: bool = False) -> None:
        self._answer = answer
        self._order = _OTHER[answer or DAY_FIRST] if second_try else answer or DAY_FIRST
        self._days: dict[tuple[str, str | None], date] = {}
        self._proofs: dict[str, str] = {}  # an order, and a date that can be read in no other
        self._ambiguous: dict[date, str] = {}  # the dates that can be read in both
        self._hints: list[str] = []
        self._previous: datetime | None = None
        self._midnights: set[str] = set()

    def hint(self, text: str) -> None:
        """Remember the dates above the header, which may show whether the day or the month comes first."""
        self._hints += [match[0] for match in _NUMERIC.finditer(text[:1000])]

    def parse(self, text: str, clock: str = "", usual: str | None = None) -> datetime:
        """A date with its time, in one cell or two. `usual` is the order that the format itself uses."""
        if not clock and len(text) > 15 and text[4] == "-" and text[13] == ":":
            try:
                return datetime.fromisoformat(text)
            except ValueError:
                pass
        if len(text) + len(clock) > LONGEST_TIME_CHARS:
            raise RowError(N_("not a date and time"), text)
        try:
            return self._parse(_unmarked(text), _unmarked(clock), usual)
        except RowError:
            raise
        except (ValueError, OverflowError):
            raise RowError(N_("not a date and time"), f"{text} {clock}".strip()) from None

    def _parse(self, text: str, clock: str, usual: str | None) -> datetime:
        if not text:
            raise RowError(N_("no date"))
        if (text, usual) not in self._days and (match := _DATE_THEN_CLOCK.fullmatch(text)):
            text, clock = match[1], clock or match[2]
        if not clock:
            return _from_number(text)
        day = self._days.get((text, usual))
        if day is None:
            day = self._days[text, usual] = self._day(text, usual)
        since_midnight, zone = _clock(clock)
        moment = datetime.combine(day, time.min, zone) + since_midnight
        if self._ambiguous and not self._proofs:
            self._watch_midnight(moment.replace(tzinfo=None))
        return moment

    def _day(self, text: str, usual: str | None) -> date:
        match = _NUMERIC.fullmatch(text) or (_WORDS.match(text) and _NUMERIC.fullmatch(text.split()[-1]))
        if not match:
            return _day_in_words(text)
        if len(match[1]) == 4:
            return date(int(match[1]), int(match[3]), int(match[4]))
        by_order = _dates_by_order(match[0])
        if usual and by_order:
            return by_order.get(usual) or by_order[_OTHER[usual]]
        if len(by_order) == 1:
            [only] = by_order
            if only == MONTH_FIRST != self._order and not self._answer and not self._proofs:
                raise WrongDateOrder
            self._proofs.setdefault(only, text)
        if self._order not in by_order:
            raise ValueError(text)
        if len(set(by_order.values())) == 2:
            self._ambiguous[by_order[self._order]] = match[0]
        return by_order[self._order]

    def _watch_midnight(self, moment: datetime) -> None:
        """Rows minutes apart in one order are a month apart in the other."""
        previous, self._previous = self._previous, moment
        if previous is None or previous.date() == moment.date() or max(previous.day, moment.day) > 12:
            return
        swapped = [at.replace(day=at.month, month=at.day) for at in (previous, moment)]
        if abs(moment - previous) <= ACROSS_MIDNIGHT:
            self._midnights.add(self._order)
        elif abs(swapped[1] - swapped[0]) <= ACROSS_MIDNIGHT:
            self._midnights.add(_OTHER[self._order])

    def settle(self) -> str | None:
        """Check the order that was tried. Returns a notice if it was inferred and not proved by a day above 12."""
        if list(self._proofs) == [_OTHER[self._order]]:
            raise WrongDateOrder
        if self._answer or len(self._proofs) == 1 or not (self._ambiguous or self._proofs):
            return None
        if self._proofs:
            a, b = map(printable, self._proofs.values())
            raise Unsettled(
                Question(
                    "dates",
                    _("The file has both {one} and {other}. Does the day or the month come first?", one=a, other=b),
                )
            )
        example = next(iter(self._ambiguous.values()))
        order, reason = self._inferred(example)
        if order != self._order:
            raise WrongDateOrder
        return _(READ_AS[order], date=example, reason=reason)

    def _inferred(self, example: str) -> tuple[str, str]:
        mark = example.strip("0123456789")[0]
        alike = {
            order for hint in self._hints if mark in hint and len(both := _dates_by_order(hint)) == 1 for order in both
        }
        named = {day for hint in self._hints if (day := _unambiguous_date(hint))}
        matching = {
            order for text in self._ambiguous.values() for order, day in _dates_by_order(text).items() if day in named
        }
        for orders, reason in (
            (self._midnights, _("because the rows then run on across midnight")),
            (alike, _("like the date in the file's heading")),
            (matching, _("to match the dates in the file's heading")),
            ({DAY_FIRST} if mark == "." else set(), _("as dates with dots are")),
        ):
            if len(orders) == 1:
                return orders.pop(), reason
        a, b = (long_date(day) for day in _dates_by_order(example).values())
        raise Unsettled(
            Question(
                "dates",
                _(
                    "The date {date} could be {one} or {other}. Does the day or the month come first?",
                    date=example,
                    one=a,
                    other=b,
                ),
            )
        )


def _unmarked(text: str) -> str:
    return (text if text.isascii() and "'" not in text else text.translate(_UNMARKED)).strip()


def _year(digits: str) -> int:
    if len(digits) not in (2, 4):
        raise ValueError(digits)
    return int(digits) + (0 if len(digits) == 4 else 1900 if int(digits) >= CENTURY_PIVOT else 2000)


def _dates_by_order(text: str) -> dict[str, date]:
    """The dates that `a/b/year` can be, by order."""
    a, b, year = re.findall(r"\d+", text)
    found = {}
    for order, day, month in ((DAY_FIRST, a, b), (MONTH_FIRST, b, a)):
        try:
            found[order] = date(_year(year), int(month), int(day))
        except ValueError:
            continue
    return found


def _unambiguous_date(text: str) -> date | None:
    """The date in a heading, if it can be only one."""
    try:
        return date.fromisoformat(text.replace("/", "-"))
    except ValueError:
        by_order = _dates_by_order(text)
    days = set(by_order.values())
    return days.pop() if len(days) == 1 else by_order.get(DAY_FIRST) if "." in text else None


def _day_in_words(text: str) -> date:
    """Such as `Aug 7, 2025`, `Thursday 7 August 2025`, `07-Aug-25`, `20250807` or a spreadsheet's day count."""
    months = [month for word in _WORDS.findall(text.lower()) if (month := MONTHS.get(word[:4]) or MONTHS.get(word[:3]))]
    if not months:
        return date.fromisoformat(text) if len(text) == 8 and text.isdigit() else _serial(text).date()
    a, b = re.findall(r"\d+", text)
    day, year = (b, a) if len(a) == 4 else (a, b)
    return date(_year(year), months[-1], int(day))


def _serial(text: str) -> datetime:
    days = float(text.replace(",", "."))
    if not SERIAL_DAYS[0] < days < SERIAL_DAYS[1]:
        raise ValueError(text)
    return SPREADSHEET_EPOCH + timedelta(seconds=round(days * 86400))


def _from_number(text: str) -> datetime:
    """A time that is one number: days in a spreadsheet, seconds or milliseconds since 1970, or compact ISO."""
    if _NUMERIC.fullmatch(text):
        raise RowError(N_("a date without a time of day"), text)
    if text[8:9] == "T":
        return datetime.fromisoformat(text)
    value = float(text.replace(",", "."))
    return from_epoch(value) if value > SERIAL_DAYS[1] else _serial(text)


def from_epoch(value: float) -> datetime:
    """An instant from seconds or milliseconds since 1970, to the second."""
    seconds = value / 1000 if value > EPOCH_SECONDS[1] else value
    if not EPOCH_SECONDS[0] < seconds < EPOCH_SECONDS[1]:
        raise RowError(N_("not a date and time"), f"{value:.15g}")
    return datetime.fromtimestamp(int(seconds), UTC)


@lru_cache(maxsize=2048)  # a day has 1,440 minutes
def _clock(text: str) -> tuple[timedelta, timezone | None]:
    """The time since midnight, and the zone if one is written."""
    if whole := _DATE_THEN_CLOCK.fullmatch(text):  # a spreadsheet put a date before the time
        text = whole[2]
    if re.fullmatch(r"0[.,]\d{3,}|0,\d+|0\.\d|0|0\.[27]5", text):  # a spreadsheet's fraction of a day
        return timedelta(seconds=round(float(text.replace(",", ".")) * 86400)), None
    match = _CLOCK.fullmatch(f"{text[:-2]}:{text[-2:]}" if text.isdigit() and len(text) in (3, 4) else text)
    if not match or not (match[2] or match[5]):
        raise ValueError(text)
    hour, minute, second = int(match[1]), int(match[2] or 0), int(match[3] or 0)
    if match[5] and hour <= 12:
        hour = hour % 12 + (12 if match[5] in "pP" else 0)
    if (hour, minute, second) > (24, 0, 0) or minute > 59 or second > 59:
        raise ValueError(text)
    zone = UTC if match[6] else None
    if match[7]:
        zone = timezone(int(f"{match[7]}1") * timedelta(hours=int(match[8]), minutes=int(match[9] or 0)))
    return timedelta(hours=hour, minutes=minute, seconds=second + float(f"0.{match[4] or 0}")), zone
