"""The app as on a phone (with a keychain), with a clock that tests move and notes that make saving fail or wait."""

import argparse
import time
from datetime import timedelta
from functools import partial

CLOCK_FILE = "minutes-ahead"
FAILING_NOTE = "Provoke an error"
SLOW_NOTE = "Take your time"
GO_ON_FILE = "go-on"


def move_clock(server, minutes):
    draft = server.data_dir.with_name("draft")
    draft.write_text(str(minutes))
    draft.replace(server.data_dir.with_name(CLOCK_FILE))


def main():
    from app.cli.serve import configure
    from app.shell.app_state import device_clock
    from app.shell.server import serve
    from app.shell.start import start
    from glucose_core.logbook import Logbook

    parser = argparse.ArgumentParser()
    configure(parser)
    args = parser.parse_args()
    ahead, add = args.data_dir.with_name(CLOCK_FILE), Logbook.add

    def clock():
        return device_clock() + timedelta(minutes=float(ahead.read_text()) if ahead.exists() else 0)

    def add_or_fail(self, entries, **options):
        if any(entry.note == FAILING_NOTE for entry in entries):
            raise ValueError(f"cannot save {entries}")
        while any(entry.note == SLOW_NOTE for entry in entries) and not ahead.with_name(GO_ON_FILE).exists():
            time.sleep(0.05)
        return add(self, entries, **options)

    Logbook.add = add_or_fail
    serve(partial(start, data_dir=args.data_dir, keychain=True, clock=clock), args.port, open_browser=False)


if __name__ == "__main__":
    main()
