"""`glucast convert`: a device's export, printed as a log."""

import argparse
import io
import sys
from datetime import datetime

from app.cli.files import add_file_options, load
from glucose_core.exchange import write_log
from glucose_core.exchange.parsing.local_time import written_time


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a log or any supported export")
    add_file_options(parser)


def run(args: argparse.Namespace) -> None:
    export = load(args.file, args)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a log is UTF-8 on every system, and notes keep their line ends
        sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="")
    write_log(export.entries, sys.stdout, datetime.isoformat if export.repeats_an_hour else written_time)
