"""The `--inputs` flag."""

import argparse

from glucose_core.analysis.accuracy.backtest import INPUTS


def input_names(text: str) -> tuple[str, ...]:
    names = tuple(name.strip().lower() for name in text.split(","))
    for name in names:
        if name not in INPUTS:
            raise argparse.ArgumentTypeError(f"{name!r} is not an input; choose from {', '.join(INPUTS)}")
    if "cgm" not in names:
        raise argparse.ArgumentTypeError("there is no forecast without cgm")
    return names
