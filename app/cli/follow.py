"""`glucast follow`: a forecast for each new reading from the sensor app on this device."""

import argparse
import json
import sys
from datetime import datetime
from time import sleep

from app.cli.forecast import as_json, as_text
from app.cli.unit import add_unit_option
from glucose_core.entries import Entry
from glucose_core.forecast.forecaster import Forecaster
from glucose_core.forecast.lookback import memory_start
from glucose_core.forecast.result import FRESH_FOR
from glucose_core.live.address import DEFAULT_PORT, Address, FeedError
from glucose_core.live.follower import Follower, Poll

POLL_EVERY_S = 5


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=int, default=DEFAULT_PORT, metavar="N", help="on 127.0.0.1 (default %(default)s)"
    )
    parser.add_argument("--secret", default="", metavar="S", help="the sensor app's secret, if it has one")
    parser.add_argument("--once", action="store_true", help="print one forecast, or why there is none, and exit")
    parser.add_argument("--json", action="store_true", help="print a line of JSON for each, always in mg/dL")
    add_unit_option(parser)


def run(args: argparse.Namespace) -> None:
    follower, printer = Follower(Address(args.port, args.secret), _now), _Printer(args)
    while True:
        try:
            poll = follower.poll()
        except FeedError as error:
            if args.once:
                printer.reason_as_json(str(error))
                raise
            printer.problem(str(error), is_stopped=True)
        else:
            printer.forecasts(poll)
            follower.confirm(poll)
        if args.once:
            return
        sleep(POLL_EVERY_S)


def _now() -> datetime:
    return datetime.now().astimezone()


class _Printer:
    def __init__(self, args: argparse.Namespace) -> None:
        self._args = args
        self._readings: dict[datetime, Entry] = {}
        self._printed: datetime | None = None
        self._said = "", False

    def forecasts(self, poll: Poll) -> None:
        """At the start only the newest reading gets one. An old reading never does (safety rule 2)."""
        now = _now()
        if poll.entries:
            known = {entry.time: entry for entry in poll.entries} | self._readings
            self._readings = {time: entry for time, entry in known.items() if time >= memory_start(now)}
            times = [entry.time for entry in poll.entries]
            due = [time for time in times if time > self._printed] if self._printed else times[-1:]
            forecaster = Forecaster(list(self._readings.values()))
            for forecast in filter(None, (forecaster.forecast(time) for time in due if now - time <= FRESH_FOR)):
                text = json.dumps(as_json(forecast)) if self._args.json else as_text(forecast, self._args.unit) + "\n"
                print(text, flush=True)
                self._printed = forecast.time
        self.problem(poll.problem, is_stopped=poll.newest is None or now - poll.newest.time > FRESH_FOR)

    def problem(self, text: str, *, is_stopped: bool) -> None:
        """Says it once, and again when the last reading has become too old."""
        if text and (text, is_stopped) != self._said:
            if is_stopped:
                self.reason_as_json(text)
            if is_stopped and not self._args.json:
                print(f"No forecast: {text}", flush=True)
            else:
                print(f"glucast: {text}", file=sys.stderr)
        self._said = text, is_stopped

    def reason_as_json(self, reason: str) -> None:
        if self._args.json:
            print(json.dumps({"time": _now().isoformat(), "forecasts": [], "reason": reason}), flush=True)
