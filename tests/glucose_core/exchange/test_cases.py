"""Each sample against its expected log, as exported and as people save it again."""

import csv
import gzip
import io
import re
from datetime import UTC, datetime

import openpyxl
import pytest

from glucose_core.exchange import read_file
from tests.glucose_core.exchange.files import CASES, SAMPLES, read, zipped

TABLES = [path for path in SAMPLES if path.suffix == ".csv"]
TEXTS = [path for path in SAMPLES if path.suffix not in (".zip", ".xlsx")]


def name_of(path):
    return path.stem


@pytest.mark.parametrize("path", SAMPLES, ids=name_of)
def test_an_export_gives_its_expected_entries(path):
    rows = list(csv.DictReader(io.StringIO((CASES / f"{path.stem}.expected.csv").read_text())))
    entries = read_file(path, zone=UTC).entries
    got = sorted((e.time, e.kind, e.minutes or 0, e.value) for e in entries if e.kind not in ("steps", "trend"))
    want = sorted(
        (datetime.fromisoformat(r["time"]).replace(tzinfo=UTC), r["kind"], float(r["minutes"] or 0), float(r["value"]))
        for r in rows
        if r["kind"] != "steps"
    )
    assert [row[:3] for row in got] == [row[:3] for row in want]
    assert [row[3] for row in got] == pytest.approx([row[3] for row in want], rel=0.002)
    steps = sum(entry.value for entry in entries if entry.kind == "steps")
    assert steps == sum(float(row["value"]) for row in rows if row["kind"] == "steps")
    assert entries == sorted(entries, key=lambda entry: entry.time)


SAVED = {
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "a garbled mark": lambda text: ("ï»¿" + text).encode(),
    "mac line ends": lambda text: text.replace("\n", "\r").encode(),
    "empty rows": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("path", TEXTS, ids=name_of)
def test_saving_a_file_another_way_changes_nothing(path, way):
    saved = SAVED[way](path.read_text("utf-8-sig"))
    assert read(saved, path.name).entries == read_file(path, zone=UTC).entries


def cells_of(path):
    text = path.read_text("utf-8-sig")
    return list(csv.reader(io.StringIO(text), delimiter=";" if text.count(";") > text.count(",") else ","))


@pytest.mark.parametrize("separator", ";\t")
@pytest.mark.parametrize("path", TABLES, ids=name_of)
def test_a_european_spreadsheets_copy_gives_the_same_entries(path, separator):
    def respelled(cell):
        cell = re.sub(r"^(\d{4})-(\d\d)-(\d\d)T0?", r"\3.\2.\1 ", cell)
        return re.sub(r"^(\d+)\.(\d+)$", r"\1,\2", cell).upper()

    rows = [["My export"], [], *([respelled(cell) for cell in row] for row in cells_of(path))]
    width = max(map(len, rows))
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(row + [""] * (width - len(row)) for row in rows)
    got, want = read(text.getvalue().encode("cp1252")), read_file(path, zone=UTC)
    assert [(e.time, e.kind, e.value, e.minutes) for e in got.entries] == [
        (e.time, e.kind, e.value, e.minutes) for e in want.entries
    ]


@pytest.mark.parametrize("path", TABLES, ids=name_of)
def test_a_table_saved_as_a_workbook_gives_the_same_entries(path):
    book = openpyxl.Workbook()
    book.active.append(["A cover sheet"])
    sheet = book.create_sheet()
    for row in cells_of(path):
        sheet.append([datetime.fromisoformat(cell) if re.fullmatch(r"[-\d]+T[:\d]+", cell) else cell for cell in row])
    book.save(saved := io.BytesIO())
    assert read(saved.getvalue(), "copy.xlsx").entries == read_file(path, zone=UTC).entries


def test_an_archive_of_overlapping_exports_gives_each_entry_once():
    sample = (CASES / "dexcom_g6_low_high_events.csv").read_bytes()
    archive = zipped({"a.csv": sample, "old/b.csv": sample, "__MACOSX/._a.csv": b"\0\5", "photo.png": b"\x89PNG"})
    assert read(archive).entries == read(sample).entries
