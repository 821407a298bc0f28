"""The report in words, so that the screen, the PDF and the command line say the same."""

from collections.abc import Callable
from datetime import date, datetime
from statistics import fmean
from typing import NamedTuple

from glucose_core.analysis.consensus import HIGH_MGDL, LOW_MGDL, VERY_HIGH_MGDL, VERY_LOW_MGDL, Ranges
from glucose_core.analysis.daily import DailyMean
from glucose_core.analysis.report import ENOUGH_COVERAGE_PERCENT, ENOUGH_DAYS, Glucose, Report
from glucose_core.i18n import _, ngettext
from glucose_core.i18n.formats import long_date, number, percent, short_date
from glucose_core.units import Unit
from glucose_core.words import duration


class ReportRow(NamedTuple):
    label: str
    value: str
    note: str = ""


class RangeRow(NamedTuple):
    key: str  # a field of Ranges
    label: str
    limits: str
    percent: float
    share: str
    per_day: str
    goal: str

    @property
    def as_figure(self) -> ReportRow:
        return ReportRow(self.label, self.share, f"{self.limits}; {self.goal}")


def date_span(first: date, last: date) -> str:
    if first == last:
        return long_date(last)
    return f"{(short_date if first.year == last.year else long_date)(first)} – {long_date(last)}"


def period(report: Report) -> str:
    return date_span(report.days[0].date, report.days[-1].date)


def day_count(days: int) -> str:
    return ngettext("{count} day", "{count} days", days)


def units(amount_u: float) -> str:
    # Translators: U is units of insulin.
    return _("{number} U", number=number(amount_u, 1))


def grams(amount_g: float) -> str:
    return _("{number} g", number=number(amount_g))


def coverage(report: Report) -> str:
    """Never rounded up to the share that would have been enough."""
    rounded = round(report.coverage_percent)
    if report.coverage_percent < ENOUGH_COVERAGE_PERCENT:
        rounded = min(rounded, ENOUGH_COVERAGE_PERCENT - 1)
    return f"<{percent(1)}" if rounded == 0 and report.readings else percent(rounded)


def caution(report: Report) -> str:
    """Which of a sensor's figures are withheld, and why. Empty with enough data."""
    if report.glucose is None and not report.readings:
        return _(
            "Too little data: no sensor readings in this period. The glucose figures need 24 hours of sensor coverage."
        )
    if report.glucose is None:
        return ngettext(
            "Too little data: {count} sensor reading in this period. "
            "The glucose figures need 24 hours of sensor coverage.",
            "Too little data: {count} sensor readings in this period. "
            "The glucose figures need 24 hours of sensor coverage.",
            report.readings,
        )
    if report.coverage_percent < ENOUGH_COVERAGE_PERCENT:
        return _(
            "Readings cover only {coverage} of this period, and {needed} is needed. "
            "GMI is withheld, and the other figures may not be typical.",
            coverage=coverage(report),
            needed=percent(ENOUGH_COVERAGE_PERCENT),
        )
    if report.period_days < ENOUGH_DAYS:
        return _("Under {days} days may not be typical, so GMI is withheld.", days=ENOUGH_DAYS)
    return ""


def range_rows(ranges: Ranges, unit: Unit) -> list[RangeRow]:
    """From very high down to very low. Shares have one decimal, because goals for lows are as small as 1 %."""
    digit = unit.to_mgdl(0.1 if unit is Unit.MMOL else 1)
    very_low, low, high, very_high = map(unit.rounded, (VERY_LOW_MGDL, LOW_MGDL, HIGH_MGDL, VERY_HIGH_MGDL))
    under_low, over_high = unit.rounded(LOW_MGDL - digit), unit.rounded(HIGH_MGDL + digit)
    table = (
        ("very_high", _("Very high"), _("over {value} {unit}", value=very_high, unit=unit), _("goal under 5 %")),
        ("high", _("High"), f"{over_high}–{very_high} {unit}", _("goal under 25 % with very high")),
        ("in_range", _("In range"), f"{low}–{high} {unit}", _("goal over 70 %")),
        ("low", _("Low"), f"{very_low}–{under_low} {unit}", _("goal under 4 % with very low")),
        ("very_low", _("Very low"), _("under {value} {unit}", value=very_low, unit=unit), _("goal under 1 %")),
    )
    return [
        RangeRow(key, label, limits, part, share(part), duration(14.4 * part), goal)
        for (key, label, limits, goal), part in zip(table, reversed(ranges), strict=True)
    ]


