"""`glucast report`: the clinic report of a file, as text, JSON or PDF."""

import argparse
import json
import sys
from collections.abc import Iterator
from math import isnan
from pathlib import Path

from app.cli.files import add_file_options, load
from app.cli.unit import add_unit_option
from glucose_core.analysis import findings_text, report_text
from glucose_core.analysis.consensus import PERCENTILES
from glucose_core.analysis.report import Glucose, Report, build_report, period_start
from glucose_core.entries import READING_KINDS
from glucose_core.errors import GlucastError
from glucose_core.units import Unit

LONGEST_DAYS = 3660
GLUCOSE_KEYS = (
    *("mean_mgdl", "sd_mgdl", "cv_percent", "gmi_percent"),
    *("below_54_percent", "below_70_percent", "in_range_percent", "above_180_percent", "above_250_percent"),
    *("events_below_70", "events_below_54", "extended_events", "profile"),
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a log, or a device's export")
    parser.add_argument("--days", type=_days, default=14, metavar="N", help="days up to the last reading (default: 14)")
    parser.add_argument("--out", type=Path, metavar="PDF", help="also write the PDF here")
    parser.add_argument("--json", action="store_true", help="print JSON, always in mg/dL")
    parser.add_argument("--name", default="", help="the name to print on the PDF")
    add_unit_option(parser)
    parser.add_argument("--clock", type=int, choices=(12, 24), default=24, help="hours on the PDF (default: 24)")
    add_file_options(parser)


def run(args: argparse.Namespace) -> None:
    entries = load(args.file, args).entries
    # A finger stick long after the sensor came off must not push the sensor's days out of the period.
    readings = [entry for entry in entries if entry.kind == "cgm"] or [e for e in entries if e.kind in READING_KINDS]
    if not readings:
        raise GlucastError(f"{args.file}: There is no glucose reading to report on.")
    if args.out and args.out.exists() and args.out.samefile(args.file):
        raise GlucastError(f"{args.out}: The PDF would overwrite the file it is made from. Choose another --out.")
    report = build_report(entries, readings[-1].time, args.days)
    if caution := report_text.caution(report):
        print(f"glucast: {caution}", file=sys.stderr)
    if args.out:
        _write_pdf(report, build_report(entries, period_start(report.end, args.days), args.days), args)
    print(json.dumps(_as_json(report), allow_nan=False) if args.json else "\n".join(_lines(report, args.unit)))


def _write_pdf(report: Report, before: Report, args: argparse.Namespace) -> None:
    from glucose_core.analysis.pdf import render_pdf
    from glucose_core.analysis.pdf.lettering import NO_FONT, printable_name

    args.out.write_bytes(render_pdf(report, args.name, args.unit, before=before, clock_24h=args.clock == 24))
    if not printable_name(args.name).complete:
        print(f"glucast: {NO_FONT}", file=sys.stderr)


def _days(text: str) -> int:
    if text.isdecimal() and 1 <= int(text) <= LONGEST_DAYS:
        return int(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of days from 1 to {LONGEST_DAYS}")


def _lines(report: Report, unit: Unit) -> Iterator[str]:
    yield f"{report_text.period(report)} ({report_text.day_count(report.period_days)})"
    sections = {"Glucose": report_text.glucose_rows(report, unit)}
    if report.single:
        sections["Single readings, not from a sensor"] = findings_text.single_reading_rows(report.single, unit)
    if report.glucose:
        ranges = report_text.range_rows(report.glucose.ranges, unit)
        sections["Time in ranges"] = [row.as_figure for row in ranges]
        sections["Low events"] = report_text.low_rows(report.glucose, unit)
    sections["Daily mean"] = report_text.insulin_rows(report)
    for title, rows in sections.items():
        yield f"\n{title}"
        yield from (f"  {row.label:<18}{row.value:>12}  {row.note}".rstrip() for row in rows)


def _glucose_json(glucose: Glucose) -> dict[str, object]:
    ranges, curves = glucose.ranges, glucose.profile
    figures = (
        *(glucose.mean_mgdl, glucose.sd_mgdl, glucose.cv_percent, glucose.gmi_percent),
        *(ranges.very_low, ranges.very_low + ranges.low, ranges.in_range),
        *(ranges.high + ranges.very_high, ranges.very_high),
        *(len(glucose.lows), len(glucose.very_lows), sum(event.extended for event in glucose.lows)),
    )
    profile = {
        f"p{rank}_mgdl": [_rounded(v) for v in row] for rank, row in zip(PERCENTILES, curves.mgdl.tolist(), strict=True)
    }
    return dict(
        zip(GLUCOSE_KEYS, [*map(_rounded, figures), {"clock_min": curves.clock_min.tolist(), **profile}], strict=True)
    )


def _rounded(value: float | None) -> float | None:
    return None if value is None or isnan(value) else round(value, 2)


def _as_json(report: Report) -> dict[str, object]:
    """What is withheld is null, and `caution` says why."""
    return {
        "start": period_start(report.end, report.period_days).isoformat(),
        "end": report.end.isoformat(),
        "days": report.period_days,
        "readings": report.readings,
        "coverage_percent": _rounded(report.coverage_percent),
        "caution": report_text.caution(report) or None,
        "insulin_u_per_day": _rounded(report.insulin_u_per_day),
        "basal_u_per_day": _rounded(report.basal.amount if report.basal else None),
        "bolus_u_per_day": _rounded(report.bolus.amount if report.bolus else None),
        "carbs_g_per_day": _rounded(report.carbs.amount if report.carbs else None),
        **(_glucose_json(report.glucose) if report.glucose else dict.fromkeys(GLUCOSE_KEYS)),
    }
