"""Safety rule 1."""

import re

from app.features.now.remarks import forecast_words
from build_scripts.translations import template
from glucose_core.settings import Settings
from tests.app.people import made_up_forecast

ADVICE = re.compile(
    r"(^|[.!?] )(take|inject|eat|drink|give|reduce|increase|suspend)\b|\b(you should|we recommend|you need to)\b", re.I
)


def test_no_text_of_the_app_advises_a_dose_or_food():
    assert ADVICE.search("Low now. Eat 15 g.")
    texts = [text for message in template() for text in (message.id if message.pluralizable else [message.id])]
    assert len(texts) > 1000
    assert [text for text in texts if ADVICE.search(text)] == []


def test_every_forecast_is_said_with_its_range_and_clock_time():
    words = forecast_words(made_up_forecast().at(30), Settings())
    assert words.sentence == "In 30 min, at 12:30: 100 mg/dL, likely 80 to 120"
