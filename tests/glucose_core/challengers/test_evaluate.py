"""`glucast evaluate` and the published models of `glucast backtest`, on simulated people."""

import csv
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import ttest_1samp

from app.cli import main
from glucose_core.challengers.evaluation import running
from glucose_core.challengers.evaluation.cache import ResultCache
from glucose_core.challengers.evaluation.comparison import paired
from glucose_core.challengers.evaluation.jobs import Run, plan
from glucose_core.challengers.evaluation.output.table import ResultTable
from glucose_core.challengers.evaluation.people import EvaluationError, gather, with_cohorts
from glucose_core.entries import Entry
from tests.glucose_core.challengers.logs import START, at, readings, simulated

OHIO_TAGS = {"cgm": "glucose_level", "basal_rate": "basal", "bolus": "bolus", "carbs": "meal"}


def write_log(path, entries):
    rows = (f"{entry.time.isoformat()},{entry.kind},{entry.value},{entry.minutes or ''}" for entry in entries)
    path.write_text("\n".join(["time,kind,value,minutes", *rows]))
    return str(path)


def write_ohio(path, entries):
    events = dict.fromkeys(OHIO_TAGS, "")
    for entry in (entry for entry in entries if entry.kind in OHIO_TAGS and not entry.minutes):
        stamp = entry.time.strftime("%d-%m-%Y %H:%M:%S")
        events[entry.kind] += {
            "bolus": f'<event ts_begin="{stamp}" ts_end="{stamp}" type="normal" dose="{entry.value}"/>',
            "carbs": f'<event ts="{stamp}" carbs="{entry.value}"/>',
        }.get(entry.kind, f'<event ts="{stamp}" value="{entry.value}"/>')
    sections = "".join(f"<{tag}>{events[kind]}</{tag}>" for kind, tag in OHIO_TAGS.items())
    path.write_text(f'<patient id="1" weight="99" insulin_type="Novolog">{sections}</patient>')
    return str(path)


def rows_of(path, **wanted):
    with path.open(newline="", encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if wanted.items() <= row.items()]


def crowd(count):
    return gather([(Path(f"p{seed}.csv.gz"), simulated(1.2, seed, sensor_min=15)) for seed in range(count)])


def split_at(entries, days):
    cut = START + timedelta(days=days)
    return [entry for entry in entries if entry.time < cut], [entry for entry in entries if entry.time >= cut]


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    files = [
        write_log(folder / "=ramp$_$.csv", readings(100 + 0.5 * np.arange(500))),
        write_log(folder / "pump.csv", simulated(2)),
        write_log(folder / "slow.csv", simulated(2, 1, sensor_min=15, carbs=False)),
    ]
    options = ["--models", "glucast,last,kf", "--inputs", "cgm", "--inputs", "carbs,cgm", "--jobs", "2"]
    assert main(["evaluate", *files, *options, "--out", str(folder / "out")]) == 0
    return folder / "out"


def test_the_last_value_on_a_ramp_is_off_by_the_rise_from_the_second_day_on(report):
    (row,) = rows_of(report / "per-person.csv", model="last", person="'=ramp$_$", minutes="30")
    assert (row["forecasts"], row["rmse_mgdl"], row["mae_mgdl"]) == (str(500 - 288 - 6), "3.000", "3.000")
    assert float(row["mape_percent"]) == pytest.approx(np.mean(300 / (100 + 0.5 * np.arange(294, 500))), abs=0.001)


def test_overall_figures_and_differences_are_means_over_people(report):
    def rmse(model):
        rows = rows_of(report / "per-person.csv", model=model, inputs="cgm", minutes="60")
        return np.array([float(row["rmse_mgdl"]) for row in rows])

    wanted = {"model": "kf", "inputs": "cgm", "sensor": "all", "minutes": "60"}
    (overall,) = rows_of(report / "overall.csv", **wanted)
    (difference,) = rows_of(report / "model-differences.csv", metric="RMSE", **wanted)
    interval = ttest_1samp(rmse("kf") - rmse("glucast"), 0).confidence_interval()
    assert float(overall["rmse_mgdl"]) == pytest.approx(rmse("kf").mean(), abs=0.002)
    assert (float(difference["low"]), float(difference["high"])) == pytest.approx(interval, abs=0.01)


