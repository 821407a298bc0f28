"""The report in words, so that the screen, the PDF and the command line say the same."""

from datetime import date
from statistics import fmean
from typing import NamedTuple

from glucose_core.analysis.consensus import HIGH_MGDL, LOW_MGDL, VERY_HIGH_MGDL, VERY_LOW_MGDL, Ranges
from glucose_core.analysis.daily import DailyMean
from glucose_core.analysis.report import ENOUGH_COVERAGE_PERCENT, ENOUGH_DAYS, Glucose, Report
from glucose_core.units import Unit
from glucose_core.words import counted, duration

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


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


def short_date(day: date) -> str:
    return f"{day.day} {MONTHS[day.month - 1]}"


def date_span(first: date, last: date) -> str:
    if first == last:
        return f"{short_date(last)} {last.year}"
    year = "" if first.year == last.year else f" {first.year}"
    return f"{short_date(first)}{year} – {short_date(last)} {last.year}"


def period(report: Report) -> str:
    return date_span(report.days[0].date, report.days[-1].date)


def coverage(report: Report) -> str:
    """Never rounded up to the share that would have been enough."""
    percent = round(report.coverage_percent)
    if report.coverage_percent < ENOUGH_COVERAGE_PERCENT:
        percent = min(percent, ENOUGH_COVERAGE_PERCENT - 1)
    return "<1 %" if percent == 0 and report.readings else f"{percent} %"


def caution(report: Report) -> str:
    """What is withheld and why. Empty with enough data."""
    if report.glucose is None:
        found = f"{counted(report.readings, 'sensor reading')}" if report.readings else "no sensor readings"
        return f"Too little data: {found} in this period. The glucose figures need 24 hours of sensor coverage."
    if report.coverage_percent < ENOUGH_COVERAGE_PERCENT:
        return (
            f"Readings cover only {coverage(report)} of this period, and {ENOUGH_COVERAGE_PERCENT} % is needed. "
            "GMI is withheld, and the other figures may not be typical."
        )
    if report.period_days < ENOUGH_DAYS:
        return f"Under {ENOUGH_DAYS} days may not be typical, so GMI is withheld."
    return ""


def range_rows(ranges: Ranges, unit: Unit) -> list[RangeRow]:
    """From very high down to very low. Shares have one decimal, because goals for lows are as small as 1 %."""
    digit = unit.to_mgdl(0.1 if unit is Unit.MMOL else 1)
    very_low, low, high, very_high = map(unit.rounded, (VERY_LOW_MGDL, LOW_MGDL, HIGH_MGDL, VERY_HIGH_MGDL))
    under_low, over_high = unit.rounded(LOW_MGDL - digit), unit.rounded(HIGH_MGDL + digit)
    table = (
        ("very_high", "Very high", f"over {very_high}", "under 5 %"),
        ("high", "High", f"{over_high}–{very_high}", "under 25 % with very high"),
        ("in_range", "In range", f"{low}–{high}", "over 70 %"),
        ("low", "Low", f"{very_low}–{under_low}", "under 4 % with very low"),
        ("very_low", "Very low", f"under {very_low}", "under 1 %"),
    )
    return [
        RangeRow(key, label, f"{limits} {unit}", percent, share(percent), duration(14.4 * percent), goal)
        for (key, label, limits, goal), percent in zip(table, reversed(ranges), strict=True)
    ]


def share(percent: float) -> str:
    return "<0.1 %" if 0 < percent < 0.05 else f"{percent:.1f} %"


def joint_share(one: RangeRow, other: RangeRow) -> str:
    """Added up as printed, so that the reader's own sum agrees."""
    return share(round(one.percent, 1) + round(other.percent, 1) or one.percent + other.percent)


def glucose_rows(report: Report, unit: Unit) -> list[ReportRow]:
    covered = ReportRow(
        "Sensor coverage", coverage(report), f"{counted(report.readings, 'reading')}; goal 70 % or more"
    )
    glucose = report.glucose
    if glucose is None:
        return [covered]
    gmi = ReportRow("GMI", "withheld", "needs 14 days with 70 % coverage")
    if glucose.gmi_percent is not None:
        mmol_per_mol = 12.71 + 4.70587 * Unit.MMOL.from_mgdl(glucose.mean_mgdl)  # Bergenstal et al. 2018
        gmi = ReportRow("GMI", f"{glucose.gmi_percent:.1f} %", f"{mmol_per_mol:.0f} mmol/mol; estimates HbA1c")
    return [
        ReportRow(
            "Mean glucose",
            f"{unit.rounded(glucose.mean_mgdl)} {unit}",
            f"standard deviation {unit.rounded(glucose.sd_mgdl)}",
        ),
        gmi,
        ReportRow("Variability (CV)", f"{glucose.cv_percent:.1f} %", "goal 36 % or less"),
        covered,
    ]


def low_rows(glucose: Glucose, unit: Unit) -> list[ReportRow]:
    rows = [
        ReportRow(
            f"Under {unit.rounded(line)} {unit}",
            str(len(events)),
            f"{duration(fmean(event.minutes for event in events))} on average" if events else "",
        )
        for line, events in ((LOW_MGDL, glucose.lows), (VERY_LOW_MGDL, glucose.very_lows))
    ]
    return [*rows, ReportRow("Over 2 hours", str(sum(event.extended for event in glucose.lows)))]


def insulin_rows(report: Report) -> list[ReportRow]:
    total = round(report.basal.amount, 1) + round(report.bolus.amount, 1) if report.basal and report.bolus else None

    def row(label: str, mean: DailyMean | None, form: str, part_of: float | None) -> ReportRow:
        if mean is None:
            return ReportRow(label, "not known", "no whole day logged")
        part = f"{100 * mean.amount / part_of:.0f} % of total, " if part_of else ""
        return ReportRow(label, form.format(mean.amount), f"{part}from {counted(mean.days, 'day')}")

    return [
        ReportRow("Total insulin", "not known", "needs basal and bolus")
        if total is None
        else ReportRow("Total insulin", f"{total:.1f} U"),
        row("Basal", report.basal, "{:.1f} U", total),
        row("Bolus", report.bolus, "{:.1f} U", total),
        row("Carbs logged", report.carbs, "{:.0f} g", None),
    ]


def hour_label(hour: int, clock_24h: bool) -> str:
    return f"{hour:02}:00" if clock_24h else f"{(hour - 1) % 12 + 1} {'am' if hour % 24 < 12 else 'pm'}"
