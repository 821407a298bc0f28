"""What the tests of the readers share."""

import csv
import io
import json
import zipfile
from datetime import UTC
from pathlib import Path

import openpyxl

from glucose_core.delivery import PumpDelivery
from glucose_core.exchange import Answers, read_file

CASES = Path(__file__).parent / "cases"  # invented values and identities
SAMPLES = sorted(path for path in CASES.iterdir() if not path.name.endswith((".expected.csv", ".gitattributes")))


def read(content, name="file.csv", zone=UTC, **answers):
    if isinstance(content, list | dict):
        content = json.dumps(content, indent=1)
    return read_file(
        content.encode() if isinstance(content, str) else content, Answers(**answers), name=name, zone=zone
    )


def facts(export):
    """Such as "03-14 08:00 bolus 3 for 90", in UTC."""
    return [
        f"{entry.time.astimezone(UTC):%m-%d %H:%M} {entry.kind} {round(entry.value, 2):g}"
        + (f" for {entry.minutes:g}" if entry.minutes else "")
        for entry in export.entries
    ]


def timed(export):
    """The facts without their date."""
    return [fact[6:] for fact in facts(export)]


def pumped_u(export):
    """The basal up to the last entry, or to the end of a temporary rate that is running then."""
    last = export.entries[-1]
    delivery = PumpDelivery.from_entries(export.entries, last.time.timestamp() / 60 + (last.minutes or 0))
    return sum((end - start) * u_per_h / 60 for start, end, u_per_h in delivery.stretches())


def reasons(export):
    return {skipped.reason: skipped.count for skipped in export.skipped}


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def workbook(sheets, hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "veryHidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def table(columns, *rows, separator=","):
    """Rows are dicts by column name."""
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, delimiter=separator)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
