"""Reading FILE, for every command that takes one."""

import argparse
import os
import shlex
import sys
from collections.abc import Iterable
from functools import partial

from glucose_core.exchange import Answers, Export, FileError, Question, Unsettled, read_file
from glucose_core.exchange.errors import printable
from glucose_core.exchange.questions import CHOICES
from glucose_core.exchange.roles import ROLES, UNITS, is_meaning


def add_file_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("where the file does not say")
    group.add_argument("--dates", choices=CHOICES["dates"], help="how to read a date such as 03/04/2025")
    group.add_argument("--file-unit", choices=CHOICES["unit"], help="the unit of the file's glucose values")
    group.add_argument("--basal", choices=CHOICES["basal"], help="a basal column holds U/h rates, or long-acting doses")
    insulin = group.add_mutually_exclusive_group()
    insulin.add_argument("--insulin", choices=CHOICES["insulin"], help="what doses of no stated type are")
    insulin.add_argument(
        "--long-acting-from", type=_units, metavar="U", help="such doses are long-acting from this size, rapid below"
    )
    group.add_argument(
        "--carbs", choices=CHOICES["carbs"], help="meals of no stated unit are grams, or portions of N g"
    )
    group.add_argument(
        "--column",
        action="append",
        type=partial(_meaning, tuple(ROLES)),
        metavar="NAME=ROLE",
        help=f"what a table's column holds, by its title or its number from 1. Repeat it for each. {_roles(ROLES)}",
    )
    group.add_argument(
        "--label",
        action="append",
        type=partial(_meaning, tuple(CHOICES["label"])),
        metavar="NAME=ROLE",
        help=f"what the values with this label are. Repeat it for each. Roles: {', '.join(CHOICES['label'])}",
    )
    group.add_argument("--encoding", metavar="NAME", help="the code page of a file that is not Unicode, such as cp1250")


def load(path: str | os.PathLike[str], args: argparse.Namespace) -> Export:
    """The file's entries, of which there is at least one. What was skipped or inferred goes to standard error."""
    name = os.fspath(path)
    try:
        export = read_file(path, _answers(args))
    except Unsettled as error:
        raise FileError(f"{name}: {_with_flags(error.question)}") from error
    except FileError as error:
        raise FileError(str(error) if name in str(error) else f"{name}: {error}") from error
    remarks = [*map(str, export.skipped), *export.notices, *map(_with_flags, export.questions)]
    if not export.entries:
        raise FileError(f"{name}: No entries were found ({export.format}). {'; '.join(remarks)}".strip())
    for remark in (*remarks, *(f"warning: {warning}" for warning in export.warnings)):
        print(f"glucast: {name}: {remark}", file=sys.stderr)
    return export


def _answers(args: argparse.Namespace) -> Answers:
    return Answers(
        dates=args.dates,
        unit=args.file_unit,
        insulin=args.insulin,
        basal=args.basal,
        long_acting_from_u=args.long_acting_from,
        encoding=args.encoding,
        carbs=args.carbs,
        labels=dict(args.label or ()),
        columns=dict(args.column or ()),
    )


def _with_flags(question: Question) -> str:
    if question.table:
        columns = (
            f"{at} “{title or ', '.join(examples[:1])}” ({meaning})"
            for at, (title, examples, meaning) in enumerate(
                zip(question.table.titles, question.table.examples, question.table.meanings, strict=True), 1
            )
            if title or examples
        )
        how = f"The columns are {', '.join(columns)}. Answer with --column NAME=ROLE or NUMBER=ROLE. {_roles(ROLES)}."
    elif question.topic == "label":
        label = shlex.quote(printable(question.subject, 100))
        how = f"Answer with --label {label}=ROLE. Roles: {', '.join(question.choices)}."
    else:
        flag = "--file-unit" if question.topic == "unit" else f"--{question.topic}"
        flags = [f"{flag} {choice}" for choice in question.choices]
        if question.topic == "insulin":
            flags.append("--long-acting-from UNITS")
        how = f"Answer with {' or '.join(flags)}."
    return " ".join(filter(None, [question.text, question.fallback, how]))


def _roles(roles: Iterable[str]) -> str:
    with_units = (f"{role}[:{'|'.join(UNITS[role])}]" if role in UNITS else role for role in roles)
    return f"Roles: {', '.join(with_units)}"


def _meaning(roles: tuple[str, ...], text: str) -> tuple[str, str]:
    name, _, meaning = text.rpartition("=")
    if not name.strip() or not is_meaning(meaning.strip().lower(), roles):
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=ROLE. {_roles(roles)}")
    return name, meaning.strip().lower()


def _units(text: str) -> float:
    try:
        if (units := float(text.replace(",", "."))) > 0:
            return units
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of units above 0")
