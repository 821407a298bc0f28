import csv
import json

import pytest

from app.cli import main
from glucose_core.entries import Entry
from glucose_core.exchange import write_log
from tests.glucose_core.forecast.logs import NOW, ago, forecast, now, readings, simulated


@pytest.fixture
def log(tmp_path):
    def write(entries):
        path = tmp_path / "log.csv"
        with path.open("w", encoding="utf-8", newline="") as file:
            write_log(entries, file)
        return str(path)

    return write


def backtest(path, out, *flags):
    assert main(["backtest", path, "--out", str(out), *flags]) == 0
    with out.open(newline="") as file:
        return list(csv.DictReader(file))


def test_forecast_prints_the_apps_forecast_as_json(log, capsys):
    entries = [*readings([110, 115, 121]), *now(bolus=4)]
    assert main(["forecast", log(entries), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert [row["minutes"] for row in printed["forecasts"]] == [5, 30, 60, 120]
    for name in ("mgdl", "low", "high", "no_food"):
        assert printed["forecasts"][3][name] == round(getattr(forecast(entries).at(120), name), 1)


def test_forecast_says_when_it_assumes_a_meal(log, capsys):
    assert main(["forecast", log(now(cgm=108, bolus=4)), "--unit", "mmol"]) == 0
    text = capsys.readouterr().out
    assert "6.0 mmol/L" in text
    assert "assumes that it came with a meal" in text
    assert "without food" in text


def test_forecast_gives_no_numbers_from_an_old_reading(log, capsys):
    assert main(["forecast", log([Entry(ago(45), "cgm", 100), *now(bolus=2)]), "--json"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["forecasts"] == []
    assert "45 minutes old" in printed.err


def test_backtest_writes_a_row_for_every_sensor_reading(log, tmp_path, capsys):
    entries = [*simulated(3, seed=1), Entry(NOW, "cgm", 140), Entry(NOW, "fingerstick", 150)]
    rows = backtest(log(entries), tmp_path / "out.csv")
    assert ",".join(rows[0]) == "time,f5,lo5,hi5,f30,lo30,hi30,f60,lo60,hi60,f120,lo120,hi120,warning"
    assert [row["time"] for row in rows] == [entry.time.isoformat() for entry in entries if entry.kind == "cgm"]
    assert rows[-1] == rows[-2]
    assert float(rows[-1]["hi60"]) == pytest.approx(forecast(entries).at(60).high, abs=0.1)
    assert "scored from the second day" in capsys.readouterr().out


def test_backtest_sees_only_the_chosen_inputs(log, tmp_path):
    entries, out = simulated(3, seed=1), tmp_path / "out.csv"
    chosen, everything = backtest(log(entries), out, "--inputs", "cgm,basal,bolus"), backtest(log(entries), out)
    assert chosen == backtest(log([entry for entry in entries if entry.kind != "carbs"]), out)
    assert chosen != everything


def test_a_model_without_bands_leaves_them_empty(log, tmp_path):
    rows = backtest(log(readings([100, 110])), tmp_path / "out.csv", "--model", "last")
    assert (rows[1]["f30"], rows[1]["lo30"], rows[1]["warning"]) == ("110.0", "", "")


@pytest.mark.parametrize(
    ("entries", "words", "cause"),
    [
        (now(bolus=1), ["forecast", "{}"], "no glucose reading"),
        (now(bolus=1), ["backtest", "{}"], "no sensor readings"),
        (now(cgm=100), ["backtest", "{}", "--out", "{}"], "would be overwritten"),
        (now(cgm=100), ["backtest", "{}", "--weights", "{}"], "not a weights file"),
        (now(cgm=100), ["backtest", "{}", "--out", "{}/nowhere.csv"], "nowhere.csv"),
    ],
)
def test_bad_input_is_named(log, capsys, entries, words, cause):
    assert main([word.format(log(entries)) for word in words]) == 1
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize(("inputs", "cause"), [("cgm,insulin", "'insulin' is not an input"), ("bolus", "without cgm")])
def test_bad_inputs_are_refused(capsys, inputs, cause):
    with pytest.raises(SystemExit, match="2"):
        main(["backtest", "log.csv", "--inputs", inputs])
    assert cause in capsys.readouterr().err


def test_both_commands_give_the_chance_of_a_low(log, tmp_path, capsys):
    entries = [*readings([130, 118, 105, 94]), *now(bolus=1, carbs=0)]
    assert main(["forecast", log(entries), "--json"]) == 0
    printed, made = json.loads(capsys.readouterr().out), forecast(entries)
    assert (printed["low_2h"], printed["low_7h"]) == (round(made.low_2h, 4), round(made.low_7h, 4))
    last = backtest(log(entries), tmp_path / "out.csv", "--chances")[-1]
    assert list(last)[-3:] == ["warning", "low_2h", "low_7h"]
    assert [float(last["low_2h"]), float(last["low_7h"])] == pytest.approx([made.low_2h, made.low_7h], abs=2e-4)


def test_a_model_without_a_chance_of_a_low_says_so(log, capsys):
    assert main(["backtest", log(readings([120] * 3)), "--chances", "--model", "kf"]) != 0
    assert "kf gives no chance of a low" in capsys.readouterr().err
