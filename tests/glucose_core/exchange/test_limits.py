import gzip
import random

import pytest

from glucose_core.errors import GlucastError
from glucose_core.exchange import FileError, limits, read_file
from tests.glucose_core.exchange.files import CASES, read, zipped
from tests.glucose_core.exchange.fuzzing import damaged_file

LOG = b"time,kind,value,minutes\n2025-03-14T08:00:00,cgm,100,\n"
SGV = '{"sgv": 100, "date": 1741939200000'
REFUSED = {
    "empty": lambda: b"",
    "a PDF": lambda: b"%PDF-1.7\n",
    "a Glucast backup": lambda: b"Glucast backup\n\0\1",
    "not a text file": lambda: random.Random(0).randbytes(5000),
    "not an export": lambda: b"name,price\nbread,2\n",
    "damaged or was cut": lambda: zipped({"log.csv": LOG})[:-30],
    "was cut short": lambda: gzip.compress(LOG)[:-12],
    "ends early": lambda: f"[{SGV}}},{SGV}",
    "damaged at line 2": lambda: f"[{SGV}}},\n{SGV} oops" + " " * 50 + "}]",
    "nested more than 64": lambda: f'[{SGV}, "a": {"[" * 100}{"]" * 100}}}]',
    "is nested more": lambda: f'[{SGV}, "a": {"[" * 100_000}',
    "nested more than 2": lambda: zipped({"a.zip": zipped({"b.zip": zipped({"log.csv": LOG})})}),
    "unpacks to too much": lambda: zipped({"log.csv": LOG + b"\n" * 20_000_000}),
    "times its packed size": lambda: gzip.compress(LOG + b"\n" * 20_000_000),
    "500 times": lambda: gzip.compress(LOG) + gzip.compress(b"\n" * 1_000_000) * 5000,
    "line is longer": lambda: LOG + b"x" * 5_000_000,
    "record at line 1 is longer": lambda: f'[{SGV}, "a": "{"x" * 9_000_000}',
    "tag at line 1 is longer": lambda: "<HealthData><Record " + "x" * 9_000_000,
    "workbook is damaged": lambda: zipped({"xl/workbook.xml": "<workbook"}),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(cause):
    with pytest.raises(FileError, match=cause):
        read(REFUSED[cause]())


@pytest.mark.parametrize(
    ("limit", "content", "cause"),
    [
        ("FILE_BYTES", LOG, "file is too large"),
        ("TABLE_BYTES", gzip.compress(LOG), "table is too large"),
        ("JSON_BYTES", f"[{SGV}}}]", "JSON is too large"),
        ("XML_BYTES", "<HealthData></HealthData>", "XML is too large"),
        ("ENTRIES", LOG * 9, "more than 5 entries"),
        ("ARCHIVE_MEMBERS", zipped({f"{number}.csv": LOG for number in range(6)}), "5 files"),
        ("UNREADABLE_ROWS", LOG + b"a,b,c\n" * 9, "cannot be read"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isupper() else "",
)
def test_a_file_past_a_limit_is_refused(monkeypatch, limit, content, cause):
    read(content)
    monkeypatch.setattr(limits, limit, 5)
    with pytest.raises(FileError, match=cause):
        read(content)


def test_a_missing_file_or_a_folder_is_named(tmp_path):
    for path in (tmp_path / "none.csv", tmp_path):
        with pytest.raises(FileError, match="Cannot open"):
            read_file(path)


@pytest.mark.parametrize("name", ["mysugr_english_12h.csv", "tandem_source.zip"])
def test_progress_can_stop_the_reading(name):
    class Stop(GlucastError):
        pass

    def stop(share):
        assert 0 <= share <= 1
        raise Stop

    with pytest.raises(Stop):
        read_file(CASES / name, progress=stop)


def test_damaged_files_give_entries_in_order_or_a_clear_refusal():
    read_whole = 0
    for seed in range(1000):
        name, content = damaged_file(random.Random(seed))
        try:
            entries = read(content, name).entries
        except FileError:
            continue
        read_whole += 1
        assert entries == sorted(entries, key=lambda entry: entry.time), seed
    assert read_whole > 300
