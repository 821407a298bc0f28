"""Numbers and dates in the current language. The catalogues hold the names and the order of a date's parts."""

from datetime import date

from glucose_core.i18n import N_, _, localised

# Translators: the months and weekdays are abbreviations.
MONTHS = (
    N_("Jan"),
    N_("Feb"),
    N_("Mar"),
    N_("Apr"),
    N_("May"),
    N_("Jun"),
    N_("Jul"),
    N_("Aug"),
    N_("Sep"),
    N_("Oct"),
    N_("Nov"),
    N_("Dec"),
)
WEEKDAYS = (N_("Mon"), N_("Tue"), N_("Wed"), N_("Thu"), N_("Fri"), N_("Sat"), N_("Sun"))


def number(value: float, decimals: int = 0, *, grouped: bool = False) -> str:
    return localised(f"{value:{',' if grouped else ''}.{decimals}f}")


def percent(value: float, decimals: int = 0) -> str:
    """`value` runs from 0 to 100."""
    return _("{number} %", number=number(value, decimals))


def month_name(day: date) -> str:
    return _(MONTHS[day.month - 1])


def weekday_and_day(day: date) -> str:
    """Sat 20."""
    return _("{weekday} {day}", weekday=_(WEEKDAYS[day.weekday()]), day=day.day)


def short_date(day: date) -> str:
    """20 Dec."""
    return _("{day} {month}", day=day.day, month=month_name(day))


def long_date(day: date) -> str:
    """20 Dec 2026."""
    return _("{day} {month} {year}", day=day.day, month=month_name(day), year=day.year)


def weekday_date(day: date, *, with_year: bool = False) -> str:
    """Sat 20 Dec."""
    return _("{weekday} {date}", weekday=_(WEEKDAYS[day.weekday()]), date=(long_date if with_year else short_date)(day))
