"""Translation through gettext. The catalogues are the `.po` files beside this module.

The language is looked up at each call, because browser tabs share one process and each has its own.
Nothing sets one on the command line, so messages are in English there.
"""

import gettext
import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib.resources import files

ENGLISH = "en"
LANGUAGES = {"en": "English", "de": "Deutsch", "es": "Español", "fr": "Français", "tr": "Türkçe"}  # not translated
# The decimal separator and the one between thousands, as in the Unicode CLDR.
SEPARATORS = {"en": ".,", "de": ",.", "es": ",.", "fr": ",\N{NO-BREAK SPACE}", "tr": ",."}

_override: ContextVar[str | None] = ContextVar("language", default=None)
_sources: list[Callable[[], str | None]] = []


def follow(source: Callable[[], str | None]) -> None:
    """Take the language from `source`, which gives that of the calling window, or None outside any."""
    _sources[:] = [source]


@contextmanager
def speaking(code: str) -> Iterator[None]:
    """Use this language in the calling thread or task, whatever the window's is."""
    token = _override.set(code)
    try:
        yield
    finally:
        _override.reset(token)


def language() -> str:
    return _override.get() or (_sources[0]() if _sources else None) or ENGLISH


def _(message: str, /, **values: object) -> str:
    """The message in the current language, with its `{placeholders}` filled."""
    text = _catalogue(language()).gettext(message) if message else ""
    return text.format(**values) if values else text


def pgettext(context: str, message: str, /, **values: object) -> str:
    """For a short message that has several meanings."""
    text = _catalogue(language()).pgettext(context, message)
    return text.format(**values) if values else text


def ngettext(one: str, many: str, count: int, /, **values: object) -> str:
    """The plural form for `count`, which also fills `{count}`."""
    return _catalogue(language()).ngettext(one, many, count).format(count=localised(f"{count:,}"), **values)


def N_(message: str) -> str:
    """Marks a constant for translation. Pass it through `_` where it is shown."""
    return message


def localised(digits: str) -> str:
    """A number that is written the English way, with the current language's separators."""
    code = language()
    return digits if code == ENGLISH else digits.translate(str.maketrans(".,", SEPARATORS[code]))


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    """Compiled in memory, so that an edited `.po` file needs no build step and no stale `.mo` can ship."""
    if code == ENGLISH:
        return gettext.NullTranslations()
    import polib

    source = files(__name__).joinpath(f"{code}.po").read_text(encoding="utf-8")
    return gettext.GNUTranslations(io.BytesIO(polib.pofile(source).to_binary()))
