import json

import pytest

from app.cli import main
from tests.glucose_core.analysis.logs import at, readings


@pytest.fixture
def log(tmp_path):
    """Six days at 300, then two weeks that alternate between 60, 100, 140 and 200 by the hour."""
    entries = readings([300] * 6 * 288 + ([60] * 12 + [100] * 12 + [140] * 12 + [200] * 12) * 84)
    rows = [f"{at(0).isoformat()},basal_rate,1,", *(f"{e.time.isoformat()},cgm,{e.value}," for e in entries)]
    path = tmp_path / "log.csv"
    path.write_text("\n".join(["time,kind,value,minutes", *rows]))
    return path


def test_json_gives_the_last_two_weeks_by_default(log, capsys):
    assert main(["report", str(log), "--json"]) == 0
    out, err = capsys.readouterr()
    expected = {
        "mean_mgdl": 125,
        "cv_percent": 41.38,
        "gmi_percent": 6.3,
        "in_range_percent": 50,
        "below_70_percent": 25,
    }
    assert json.loads(out).items() >= {**expected, "events_below_70": 84, "basal_u_per_day": 24}.items()
    assert err == ""


def test_a_short_period_withholds_gmi_and_still_writes_the_pdf(log, tmp_path, capsys):
    assert main(["report", str(log), "--days", "2", "--unit", "mmol/L", "--out", str(tmp_path / "r.pdf")]) == 0
    out, err = capsys.readouterr()
    assert "6.9 mmol/L" in out
    assert "GMI is withheld" in err
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")


def test_under_a_day_of_readings_gives_nulls_and_the_reason(log, capsys):
    log.write_text("\n".join(log.read_text().splitlines()[:100]))
    assert main(["report", str(log), "--json"]) == 0
    figures = json.loads(capsys.readouterr().out)
    assert (figures["mean_mgdl"], figures["in_range_percent"], figures["readings"]) == (None, None, 98)
    assert "24 hours" in figures["caution"]


@pytest.mark.parametrize("flags", [["--days", "0"], ["--days", "two"], ["--days", "99999999999"], ["--unit", "g/L"]])
def test_a_bad_option_is_refused_by_name(log, flags, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["report", str(log), *flags])
    assert repr(flags[1]) in capsys.readouterr().err


def test_the_pdf_never_overwrites_the_log(log, capsys):
    before = log.read_bytes()
    assert main(["report", str(log), "--out", str(log)]) == 1
    assert "overwrite" in capsys.readouterr().err
    assert log.read_bytes() == before


def test_a_file_without_readings_is_refused(log, capsys):
    log.write_text("\n".join(log.read_text().splitlines()[:2]))
    assert main(["report", str(log)]) == 1
    assert "no glucose reading" in capsys.readouterr().err
