"""Single readings, the change from the period before, lows and recurring hours, in words. None of it advises."""

from collections.abc import Callable, Iterator

from glucose_core.analysis.consensus import HIGH_MGDL, LOW_MGDL
from glucose_core.analysis.daily import DailyMean
from glucose_core.analysis.episodes import Low, Recurrence
from glucose_core.analysis.report import ENOUGH_COVERAGE_PERCENT, Glucose, Report
from glucose_core.analysis.report_text import ReportRow, coverage, grams, hour_label, period, share, units
from glucose_core.analysis.single_readings import SingleReadings
from glucose_core.i18n import _, ngettext
from glucose_core.i18n.formats import number, percent
from glucose_core.units import Unit
from glucose_core.words import duration


def not_from_a_sensor(single: SingleReadings) -> str:
    return ngettext(
        "Not from a sensor: these figures come from {count} typed or meter reading. They do not show the time between.",
        "Not from a sensor: these figures come from {count} typed or meter readings. "
        "They do not show the time between.",
        len(single.entries),
    )


def single_reading_rows(single: SingleReadings, unit: Unit) -> list[ReportRow]:
    values, low, high = [entry.value for entry in single.entries], unit.rounded(LOW_MGDL), unit.rounded(HIGH_MGDL)

    def counted(label: str, count: int) -> ReportRow:
        return ReportRow(label, number(count), _("{share} of readings", share=percent(100 * count / len(values))))

    span = _("lowest {lowest}, highest {highest}", lowest=unit.rounded(min(values)), highest=unit.rounded(max(values)))
    return [
        ReportRow(_("Average reading"), f"{unit.rounded(single.mean_mgdl)} {unit}", span),
        ReportRow(_("Readings"), number(len(values)), ngettext("on {count} day", "on {count} days", single.days)),
        counted(_("Over {value} {unit}", value=high, unit=unit), single.above),
        counted(f"{low}–{high} {unit}", single.in_range),
        counted(_("Under {value} {unit}", value=low, unit=unit), single.below),
    ]


def change_rows(report: Report, before: Report, unit: Unit) -> list[ReportRow]:
    """A sensor's figures are never compared with single readings."""
    rows = []
    if report.single and before.single:
        rows.append(_glucose_change(_("Average reading"), before.single.mean_mgdl, report.single.mean_mgdl, unit))
        for label, old, new in (
            (_("Readings"), len(before.single.entries), len(report.single.entries)),
            (
                _("Under {value} {unit}", value=unit.rounded(LOW_MGDL), unit=unit),
                before.single.below,
                report.single.below,
            ),
        ):
            rows.append(_change(label, old, new, 0, number))
    elif report.sensor and before.sensor:
        rows += _sensor_changes(before.sensor, report.sensor, unit)
        if min(report.coverage_percent, before.coverage_percent) >= ENOUGH_COVERAGE_PERCENT:  # a count needs both whole
            rows.append(_change(_("Low events"), len(before.sensor.lows), len(report.sensor.lows), 0, number))
    return [*rows, *_daily_changes(report, before)]


def _sensor_changes(before: Glucose, now: Glucose, unit: Unit) -> Iterator[ReportRow]:
    def points(value: float) -> str:
        # Translators: percentage points, the difference between two percentages.
        return _("{number} points", number=number(value, 1))

    def below(glucose: Glucose) -> float:
        return round(glucose.ranges.low, 1) + round(glucose.ranges.very_low, 1)  # as the ranges are printed

    yield _change(_("Time in range"), before.ranges.in_range, now.ranges.in_range, 1, share, points)
    yield _change(_("Time below range"), below(before), below(now), 1, share, points)
    yield _glucose_change(_("Mean glucose"), before.mean_mgdl, now.mean_mgdl, unit)
    yield _change(_("Variability (CV)"), before.cv_percent, now.cv_percent, 1, share, points)


def _daily_changes(report: Report, before: Report) -> Iterator[ReportRow]:
    means: tuple[tuple[str, DailyMean | None, DailyMean | None, int, Callable[[float], str]], ...] = (
        (_("Basal a day"), before.basal, report.basal, 1, units),
        (_("Bolus a day"), before.bolus, report.bolus, 1, units),
        (_("Carbs a day"), before.carbs, report.carbs, 0, grams),
    )
    return (
        _change(label, old.amount, new.amount, decimals, write)
        for label, old, new, decimals, write in means
        if old and new
    )


def _glucose_change(label: str, before_mgdl: float, now_mgdl: float, unit: Unit) -> ReportRow:
    def write(value: float) -> str:
        return f"{number(value, unit.decimals)} {unit}"

    return _change(label, unit.round(before_mgdl), unit.round(now_mgdl), unit.decimals, write)


def _change(
    label: str,
    before: float,
    now: float,
    decimals: int,
    write: Callable[[float], str],
    write_difference: Callable[[float], str] | None = None,
) -> ReportRow:
    """The difference of the printed values, so that the reader's own agrees."""
    before, now = round(before, decimals), round(now, decimals)
    size = (write_difference or write)(abs(now - before))
    value = _("no change") if now == before else f"+{size}" if now > before else f"\N{MINUS SIGN}{size}"
    return ReportRow(label, value, _("from {before} to {now}", before=write(before), now=write(now)))


def change_remark(report: Report, before: Report | None, unit: Unit) -> str:
    """What the rows are compared with, or why there are none."""
    if before is None or not change_rows(report, before, unit):
        return _("The period before has too little to compare with.")
    if report.sensor and before.sensor and before.coverage_percent < ENOUGH_COVERAGE_PERCENT:
        return _(
            "Compared with {period}. Readings cover only {coverage} of it, so it may not be typical.",
            period=period(before),
            coverage=coverage(before),
        )
    return _("Compared with {period}.", period=period(before))


def recurrence_rows(report: Report, clock_24h: bool) -> list[ReportRow]:
    def row(label: str, found: Recurrence) -> ReportRow:
        hours = f"{hour_label(found.first_hour, clock_24h)}–{hour_label(found.end_hour, clock_24h)}"
        note = ngettext(
            "on {days} of {count} day with readings then",
            "on {days} of {count} days with readings then",
            found.observed_days,
            days=found.days,
        )
        return ReportRow(label, hours, note)

    lows, highs = report.recurring_lows, report.recurring_highs
    return [*(row(_("Lows"), found) for found in lows), *(row(_("Highs"), found) for found in highs)]


def recurrence_remark(report: Report, unit: Unit) -> str:
    if not (report.recurring_lows or report.recurring_highs):
        return _("No time of day stands out for lows or highs.")
    low, high = unit.rounded(LOW_MGDL), unit.rounded(HIGH_MGDL)
    return _("The hours that were most often under {low} or over {high} {unit}.", low=low, high=high, unit=unit)


def low_in_words(low: Low, unit: Unit) -> str:
    lowest = unit.rounded(low.lowest_mgdl)
    if low.minutes is None:
        return _("{lowest} {unit}, length not known", lowest=lowest, unit=unit)
    return _("{duration}, down to {lowest} {unit}", duration=duration(low.minutes), lowest=lowest, unit=unit)
