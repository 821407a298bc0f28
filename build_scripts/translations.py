"""Keeps the gettext catalogues in step with the source.

python -m build_scripts.translations                      add new messages to each .po file, and drop unused ones
python -m build_scripts.translations --unmarked [PATH...] list the prose that is not marked for translation
"""

import argparse
import ast
import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TypeGuard

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

from glucose_core.i18n import ENGLISH, LANGUAGES

ROOT = Path(__file__).resolve().parents[1]
CATALOGUES = ROOT / "glucose_core/i18n"
MARKERS = ("_", "N_", "ngettext", "pgettext")
EXEMPT = "# not translated"  # after a literal, or alone on a line for a whole module
# These speak only on the command line, or not at all.
ENGLISH_ONLY = ("app/cli", "glucose_core/challengers", "glucose_core/filters", "glucose_core/simulation")
_CAPITALISED = re.compile(r"\s*[A-Z] ?[a-z]+\b")
_WORDS = re.compile(r"\b[a-z]{2,} [a-z]{2,}\b|\{\} [a-z]{3,}\b|\b[a-z]{3,} \{\}|\{\} (U\b|g\b|%)")


def sources(paths: Iterable[Path] = (ROOT / "app", ROOT / "glucose_core")) -> list[Path]:
    found = (file.resolve() for path in paths for file in ([path] if path.is_file() else path.rglob("*.py")))
    return sorted(file for file in found if not file.relative_to(ROOT).as_posix().startswith(ENGLISH_ONLY))


def template() -> Catalog:
    """Every marked message. Babel's own extractor passes over a call that has an f-string among its values."""
    catalog = Catalog(project="Glucast", fuzzy=False)
    for path in sources():
        source = path.read_text(encoding="utf-8")
        lines = source.splitlines()
        for call in sorted(filter(_is_marker, ast.walk(ast.parse(source))), key=lambda call: call.lineno):
            texts = [str(one.value) for one in call.args[:2] if isinstance(one, ast.Constant)]
            context = texts.pop(0) if texts and ast.unparse(call.func) == "pgettext" else None
            if texts:
                above = (line.strip().removeprefix("# ") for line in lines[max(call.lineno - 3, 0) : call.lineno - 1])
                catalog.add(
                    tuple(texts) if ast.unparse(call.func) == "ngettext" else texts[0],
                    locations=[(path.relative_to(ROOT).as_posix(), 0)],
                    auto_comments=[line for line in above if line.startswith("Translators:")],
                    context=context,
                )
    return catalog


def _is_marker(node: ast.AST) -> TypeGuard[ast.Call]:
    return isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in MARKERS


def catalogue(code: str) -> Catalog:
    with (CATALOGUES / f"{code}.po").open("rb") as file:
        return read_po(file, locale=code)


def update() -> None:
    messages = template()
    for code in sorted(LANGUAGES.keys() - {ENGLISH}):
        catalog = catalogue(code)
        catalog.update(messages, no_fuzzy_matching=True, update_creation_date=False)
        for message in catalog:
            message.flags.discard("python-format")  # Babel takes "70 % or" for one, and msgfmt would refuse the file
        catalog.msgid_bugs_address = catalog.language_team = ""  # in place of Babel's made-up addresses
        if "EMAIL@ADDRESS" in catalog.last_translator:
            catalog.last_translator = "Model-translated"
        with (CATALOGUES / f"{code}.po").open("wb") as file:
            write_po(file, catalog, width=120, ignore_obsolete=True, include_lineno=False)
        print(f"{code}: {sum(not message.string or not all(message.string) for message in catalog)} to translate")


def unmarked(source: str) -> list[tuple[int, str]]:
    """The line and text of each literal that reads as prose and is outside every marker."""
    lines = source.splitlines()
    if any(line.startswith(EXEMPT) for line in lines):
        return []
    return [
        (node.lineno, text)
        for node, text in _literals(ast.parse(source))
        if (_CAPITALISED.match(text) or _WORDS.search(text))
        and not any(EXEMPT in line for line in lines[node.lineno - 1 : node.end_lineno])
    ]


def _literals(node: ast.AST) -> Iterator[tuple[ast.expr, str]]:
    if isinstance(node, ast.Constant):
        yield from [(node, node.value)] if isinstance(node.value, str) else []
        return
    children = list(ast.iter_child_nodes(node))
    if isinstance(node, ast.JoinedStr):
        yield node, "".join(str(part.value) if isinstance(part, ast.Constant) else "{}" for part in node.values)
        children = [part.value for part in node.values if isinstance(part, ast.FormattedValue)]
    elif _is_marker(node):
        children = [child for child in children if not isinstance(child, ast.Constant)]
    elif _is_for_programmers(node):
        children = []
    types = (getattr(node, "annotation", None), getattr(node, "returns", None))
    for child in children:
        if child not in types:
            yield from _literals(child)


def _is_for_programmers(node: ast.AST) -> bool:
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    return is_docstring or (isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "__all__")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--unmarked", nargs="*", type=Path, metavar="PATH")
    paths = parser.parse_args().unmarked
    if paths is None:
        update()
        return 0
    found = [
        f"{path.relative_to(ROOT)}:{line}: {text[:80]}"
        for path in (sources(paths) if paths else sources())
        for line, text in unmarked(path.read_text(encoding="utf-8"))
    ]
    print(*found, sep="\n")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
