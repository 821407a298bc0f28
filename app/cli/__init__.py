"""The `glucast` command.

Each subcommand is a module here with `configure(parser)` and `run(args)`. Only the one that was asked
for is imported, so that starting the app loads no numerical library.
"""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence

from glucose_core.errors import GlucastError

COMMANDS = {
    "forecast": "forecast from the last entry of a file",
    "follow": "forecast from each new reading of the sensor app on this device",
    "backtest": "score the forecasts that could have been made along a file",
    "convert": "print a device's export as a log",
    "report": "the clinic report",
    "evaluate": "compare models and inputs over many people",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if words and words[0] in COMMANDS:
        name = words.pop(0)
        parser = argparse.ArgumentParser(prog=f"glucast {name}", description=COMMANDS[name])
    else:
        name = "serve"
        parser = argparse.ArgumentParser(
            prog="glucast",
            description="Open Glucast in the browser, or run one of the commands below.",
            epilog="commands:\n" + "\n".join(f"  {command:<10}{text}" for command, text in COMMANDS.items()),
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
    command = importlib.import_module(f"app.cli.{name}")
    command.configure(parser)
    args = parser.parse_args(words)
    try:
        command.run(args)
        sys.stdout.flush()
    except BrokenPipeError:  # a reader such as `head` has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (GlucastError, OSError) as error:
        print(f"glucast: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
