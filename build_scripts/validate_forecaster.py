"""Print the tables of docs/accuracy.md: every person is forecast by weights fitted without them.

python -m build_scripts.fit_forecaster FOLDER... --folds DIR
python -m build_scripts.validate_forecaster FOLDER... DIR
"""

import argparse
import sys
from pathlib import Path

import numpy as np

from build_scripts.fitting.people import fold_files, load_people
from build_scripts.validation.accuracy import print_accuracy
from build_scripts.validation.anomalies import print_hidden_meals, print_wrong_readings
from build_scripts.validation.chances import print_chances
from build_scripts.validation.doing_nothing import print_nights, print_treated_lows
from build_scripts.validation.held_out import HeldOut
from glucose_core.errors import GlucastError
from glucose_core.forecast.weights import load_weights


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", type=Path, nargs="+", metavar="FOLDER")
    parser.add_argument("folds", type=Path, metavar="DIR")
    args = parser.parse_args()
    try:
        held_out = HeldOut(load_people(args.folders), [load_weights(path) for path in fold_files(args.folds)])
    except (GlucastError, OSError) as error:
        sys.exit(str(error))
    print_chances(held_out)
    print_nights(held_out)
    print_treated_lows(held_out)
    print_accuracy(held_out)
    print_wrong_readings(held_out, np.random.default_rng(0))
    print_hidden_meals(held_out)


if __name__ == "__main__":
    main()