def test_an_input_is_judged_only_on_the_people_who_recorded_it(report):
    rows = rows_of(report / "input-differences.csv", minutes="60", metric="RMSE")
    assert [(row["model"], row["inputs"], row["people"]) for row in rows] == [
        ("glucast", "cgm+carbs", "1"),
        ("kf", "cgm+carbs", "1"),
    ]


def test_the_report_has_its_figures_grids_and_times(report):
    page = (report / "report.md").read_text(encoding="utf-8")
    for name in ("errors", "differences", "forecast-and-outcome", "correlations", "grids-kf"):
        assert f"({name}.png)" in page
        assert (report / f"{name}.png").read_bytes().startswith(b"\x89PNG")
    assert "shipped ones" in page
    for row in rows_of(report / "grids.csv"):
        assert sum(float(share) for name, share in row.items() if name.startswith("Parkes")) == pytest.approx(100, 1e-3)
    assert float(rows_of(report / "filter-steps.csv", model="kf")[0]["predict, µs"]) > 0
    assert float(rows_of(report / "correlations.csv", **{"": "bolus"})[0]["carbs"]) > 0.5


def test_ohio_files_give_the_papers_tables_from_the_test_part_alone(tmp_path, capsys):
    training, testing = split_at(simulated(1), 0.75)
    files = [
        write_ohio(tmp_path / "901-ws-testing.xml", testing),
        write_ohio(tmp_path / "901-ws-training.xml", training),
    ]
    options = ["--models", "ukf,kf", "--inputs", "paper", "--jobs", "1", "--out", str(tmp_path)]
    assert main(["evaluate", *files, *options]) == 0
    assert "test file only: 1" in capsys.readouterr().out
    scored = rows_of(tmp_path / "per-person.csv", person="901", minutes="5")
    assert {row["forecasts"] for row in scored} == {str(sum(entry.kind == "cgm" for entry in testing) - 1)}
    first, second, third = (rows_of(tmp_path / f"paper-table-{number}.csv") for number in (1, 2, 3))
    assert len({(row["inputs"], row["model"]) for row in first}) == len(second) == 16
    assert [row["person"] for row in third] == ["901", "Average"]
    proposed = rows_of(tmp_path / "paper-table-2.csv", inputs="cgm+basal+bolus", model="ukf")[0]
    assert third[-1]["RMSE 120 min"] == proposed["RMSE 120 min"] != ""


def test_a_population_model_on_ohio_files_learns_from_training_parts_only():
    files = []
    for seed in (0, 1):
        training, testing = split_at(simulated(1.2, seed), 0.8)
        files += [(Path(f"90{seed}-ws-training.xml"), training), (Path(f"90{seed}-ws-testing.xml"), testing)]
    people = gather(files)
    (job,) = plan(Run("lightgbm", ("cgm",)), people, ())
    assert job.people == job.training_logs == ("900", "901")
    assert [entry for entry in people[1].training_entries() if entry.kind == "cgm"] == [
        entry for entry in training if entry.kind == "cgm"
    ]


def test_population_models_and_weights_hold_out_each_fold():
    people = crowd(6)
    jobs = plan(Run("lightgbm", ("cgm",)), people, ())
    assert [job.people for job in jobs] == [("p0", "p4"), ("p1", "p5"), ("p2",), ("p3",)]
    assert all({*job.training_logs} == {person.name for person in people} - {*job.people} for job in jobs)
    assert [job.weights for job in plan(Run("glucast", ("cgm",)), people, "abcd")] == list("abcdab")


def test_a_second_file_of_the_same_person_is_not_learned_from():
    logs = {"a": simulated(2), "b": simulated(2)[50:], "c": simulated(2, 1)}
    jobs = plan(Run("lightgbm", ("cgm",)), gather([(Path(name), log) for name, log in logs.items()]), ())
    assert {job.people: job.training_logs for job in jobs} == {("a", "b"): ("c",), ("c",): ("a", "b")}


