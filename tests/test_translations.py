import ast

import pytest

from build_scripts.translations import MARKERS, sources, unmarked


@pytest.mark.parametrize(
    ("source", "count"),
    [
        ('button("Save")', 1),
        ('button("I ate…")', 1),
        ('say(f"{count} entries deleted")', 1),
        ('say(_("Low by {time}", time="about noon"))', 1),
        ('say(_("Save"), kind="basal_rate")', 0),
        ('name = "Inter"  # not translated', 0),
    ],
)
def test_prose_outside_a_marker_is_found(source, count):
    assert len(unmarked(source)) == count


def test_all_prose_in_the_source_is_marked():
    found = {str(path): unmarked(path.read_text(encoding="utf-8")) for path in sources()}
    assert {path: texts for path, texts in found.items() if texts} == {}


def test_no_module_shadows_the_translator_or_translates_as_it_is_imported():
    faults = []
    for path in sources():
        tree = ast.parse(path.read_text(encoding="utf-8"))
        if not any(isinstance(node, ast.alias) and node.name in MARKERS for node in ast.walk(tree)):
            continue
        imports_underscore = any(isinstance(node, ast.alias) and node.name == "_" for node in ast.walk(tree))
        for node in ast.walk(tree):
            binds = getattr(node, "arg", None) == "_" or (
                getattr(node, "id", None) == "_" and isinstance(node.ctx, ast.Store)
            )
            if binds and imports_underscore:
                faults.append(f"{path}:{node.lineno} binds _")
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in MARKERS:
                faults += [
                    f"{path}:{node.lineno} marks an f-string" for one in node.args if isinstance(one, ast.JoinedStr)
                ]
        faults += [f"{path}:{node.lineno} translates at import" for node in run_at_import(tree) if translates(node)]
    assert faults == []


def translates(node):
    return isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("_", "ngettext", "pgettext")


def run_at_import(node):
    yield node
    is_function = isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda)
    for child in [node.args] if is_function else ast.iter_child_nodes(node):
        yield from run_at_import(child)
