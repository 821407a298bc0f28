"""`glucast backtest`: score the forecasts that could have been made along a file."""

import argparse
import csv
from pathlib import Path

import numpy as np

from app.cli.challengers import CHALLENGERS, add_model_options, challenge, check_model_options
from app.cli.files import add_file_options, load
from app.cli.inputs import input_names
from app.cli.weights import add_weights_option, chosen_weights
from glucose_core.analysis.accuracy.backtest import INPUTS, OURS, scored_from, scores, select_inputs, sensor_rows
from glucose_core.analysis.accuracy.low_warnings import count_lows
from glucose_core.analysis.accuracy.outcomes import series
from glucose_core.errors import GlucastError
from glucose_core.exchange import Export
from glucose_core.forecast.chance.model import LowChances
from glucose_core.forecast.replay import Replay, replay
from glucose_core.words import counted


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a log or a device's export")
    parser.add_argument("--out", type=Path, metavar="CSV", help="write the forecasts made at every sensor reading")
    parser.add_argument(
        "--model",
        choices=(*OURS, *CHALLENGERS),
        default="glucast",
        metavar="NAME",
        help=f"glucast (the app's, and the default), ukf (its filter alone), or one of {', '.join(CHALLENGERS)}",
    )
    parser.add_argument(
        "--inputs",
        type=input_names,
        default=tuple(INPUTS),
        help=f"what the model may see (default: {','.join(INPUTS)})",
    )
    parser.add_argument("--chances", action="store_true", help="add the chance of a low within 2 and 7 hours to --out")
    add_weights_option(parser)
    add_model_options(parser)
    add_file_options(parser)


def run(args: argparse.Namespace) -> None:
    check_model_options(args)
    if args.weights and args.model not in OURS:
        raise GlucastError(f"--weights is for {' and '.join(OURS)}, not for {args.model}.")
    if args.chances and args.model != "glucast":
        raise GlucastError(f"--chances is for glucast; {args.model} gives no chance of a low.")
    export = load(args.file, args)
    if args.out and args.out.exists() and args.out.samefile(args.file):
        raise GlucastError(f"--out names {args.file} itself, which would be overwritten.")
    if not any(entry.kind == "cgm" for entry in export.entries):
        raise GlucastError(f"{args.file} has no sensor readings to forecast from.")

    fallback = None
    if args.model in OURS:
        entries = select_inputs(export.entries, args.inputs)
        made = replay(entries, learned=args.model == "glucast", weights=chosen_weights(args), with_chances=args.chances)
    else:
        theirs = challenge(args, export.entries, lambda entries: select_inputs(entries, args.inputs))
        no_band, fallback = np.full_like(theirs.mgdl, np.nan), theirs.fallback
        made = Replay(list(theirs.readings), theirs.minutes, theirs.mgdl, no_band, no_band, [""] * len(no_band))
    made = sensor_rows(made)
    if args.out:
        _write(args.out, made, export)
    _print_scores(made, args)
    if fallback is not None:
        print(f"Without enough past, the last value stood in at {100 * fallback.mean():.1f} % of readings.")


def _write(path: Path, made: Replay, export: Export) -> None:
    numbers = np.stack([made.mgdl, made.low, made.high], axis=-1).reshape(len(made.readings), -1)
    chances = np.empty((len(numbers), 0)) if made.low_chances is None else made.low_chances
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(
            [
                "time",
                *(f"{c}{minutes}" for minutes in made.minutes for c in ("f", "lo", "hi")),
                "warning",
                *LowChances._fields[: chances.shape[1]],
            ]
        )
        writer.writerows(
            [
                export.stamp(reading),
                *(f"{value:.1f}" if value == value else "" for value in row),
                warning,
                *(f"{chance:.4f}" for chance in lows),
            ]
            for reading, row, warning, lows in zip(
                made.readings, numbers.tolist(), made.warning, chances.tolist(), strict=True
            )
        )


def _print_scores(made: Replay, args: argparse.Namespace) -> None:
    times, mgdl = series(made.readings)
    start = scored_from(times)
    print(
        f"{args.model} on {','.join(args.inputs)}: {counted(len(times), 'reading')} "
        f"over {np.ptp(times) / 1440:.1f} days, "
        f"scored from the {'second' if start > times[0] else 'first'} day. Errors are in mg/dL."
    )
    print(f"{'minutes':>7} {'scored':>7} {'RMSE':>6} {'MAE':>6} {'last value':>11} {'gain %':>7} {'in range %':>11}")
    for score in scores(made):
        figures = (score.model.rmse_mgdl, score.model.mae_mgdl, score.last_value.rmse_mgdl)
        rmse, mae, last, gain, held = (
            "-" if np.isnan(value) else f"{value:.1f}" for value in (*figures, score.gain_percent, score.held_percent)
        )
        print(f"{score.minutes:>7} {score.model.count:>7} {rmse:>6} {mae:>6} {last:>11} {gain:>7} {held:>11}")
    if args.model in OURS:
        lows = count_lows(times, mgdl, np.array(made.warning) == "low", after_min=start)
        print(
            f"Lows: {lows.lows}; warned of: {lows.caught}; early: {lows.early}; false warnings: {lows.false_warnings}."
        )