def test_tg_danet_learns_within_a_cohort_and_from_everyone_for_a_lone_member(tmp_path):
    (tmp_path / "cohorts.csv").write_text("name,age,sex\np0,25,F\np1,20-40,female\np2,39,m\n")
    jobs = plan(Run("tg-danet", ("cgm",)), with_cohorts(crowd(3), tmp_path / "cohorts.csv"), ())
    assert {job.people: job.training_logs for job in jobs} == {
        ("p0",): ("p1",),
        ("p1",): ("p0",),
        ("p2",): ("p0", "p1"),
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [("who,age\n", "header"), ("name,age,sex\np0,old,f\n", "line 2"), ("name,age,sex\nx,30,f\n", "no row for p0")],
)
def test_a_bad_cohort_file_is_refused_with_its_cause(tmp_path, text, message):
    (tmp_path / "cohorts.csv").write_text(text)
    with pytest.raises(EvaluationError, match=message):
        with_cohorts(crowd(1), tmp_path / "cohorts.csv")


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a/x.csv": simulated(2), "b/x.csv.gz": simulated(2, 1)}, "Two files are named x"),
        ({"x.csv": [Entry(at(0), "bolus", 1)]}, "no sensor readings"),
        ({"x.csv": readings([100, 120], every_min=300)}, "nothing to score"),
        ({"1-ws-training.xml": simulated(2), "1-ws-testing.xml": simulated(1)}, "does not follow"),
    ],
)
def test_files_that_make_no_comparison_are_refused(files, message):
    with pytest.raises(EvaluationError, match=message):
        gather([(Path(name), entries) for name, entries in files.items()])


@pytest.mark.parametrize(
    "option", [["--models", "lstm"], ["--inputs", "bolus"], ["--inputs", "cgm,x"], ["--jobs", "0"]]
)
def test_a_bad_option_is_named(option, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["evaluate", "x.csv", *option])
    assert f"argument {option[0]}" in capsys.readouterr().err


def test_the_cache_redoes_only_changed_data_and_damaged_files(tmp_path, monkeypatch):
    def forecast(people):
        worked.clear()
        return running.forecast_all([run], people, (), 1, ResultCache(tmp_path, people))[run]

    run, worked, work = Run("linear", ("cgm",)), [], running.work
    monkeypatch.setattr(running, "work", lambda job, people: worked.append(job.people) or work(job, people))
    first, again = forecast(crowd(2)), forecast(crowd(2))
    assert worked == []
    np.testing.assert_array_equal(first["p1"].mgdl, again["p1"].mgdl)
    forecast(gather([(Path("p0"), simulated(1.2, 7, sensor_min=15))]))
    assert worked == [("p0",)]
    for path in tmp_path.iterdir():
        path.write_bytes(path.read_bytes()[:100])
    forecast(crowd(2))
    assert worked == [("p0",), ("p1",)]


def test_one_person_gives_a_difference_without_an_interval():
    assert paired(np.array([-2.0, np.nan])) == pytest.approx((1, 1, -2, np.nan, np.nan), nan_ok=True)


def test_a_name_stays_text_in_markdown():
    assert ResultTable(["person"], [["a|<b>\n"]]).markdown().endswith(r"| a\|\<b\> |")


def test_backtest_runs_a_published_model_with_a_row_for_each_reading_and_no_band(tmp_path):
    log = write_log(tmp_path / "log.csv", simulated(1.5))
    assert main(["backtest", log, "--model", "kf", "--out", str(tmp_path / "out.csv")]) == 0
    rows = rows_of(tmp_path / "out.csv")
    assert len(rows) == sum(entry.kind == "cgm" for entry in simulated(1.5))
    assert all(40 <= float(row["f60"]) <= 400 and row["lo60"] == "" for row in rows)


def test_backtest_does_not_train_on_the_file_that_it_scores(tmp_path, capsys):
    pytest.importorskip("lightgbm")
    own, other = (write_log(tmp_path / f"{seed}.csv", simulated(1.5, seed)) for seed in (0, 1))
    for name, training in (("both", [own, other]), ("other", [other])):
        assert main(["backtest", own, "--model", "lightgbm", "--out", str(tmp_path / name), "--train", *training]) == 0
    assert capsys.readouterr().err.count("not trained on") == 1
    assert (tmp_path / "both").read_text() == (tmp_path / "other").read_text()
