import json
from datetime import datetime, timedelta

import pytest

from app.cli import follow, main
from glucose_core import Entry
from tests.glucose_core.live.stand_in import APPS, SensorApp


def falling(count, end):
    return [Entry(end - timedelta(minutes=5 * back), "cgm", 100 + 2 * back) for back in reversed(range(count))]


def ago(minutes):
    return datetime.now().astimezone().replace(microsecond=0) - timedelta(minutes=minutes)


@pytest.mark.parametrize("kind", APPS)
@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_once_prints_what_forecast_prints_for_the_same_readings(kind, flags, capsys, tmp_path):
    readings = falling(40, ago(2))
    rows = "".join(f"{entry.time.isoformat()},cgm,{entry.value},\n" for entry in readings)
    (log := tmp_path / "log.csv").write_text(f"time,kind,value,minutes\n{rows}")
    main(["forecast", str(log), *flags])
    expected = capsys.readouterr().out.strip()
    with SensorApp(kind, "secret") as app:
        app.read_all(readings)
        assert main(["follow", "--port", str(app.port), "--secret", "secret", "--once", *flags]) == 0
    assert capsys.readouterr().out.strip() == expected


@pytest.mark.parametrize(
    ("count", "stopped", "status", "reason"),
    [(5, False, 0, "over 20 minutes old"), (0, False, 0, "no readings"), (5, True, 1, "No sensor app answers")],
)
def test_with_nothing_current_it_gives_the_reason(capsys, count, stopped, status, reason):
    with SensorApp() as app:
        app.read_all(falling(count, ago(21)))
        if stopped:
            app.stop()
        assert main(["follow", "--port", str(app.port), "--once", "--json"]) == status
    printed = json.loads(capsys.readouterr().out)
    assert (printed["forecasts"], reason in printed["reason"]) == ([], True)


def test_it_prints_each_new_reading_once_and_outlasts_a_break(capsys, monkeypatch):
    readings = falling(20, ago(0))

    def interrupt():
        raise KeyboardInterrupt

    with SensorApp() as app:
        app.read_all(readings[:-2])
        steps = iter([list, app.stop, list, lambda: (app.read_all(readings[-2:]), app.start()), list, interrupt])
        monkeypatch.setattr(follow, "sleep", lambda seconds: next(steps)())
        assert main(["follow", "--port", str(app.port), "--json"]) == 130
    lines = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [line.get("reading", {}).get("mgdl") for line in lines] == [104, None, 102, 100]