def share(part: float) -> str:
    """`part` is a percentage."""
    return f"<{percent(0.1, 1)}" if 0 < part < 0.05 else percent(part, 1)


def joint_share(one: RangeRow, other: RangeRow) -> str:
    """Added up as printed, so that the reader's own sum agrees."""
    return share(round(one.percent, 1) + round(other.percent, 1) or one.percent + other.percent)


def glucose_rows(report: Report, unit: Unit) -> list[ReportRow]:
    readings = ngettext("{count} reading; goal 70 % or more", "{count} readings; goal 70 % or more", report.readings)
    covered = ReportRow(_("Sensor coverage"), coverage(report), readings)
    glucose = report.glucose
    if glucose is None:
        return [covered]
    # Translators: GMI is the glucose management indicator.
    gmi = ReportRow(_("GMI"), _("withheld"), _("needs 14 days with 70 % coverage"))
    if glucose.gmi_percent is not None:
        mmol_per_mol = 12.71 + 4.70587 * Unit.MMOL.from_mgdl(glucose.mean_mgdl)  # Bergenstal et al. 2018
        note = _("{number} mmol/mol; estimates HbA1c", number=number(mmol_per_mol))
        gmi = ReportRow(gmi.label, percent(glucose.gmi_percent, 1), note)
    spread = _("standard deviation {value}", value=unit.rounded(glucose.sd_mgdl))
    return [
        ReportRow(_("Mean glucose"), f"{unit.rounded(glucose.mean_mgdl)} {unit}", spread),
        gmi,
        ReportRow(_("Variability (CV)"), percent(glucose.cv_percent, 1), _("goal 36 % or less")),
        covered,
    ]


def low_rows(glucose: Glucose, unit: Unit) -> list[ReportRow]:
    rows = [
        ReportRow(
            _("Under {value} {unit}", value=unit.rounded(line), unit=unit),
            str(len(events)),
            _("{duration} on average", duration=duration(fmean(event.minutes for event in events))) if events else "",
        )
        for line, events in ((LOW_MGDL, glucose.lows), (VERY_LOW_MGDL, glucose.very_lows))
    ]
    return [*rows, ReportRow(_("Over 2 hours"), str(sum(event.extended for event in glucose.lows)))]


def insulin_rows(report: Report) -> list[ReportRow]:
    total = round(report.basal.amount, 1) + round(report.bolus.amount, 1) if report.basal and report.bolus else None

    def row(label: str, mean: DailyMean | None, write: Callable[[float], str], part_of: float | None) -> ReportRow:
        if mean is None:
            return ReportRow(label, _("not known"), _("no whole day logged"))
        if not part_of:
            return ReportRow(label, write(mean.amount), ngettext("from {count} day", "from {count} days", mean.days))
        part = percent(100 * mean.amount / part_of)
        note = ngettext(
            "{share} of total, from {count} day", "{share} of total, from {count} days", mean.days, share=part
        )
        return ReportRow(label, write(mean.amount), note)

    return [
        ReportRow(_("Total insulin"), _("not known"), _("needs basal and bolus"))
        if total is None
        else ReportRow(_("Total insulin"), units(total)),
        row(_("Basal"), report.basal, units, total),
        row(_("Bolus"), report.bolus, units, total),
        row(_("Carbs logged"), report.carbs, grams, None),
    ]


def hour_label(hour: int, clock_24h: bool) -> str:
    return f"{hour:02}:00" if clock_24h else f"{(hour - 1) % 12 + 1} {'am' if hour % 24 < 12 else 'pm'}"


def clock_time(time: datetime, clock_24h: bool) -> str:
    """On the clock of the place where it happened."""
    return f"{time:%H:%M}" if clock_24h else f"{(time.hour - 1) % 12 + 1}:{time:%M} {'am' if time.hour < 12 else 'pm'}"
