"""Check that reading grows no faster than the file: 900 simulated days against 90, in one format of each shape.

python -m build_scripts.benchmark_files
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import openpyxl

from build_scripts.benchmarking import END
from glucose_core.entries import Entry
from glucose_core.exchange import read_file
from glucose_core.simulation import simulate

SHORT_DAYS, LONG_DAYS = 90, 900
REPEATS = 3
WORST_RATIO = 13  # ten times the data, and noise
OTHER_HEALTH_RECORDS = 4  # to each reading; most of a real export is of no use here

Readings = Sequence[Entry]


def log(readings: Readings) -> Iterator[str]:
    yield "time,kind,value,minutes\n"
    yield from (f"{one.time:%FT%T},cgm,{one.value:.0f},\n" for one in readings)


def clarity(readings: Readings) -> Iterator[str]:
    yield "Index,Timestamp (YYYY-MM-DDThh:mm:ss),Event Type,,,,,Glucose Value (mg/dL),,,,,Transmitter Time\n"
    for at, one in enumerate(readings):
        yield f'"{at}","{one.time:%FT%T}","EGV","","","","G6","{one.value:.0f}","","","","","{at * 300}"\n'


def libreview(readings: Readings) -> Iterator[str]:
    yield "Device,Serial Number,Device Timestamp,Record Type,Historic Glucose mg/dL,Scan Glucose mg/dL\n"
    yield from (f"Libre 3,0,{one.time:%m-%d-%Y %I:%M %p},0,{one.value:.0f}{',' * 14}\n" for one in readings)


def carelink(readings: Readings) -> Iterator[str]:
    yield f"Index;Date;Time{';' * 32}Sensor Glucose (mg/dL)\n"
    yield from (f"1;{one.time:%Y/%m/%d;%T}{';' * 32}{one.value:.0f}{';' * 19}\n" for one in reversed(readings))


def nightscout(readings: Readings) -> Iterator[str]:
    for one in reversed(readings):
        fields = {"type": "sgv", "sgv": round(one.value), "date": one.time.timestamp() * 1000, "direction": "Flat"}
        yield json.dumps({**fields, "dateString": one.time.isoformat(), "device": "share2"}) + "\n"


def apple_health(readings: Readings) -> Iterator[str]:
    yield "<HealthData>\n"
    for one in readings:
        dates = " ".join(f'{name}Date="{one.time:%F %T %z}"' for name in ("creation", "start", "end"))
        for kind in ("BloodGlucose", *["ActiveEnergyBurned"] * OTHER_HEALTH_RECORDS):
            yield f'<Record type="HKQuantityTypeIdentifier{kind}" unit="mg/dL" {dates} value="{one.value:.0f}"/>\n'
    yield "</HealthData>\n"


def write(path: Path, lines: Iterator[str]) -> None:
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for line in lines:
            sheet.append(line.strip().split(","))
        book.save(path)
    elif path.suffix == ".zip":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive, archive.open("export.xml", "w") as member:
            member.writelines(line.encode() for line in lines)
    else:
        with path.open("w", encoding="utf-8") as out:
            out.writelines(lines)


FILES: dict[str, Callable[[Readings], Iterator[str]]] = {
    "log.csv": log,
    "log.xlsx": log,
    "clarity.csv": clarity,
    "libreview.csv": libreview,
    "carelink.csv": carelink,
    "nightscout.json": nightscout,
    "apple_health.zip": apple_health,
}


def peak_mb() -> float:
    status = Path("/proc/self/status")  # on Linux, getrusage would count the parent's peak too
    if status.exists():
        return float(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def measure(path: str) -> None:
    """In a process of its own, so that the peak is this file's."""
    before, started = peak_mb(), time.process_time()
    count = sum(entry.kind == "cgm" for entry in read_file(path).entries)
    print(json.dumps([count, time.process_time() - started, peak_mb() - before]))


def main() -> int:
    readings = [entry for entry in simulate(END, LONG_DAYS) if entry.kind == "cgm"]
    short = readings[-len(readings) * SHORT_DAYS // LONG_DAYS :]
    print(f"{len(short):,} and {len(readings):,} readings: CPU seconds, and megabytes added at the peak")
    worst = 0.0
    with tempfile.TemporaryDirectory() as folder:
        for name, lines in FILES.items():
            results = []
            for some in (short, readings):
                write(path := Path(folder, name), lines(some))
                command = [sys.executable, "-m", __spec__.name, str(path)]
                count, *cost = min(json.loads(subprocess.check_output(command)) for _ in range(REPEATS))
                assert count == len(some), name
                results.append(cost)
            (short_s, short_mb), (long_s, long_mb) = results
            worst = max(worst, long_s / short_s, long_mb / short_mb)
            print(f"{name:<18}{short_s:6.2f} s{long_s:7.2f} s  ×{long_s / short_s:<6.1f}", end="")
            print(f"{short_mb:5.0f} MB{long_mb:5.0f} MB  ×{long_mb / short_mb:.1f}", flush=True)
    return int(worst > WORST_RATIO)


if __name__ == "__main__":
    if sys.argv[1:]:
        measure(sys.argv[1])
    else:
        sys.exit(main())
