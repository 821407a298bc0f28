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


def test_an_unknown_table_lists_its_columns_and_is_read_by_the_column_flag(convert):
    diary = "Aika;VS;Pika\n2025-03-14 08:00;1,24;4\n"
    code, _, err = convert(diary)
    assert (code, "2 “VS” (skip)" in err, "--column NAME=ROLE" in err) == (1, True, True)
    code, out, _ = convert(diary, "--column", "VS=fingerstick:gl", "--column", "3=bolus")
    assert (code, out.splitlines()[1:]) == (0, ["2025-03-14T08:00:00,bolus,4,", "2025-03-14T08:00:00,fingerstick,124,"])


@pytest.mark.parametrize("flag", ["VS", "VS=sugar", "VS=bolus:mmol", "=bolus"])
def test_a_wrong_column_flag_lists_the_roles(convert, capsys, flag):
    with pytest.raises(SystemExit):
        convert("", "--column", flag)
    assert "cgm[:mgdl|mmol|gl]" in capsys.readouterr().err


def test_a_label_is_answered_by_the_flag_that_its_question_names(convert):
    amounts = "Source\tnr\tUnixTime\tTZ\tValue\tLabel\n0\t1\t1741939200\t1\t4\tFast Insuli\n"
    assert "--label 'fast insuli'=ROLE" in convert(amounts)[2]
    assert "09:00:00+01:00,bolus,4," in convert(amounts, "--label", "fast insuli=bolus")[1]


def test_a_result_that_is_hard_to_believe_is_printed_with_a_warning(convert):
    code, out, err = convert("Timestamp,Glucose (mmol/L)\n" + "".join(f"2025-03-14 0{at}:00,1.24\n" for at in range(4)))
    assert (code, out.count("cgm"), "warning: Nearly all readings are low" in err) == (0, 4, True)
