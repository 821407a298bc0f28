"""`glucast evaluate`: models and inputs side by side, over many people."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from app.cli.files import add_file_options, load
from app.cli.inputs import input_names
from glucose_core.analysis.accuracy.backtest import INPUTS, OURS
from glucose_core.challengers.evaluation.cache import ResultCache
from glucose_core.challengers.evaluation.comparison import Comparison, runs_of
from glucose_core.challengers.evaluation.jobs import MODEL_NAMES, Inputs
from glucose_core.challengers.evaluation.output.paper import EIGHT_SETS
from glucose_core.challengers.evaluation.output.report import score_table, write_report
from glucose_core.challengers.evaluation.people import FOLDS, Participant, gather, training_logs, with_cohorts
from glucose_core.challengers.evaluation.running import forecast_all
from glucose_core.challengers.registry import MODELS, find
from glucose_core.forecast.weights import load_weights

QUICK_MODELS = ("glucast", "ukf", "kf", "linear", "last")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files", nargs="+", type=Path, metavar="FILE", help="one for each person, or OhioT1DM's training and test files"
    )
    add(
        "--models",
        type=_models,
        default=QUICK_MODELS,
        metavar="NAME,...",
        help=f"`all`, or any of {', '.join(MODEL_NAMES)}. The others are held against the first "
        f"(default: {','.join(QUICK_MODELS)})",
    )
    add(
        "--inputs",
        type=_input_sets,
        action="extend",
        metavar="NAME,...",
        help=f"a set of {', '.join(INPUTS)}, or `paper` for the eight sets of Ayfer et al. Repeat it to compare sets "
        "with the first (default: every input)",
    )
    add(
        "--out",
        type=Path,
        default=Path("evaluation"),
        metavar="DIR",
        help="for tables and figures (default: evaluation)",
    )
    add("--jobs", type=_count, default=os.cpu_count() or 1, metavar="N", help="processes (default: one for each core)")
    add("--cohorts", type=Path, metavar="CSV", help="name,age,sex for each person: tg-danet fits one model per cohort")
    add(
        "--weights",
        nargs=FOLDS,
        type=Path,
        default=(),
        metavar="NPZ",
        help="for glucast and ukf, weights fitted without each fold; a fold is a file's place by name, modulo 4",
    )
    add(
        "--cache", type=Path, metavar="DIR", help="keep finished work here and reuse it; empty it when the code changes"
    )
    add_file_options(parser)


def run(args: argparse.Namespace) -> None:
    input_sets = list(dict.fromkeys(args.inputs or [tuple(INPUTS)]))
    runs = runs_of(args.models, input_sets)
    for name in args.models:  # a missing library or a wrong file is reported before the long work, not after
        if name in MODELS:
            find(name)
    for path in args.weights:
        load_weights(path)
    people = gather([(path, load(path, args).entries) for path in args.files])
    if args.cohorts:
        people = with_cohorts(people, args.cohorts)
    args.out.mkdir(parents=True, exist_ok=True)

    results = forecast_all(
        runs, people, args.weights, args.jobs, ResultCache(args.cache, people) if args.cache else None
    )
    comparison, notes = Comparison(people, args.models, input_sets, results), _notes(args, people)
    write_report(comparison, args.out, notes)
    print(f"RMSE in mg/dL. {' '.join(notes)}\n\n{score_table(comparison, 'RMSE', people).markdown()}")
    print(f"glucast: the tables and figures are in {args.out / 'report.md'}", file=sys.stderr)


def _notes(args: argparse.Namespace, people: Sequence[Participant]) -> list[str]:
    split = sum(person.test_from is not None for person in people)
    notes = [f"People: {len(people)}."]
    if split:
        notes.append(f"Scored on their test file only: {split}.")
    if split < len(people):
        notes.append(f"Scored from their second day on (a log under 36 hours whole): {len(people) - split}.")
    if set(OURS) & set(args.models):
        notes.append(
            "Glucast's weights were those given for each person's fold."
            if args.weights
            else "Glucast's weights were the shipped ones, which flatter it on the people they were fitted on "
            "(from AZT1D, T1D-UOM and HUPA-UCM); for those, give --weights."
        )
    population = [name for name in args.models if name in MODELS and MODELS[name].population]
    if population and not all(training_logs(person, people, by_cohort=False) for person in people):
        notes.append(f"With nobody else to learn from, {' and '.join(population)} learned from a person's own past.")
    return notes


def _models(text: str) -> list[str]:
    names = list(MODEL_NAMES if text == "all" else dict.fromkeys(name.strip() for name in text.split(",")))
    if unknown := [name for name in names if name not in MODEL_NAMES]:
        raise argparse.ArgumentTypeError(f"{unknown[0]!r} is not a model; choose from {', '.join(MODEL_NAMES)}")
    return names


def _input_sets(text: str) -> list[Inputs]:
    return EIGHT_SETS if text == "paper" else [tuple(name for name in INPUTS if name in input_names(text))]


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)
