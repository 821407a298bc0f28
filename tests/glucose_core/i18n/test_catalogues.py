from datetime import date
from string import Formatter

import pytest

from build_scripts.translations import catalogue, template
from glucose_core.i18n import ENGLISH, LANGUAGES, _, ngettext, speaking
from glucose_core.i18n.formats import long_date, number
from glucose_core.units import Unit

TRANSLATED = sorted(LANGUAGES.keys() - {ENGLISH})


@pytest.fixture(scope="module")
def marked():
    return {(message.context, message.id) for message in template() if message.id}


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def placeholders(text):
    return {(name, spec) for _text, name, spec, _conversion in Formatter().parse(text) if name is not None}


@pytest.mark.parametrize("code", TRANSLATED)
def test_a_catalogue_translates_exactly_the_marked_messages(code, marked):
    """`python -m build_scripts.translations` adds the missing ones."""
    messages = [message for message in catalogue(code) if message.id]
    assert {(message.context, message.id) for message in messages} == marked
    assert [message.id for message in messages if message.fuzzy or not all(forms(message.string))] == []


@pytest.mark.parametrize("code", TRANSLATED)
def test_a_translation_has_the_placeholders_of_its_message(code):
    differing = [
        (message.id, text)
        for message in catalogue(code)
        if message.id
        for text in forms(message.string)
        if placeholders(text) not in map(placeholders, forms(message.id))
    ]
    assert differing == []


@pytest.mark.parametrize(
    ("code", "thousand", "day"),
    [
        ("en", "1,234.5", "20 Dec 2026"),
        ("de", "1.234,5", "20. Dez. 2026"),
        ("es", "1.234,5", "20 dic 2026"),
        ("fr", "1\N{NO-BREAK SPACE}234,5", "20 déc. 2026"),
        ("tr", "1.234,5", "20 Ara 2026"),
    ],
)
def test_numbers_and_dates_follow_the_language(code, thousand, day):
    with speaking(code):
        assert (number(1234.5, 1, grouped=True), long_date(date(2026, 12, 20))) == (thousand, day)
        assert Unit.MMOL.as_typed(Unit.MMOL.to_mgdl(7.5)) == "7" + thousand[-2:]
    assert _("Today") == "Today"


def test_french_counts_nought_in_the_singular_and_german_does_not():
    def is_singular(code):
        with speaking(code):
            none, one = (ngettext("Saved {count} reading", "Saved {count} readings", count) for count in (0, 1))
        return none.replace("0", "1") == one

    assert (is_singular("fr"), is_singular("de")) == (True, False)
