"""Safety rule 1."""

import ast
import re
from pathlib import Path

import app
from app.features.now.remarks import forecast_words
from glucose_core.settings import Settings
from tests.app.people import made_up_forecast

ADVICE = re.compile(
    r"(^|[.!?] )(take|inject|eat|drink|give|reduce|increase|suspend)\b|\b(you should|we recommend|you need to)\b", re.I
)


def test_no_text_of_the_app_advises_a_dose_or_food():
    assert ADVICE.search("Low now. Eat 15 g.")
    texts = []
    for path in Path(app.__file__).parent.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        texts += [node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
    sentences = [text for text in texts if isinstance(text, str) and " " in text]
    assert len(sentences) > 300
    assert [text for text in sentences if ADVICE.search(text)] == []


def test_every_forecast_is_said_with_its_range_and_clock_time():
    words = forecast_words(made_up_forecast().at(30), Settings())
    assert words.sentence == "In 30 min, at 12:30: 100 mg/dL, likely 80 to 120"
