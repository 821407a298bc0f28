"""`glucast forecast`: the forecast from the last entry of a file."""

import argparse
import json
import sys
from collections.abc import Sequence
from typing import Any

from app.cli.files import add_file_options, load
from app.cli.unit import add_unit_option
from app.cli.weights import add_weights_option, chosen_weights
from glucose_core.entries import READING_KINDS, Entry
from glucose_core.errors import GlucastError
from glucose_core.forecast.forecaster import Forecaster
from glucose_core.forecast.result import FRESH_FOR, HORIZONS_MIN, Forecast
from glucose_core.units import Unit


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a log or a device's export")
    parser.add_argument("--json", action="store_true", help="print JSON, always in mg/dL")
    add_unit_option(parser)
    add_weights_option(parser)
    add_file_options(parser)


def run(args: argparse.Namespace) -> None:
    entries = load(args.file, args).entries
    readings = [entry for entry in entries if entry.kind in READING_KINDS]
    if not readings:
        raise GlucastError(f"{args.file} has no glucose reading to forecast from.")
    now = entries[-1].time
    forecast = Forecaster(entries, weights=chosen_weights(args)).forecast(now)
    if forecast is not None:
        print(json.dumps(as_json(forecast)) if args.json else as_text(forecast, args.unit))
    elif args.json:
        print(json.dumps({"time": now.isoformat(), "forecasts": [], "reason": _too_old(readings, entries)}))
        print(f"glucast: {_too_old(readings, entries)}", file=sys.stderr)
    else:
        print(_too_old(readings, entries))


def _too_old(readings: Sequence[Entry], entries: Sequence[Entry]) -> str:
    age_min, limit_min = (span.total_seconds() / 60 for span in (entries[-1].time - readings[-1].time, FRESH_FOR))
    return (
        f"No forecast: at the last entry the newest reading is {age_min:.0f} minutes old, "
        f"and a forecast needs one from the last {limit_min:.0f}."
    )


def as_json(forecast: Forecast) -> dict[str, Any]:
    points = [forecast.at(minutes) for minutes in HORIZONS_MIN]
    return {
        "time": forecast.time.isoformat(),
        "reading": {"time": forecast.reading_time.isoformat(), "mgdl": round(forecast.reading_mgdl, 1)},
        "forecasts": [
            {"minutes": point.minutes, "time": point.time.isoformat()}
            | {name: round(getattr(point, name), 1) for name in ("mgdl", "low", "high", "no_food")}
            for point in points
        ],
        "insulin_on_board_u": round(forecast.insulin_on_board_u, 2),
        "assumes_meal": forecast.assumes_meal,
        "warning": forecast.warning.kind if forecast.warning else None,
        "low_2h": round(forecast.low_2h, 4),
        "low_7h": round(forecast.low_7h, 4),
    }


def as_text(forecast: Forecast, unit: Unit) -> str:
    lines = [
        f"Reading at {forecast.reading_time:%Y-%m-%d %H:%M}: {unit.as_typed(forecast.reading_mgdl)} {unit}",
        f"Insulin on board: {forecast.insulin_on_board_u:.1f} U",
        f"Forecast from {forecast.time:%H:%M}, with the range that holds 8 times in 10:",
    ]
    shows_no_food = forecast.assumes_meal or forecast.no_food_leads or forecast.no_food_low is not None
    for point in map(forecast.at, HORIZONS_MIN):
        line = f"  {point.minutes:>3} min  {point.time:%H:%M}  {unit.rounded(point.mgdl):>4}"
        line += f"  ({unit.rounded(point.low)} to {unit.rounded(point.high)})"
        lines.append(f"{line:<38}without food {unit.rounded(point.no_food)}" if shows_no_food else line)
    lines.append(f"Chance of a low: {_in_ten(forecast.low_2h)} within 2 hours, {_in_ten(forecast.low_7h)} within 7.")
    if forecast.assumes_meal:
        lines.append("A recent bolus has no carbs entry, so the forecast assumes that it came with a meal.")
    if forecast.reading_unlikely:
        lines.append("The newest reading does not fit those before it.")
    if forecast.warning:
        lines.append(f"Warning: {forecast.warning.kind} glucose is likely by {forecast.warning.expected:%H:%M}.")
    return "\n".join([*lines, "These are estimates. Glucast is not a medical device."])


def _in_ten(chance: float) -> str:
    """Never 0, because a small chance is not a promise."""
    return "under 1 in 10" if chance < 0.095 else f"{round(10 * chance)} in 10"
