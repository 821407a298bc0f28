import pytest

from app.cli import main
from tests.glucose_core.exchange.files import CASES


@pytest.fixture
def convert(tmp_path, capsys):
    def run(content, *flags):
        (path := tmp_path / "file.csv").write_text(content)
        return main(["convert", str(path), *flags]), *capsys.readouterr()

    return run


def test_the_log_goes_to_standard_output_and_skipped_rows_to_standard_error(convert):
    code, out, err = convert("Date,Time,Glucose (mg/dL)\n2025-03-14,08:00,120\n2025-03-14,09:00,oops\n")
    assert (code, out) == (0, "time,kind,value,minutes\n2025-03-14T08:00:00,cgm,120,\n")
    assert "1 row skipped: not a number, such as “oops” (line 3)" in err


def test_an_open_question_names_the_flag_that_answers_it(convert):
    diary = "Date,Time,Glucose\n03/04/2025,08:00,22\n"
    code, out, err = convert(diary)
    assert (code, out) == (1, "")
    assert "--file-unit mgdl or --file-unit mmol" in err
    assert "--dates day-first or --dates month-first" in convert(diary, "--file-unit", "mgdl")[2]
    assert "2025-04-03T08:00:00,cgm,22," in convert(diary, "--file-unit", "mgdl", "--dates", "day-first")[1]


def test_untyped_insulin_is_left_out_with_a_warning_until_a_flag_says(convert):
    markers = (CASES / "carelink_guardian_connect_markers.csv").read_text()
    code, out, err = convert(markers)
    assert (code, "bolus" in out, "--insulin rapid" in err) == (0, False, True)
    assert "bolus,4.5" in convert(markers, "--long-acting-from", "20")[1]


def test_a_file_without_entries_or_with_an_unknown_encoding_fails_with_one_line(convert):
    for flags, cause in (((), "No entries"), (("--encoding", "rot13"), "not the name of a text encoding")):
        code, _, err = convert("time,kind,value,minutes\n", *flags)
        assert (code, cause in err, err.count("\n")) == (1, True, 1)
