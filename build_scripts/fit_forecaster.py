"""Refit the forecaster's weights from folders of logs, one for each person.

    python -m build_scripts.fit_forecaster FOLDER...              the shipped weights, from everyone
    python -m build_scripts.fit_forecaster FOLDER... --folds DIR  DIR/fold0.npz to fold3.npz, for validation

Fold k is fitted without the people whose place in the name-sorted list, modulo 4, is k.
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import glucose_core.forecast
from build_scripts.fitting.chance_net import fit_chance_net
from build_scripts.fitting.constants import fit_constants
from build_scripts.fitting.examples import make_examples
from build_scripts.fitting.interval_net import fit_interval_net
from build_scripts.fitting.people import TrainingLog, fold_files, load_people
from build_scripts.fitting.residual_net import fit_residual_net
from glucose_core.errors import GlucastError
from glucose_core.forecast.weights import SHIPPED_FILE, Weights, save_weights

SEED = 0
ROUNDS = 10  # of the least squares for the filter's constants


def fit(people: Sequence[TrainingLog]) -> Weights:
    rng = np.random.default_rng(SEED)
    process_model = fit_constants(people, rng, ROUNDS)
    examples = make_examples(process_model, people, rng)
    correction = fit_residual_net(examples, rng)
    spread = fit_interval_net(examples, correction, rng)
    del examples
    return Weights(process_model, correction, spread, fit_chance_net(people, rng))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", type=Path, nargs="+", metavar="FOLDER")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--out", type=Path, default=Path(glucose_core.forecast.__file__).with_name(SHIPPED_FILE))
    where.add_argument("--folds", type=Path, metavar="DIR")
    args = parser.parse_args()
    try:
        people = load_people(args.folders)
    except GlucastError as error:
        sys.exit(str(error))
    jobs = {args.out: people}
    if args.folds:
        args.folds.mkdir(parents=True, exist_ok=True)
        jobs = {path: [p for p in people if p.fold != k] for k, path in enumerate(fold_files(args.folds))}
    for path, members in jobs.items():
        with threadpool_limits(1):  # sums then run in one order, so a fit can be repeated exactly
            save_weights(fit(members), path)
        print(f"{path}: fitted on {len(members)} people", file=sys.stderr)


if __name__ == "__main__":
    main()
