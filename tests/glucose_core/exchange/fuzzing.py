"""Damages the samples at random.

`python -m tests.glucose_core.exchange.fuzzing SECONDS` reads such files for that long.
"""

import gzip
import io
import itertools
import random
import re
import sys
import time
import traceback
import zipfile
from functools import cache
from zoneinfo import ZoneInfo

import openpyxl

from glucose_core.exchange import FileError
from tests.glucose_core.exchange.files import CASES, SAMPLES, read, zipped

ODD = [
    *("", "0", "-1", "1e308", "1e999", "1e-320", "9" * 400, "nan", "NaN", "null", "true", "[]", "{}", '{"$date":{}}'),
    *('"', "'", ",", ";", "\t", "\n", "\r", "\0", "<", ">", "&", "<!--", "²", "٣", "Low", "1,5", "99:99", "999:00:00"),
    *("0001", "9999", "1900", "0001-01-01T00:00:00+23:59", "9999-12-31T23:59:59-23:59", "9999-12-31T23:59:59"),
    *(
        "2025-10-26T02:30:00",
        "2025-03-30T02:30:00",
        "2025-03-14T08:00:00Z",
        "08:00:00Z",
        "24:00",
        "31/12/9999",
        "1/2/25",
    ),
    *("01/01/0001", "2025/10/26", "02:30:00", "GMT+99", "Index", "Percent", "Square", "\\ud800"),
]
TOKENS = (rb"\d+", rb"[-\d:/.T]{5,}Z?", rb'"[^"\n]*"', rb"[^,;\n]+", rb"(?<=[,;])(?=[,;])", rb".+\n")
SLOW_S = 1


@cache
def _samples():
    book = openpyxl.Workbook()
    for line in (CASES / "diary_pens.csv").read_text("utf-8").splitlines():
        book.active.append(line.split(","))
    book.save(saved := io.BytesIO())
    logs = [CASES / "tidepool_api_mmol_milliseconds.expected.csv"]
    return [*((path.name, path.read_bytes()) for path in (*SAMPLES, *logs)), ("diary.xlsx", saved.getvalue())]


def _damaged(content, chance):
    for _ in range(chance.choice([1, 1, 2, 3, 8])):
        start = chance.randrange(len(content) + 1)
        tokens = list(re.finditer(chance.choice(TOKENS), content))
        if tokens and chance.random() < 0.8:
            token = chance.choice(tokens)
            odd = chance.choice(ODD).encode()
            other = chance.choice([odd, odd, b'"' + odd + b'"', chance.choice(tokens)[0], token[0] * 2])
            content = content[: token.start()] + other + content[token.end() :]
        else:
            other = chance.choice([b"", chance.randbytes(1), chance.randbytes(4)])
            content = content[:start] + other + content[start + chance.choice([0, 1, len(other), 40, 9999]) :]
    return content


def damaged_file(chance):
    name, content = chance.choice(_samples())
    if content.startswith(b"PK") and chance.random() < 0.7:
        archive = zipfile.ZipFile(io.BytesIO(content))
        members = {member: archive.read(member) for member in archive.namelist()}
        member = chance.choice(list(members))
        return name, zipped({**members, member: _damaged(members[member], chance)})
    return name, _damaged(gzip.compress(content, mtime=0) if chance.random() < 0.03 else content, chance)


def main(seconds, first_seed=0):
    faults = {}
    for seed in itertools.takewhile(lambda _: time.process_time() < seconds, itertools.count(first_seed)):
        name, content = damaged_file(random.Random(seed))
        started = time.process_time()
        try:
            read(content, name, ZoneInfo("Europe/Berlin"), dates="day-first" if seed % 3 == 0 else None)
            assert time.process_time() - started < SLOW_S, "slow"
        except FileError:
            continue
        except Exception as error:
            where = [frame for frame in traceback.extract_tb(error.__traceback__) if "exchange" in frame.filename][-1]
            if faults.setdefault((type(error), where.filename, where.lineno), seed) == seed:
                print(f"seed {seed}, {name}: {error!r:.100} at {where.filename}:{where.lineno}", flush=True)
    print(f"{seed - first_seed + 1:,} damaged files, {len(faults)} faults")
    return len(faults)


if __name__ == "__main__":
    sys.exit(bool(main(*map(int, sys.argv[1:]))))
