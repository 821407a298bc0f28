"""`glucast`: serve the app to this computer's own browser."""

import argparse
from functools import partial
from pathlib import Path

from app.device.paths import default_data_dir
from glucose_core import Accounts

PORTS = range(65536)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=_port, metavar="N", help="default: 8550, or any free port if that is taken")
    parser.add_argument(
        "--data-dir",
        type=Path,
        metavar="DIR",
        default=default_data_dir(),
        help="where accounts are kept (default: %(default)s)",
    )
    parser.add_argument("--no-browser", action="store_true", help="print the address without opening it")
    parser.add_argument("--version", action="store_true", help="print the version and exit")


def run(args: argparse.Namespace) -> None:
    if args.version:
        from importlib.metadata import version

        print(f"glucast {version('glucast')}")
        return
    data_dir = args.data_dir.expanduser().resolve()
    Accounts(data_dir)  # an unusable folder is reported here, not after a browser has opened

    from app.shell.server import serve  # only now, so that --help and mistakes are answered at once
    from app.shell.start import start

    serve(partial(start, data_dir=data_dir), args.port, open_browser=not args.no_browser)


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) not in PORTS:
        raise argparse.ArgumentTypeError(f"a port is a number from 0 to {PORTS[-1]}, not {text!r}")
    return int(text)
