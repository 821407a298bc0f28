"""Who is compared: their logs, folds, cohorts, and the part of each log that is scored."""

import csv
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path

import numpy as np

from glucose_core.analysis.accuracy.backtest import INPUTS, scored_from
from glucose_core.analysis.accuracy.outcomes import Floats, measured_at
from glucose_core.challengers.log import HORIZONS_MIN, Log
from glucose_core.entries import Entry
from glucose_core.errors import GlucastError

FOLDS = 4
OHIO_NAME = re.compile(r"(?P<person>.+)-ws-(?P<part>training|testing)")
SENSORS = ("5-minute", "15-minute")
SLOW_SENSOR_MIN = 7  # a median gap from which a sensor counts as a 15-minute one
AGE_BAND_YEARS = 20  # Yang et al.'s cohorts are 20–40, 40–60 and 60–80 for each sex
SEXES = {"f": "female", "female": "female", "m": "male", "male": "male"}


class EvaluationError(GlucastError):
    """The files or options do not make a comparison."""


@dataclass(frozen=True)
class Participant:
    name: str
    log: Log
    fold: int
    test_from: datetime | None = None  # where a data set has its own split
    cohort: str = ""
    copies: frozenset[str] = frozenset()  # the other files that hold some of the same readings

    @cached_property
    def sensor(self) -> str:
        return SENSORS[len(self.log.time) < 2 or bool(np.median(np.diff(self.log.time)) >= SLOW_SENSOR_MIN)]

    @cached_property
    def inputs(self) -> frozenset[str]:
        kinds = {entry.kind for entry in self.log.entries}
        return frozenset(name for name, of_input in INPUTS.items() if kinds.intersection(of_input))

    @cached_property
    def outcomes(self) -> Floats:
        """What was measured at each horizon of each reading; NaN where nothing is scored."""
        log = self.log
        outcomes = measured_at(log.time, log.mgdl, log.time[:, None] + np.array(HORIZONS_MIN))
        if self.test_from:
            outcomes[[reading.time < self.test_from for reading in log.readings]] = np.nan
        else:
            outcomes[log.time < scored_from(log.time)] = np.nan
        if self.sensor != SENSORS[0]:  # its few pairs five minutes apart are scans, not a fair sample
            outcomes[:, HORIZONS_MIN.index(5)] = np.nan
        return outcomes

    def training_entries(self) -> list[Entry]:
        return [entry for entry in self.log.entries if self.test_from is None or entry.time < self.test_from]


def name_of(path: Path) -> str:
    return Path(path.name.removesuffix(".gz")).stem


def gather(files: Sequence[tuple[Path, Sequence[Entry]]]) -> list[Participant]:
    """One person for each file or OhioT1DM pair. The fold is the place in order of name, modulo 4."""
    parts: dict[str, dict[str, Sequence[Entry]]] = defaultdict(dict)
    for path, entries in sorted(files, key=lambda file: file[0].name):
        ohio = OHIO_NAME.fullmatch(name_of(path))
        name, part = (ohio["person"], ohio["part"]) if ohio else (name_of(path), "whole")
        if parts[name] and (part in parts[name] or "whole" in {part, *parts[name]}):
            raise EvaluationError(f"Two files are named {name}. Give each person one file with a name of its own.")
        if not any(entry.kind == "cgm" for entry in entries):
            raise EvaluationError(f"{path} has no sensor readings.")
        parts[name][part] = entries
    people = [_person(name, its_parts, place % FOLDS) for place, (name, its_parts) in enumerate(parts.items())]
    for person in people:
        if np.isnan(person.outcomes).all():
            raise EvaluationError(f"{person.name} has nothing to score: that needs readings 5 to 120 minutes apart.")
    stretches = {person.name: person.log.stretches() for person in people}
    return [
        replace(person, copies=frozenset(name for name in parts if name != person.name and own & stretches[name]))
        for person, own in zip(people, stretches.values(), strict=True)
    ]


def _person(name: str, parts: Mapping[str, Sequence[Entry]], fold: int) -> Participant:
    log = Log.of(entry for entries in parts.values() for entry in entries)
    if len(parts) == 1:
        return Participant(name, log, fold)
    test_from = min(entry.time for entry in parts["testing"] if entry.kind == "cgm")
    if any(entry.time >= test_from for entry in parts["training"] if entry.kind == "cgm"):
        raise EvaluationError(f"The test file of {name} does not follow the training file in time.")
    return Participant(name, log, fold, test_from)


def with_cohorts(people: Sequence[Participant], path: Path) -> list[Participant]:
    """Reads a CSV file with the header `name,age,sex`. An age may be a band, such as 40-60."""
    try:
        with path.open(newline="", encoding="utf-8-sig") as file:
            reader = csv.DictReader(file, restval="", skipinitialspace=True)
            if not {"name", "age", "sex"} <= set(reader.fieldnames or ()):
                raise EvaluationError(f"{path} must begin with the header name,age,sex.")
            rows = [(reader.line_num, row) for row in reader]
    except (UnicodeDecodeError, csv.Error) as error:
        raise EvaluationError(f"{path} is not a CSV file in UTF-8.") from error
    cohorts = {}
    for line, row in rows:
        age, sex = re.fullmatch(r"(\d{1,3})(\.\d+|[-–]\d+)?", row["age"].strip()), SEXES.get(row["sex"].strip().lower())
        if not age or not sex:
            raise EvaluationError(f"{path}, line {line}: the age must be in years, and the sex female or male.")
        youngest = int(age[1]) // AGE_BAND_YEARS * AGE_BAND_YEARS
        cohorts[row["name"].strip()] = f"{sex} {youngest}-{youngest + AGE_BAND_YEARS}"
    if missing := [person.name for person in people if person.name not in cohorts]:
        raise EvaluationError(f"{path} has no row for {', '.join(missing)}.")
    return [replace(person, cohort=cohorts[person.name]) for person in people]


def training_logs(person: Participant, people: Sequence[Participant], by_cohort: bool) -> list[Participant]:
    """Whom a population model learns from: the other folds, and the training part of every log that has one.

    Someone alone in their cohort gets the model of everyone.
    """
    allowed = [other for other in people if other.test_from or other.fold != person.fold]
    allowed = [other for other in allowed if other.name not in person.copies]
    return [other for other in allowed if by_cohort and other.cohort == person.cohort] or allowed
